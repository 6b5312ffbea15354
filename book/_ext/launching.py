"""Once ``PWC_TDA_REPOSITORY`` gives the repository's address, show its buttons and how to clone it."""

import os
import shlex

from docutils import nodes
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


def _add_clone_command(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Put the command under each block of the class ``clone``."""
    if address := os.environ.get("PWC_TDA_REPOSITORY"):
        for block in list(tree.findall(nodes.container)):
            if "clone" in block["classes"]:
                command = f"git clone {shlex.quote(address)}"
                block += nodes.paragraph("", "Or clone the repository, and go into its folder:")
                block += nodes.literal_block(command, command, language="console")


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _add_clone_command)
    app.connect("config-inited", _configure)
