"""Answer requests for counts with whichever version of the package is in the working directory.

`benchmarks.against` runs this file once for each of the two versions that it compares. Each line of standard
input is a request, and each line of standard output is the answer to it. Only names that every release has
are used here.
"""

import contextlib
import csv
import io
import json
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import pwc_tda
from pwc_tda.cli import main as command


def count_array(path: str, fs: float, pulses_per_rev: int) -> dict[str, Any]:
    """Count the samples in an NPY file."""
    pulses = pwc_tda.find_pulses(np.load(path), fs, pulses_per_rev=pulses_per_rev)
    return {
        "edges": pulses.edges.tolist(),
        "rpm": pulses.rpm,
        "rpm_running": getattr(pulses, "rpm_running", pulses.rpm),
        "rpm_bounds": pulses.rpm_bounds,
        "warnings": pulses.warnings,
    }


def count_file(path: str, flags: list[str]) -> dict[str, Any]:
    """Count a recording through the command, as its user would."""
    printed, errors = io.StringIO(), io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        edge_file = Path(folder) / "edges.csv"
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(errors):
            command([path, "--json", "--edges", str(edge_file), *flags])
        if not printed.getvalue():
            return {"error": errors.getvalue().replace(path, Path(path).name).strip()}
        with edge_file.open(encoding="utf-8", newline="") as file:
            edges = [float(row[0]) for row in list(csv.reader(file))[1:]]
    result = json.loads(printed.getvalue())
    return {
        "edges": edges,
        "rpm": result["rpm"],
        "rpm_running": result.get("rpm_running", result["rpm"]),
        "rpm_bounds": result["rpm_bounds"],
        "warnings": result["warnings"],
    }


def answer(request: dict[str, Any]) -> dict[str, Any]:
    """Return the result of one request. A crash is a result too, since the other version may not crash."""
    try:
        return count_file(**request) if "flags" in request else count_array(**request)
    except (Exception, SystemExit) as error:
        return {"error": f"{type(error).__name__}: {error}"}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
