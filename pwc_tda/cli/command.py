"""The ``pwc-tda`` command."""

import argparse
import sys
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NoReturn

import numpy as np

from .. import __version__
from ..checks import Doubt, InputError, PulseWarning, number
from ..pulses import find_pulses, pulses_from_times
from ..pulses.options import EDGES, METHODS, checked_options, parse_marks
from ..pulses.result import Pulses
from ..readers import EVENTS, checked_request, read, read_events
from ..recording import Recording
from . import exports
from .console import Console
from .outputs import printable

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
    add("--split", metavar="S", type=float, help="keep the changes that live S seconds; 0 keeps all")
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

    try:
        return _run(options, speeds, plots)
    except KeyboardInterrupt:
        if argv is None:  # The command dies by the signal, so that a shell's loop stops too, but quietly.
            sys.excepthook = lambda *_: print("pwc-tda: interrupted", file=sys.stderr)
        raise


def _run(options: argparse.Namespace, speeds: list[Path], plots: list[Path]) -> int:
    """Analyse each file, print its result and write its outputs. Return the exit status."""
    console = Console(options.files, as_json=options.json)
    edges = exports.EdgeList(options.edges) if options.edges else None
    try:
        for position, name in enumerate(options.files):
            console.show_progress(position)
            with console.reporting_errors(name):
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", PulseWarning)  # They are printed with the result.
                    recording, pulses = _analyse(name, options)
                steps = [partial(console.show_result, name, recording, pulses)]
                if edges:
                    steps.append(partial(edges.add, name, pulses))
                if speeds:
                    steps.append(partial(exports.write_speed, speeds[position], pulses))
                if plots:
                    steps.append(partial(exports.write_plot, plots[position], name, recording, pulses))
                for step in steps:
                    with console.reporting_errors(name):  # An output that fails costs no other.
                        step()
            if console.is_closed and not (edges or speeds or plots):
                break
        if edges:
            with console.reporting_errors(str(options.edges)):
                edges.publish()
    finally:
        if edges:
            edges.discard()
    return 1 if console.has_failed else 0
