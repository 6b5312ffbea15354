"""The paper's two studies, against a plain loop over trials."""

import time
from collections.abc import Iterator

import numpy as np
from dask.distributed import Client

from pwc_tda.lab.studies import Design, mean_error, one_paper_speed, run_study

from .measure import Row, faster

ALPHAS = np.linspace(0, 0.5, 100)
EPSILONS = np.linspace(0.02, 0.65, 100)


def plain_trial(ringing: float, accordion: float, seed: int) -> tuple[float, float]:
    """One trial as the paper describes it: its own seed, its own signal, and both rules."""
    rng = np.random.default_rng(seed)
    starts = np.append(0, np.cumsum(rng.uniform(1 - accordion, 1 + accordion, 96)))
    phase = np.interp(np.linspace(0, 32, 1024), starts, np.arange(97))
    high = (phase + rng.uniform(-0.05 * ringing, 0.05 * ringing, 1024)) % 1 <= 0.05
    amplitudes = np.abs(np.fft.rfft(high - high.mean()))
    return one_paper_speed(high) * 1023 / 32, np.argmax(amplitudes > amplitudes.max() / 3) / 32


def both_studies() -> Iterator[Row]:
    """The loop runs one fiftieth of the trials, before and after ours, and its time is scaled up."""
    settings = [(a, 0.25) for a in ALPHAS] + [(0.1, e) for e in EPSILONS]

    def loop() -> tuple[float, np.ndarray]:
        start = time.perf_counter()
        speeds = [
            [plain_trial(*setting, 1000 * k + j) for j in range(100)] for k, setting in enumerate(settings)
        ]
        return time.perf_counter() - start, np.array(speeds)

    before, plain = loop()
    start = time.perf_counter()
    ours = run_study(Design(), *np.array(settings).T[:, :, None].repeat(100, axis=2))
    took = time.perf_counter() - start
    assert ours[0].size == 2_000_000
    assert np.allclose(mean_error(ours.reshape(2, -1)), mean_error(plain.reshape(-1, 2).T), atol=0.005)
    yield faster("Both full studies, against a plain loop", took, 50 * (before + loop()[0]))


def on_dask() -> Iterator[Row]:
    settings = Design(), ALPHAS, 0.25
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as client:
        remote = run_study(*settings, executor=client.get_executor())
    same = np.array_equal(remote, run_study(*settings), equal_nan=True)
    yield Row("A study on a local Dask cluster", "the same numbers" if same else "other numbers")
