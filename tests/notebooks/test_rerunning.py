"""What a reader does to a notebook: other parameters, a cell run again, an exercise, an edit."""

import json
import re
from functools import cache

import nbformat
import pytest
from pypdf import PdfReader

import pwc_tda

from running import NOTEBOOKS, RERUNS, cell_text, code_cells, pictures, run, stored, tags, text

pytestmark = pytest.mark.slow

SOLUTION = re.compile(
    r"```python\n(?P<code>.*?)```\s+```text\n(?P<prints>.*?)```\s+\*\*Answer\.\*\* \w", re.S
)
"""A solution is some code, what it prints, and the answer in words."""

RUN_ONCE = {"parameters", "setup"}
"""These cells start a run afresh."""


def chapters(keys=NOTEBOOKS):
    """Keep a chapter's tests on one worker, where they share a run."""
    cases = [pytest.param(key, marks=pytest.mark.xdist_group(key)) for key in keys]
    return pytest.mark.parametrize("key", cases)


def solutions(notebook):
    cells = [cell for cell in notebook.cells if "{admonition} Solution" in cell.source]
    return [SOLUTION.search(cell.source) for cell in cells]


def with_tag(tag, notebook):
    return [cell for cell in notebook.cells if tag in tags(cell)]


@pytest.fixture(scope="session")
def rerun(tmp_path_factory):
    """Run a chapter with other parameters, then its solutions, and then each cell again, last first."""

    @cache
    def rerun(key):
        notebook = stored(key)
        repeated = [cell for cell in code_cells(notebook) if not tags(cell) & RUN_ONCE]
        for cell in repeated:
            cell.metadata["tags"] = [*tags(cell), "first"]
        added = [(solution["code"], "solution") for solution in solutions(notebook)]
        added += [(cell.source, "again") for cell in reversed(repeated)]
        notebook.cells += [nbformat.v4.new_code_cell(code, metadata={"tags": [tag]}) for code, tag in added]
        folder = tmp_path_factory.mktemp(key)
        return run(key, RERUNS[key]["parameters"] | {"output_dir": str(folder)}, changed=notebook), folder

    return rerun


@chapters()
def test_other_parameters_move_the_result(rerun, key):
    assert RERUNS[key]["expected"] in text(rerun(key)[0])
    assert RERUNS[key]["expected"] not in text(stored(key))


@chapters()
def test_a_cell_that_is_run_again_gives_the_same(rerun, key):
    notebook, _ = rerun(key)
    for first, again in zip(with_tag("first", notebook), reversed(with_tag("again", notebook)), strict=True):
        if "nbval-ignore-output" not in tags(first):  # Those cells measure time.
            assert cell_text(again) == cell_text(first), first.source
            same_pictures = pictures(again) == pictures(first)
            assert same_pictures, first.source


@chapters([key for key in NOTEBOOKS if "## Exercise" in NOTEBOOKS[key].read_text(encoding="utf-8")])
def test_a_solution_prints_what_it_says_whatever_the_parameters(rerun, key):
    notebook, _ = rerun(key)
    promised = [solution["prints"] for solution in solutions(stored(key))]
    assert len(promised) == len(with_tag("exercise", notebook)) > 0
    assert [cell_text(cell) for cell in with_tag("solution", notebook)] == promised


@chapters()
def test_a_run_leaves_its_numbers_and_figures(rerun, key):
    notebook, folder = rerun(key)
    results = json.loads((folder / "results.json").read_bytes())
    assert results["version"] == pwc_tda.__version__ and results["notebook"] == NOTEBOOKS[key].stem
    assert results["parameters"].items() >= RERUNS[key]["parameters"].items()
    assert results["values"] and all(isinstance(v, int | float | None) for v in results["values"].values())

    for name, words in quoted(notebook).items():
        if re.search(r"\d", words):
            assert [kept for kept in results["values"] if kept == name or kept.startswith(f"{name}_")], name

    captions = dict(re.findall(r"\*\*Figure (\d+\.\d+)\.\*\*(.*)", text(notebook)))
    files = {number: folder / f"figure_{number.replace('.', '_')}.pdf" for number in captions}
    assert set(folder.glob("*.pdf")) == set(files.values())
    for number, caption in captions.items():
        is_marked = "Simulated data" in PdfReader(files[number]).pages[0].extract_text()
        assert is_marked == ("Simulated." in caption), number


def quoted(notebook):
    """Return what a run offered to the other pages, by name."""
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return {
        output.metadata["scrapbook"]["name"]: output.data["application/papermill.record/text/plain"]
        for output in outputs
        if "scrapbook" in output.get("metadata", {})
    }


@chapters(list(NOTEBOOKS)[:7])
def test_an_edit_of_a_visible_cell_reaches_the_figure(rerun, key):
    edit, notebook = RERUNS[key]["edit"], stored(key)
    (cell,) = [cell for cell in code_cells(notebook) if edit["old"] in cell.source]
    assert "hide-input" not in tags(cell)
    cell.source = cell.source.replace(edit["old"], edit["new"])

    before = run(key, edit["parameters"]) if "parameters" in edit else rerun(key)[0]
    after = run(key, edit.get("parameters", RERUNS[key]["parameters"]), changed=notebook)

    def figure(ran):
        return next(pictures(cell) for cell in ran.cells if f"**Figure {edit['figure']}." in cell_text(cell))

    is_redrawn = figure(after) != figure(before)
    assert is_redrawn
    assert set(text(after).splitlines()) - set(text(before).splitlines())
    assert "The package differs" not in text(before)
