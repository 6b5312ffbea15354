"""The file that a notebook's `path` means."""

from pathlib import Path

import pytest

from pwc_tda import InputError
from pwc_tda.lab.page import paths
from pwc_tda.lab.page.paths import find_file, from_top_folder


@pytest.fixture
def top(tmp_path):
    """Return the top folder of a small copy of the project."""
    top = tmp_path.resolve() / "project"
    for name in ("data/simulated_spindle.csv", "notebooks/beside.csv", "2024", "../outside.csv"):
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).touch()
    return top


@pytest.mark.parametrize("folder", [".", "notebooks"])
@pytest.mark.parametrize(
    "path, meant",
    [
        ("data/simulated_spindle.csv", "data/simulated_spindle.csv"),
        ("../data/simulated_spindle.csv", "data/simulated_spindle.csv"),
        ("beside.csv", "notebooks/beside.csv"),
        (Path("notebooks/beside.csv"), "notebooks/beside.csv"),
        (2024, "2024"),
    ],
)
def test_a_relative_path_means_the_same_in_either_folder(top, monkeypatch, folder, path, meant):
    monkeypatch.chdir(top / folder)
    assert find_file(path) == top / meant
    assert from_top_folder(find_file(path)) == Path(meant)


@pytest.mark.parametrize("path", ["../outside.csv", "~/outside.csv"])
def test_a_file_outside_the_project_is_named_in_full(top, monkeypatch, path):
    monkeypatch.chdir(top / "notebooks")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(top.parent))
    assert from_top_folder(find_file(path)) == top.parent / "outside.csv"


def test_of_two_files_the_working_folders_is_read_with_a_note(top, monkeypatch):
    said = []
    monkeypatch.setattr(paths, "say", said.append)
    monkeypatch.chdir(top / "notebooks")
    assert find_file("beside.csv") == top / "notebooks" / "beside.csv" and not said
    (top / "beside.csv").touch()
    assert find_file("beside.csv") == top / "notebooks" / "beside.csv"
    assert len(said) == 1 and "not as <code>beside" in said[0]


def test_a_path_needs_no_checkout(top, monkeypatch):
    def no_data_folder():
        raise InputError("the data folder was not found")

    monkeypatch.setattr(paths, "data_folder", no_data_folder)
    monkeypatch.chdir(top)
    assert from_top_folder(find_file("2024")) == top / "2024"


def test_a_missing_file_says_where_it_was_sought(top, monkeypatch):
    monkeypatch.chdir(top / "notebooks")
    with pytest.raises(InputError) as caught:
        find_file("lost.csv")
    places = f"{top / 'notebooks' / 'lost.csv'} and {top / 'lost.csv'}"
    assert str(caught.value) == f"path='lost.csv' names no file; looked for {places}"


@pytest.mark.parametrize(
    "path, cause", [("data", "a folder"), ("", "path must"), (True, "path must"), (["2024"], "path must")]
)
def test_a_bad_path_is_named(top, monkeypatch, path, cause):
    monkeypatch.chdir(top)
    with pytest.raises(InputError, match=cause):
        find_file(path)
