"""A mistyped parameter is caught, however the notebook is run."""

import matplotlib
import pytest

from pwc_tda import InputError
from pwc_tda.lab.page import begin

DEFAULTS = "seed = 1\nringing = 0.2\nduty = 0.3"
SETUP = "begin(globals())\nseed = int(seed)\nringing = float(ringing)\nrng = 0"


def start(cells, parameters="seed ringing duty"):
    with matplotlib.rc_context():
        begin({"In": ["", *cells, SETUP], "seed": 1, "ringing": 0.2, "duty": 0.3}, "02_method", parameters)


@pytest.mark.parametrize(
    "cells",
    [
        [DEFAULTS.replace("ringing", "ringign")],
        [DEFAULTS + "\nringign = 0.4"],
        [DEFAULTS, "ringign = 0.4"],
        [DEFAULTS, "# Parameters\nringign = 0.4\n"],
        [DEFAULTS, "# Parameters\nringign = 0.4\nseed = 2\nduty = 0.1"],
        [DEFAULTS, SETUP, "t = 1", DEFAULTS + "\nringign = 0.4"],
    ],
)
def test_a_mistyped_parameter_is_named_with_the_likely_one(cells):
    with pytest.raises(InputError, match=r"unknown parameter ringign \(did you mean ringing\?\)"):
        start(cells)


@pytest.mark.parametrize(
    "cells",
    [
        [DEFAULTS + "\nringign = 0.4", SETUP, DEFAULTS],  # Mended, in the same kernel.
        [DEFAULTS, SETUP, "t = 1", "oops("],  # The setup cell again, after Run All.
        [DEFAULTS + "\nwidth = 3\nduty = width / 10"],
    ],
)
def test_other_names_are_no_mistake(cells):
    start(cells)
    with pytest.raises(InputError, match="the parameter density is not set"):
        start(cells, "seed ringing duty density")


def test_a_released_notebook_is_checked_against_its_cell_of_parameters():
    with pytest.raises(InputError, match="unknown parameter ringign"):
        start([DEFAULTS, "# Parameters\nringign = 0.4\n"], parameters="")
