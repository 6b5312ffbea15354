"""What the command prints and writes: its table, JSON lines, CSV files and plots."""

import csv
import json
import math
import re
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from .checks import InputError
from .recording import Recording
from .result import Alternative, Pulses

HEADER = ["time_s", "revolutions", "rpm", "file"]
SPEED_HEADER = ["time_s", "revolutions", "rpm"]
PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def printable(text: str) -> str:
    """Return `text` with control characters spelled out, so that it stays one harmless line."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def as_flags(sentence: str) -> str:
    """Spell the keywords in a piece of advice as the command's flags."""
    keywords = r"\b(pulses_per_rev|split|threshold|height|marks|expect|start|stop)=(?=-?[\d.]|learn)(-?)"
    return re.sub(keywords, lambda m: f"--{m[1].replace('_', '-')}{'=-' if m[2] else ' '}", sentence)


def flags_of(other: Alternative) -> list[str]:
    """Return the words that select another reading, when added to the command."""
    return [word for key, value in other.options.items() for word in (f"--{key}", str(value))]


def wheel_in_words(pulses: Pulses) -> str:
    """Say how many marks the speed takes as a revolution, and whether the user gave another number."""
    count, given = len(pulses.marks), pulses._pitches
    if count == np.ceil(given):
        return f"{count} marks make a turn"
    kind = "missing teeth" if count < given else "an index tooth"
    return (
        f"{count} marks make a turn, not the {given:g} given; rpm assumes {kind}, and {count} pulses a turn"
    )


def heading(width: int) -> str:
    return f"{'file':<{width}}  {'pulses':>7}  {'rpm':>10}  {'bounds':<22}  confidence"


def as_row(name: str, width: int, recording: Recording, pulses: Pulses) -> str:
    low, high = pulses.rpm_bounds
    rpm, bounds = (
        (f"{pulses.rpm:.6g}", f"{low:.6g} to {high:.6g}") if math.isfinite(pulses.rpm) else ("-", "-")
    )
    confidence = f"{pulses.confidence:.2f}" if math.isfinite(pulses.confidence) else "-"
    notes = [f"warning: {as_flags(note)}" for note in pulses.warnings]
    notes += [f"or: {other}, with {' '.join(flags_of(other))}" for other in pulses.contenders]
    if f"{pulses.rpm_running:.6g}" != f"{pulses.rpm:.6g}":
        notes.append(f"while running: {pulses.rpm_running:.6g} rpm")
    if len(pulses.marks) > 1 and math.isfinite(pulses.rpm):
        notes.append(f"wheel: {wheel_in_words(pulses)}")
    notes.append(f"timed: {recording.duration:.6g} s, by {recording.time_axis}")
    indents: dict[str, Any] = {"initial_indent": "  ", "subsequent_indent": "    ", "break_on_hyphens": False}
    lines = [textwrap.fill(printable(note), 100, **indents) for note in notes]
    return "\n".join(
        [f"{printable(name):<{width}}  {pulses.count:7d}  {rpm:>10}  {bounds:<22}  {confidence}", *lines]
    )


def as_json(name: str, recording: Recording, pulses: Pulses) -> str:
    def finite(value: float) -> float | None:
        return value if math.isfinite(value) else None

    result: dict[str, Any] = {
        "file": name,
        "channel": recording.channel,
        "fs": recording.fs,
        "method": pulses.method,
        "count": pulses.count,
        "rpm": finite(pulses.rpm),
        "rpm_bounds": [finite(bound) for bound in pulses.rpm_bounds],
        "missing": pulses.missing,
        "stops": pulses.stops.tolist(),
        "warnings": [as_flags(note) for note in pulses.warnings],
        "rpm_running": finite(pulses.rpm_running),
        "marks": pulses.marks.round(6).tolist(),
        "duration": recording.duration,
        "time_axis": recording.time_axis,
        "confidence": finite(pulses.confidence),
        "alternatives": [
            {
                "count": other.count,
                "rpm": finite(other.rpm),
                "confidence": other.confidence,
                "flags": flags_of(other),
            }
            for other in pulses.alternatives
        ],
    }
    return json.dumps(result, allow_nan=False)


def numbered(path: Path | None, files: int) -> list[Path]:
    """Return an output's path for each file."""
    if path is None:
        return []
    return [path] if files == 1 else [path.with_stem(f"{path.stem}-{k + 1}") for k in range(files)]


def check_outputs(files: list[str], edges: Path | None, speeds: list[Path], plots: list[Path]) -> None:
    """Refuse, before any work, an output that would destroy something."""
    if plots and plots[0].suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"--plot {plots[0]}: the name must end in one of {', '.join(PLOT_SUFFIXES)}")
    tables = [(path, SPEED_HEADER, "a speed curve") for path in speeds]
    tables += [(edges, HEADER, "a list of edges")] if edges else []
    outputs = [*(path for path, _, _ in tables), *plots]
    inputs = [Path("/dev/stdin" if name == "-" else name) for name in files]
    for output in outputs:
        if not output.parent.is_dir() or output.is_dir():
            raise InputError(f"{output}: cannot write there; name a file in a folder that exists")
        if output.exists() and any(source.exists() and output.samefile(source) for source in inputs):
            raise InputError(f"{output}: that is an input, and is never overwritten; choose another name")
    if len({output.resolve() for output in outputs}) < len(outputs):
        raise InputError("two outputs name the same file; choose another name")
    for path, header, kind in tables:
        if path.is_file() and path.stat().st_size:  # "--edges *.csv" would otherwise replace a recording.
            with path.open("rb") as file:
                if file.readline(64).strip() != ",".join(header).encode():
                    raise InputError(f"{path}: it exists and is not {kind}; choose another name")


def write_edges(path: Path, name: str, pulses: Pulses, append: bool) -> None:
    # A spreadsheet would run a cell that starts like a formula, and its list separator may be any.
    label = re.sub(r"(?:^|(?<=[,;|]))(?=[\s\"]*[=+\-@])", "'", printable(name))
    rows = zip(pulses.edges.tolist(), pulses._turns, pulses.speed, strict=True)
    _write(path, [] if append else HEADER, rows, label)


def write_speed(path: Path, pulses: Pulses) -> None:
    """Write the curve at each edge, and through each stop."""
    inside = pulses.stops[:, :1] + np.diff(pulses.stops) * np.linspace(0, 1, 21)
    times = np.union1d(pulses.edges, inside.clip(pulses.stops[:, :1], pulses.stops[:, 1:]))
    _write(path, SPEED_HEADER, zip(times.tolist(), pulses.turns_at(times), pulses.rpm_at(times), strict=True))


def _write(path: Path, header: list[str], rows: Iterable[tuple[float, float, float]], *label: str) -> None:
    """Start a file under its `header`, or add to it if there is none."""
    with path.open("w" if header else "a", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([header] * bool(header))
        for row in rows:
            cells = (f"{x:.{digits}g}" * math.isfinite(x) for x, digits in zip(row, (15, 10, 9), strict=True))
            writer.writerow([*cells, *label])


def write_plot(path: Path, name: str, recording: Recording, pulses: Pulses) -> None:
    from matplotlib.figure import Figure

    from .plot import SIZE, plot_diagnostic

    figure = Figure(figsize=SIZE, layout="constrained")
    plot_diagnostic(recording, pulses, title=printable(Path(name).name), figure=figure)
    figure.savefig(path, dpi=120)
