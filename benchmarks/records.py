"""The records on which two versions are compared, and how an answer to each is marked."""

import csv
import os
import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pwc_tda.checks import Array
from pwc_tda.lab.scoring.scoreboard import DRAWN, make
from pwc_tda.lab.simulator import Case

SPEED_TOLERANCE = 0.01
"""The share by which a right speed may differ from the true one."""

EDGE_TOLERANCE_PERIODS = 0.02
"""How far an edge of a file may lie from its true time, once a shift that all edges share is taken off."""

STOP_SENTENCES = ("The pulses stop", "The shaft is stopped")
"""How a warning of a stop begins, which says nothing against the count. Old releases give no kinds."""


@dataclass(frozen=True, eq=False)
class Answer:
    """What one version made of one record: a result, or else an `error`."""

    edges: Array = field(default_factory=lambda: np.empty(0))
    rpm: float = np.nan
    rpm_running: float = np.nan
    rpm_bounds: tuple[float, float] = (np.nan, np.nan)
    warnings: tuple[str, ...] = ()
    error: str = ""

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> "Answer":
        """Read a line from `benchmarks.answer`, in which null stands for NaN."""
        if "error" in given:
            return cls(error=given["error"])
        rpm, running, low, high = np.array([given["rpm"], given["rpm_running"], *given["rpm_bounds"]], float)
        return cls(np.array(given["edges"]), rpm, running, (low, high), tuple(given["warnings"]))

    @property
    def doubted(self) -> bool:
        """Whether the user was given a reason not to trust the count."""
        return bool(self.error) or any(not text.startswith(STOP_SENTENCES) for text in self.warnings)


@dataclass(frozen=True)
class Record:
    """One record: the `group` that it is summed up in, the `request` that counts it, and its marking."""

    group: str
    name: str
    request: dict[str, Any]
    is_right: Callable[[Answer], bool]


def simulated(kind: str, seeds: range, scratch: Path) -> Iterator[Record]:
    """Yield simulated records. Each is saved over the last, so count it before asking for the next."""
    path = scratch / "samples.npy"
    for seed in seeds:
        case = make(kind, seed)
        np.save(path, case.samples)
        request = {"path": str(path), "fs": case.fs, "pulses_per_rev": case.pitches}
        yield Record(kind, f"seed {seed}", request, partial(_has_every_edge, kind, case))


def _has_every_edge(kind: str, case: Case, answer: Answer) -> bool:
    match = case.timed if kind in DRAWN else case.marks
    return not answer.error and match(answer.edges) is not None


def real() -> Iterator[Record]:
    """Yield the rows of each ``truth.csv`` in the folders beside ``PWC_TDA_DATA``, if that is set."""
    recordings = os.environ.get("PWC_TDA_DATA")
    if not recordings:
        return
    for table in sorted(Path(recordings).resolve().parent.glob("*/truth.csv")):
        with table.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            path = table.parent / row["file"]
            request = {"path": str(path), "flags": _flags(row)}
            yield Record(table.parent.name, row["file"], request, partial(_matches_row, row, path))


def _flags(row: dict[str, str]) -> list[str]:
    """Return the command's flags for a row, which holds them either as one text or in columns."""
    if "flags" in row:
        return shlex.split(row["flags"])
    flags = ["--channel", row.get("channel") or "0"]
    for column in ("fs", "pulses_per_rev"):
        if row.get(column):
            flags += ["--" + column.replace("_", "-"), row[column]]
    return flags


def _matches_row(row: dict[str, str], path: Path, answer: Answer) -> bool:
    """Mark an answer on whichever of the count, the speed and the edge times are known."""
    if row.get("accept") == "refused":
        return bool(answer.error)
    if answer.error:
        return False
    if row.get("count") and abs(len(answer.edges) - int(row["count"])) > int(row.get("count_slack") or 1):
        return False
    if true_rpm := row.get("rpm") or row.get("rpm_running"):
        errors = np.abs(np.array([answer.rpm, answer.rpm_running]) / float(true_rpm) - 1)
        if not (errors <= float(row.get("rpm_tolerance") or SPEED_TOLERANCE)).any():
            return False
    edge_file = path.with_suffix(".edges.csv")
    return not edge_file.exists() or _is_on_time(answer.edges, edge_file)


def _is_on_time(edges: Array, edge_file: Path) -> bool:
    true_edges = np.loadtxt(edge_file, delimiter=",", skiprows=1, usecols=0)
    nearest = np.searchsorted((true_edges[1:] + true_edges[:-1]) / 2, edges)
    late = (edges - true_edges[nearest]) / np.gradient(true_edges)[nearest]
    return bool(np.abs(late - np.median(late)).max() <= EDGE_TOLERANCE_PERIODS)
