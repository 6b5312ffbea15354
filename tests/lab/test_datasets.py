import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from pwc_tda import InputError
from pwc_tda.lab import datasets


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


def test_the_lathe_section_needs_all_of_the_lathes_records_and_no_others(tmp_path, monkeypatch):
    monkeypatch.setenv("PWC_TDA_DATA", str(tmp_path))
    (tmp_path / "lathe").mkdir()
    for entry in datasets.lathe_entries():
        assert "make data" in datasets.reason_to_skip_lathe()
        (tmp_path / entry.file).touch()
    assert datasets.reason_to_skip_lathe() is None
    assert datasets.reason_to_skip(datasets.REAL_CHAPTER)


def test_the_lathe_section_is_left_out_with_no_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(datasets, "__file__", str(tmp_path / "pwc_tda" / "lab" / "datasets.py"))
    assert "checkout" in datasets.reason_to_skip_lathe()


def test_the_example_is_what_its_generator_makes():
    assert (datasets.data_folder() / "simulated_spindle.csv").read_text(
        encoding="utf-8"
    ) == datasets.example_text()
