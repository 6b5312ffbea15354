"""Reading leaves the process as it was, and a recording can be shared by threads and processes."""

import logging
import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from test_read_formats import FILES, X, write

from pwc_tda import read
from pwc_tda.readers import tdms, variables

NAMES = ["vector.mat", "hdf.mat", "scaled.tdms", "stereo.wav", "x.flac", "x.xlsx", "ascii.uff", "timed.lvm"]

FIRST_READS = """
import sys, warnings, pwc_tda
before = list(warnings.filters)
for path, channel in zip(sys.argv[1::2], sys.argv[2::2]):
    pwc_tda.read(path, channel or None)
    assert warnings.filters == before, path
"""


@pytest.fixture
def busy_threads():
    """Give a pool whose threads take turns often, so that a race shows."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as pool:
        yield pool
    sys.setswitchinterval(interval)


def test_importing_a_formats_library_leaves_the_warning_filters(tmp_path):
    arguments = [str(part) for name in NAMES for part in (write(tmp_path, name), FILES[name][1] or "")]
    subprocess.run([sys.executable, "-c", FIRST_READS, *arguments], check=True)


@pytest.mark.parametrize("name", ["vector.mat", "scaled.tdms", "float.wav", "timed.lvm"])
def test_reading_in_threads_leaves_the_filters_and_the_logging(tmp_path, name, busy_threads):
    path = write(tmp_path, name)
    filters = list(warnings.filters)
    list(busy_threads.map(read, [path] * 40))
    assert warnings.filters == filters
    assert logging.root.manager.disable == logging.NOTSET
    assert not logging.getLogger("nptdms.reader").filters


@pytest.fixture
def kept_on_disk(monkeypatch):
    """Make the readers treat a short file as they would a long one."""
    monkeypatch.setattr(tdms, "WINDOW_SAMPLES", 100)
    monkeypatch.setattr(variables, "MOST_LOADED_SAMPLES", 100)


@pytest.mark.parametrize("name", FILES)
def test_a_recording_can_be_pickled_and_outlives_its_file(tmp_path, name, kept_on_disk):
    path = write(tmp_path, name)
    recording = read(path, FILES[name][1])
    pickled = pickle.dumps(recording)
    path.unlink()
    copy = pickle.loads(pickled)
    np.testing.assert_array_equal(copy.samples, X)
    assert (copy.fs, copy.channel) == (recording.fs, recording.channel)


@pytest.mark.parametrize("name", ["x.flac", "deep.wav", "x.w64", "scaled.tdms", "hdf.mat"])
def test_threads_may_slice_one_recording(tmp_path, name, kept_on_disk, busy_threads):
    samples = read(write(tmp_path, name), FILES[name][1]).samples
    starts = np.random.default_rng(0).integers(0, len(X) - 70, 600).tolist()
    slices = list(busy_threads.map(lambda start: samples[start : start + 70], starts))
    np.testing.assert_array_equal(slices, [X[start : start + 70] for start in starts])
