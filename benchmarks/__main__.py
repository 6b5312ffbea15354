"""Run every benchmark, and write the tables into the performance page."""

import os
import platform
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

from pwc_tda.lab.workers import worker_count

from . import accuracy, clusters, counting, files, scores, studies
from .page import write_tables

BENCHMARKS = [
    clusters.large_image,  # First, since a child process inherits its parent's peak size.
    clusters.against_gudhi,
    counting.longest_record,
    counting.rounded_signal,
    counting.scaling,
    counting.speed_curve,
    files.one_hour,
    files.long_text,
    files.long_lvm,
    files.imports,
    studies.both_studies,
    studies.on_dask,
]


def main(output: Path) -> None:
    warnings.simplefilter("ignore")  # Noise and heavy ringing draw warnings from us and from the peers.
    lines = []

    def add(line: object = "") -> None:
        print(line, flush=True)
        lines.append(str(line))

    versions = [
        f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "gudhi", "rota-order", "teaspoon")
    ]
    machine = f"{os.cpu_count()} {platform.machine()} cores"
    add(f"Measured on {machine}, with Python {platform.python_version()}, {', '.join(versions)}.")
    add("\n## Speed and memory\n\n| work | measured |\n| --- | --- |")
    for benchmark in BENCHMARKS:
        for row in benchmark():
            add(row)
    with ProcessPoolExecutor(worker_count()) as pool:
        for heading, part in {
            "Confidence and warnings\n": scores.calibration,
            "The scoreboard\n": scores.boards,
            "Beside the peers\n": accuracy.speed_within_one_percent,
        }.items():
            add(f"\n## {heading}")
            for line in part(pool):
                add(line)
    add("\n## The speed curve\n")
    add(f"The 95th percentile of the error away from the ends, in the worst of {accuracy.SHAFTS} records.\n")
    for line in accuracy.curves():
        add(line)
    write_tables(output, "\n".join(lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
