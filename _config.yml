title: True step detection
author: The pwc_tda developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, build, ".*", "**/.*"]

# papermill runs the notebooks, under make's own rules. This build only renders their outputs.
execute:
  execute_notebooks: "off"
  stderr_output: remove

parse:
  myst_enable_extensions: [colon_fence, dollarmath, amsmath]

html:
  use_issues_button: false
  use_repository_button: false

launch_buttons:
  colab_url: ""
  binderhub_url: ""

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx.ext.viewcode, sphinx_proof, sphinx-mathjax-offline]
  local_extensions:
    archive: book/_ext
    cells: book/_ext
    launching: book/_ext
    sources: book/_ext
    verdicts: book/_ext
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_ivar: true
    napoleon_attr_annotations: false
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [tables.js]
    # Without this the menu button is dead at phone width.
    html_theme_options:
      navbar_persistent: []
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    # Sliders use their plain HTML form, so that no page loads a script from outside.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
