"""The noise model, which a single signal and the studies share."""

import shutil
import subprocess
import sys

import numpy as np
import pytest

from pwc_tda import InputError, pulse_train
from pwc_tda.lab.studies import Design, trials

from support import ROOT


def one_signal(jitter="uniform", accordion=0.3):
    options = {"ringing": 0.4, "accordion": accordion, "jitter": jitter, "seed": 1}
    return pulse_train(period=1, duty=0.2, fs=32, duration=32, **options).samples


def a_study(jitter="uniform", accordion=0.3):
    return trials(Design(duty=0.2, replicates=5, jitter=jitter), ringing=0.4, accordion=accordion, seed=1)


both = pytest.mark.parametrize("simulate", [one_signal, a_study])


def test_an_edit_of_the_model_reaches_a_signal_and_the_studies(tmp_path):
    """A copy of the package is edited so that its defaults are Gaussian ringing and a steady speed."""
    shutil.copytree(ROOT / "pwc_tda", tmp_path / "pwc_tda")
    models = tmp_path / "pwc_tda" / "paper" / "models.py"
    source = models.read_text(encoding="utf-8")
    source = source.replace("2 * rng.random(shape, dtype) - 1", "rng.normal(0, 1, shape)")
    source = source.replace("rng.uniform(1 - accordion, 1 + accordion, shape)", "rng.uniform(1, 1, shape)")
    models.write_text(source, encoding="utf-8")
    program = (
        f"import sys; sys.path += {[str(ROOT / 'tests'), str(ROOT / 'tests' / 'paper')]}\n"
        "import numpy, test_models\n"
        "numpy.savez('edited', one_signal=test_models.one_signal(), a_study=test_models.a_study())"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    with np.load(tmp_path / "edited.npz") as edited:
        for simulate in (one_signal, a_study):
            assert not np.array_equal(edited[simulate.__name__], simulate())
            np.testing.assert_array_equal(edited[simulate.__name__], simulate("gaussian", accordion=0))


def test_gaussian_jitter_has_a_deviation_of_alpha_tau():
    """One deviation before an edge, a sample is high as often as a normal variable exceeds 1."""
    train = pulse_train(period=1, duty=0.5, fs=20, duration=20_000, ringing=0.1, jitter="gaussian", seed=0)
    assert train.samples[19::20].mean() == pytest.approx(0.1587, abs=0.01)


def test_a_function_gives_offsets_in_units_of_alpha_tau():
    def constant(rng, shape):
        return np.full(shape, 3)

    # The offset is 3 × 0.22 × 0.25 = 0.165 of a period, so a pulse lasts from −0.165 to 0.085.
    expected = np.tile([1, 0, 0, 0, 0, 0, 0, 0, 0, 1], 4)
    train = pulse_train(period=1, duty=0.25, fs=10, duration=4, ringing=0.22, jitter=constant)
    np.testing.assert_array_equal(train.samples, expected)
    design = Design(duty=0.25, periods=4, density=10, replicates=1, endpoint=False, jitter=constant)
    np.testing.assert_array_equal(trials(design, ringing=0.22, accordion=0, seed=0), [expected])


@both
@pytest.mark.parametrize(
    "jitter, cause",
    [
        ("normal", "must be 'uniform', 'gaussian' or a function"),
        (np.zeros(3), "must be 'uniform', 'gaussian' or a function"),
        (lambda rng, shape: rng.normal(), "shape that it is given"),
        (lambda rng, shape: rng.normal(shape), "shape that it is given"),
        (lambda rng, shape: None, "real numbers, not None"),
        (lambda rng, shape: np.full(shape, 1j), "real numbers"),
        (lambda rng, shape: np.full(shape, np.nan), "NaN or infinite"),
    ],
)
def test_a_bad_jitter_is_refused(simulate, jitter, cause):
    with pytest.raises(InputError, match=f"jitter.*{cause}"):
        simulate(jitter)
