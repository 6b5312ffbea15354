"""The notebooks in a real JupyterLab on loopback."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from support import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("jupyterlab")]

expect.set_options(timeout=120_000)
SETTINGS = {
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """The server's own folder, with a copy of the notebooks."""
    home = tmp_path_factory.mktemp("lab")
    shutil.copytree(ROOT / "notebooks", home / "notebooks")
    return home


@pytest.fixture(scope="module")
def lab(browser, home):
    """Open a copy of a notebook. The server asks nothing of the outside, and keeps its files to itself."""
    token = secrets.token_hex()
    for name, values in SETTINGS.items():
        path = home / "settings" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "spaces",
        "JUPYTER_RUNTIME_DIR": "run",
    }
    folders |= {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data"}
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"]
    options += [
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=",
        f"--ServerApp.root_dir={home / 'notebooks'}",
    ]
    options += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    environment = os.environ | {key: str(home / folder) for key, folder in folders.items()}
    context = browser.new_context(viewport={"width": 1200, "height": 900})
    with subprocess.Popen([sys.executable, "-m", "jupyterlab", *options], env=environment) as server:
        try:
            for _ in range(600):
                if found := [path for path in home.glob("run/jpserver-*.json") if path.stat().st_size]:
                    break
                time.sleep(0.1)
            address = json.loads(found[0].read_text(encoding="utf-8"))["url"]
            context.route(lambda url: not url.startswith(address), lambda route: route.abort())

            def open_notebook(name):
                page = context.new_page()
                page.goto(f"{address}lab/workspaces/w{secrets.token_hex(4)}/tree/{name}.ipynb?token={token}")
                expect(page.locator(".jp-Notebook h1").first).to_be_visible()
                return page

            yield open_notebook
        finally:
            context.close()
            server.terminate()


def run_all(page):
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('[data-command="runmenu:run-all"]:visible').click()


@pytest.mark.parametrize("name", ["03_theorem", "06_higher_dimensions", "07_beyond_the_paper"])
def test_theorems_and_proofs_are_typeset(lab, name):
    page = lab(name)
    for kind in ("Theorem|Proposition", "Proof"):
        expect(page.locator(".myst-proof-title").filter(has_text=re.compile(kind)).first).to_be_attached()
    cells = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells
    expect(page.locator(".jp-MarkdownCell .myst")).to_have_count(
        sum(c.cell_type == "markdown" for c in cells)
    )
    expect(page.locator(".myst-proof-body .katex").first).to_be_attached()
    prose = page.evaluate(
        """() => [...document.querySelectorAll('.jp-MarkdownCell .myst')].map(cell => {
        const copy = cell.cloneNode(true);
        copy.querySelectorAll('.katex, style').forEach(node => node.remove());
        return copy.textContent }).join()"""
    )
    assert "Proof" in prose
    assert not [mark for mark in ("$", "\\", "{prf", ":label:", "{{", "{eq}") if mark in prose]
    page.close()


def test_run_all_and_then_reopen(lab, home):
    page = lab("02_method")
    run_all(page)

    # The sliders recompute, and the frames that were drawn in advance are out of sight.
    explorer = page.locator(".widget-vbox").filter(has_text="samples a period")
    picture = explorer.locator("img")
    expect(explorer.locator(".noUi-handle")).to_have_count(4)
    before = picture.get_attribute("src")
    readout = explorer.locator(".widget-readout").nth(1)
    readout.fill("0.37")
    readout.press("Enter")
    expect(picture).not_to_have_attribute("src", before)
    expect(page.locator(".pwc-slider:visible")).to_have_count(0)

    # The solution stays folded until it is asked for.
    expect(page.locator(".jp-InputPrompt").filter(has_text="*")).to_have_count(0)
    answer = page.get_by_text("Answer.", exact=True)
    expect(answer).to_be_hidden()
    page.get_by_text("Solution", exact=True).click()
    expect(answer).to_be_visible()

    # A copy of the saved notebook gets a new kernel, which knows nothing of its widgets.
    page.keyboard.press("ControlOrMeta+s")
    expect(page.get_by_text("Saving completed")).to_be_visible()
    page.close()
    saved = (home / "notebooks" / "02_method.ipynb").read_text(encoding="utf-8")
    assert "application/vnd.jupyter.widget-view+json" in saved
    (home / "notebooks" / "reopened.ipynb").write_text(saved, encoding="utf-8")
    page = lab("reopened")
    dead_widgets = page.get_by_text("Error displaying widget: model not found")
    expect(dead_widgets).to_have_count(3)
    expect(dead_widgets.locator("visible=true")).to_have_count(0)
    expect(page.locator(".pwc-slider img:visible")).to_have_count(3)
    page.close()


def test_a_mistyped_parameter_stops_run_all(lab, home):
    notebook = nbformat.read(ROOT / "notebooks" / "02_method.ipynb", 4)
    (parameters,) = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    parameters.source += "\nringign = 0.3"
    nbformat.write(notebook, home / "notebooks" / "mistyped.ipynb")
    page = lab("mistyped")
    run_all(page)
    expect(page.locator(".jp-OutputArea-output").filter(has_text="did you mean ringing?")).to_be_visible()
    page.close()


def test_the_panel_prints_its_command(lab):
    page = lab("09_your_recording")
    run_all(page)
    readout = page.locator(".widget-slider").filter(has_text="threshold").locator(".widget-readout")
    readout.fill("1.5")
    readout.press("Enter")
    expect(page.locator(".widget-html pre")).to_contain_text("simulated_spindle.csv --threshold 1.5")
    page.close()
