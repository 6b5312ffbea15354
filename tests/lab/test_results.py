"""What a run leaves in its output_dir, and what it must leave alone."""

import csv
import json

import numpy as np
import pytest
from pypdf import PdfReader

import pwc_tda
from pwc_tda import InputError
from pwc_tda.lab.page import percent, quote, results
from pwc_tda.lab.page.figures import panels, show
from pwc_tda.lab.page.findings import Findings


@pytest.fixture(autouse=True)
def own_results(monkeypatch):
    monkeypatch.setattr(results, "current", results.Results())


def run(folder, notebook="02_method", tables=("a.csv",), speed=30.0):
    results.start(notebook, {"output_dir": folder, "jitter": np.sin, "marks": np.array([0, 90])})
    results.keep(speed=np.float64(speed), count=np.int64(5), undefined=np.nan)
    for name in tables:
        results.keep_table(name, ["file", "rpm"], [["=1+1", -speed], ["b", np.nan]])
    results.write_results()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_run_writes_strict_json_and_a_table_whose_text_stays_text(tmp_path):
    folder = tmp_path / "new" / "folder"
    run(folder)
    index = json.loads((folder / "results.json").read_bytes())
    assert index["version"] == pwc_tda.__version__ and list(index["files"]) == ["a.csv"]
    assert index["parameters"] == {"output_dir": str(folder), "jitter": "sin", "marks": [0, 90]}
    assert index["values"] == {"speed": 30.0, "count": 5, "undefined": None}
    rows = list(csv.reader((folder / "a.csv").read_text(encoding="utf-8").splitlines()))
    assert rows == [["file", "rpm"], ["'=1+1", "-30.0"], ["b", ""]]


def test_nothing_is_written_by_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(None)
    assert contents(tmp_path) == {}


def test_a_second_run_replaces_the_first_and_nothing_else(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    run(tmp_path, tables=["a.csv", "old.csv", "annotated.csv"])
    (tmp_path / "annotated.csv").write_text("mine too")
    run(tmp_path, speed=40.0)
    files = contents(tmp_path)
    assert set(files) == {"results.json", "a.csv", "notes.txt", "annotated.csv"}
    assert b"-40.0" in files["a.csv"] and files["annotated.csv"] == b"mine too"


@pytest.mark.parametrize("after_a_run", [False, True])
@pytest.mark.parametrize("name", ["results.json", "a.csv"])
@pytest.mark.parametrize("text", ["mine", "[1]", '{"format": "mine", "notebook": "02_method", "files": {}}'])
def test_somebody_elses_file_is_not_overwritten(tmp_path, name, text, after_a_run):
    if after_a_run:
        run(tmp_path)
    (tmp_path / name).write_text(text)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name} .* another output_dir"):
        run(tmp_path, speed=40.0)
    assert contents(tmp_path) == before


def test_another_notebooks_results_are_not_overwritten(tmp_path):
    run(tmp_path)
    with pytest.raises(InputError, match="another notebook, 02_method"):
        results.start("03_theorem", {"output_dir": tmp_path})


def test_an_index_cannot_have_a_file_outside_its_folder_removed(tmp_path):
    run(tmp_path)
    run(tmp_path / "inner")
    path = tmp_path / "inner" / "results.json"
    path.write_text(path.read_text().replace('"a.csv"', '"../a.csv"'))
    run(tmp_path / "inner", tables=[])
    assert (tmp_path / "a.csv").exists()


@pytest.mark.parametrize("output_dir", [3, "", True, "file", "file/below"])
def test_what_cannot_be_a_folder_is_refused_at_the_start(tmp_path, monkeypatch, output_dir):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="output_dir must be"):
        results.start("02_method", {"output_dir": output_dir})


def test_quoted_and_judged_values_are_kept_as_numbers():
    quote(share=percent(0.12345), count=7, phrase="no number")
    Findings().add("loss", "It loses 7%.", "6.5%", holds=True, error=0.065)
    assert results.current.values == {"share": 0.12345, "count": 7, "loss_error": 0.065}
    assert results.current.verdicts == {"loss": "reproduced"}


@pytest.mark.parametrize("real", [False, True])
def test_a_figure_is_kept_as_a_pdf_that_says_if_it_is_simulated(tmp_path, real):
    results.start("02_method", {"output_dir": tmp_path})
    show(panels()[0], "2.1", "A caption.", real=real)
    results.write_results()
    assert ("Simulated data" in PdfReader(tmp_path / "figure_2_1.pdf").pages[0].extract_text()) != real
