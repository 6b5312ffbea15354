"""From the edges of one reading to a result: their timing, the turns of the shaft, and the doubts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array, Doubt
from ..counter import doubts as counter_doubts
from ..counter.bursts import duty_change, samples_in_runs, span_error
from ..counter.evidence import pulse_shapes
from ..counter.readings import Reading
from ..shaft import measure
from ..shaft.doubts import about_marks, about_stops, about_wheel
from ..shaft.gaps import LONGEST_GAP_PERIODS, local_period
from ..shaft.wheel import Wheel, read_wheel
from .options import Options
from .result import Pulses

BARELY_SEEN_SAMPLES = 2
"""Between pulses that last no more samples than this, another may have fallen between two samples."""


@dataclass(frozen=True, eq=False)
class TimedEdges:
    """The edges of a record, and how well they are known.

    Attributes
    ----------
    times
        The time of each edge in seconds.
    resolution, error
        The step in which times are given, and the most by which a span between edges is off, in seconds.
    in_a_hole
        For each gap, whether most of its samples are missing.
    record
        The first and the last time of the record, if its idle ends may be taken for stops.
    """

    times: Array
    resolution: float
    error: float
    in_a_hole: Array
    record: tuple[float, float] | None = None


def measure_reading(
    reading: Reading,
    holes: Array,
    options: Options,
    doubts: Sequence[Doubt] = (),
    onsets: Array | None = None,
) -> Pulses:
    """Time the edges of a reading, and find the motion of the shaft.

    `holes` has the start and the end of each stretch of missing samples, and `doubts` what is already known
    to be doubtful. The paper's rule gives its own `onsets`: the numbers of the changes that are its edges.
    """
    changes, bursts = reading.height.changes, reading.bursts
    is_rise = changes.rises(reading.kept)
    if onsets is None:
        onsets, times = bursts.first[is_rise], bursts.onset[is_rise]
    else:
        times = changes.times[onsets]
    coarsest_step = max(changes.resolution, reading.changes.bridged)
    edges = TimedEdges(
        times=times,
        resolution=changes.resolution,
        error=span_error(bursts, coarsest_step) + changes.error,
        in_a_hole=_in_a_hole(times, holes),
        record=(changes.start, changes.end) if len(times) > 2 else None,
    )

    run_samples = samples_in_runs(changes, bursts)
    is_coarse = counter_doubts.is_coarse(run_samples)
    may_hide_pulses = edges.in_a_hole
    if is_coarse:
        may_hide_pulses = may_hide_pulses | _between_narrow_pulses(times, run_samples, is_rise)
    wheel = read_wheel(times, edges.error, may_hide_pulses, options.pulses_per_rev, options.marks)
    wheel = replace(wheel, slack=wheel.slack + duty_change(bursts) / wheel.pitches)

    doubts = list(doubts)
    if is_coarse and not _is_unbroken(edges, wheel):
        doubts.append(counter_doubts.about_sampling())
    has_surplus_marks = len(wheel.marks) > wheel.pitches > 1
    if has_surplus_marks and len(times) == reading.count:
        doubts += about_marks(wheel, pulse_shapes(reading))
    return replace(measure_edges(edges, wheel, options.method, doubts), _reading=reading, _onsets=onsets)


def _in_a_hole(edges: Array, holes: Array) -> Array:
    """Mark the gaps of which more than half lies in holes."""
    gaps = np.diff(edges)
    if not holes.size:
        return np.zeros(len(gaps), bool)
    lengths = np.diff(holes)
    lengths[1::2] = 0  # These are the stretches between two holes.
    missing_so_far = np.interp(edges, holes, np.append(0, np.cumsum(lengths)))
    return 2 * np.diff(missing_so_far) > gaps


def _between_narrow_pulses(edges: Array, run_samples: Array, is_rise: Array) -> Array:
    """Mark the gaps in which a pulse may have fallen between samples, since those beside it nearly do."""
    gaps = np.diff(edges)
    run_after, run_before = np.append(run_samples, np.inf), np.append(np.inf, run_samples)
    shorter_run = np.minimum(run_after, run_before)[: len(is_rise)]
    at_each_edge = shorter_run[is_rise][: len(edges)]
    if len(at_each_edge) < len(edges):
        return np.zeros(len(gaps), bool)
    both_are_narrow = np.maximum(at_each_edge[1:], at_each_edge[:-1]) <= BARELY_SEEN_SAMPLES
    is_no_stop = gaps < LONGEST_GAP_PERIODS * local_period(gaps)
    return both_are_narrow & is_no_stop


def _is_unbroken(edges: TimedEdges, wheel: Wheel) -> bool:
    """Tell whether a train shows that it lost no pulse between samples.

    It must run in step, and must not be locked to the samples: a locked one could lose every second pulse.
    """
    is_locked = len(edges.times) < 2 or np.ptp(np.diff(edges.times)) < edges.resolution / 2
    return wheel.regular and not is_locked and not wheel.lost.any()


def measure_edges(edges: TimedEdges, wheel: Wheel, method: str, doubts: Sequence[Doubt] = ()) -> Pulses:
    """Turn edges into speeds. The paper's `method` takes each gap as one pitch, whatever the wheel says."""
    times = edges.times
    repaired = method == "adaptive"
    turns = wheel.turns if repaired else np.arange(len(times)) / wheel.pitches
    rpm_running = measure.running_speed(times, turns, wheel.stop)
    stops = measure.stop_times(times, wheel, edges.record)
    doubts = [*doubts, *about_wheel(times, wheel, repaired=repaired), *about_stops(times, stops, rpm_running)]
    passed_in_a_hole = np.flatnonzero(edges.in_a_hole & (wheel.lost > 0))
    return Pulses(
        edges=times,
        rpm=measure.mean_speed(times, turns),
        rpm_bounds=measure.bounds(times, turns, wheel, edges.error, doubts),
        warnings=[doubt.text for doubt in doubts],
        doubts=tuple(doubts),
        speed=measure.by_revolution(times, turns),
        periods=(turns * wheel.pitches).round(9),
        missing=wheel.missing if repaired else 0,
        stops=stops,
        method=method,
        mu=np.nan,
        rpm_running=rpm_running,
        marks=wheel.marks,
        _turns=turns,
        _pitches=wheel.pitches,
        _timing=(edges.resolution, edges.error),
        _holes=np.column_stack([times[passed_in_a_hole], times[passed_in_a_hole + 1]]),
    )
