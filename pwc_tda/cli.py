"""The ``pwc-tda`` command."""

import argparse
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from . import __version__, exports, outputs
from .checks import Doubt, InputError, PulseWarning, number
from .options import EDGES, METHODS, checked_options, parse_marks
from .outputs import printable
from .pulses import find_pulses, pulses_from_times
from .readers import EVENTS, checked_request, read, read_events
from .recording import Recording
from .result import Pulses

COUNTING = ("method", "threshold", "height", "split", "edge", "pulses_per_rev", "marks", "expect")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"pwc-tda: {printable(message)} (see pwc-tda --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="pwc-tda", description="Count the true pulses in recordings, and give their speed.")
    parser.add_argument("files", metavar="FILE", nargs="+", help="a recording, or - for standard input")
    parser.add_argument("--version", action="version", version=f"pwc-tda {__version__}")
    add = parser.add_argument_group("reading").add_argument
    add("--channel", metavar="NAME", help="a channel's name, or its position counted from 0")
    add("--fs", metavar="HZ", type=float, help="the sample rate, where the file does not give it")
    add("--time", metavar="NAME", help="the column or variable that times the channel, or its position")
    add("--time-unit", metavar="UNIT", help="the unit of that column, such as ms")
    add("--events", choices=EVENTS, help="the file lists the times of pulses, or the intervals between them")
    add("--start", metavar="S", type=float, help="use the part from this time, in seconds on the file's axis")
    add("--stop", metavar="S", type=float, help="use the part up to this time")
    add = parser.add_argument_group("counting").add_argument
    add("--pulses-per-rev", metavar="N", type=float, default=1, help="missing teeth included (default: 1)")
    add("--marks", metavar="learn|A,B,...", help="take what repeats as uneven marks, or list their degrees")
    add("--threshold", metavar="V", type=float, help="values above this are high (default: from the data)")
    add("--height", metavar="V", type=float, help="in place of a threshold, the least swing that counts")
    add("--split", metavar="S", type=float, help="keep the changes that live so many seconds; 0 keeps all")
    add("--expect", metavar="N", type=int, help="take the reading whose count is nearest to this")
    add("--edge", choices=EDGES, default="rising", help="the edge that is timed (default: rising)")
    add("--method", choices=METHODS, default="adaptive", help="the counting rule (default: adaptive)")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object for each file, in place of the table")
    add("--edges", metavar="OUT.csv", type=Path, help="write each edge's time and speed")
    add("--speed", metavar="OUT.csv", type=Path, help="write the speed curve; numbered for several files")
    add("--plot", metavar="OUT.png", type=Path, help="draw the diagnostic plot; numbered for several files")
    # Abbreviations that newer flags would make ambiguous.
    for dest, short in (("edges", ("--e", "--ed", "--edg")), ("threshold", ("--t",)), ("method", ("--m",))):
        kind = {"edges": Path, "threshold": float, "method": str}[dest]
        add(*short, dest=dest, type=kind, default=argparse.SUPPRESS, help=argparse.SUPPRESS)
    add("--h", "--he", action="help", help=argparse.SUPPRESS)
    return parser


def _check(options: argparse.Namespace, defaults: argparse.Namespace) -> None:
    """Refuse a bad value once, before any file is read."""
    options.marks = parse_marks(options.marks)
    checked_options(**{key: getattr(options, key) for key in COUNTING})
    checked_request(options.channel, options.fs, options.time, options.time_unit, options.events)
    ends = [number(flag, x) for flag in ("start", "stop") if (x := getattr(options, flag)) is not None]
    if len(ends) == 2 and ends[0] >= ends[1]:
        raise InputError("--start must come before --stop")
    for flag in ("fs", "threshold", "height", "split", "expect", "edge", "method") * bool(options.events):
        if getattr(options, flag) != getattr(defaults, flag):
            raise InputError(
                f"--{flag} applies to a signal, and --events reads a list of pulses; leave it out"
            )


def _analyse(name: str, options: argparse.Namespace) -> tuple[Recording, Pulses]:
    source = sys.stdin.buffer if name == "-" else name
    if options.events:
        listing = read_events(source, options.events, options.channel, options.time_unit, options.time)
        return _analyse_events(listing, options)
    recording = read(source, options.channel, options.fs, time=options.time, time_unit=options.time_unit)
    if options.start is not None or options.stop is not None:
        recording = recording.between(options.start, options.stop)
    return recording, find_pulses(recording, **{key: getattr(options, key) for key in COUNTING})


def _analyse_events(listing: Recording, options: argparse.Namespace) -> tuple[Recording, Pulses]:
    """Return the part of a list of pulses from --start to --stop, and the motion that it gives."""
    times = listing.sample_times()
    start = -np.inf if options.start is None else options.start
    stop = np.inf if options.stop is None else options.stop
    inside = times[(times >= start) & (times <= stop)]
    pulses = pulses_from_times(inside, options.pulses_per_rev, options.marks)
    doubts = (*map(Doubt, listing.warnings), *pulses.doubts)
    pulses = replace(pulses, warnings=[doubt.text for doubt in doubts], doubts=doubts)
    # As with a signal, the part lasts as long as the window and the record overlap.
    ends = np.clip([start, stop], times[0], times[-1])
    moments = np.union1d(ends, inside)
    return replace(listing, samples=np.ones(len(moments)), times=moments), pulses


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 1 if any file failed."""
    parser = _parser()
    options = parser.parse_args(argv)
    files: list[str] = options.files
    try:
        plots, speeds = (exports.numbered(path, len(files)) for path in (options.plot, options.speed))
        exports.check_outputs(files, options.edges, speeds, plots)
        _check(options, parser.parse_args(["-"]))
    except (OSError, ValueError) as error:
        parser.error(str(error))

    status, shown = 0, 0
    width = max(4, *(len(printable(name)) for name in files))
    for position, name in enumerate(files):
        _progress(f"[{position + 1}/{len(files)}] {printable(name)[-60:]}", len(files))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", PulseWarning)  # They are printed with the result.
                recording, pulses = _analyse(name, options)
            _progress("", len(files))
            if not (options.json or shown):
                print(outputs.heading(width))
            row = (
                outputs.as_json(name, recording, pulses)
                if options.json
                else outputs.as_row(name, width, recording, pulses)
            )
            print(row, flush=True)
            shown += 1
            if options.edges:
                exports.write_edges(options.edges, name, pulses, append=shown > 1)
            if speeds:
                exports.write_speed(speeds[position], pulses)
            if plots:
                exports.write_plot(plots[position], name, recording, pulses)
        except BrokenPipeError:  # The reader of the output has gone, as after "| head".
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except Exception as error:  # Whatever goes wrong with one file, the others still run.
            _progress("", len(files))
            print(printable(f"pwc-tda: {name}: {_cause(error, name)}"), file=sys.stderr)
            status = 1
    return status


def _cause(error: Exception, name: str) -> str:
    """Say what went wrong with the file of this `name`, and what to do."""
    if isinstance(error, MemoryError):
        return "there is not enough memory; split the record"
    if isinstance(error, OSError) and error.strerror:
        other = f" for {error.filename}" if error.filename and Path(error.filename) != Path(name) else ""
        return f"{error.strerror.lower()}{other}; check the path"
    if isinstance(error, InputError | OSError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"pwc-tda {__version__} failed unexpectedly ({type(error).__name__} in {Path(place.filename).name}, "
        f"line {place.lineno}: {error}); please report this, with the file and the options"
    )


def _progress(text: str, files: int) -> None:
    """Show progress on a terminal. Elsewhere standard error is kept for errors."""
    if files > 1 and sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
