import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from pwc_tda import InputError
from pwc_tda.lab import datasets
from pwc_tda.lab.studies import experiment


@pytest.fixture
def served(tmp_path, monkeypatch):
    """An entry whose file is on a server on loopback, and the requests that the server has had."""
    (tmp_path / "upstream.csv").write_bytes(b"0,1\n")
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/upstream.csv"
        yield replace(datasets.registry()[0], url=url, sha256=hashlib.sha256(b"0,1\n").hexdigest()), requests
        server.shutdown()


def test_a_file_is_fetched_only_when_asked_and_only_once(served, tmp_path):
    entry, requests = served
    with pytest.raises(InputError, match="make data"):
        datasets.locate(entry, tmp_path)
    assert not requests
    for _ in range(2):
        assert datasets.locate(entry, tmp_path, download=True).read_bytes() == b"0,1\n"
    assert len(requests) == 1


def test_a_bad_download_is_not_kept(served, tmp_path):
    with pytest.raises(InputError, match="checksum"):
        datasets.locate(replace(served[0], sha256="0" * 64), tmp_path, download=True)
    assert not (tmp_path / served[0].file).exists()


def test_a_changed_local_copy_is_refused_and_left_alone(served, tmp_path):
    path = datasets.locate(served[0], tmp_path, download=True)
    path.write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="checksum"):
        datasets.locate(served[0], tmp_path, download=True)
    assert path.read_text(encoding="utf-8") == "mine"


def test_only_the_real_chapter_is_skipped_without_the_files(tmp_path, monkeypatch):
    monkeypatch.setenv("PWC_TDA_DATA", str(tmp_path))
    assert "make data" in datasets.reason_to_skip("notebooks/08_real_recordings.ipynb")
    assert datasets.reason_to_skip("notebooks/02_method.ipynb") is None


def test_the_example_is_what_its_generator_makes():
    assert (datasets.data_folder() / "simulated_spindle.csv").read_text(
        encoding="utf-8"
    ) == datasets.example_text()


@pytest.mark.parametrize("name", ["320rpm_2.mat", "run2_rpm320.tdms", "lathe 320 RPM.txt", "rpm_320.0_a.csv"])
def test_nominal_speeds_from_names(tmp_path, name):
    (tmp_path / name).touch()
    (tmp_path / "README.txt").touch()
    assert experiment.nominal_speeds(tmp_path) == {name: 320}


@pytest.mark.parametrize("name", ["trial_3.mat", "320_rpm_2.mat"])
def test_an_unclear_name_asks_for_a_manifest(tmp_path, name):
    (tmp_path / name).touch()
    with pytest.raises(InputError, match="manifest"):
        experiment.nominal_speeds(tmp_path)
    (tmp_path / "manifest.csv").write_text(f"\ufefffile;nominal_rpm\n{name};54,5\n", encoding="utf-8")
    assert experiment.nominal_speeds(tmp_path) == {name: 54.5}
