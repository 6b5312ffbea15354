"""The ``pwc-tda`` command."""

import argparse
import csv
import json
import math
import os
import re
import sys
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from .checks import InputError, PulseWarning
from .pulses import METHODS, find_pulses
from .readers import read
from .recording import Recording
from .result import Pulses

EDGES_HEADER = ["time_s", "revolutions", "rpm", "file"]
PLOT_SUFFIXES = (".png", ".pdf", ".svg")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"pwc-tda: {printable(message)} (see pwc-tda --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pwc-tda", description="Count the true pulses in recordings, and give their speed.")
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="delimited text, LVM, MAT, TDMS, WAV, NPY, NPZ or sigrok")
    add("--channel", metavar="NAME", help="a channel's name, or its position counted from 0")
    add("--fs", metavar="HZ", type=float, help="the sample rate, where the file does not give it")
    add("--pulses-per-rev", metavar="N", type=float, default=1, help="missing teeth included (default: 1)")
    add("--threshold", metavar="V", type=float, help="values above this are high (default: from the data)")
    add("--method", choices=METHODS, default="adaptive", help="the counting rule (default: adaptive)")
    add("--json", action="store_true", help="print one JSON object for each file, in place of the table")
    add("--edges", metavar="OUT.csv", type=Path, help="write each edge's time and speed")
    add("--plot", metavar="OUT.png", type=Path, help="draw the diagnostic plot; numbered for several files")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 1 if any file failed."""
    parser = _parser()
    options = parser.parse_args(argv)
    files: list[str] = options.files
    try:
        plots = _plot_paths(options.plot, len(files))
        _check_outputs(files, options.edges, plots)
    except (InputError, OSError) as error:
        parser.error(str(error))

    status, shown = 0, 0
    width = max(4, *(len(printable(name)) for name in files))
    for position, name in enumerate(files):
        _progress(f"[{position + 1}/{len(files)}] {printable(name)[-60:]}", len(files))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", PulseWarning)  # They are printed with the result.
                recording = read(name, options.channel, options.fs)
                pulses = find_pulses(
                    recording,
                    method=options.method,
                    threshold=options.threshold,
                    pulses_per_rev=options.pulses_per_rev,
                )
            _progress("", len(files))
            if not (options.json or shown):
                print(f"{'file':<{width}}  {'pulses':>7}  {'rpm':>10}  bounds")
            print(
                _as_json(name, recording, pulses) if options.json else _as_row(name, width, pulses),
                flush=True,
            )
            shown += 1
            if options.edges:
                _write_edges(options.edges, name, pulses, options.pulses_per_rev, append=shown > 1)
            if plots:
                _write_plot(plots[position], name, recording, pulses)
        except BrokenPipeError:  # The reader of the output has gone, as after "| head".
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except (InputError, OSError, MemoryError) as error:
            _progress("", len(files))
            print(printable(f"pwc-tda: {name}: {_cause(error, name)}"), file=sys.stderr)
            status = 1
    return status


def printable(text: str) -> str:
    """Return `text` with control characters spelled out, so that it stays one harmless line."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def _cause(error: Exception, name: str) -> str:
    if isinstance(error, MemoryError):
        return "there is not enough memory; split the record"
    if isinstance(error, OSError) and error.strerror:
        other = f" for {error.filename}" if error.filename and Path(error.filename) != Path(name) else ""
        return f"{error.strerror.lower()}{other}; check the path"
    return str(error)


def _progress(text: str, files: int) -> None:
    """Show progress on a terminal. Elsewhere standard error is kept for errors."""
    if files > 1 and sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)


def _plot_paths(plot: Path | None, files: int) -> list[Path]:
    if plot is None:
        return []
    if plot.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"--plot {plot}: the name must end in one of {', '.join(PLOT_SUFFIXES)}")
    return [plot] if files == 1 else [plot.with_stem(f"{plot.stem}-{k + 1}") for k in range(files)]


def _check_outputs(files: list[str], edges: Path | None, plots: list[Path]) -> None:
    """Refuse, before any work, an output that would destroy something."""
    inputs = [Path(name) for name in files if Path(name).exists()]
    for output in [edges, *plots] if edges else plots:
        if not output.parent.is_dir() or output.is_dir():
            raise InputError(f"{output}: cannot write there; name a file in a folder that exists")
        if output.exists() and any(output.samefile(source) for source in inputs):
            raise InputError(f"{output}: that is an input, and is never overwritten; choose another name")
    if edges and edges.resolve() in [plot.resolve() for plot in plots]:
        raise InputError(f"{edges}: --edges and --plot name the same file; choose another name")
    if edges and edges.is_file() and edges.stat().st_size:
        # "--edges *.csv" would otherwise replace the first recording.
        with edges.open("rb") as file:
            if not file.read(64).startswith(",".join(EDGES_HEADER).encode()):
                raise InputError(f"{edges}: it exists and is not a list of edges; choose another name")


def _as_row(name: str, width: int, pulses: Pulses) -> str:
    low, high = pulses.rpm_bounds
    speed = f"{pulses.rpm:10.6g}  {low:.6g} to {high:.6g}" if math.isfinite(pulses.rpm) else f"{'-':>10}  -"
    notes = [
        textwrap.fill(printable(note), 100, initial_indent="  warning: ", subsequent_indent="    ")
        for note in pulses.warnings
    ]
    return "\n".join([f"{printable(name):<{width}}  {pulses.count:7d}  {speed}", *notes])


def _as_json(name: str, recording: Recording, pulses: Pulses) -> str:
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
        "warnings": pulses.warnings,
    }
    return json.dumps(result, allow_nan=False)


def _write_edges(path: Path, name: str, pulses: Pulses, pulses_per_rev: float, append: bool) -> None:
    # A spreadsheet would run a name that starts like a formula.
    label = re.sub(r"^(?=\s*[=+\-@])", "'", printable(name))
    with path.open("a" if append else "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        if not append:
            writer.writerow(EDGES_HEADER)
        for time, periods, rpm in zip(pulses.edges.tolist(), pulses.periods, pulses.speed, strict=True):
            speed = f"{rpm:.9g}" if math.isfinite(rpm) else ""
            writer.writerow([f"{time:.15g}", f"{periods / pulses_per_rev:.10g}", speed, label])


def _write_plot(path: Path, name: str, recording: Recording, pulses: Pulses) -> None:
    from matplotlib.figure import Figure

    from .plot import SIZE, plot_diagnostic

    figure = Figure(figsize=SIZE, layout="constrained")
    plot_diagnostic(recording, pulses, title=printable(Path(name).name), figure=figure)
    figure.savefig(path, dpi=120)
