"""Compare this checkout with a commit, record by record: ``python -m benchmarks.against REV``.

It lists each record whose count, edge times, speed, bounds or warnings differ, and says which side is right.
The records are simulated from seeds that the fit never saw. Real ones join them if ``PWC_TDA_DATA`` is set.
The exit status is 1 if anything differs.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from pwc_tda.lab.scoring.scoreboard import DRAWN, EVERY_KIND

from .measure import table
from .records import Answer, Record, real, simulated

CHECKOUT = Path(__file__).parents[1]

FIRST_SEED = 40_000
"""Clear of the seeds of the fit, of the tests and of the published scores."""

ROUNDING = 1e-9
"""Numbers that differ by less than this share are the same, but for the order of a sum."""

SIDES = {
    (True, True): "both right",
    (True, False): "LOST: only the commit is right",
    (False, True): "won: only the checkout is right",
    (False, False): "both wrong",
}
"""The verdict on a record, by whether the commit and the checkout are right."""


class Version:
    """A process that counts records with one version of the package."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin and process.stdout
        self.requests, self.answers = process.stdin, process.stdout

    def ask(self, request: dict[str, Any]) -> None:
        """Start a count, and return at once, so that the other version can work meanwhile."""
        print(json.dumps(request), file=self.requests, flush=True)

    def answer(self) -> Answer:
        """Wait for the count that was last asked for."""
        return Answer.from_json(json.loads(self.answers.readline()))


@contextmanager
def version_in(folder: Path) -> Iterator[Version]:
    """Start a process that imports the package from this folder."""
    command = [sys.executable, "-P", str(CHECKOUT / "benchmarks" / "answer.py")]
    environment = os.environ | {"PYTHONPATH": str(folder), "OMP_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        yield Version(process)


def export(revision: str, folder: Path) -> None:
    """Write the package as it was at a commit into a folder."""
    command = ["git", "archive", "--end-of-options", revision, "pwc_tda"]
    archive = subprocess.run(command, cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        sys.exit(f"cannot read the commit {revision!r}: {archive.stderr.decode().strip()}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")


def differences(old: Answer, new: Answer) -> list[str]:
    """Return a phrase for each way in which two answers differ."""
    if old.error or new.error:
        return [] if old.error == new.error else [f"error {old.error or None!r} → {new.error or None!r}"]
    found = []
    if len(old.edges) != len(new.edges):
        found.append(f"count {len(old.edges)} → {len(new.edges)}")
    elif not _same(old.edges, new.edges):
        found.append(f"edges move by up to {np.abs(new.edges - old.edges).max():.3g} s")
    if not _same([old.rpm, old.rpm_running], [new.rpm, new.rpm_running]):
        found.append(f"rpm {old.rpm:.7g} → {new.rpm:.7g}")
    if not _same(old.rpm_bounds, new.rpm_bounds):
        found.append("bounds {:.7g}…{:.7g} → {:.7g}…{:.7g}".format(*old.rpm_bounds, *new.rpm_bounds))
    found += [f"no longer warns {text!r}" for text in old.warnings if text not in new.warnings]
    found += [f"now warns {text!r}" for text in new.warnings if text not in old.warnings]
    return found


def _same(old: Any, new: Any) -> bool:
    return bool(np.allclose(old, new, rtol=ROUNDING, atol=0, equal_nan=True))


def compare(records: Iterable[Record], old: Version, new: Version) -> dict[str, Counter[str]]:
    """Print each record that differs, and return the tallies of each group of records."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for record in records:
        old.ask(record.request)
        new.ask(record.request)
        before, after = old.answer(), new.answer()
        was_right, is_right = record.is_right(before), record.is_right(after)
        changed = differences(before, after)
        tallies[record.group].update(
            {
                "records": 1,
                "differ": int(bool(changed)),
                "right before": int(was_right),
                "right now": int(is_right),
                "silently wrong before": int(not (was_right or before.doubted)),
                "silently wrong now": int(not (is_right or after.doubted)),
            }
        )
        if changed:
            verdict = SIDES[was_right, is_right]
            print(f"{record.group}, {record.name}: {verdict}; {'; '.join(changed)}", flush=True)
    return tallies


def main(argv: list[str] | None = None) -> int:
    """Run the comparison, and return the exit status."""
    kinds = [*EVERY_KIND, *DRAWN]
    parser = argparse.ArgumentParser(prog="python -m benchmarks.against", description=__doc__)
    parser.add_argument("revision", metavar="REV", help="the commit to compare with")
    parser.add_argument("--seeds", type=int, default=200, help="records of each simulated kind (200)")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED, help=f"({FIRST_SEED})")
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds, metavar="KIND", help="(all)")
    options = parser.parse_args(argv)
    seeds = range(options.first_seed, options.first_seed + options.seeds)

    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        export(options.revision, scratch)
        records = chain(*(simulated(kind, seeds, scratch) for kind in options.kinds), real())
        with version_in(scratch) as old, version_in(CHECKOUT) as new:
            tallies = compare(records, old, new)

    columns = list(next(iter(tallies.values()), []))
    rows: list[list[object]] = [[group, *tally.values()] for group, tally in tallies.items()]
    print("", *table(["kind or folder", *columns], rows), sep="\n")
    return int(any(tally["differ"] for tally in tallies.values()))


if __name__ == "__main__":
    sys.exit(main())
