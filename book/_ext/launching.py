"""Show the repository and Binder buttons, once ``PWC_TDA_REPOSITORY`` gives the repository's address."""

import os

from sphinx.application import Sphinx
from sphinx.config import Config


def _configure(app: Sphinx, config: Config) -> None:
    if address := os.environ.get("PWC_TDA_REPOSITORY"):
        config.html_theme_options.update(
            repository_url=address,
            repository_branch="main",
            use_repository_button=True,
            launch_buttons={"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"},
        )


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _configure)
