"""A file's series, and the choice of the signal among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array, ChannelError, InputError
from . import names
from .units import fold, seconds

HEAD_VALUES = 2000
"""So many leading values are enough to tell what a column holds."""


@dataclass(frozen=True, eq=False)
class Column:
    """A series in a file. `head` holds its first values. Only columns of one `table` share a time axis.

    It also answers to its `aliases`. A `spare` one is chosen only by name or position, if others will do.
    One that was renamed keeps the file's own `heading`.
    """

    name: str
    head: Array
    unit: str = ""
    table: object = None
    first: bool = False
    aliases: tuple[str, ...] = ()
    spare: bool = False
    heading: str = ""

    @property
    def title(self) -> str:
        """What the file calls it. That is its name, unless it was renamed for what it holds."""
        return self.heading or self.name

    @property
    def stem(self) -> str:
        """The name without its unit, or the group or struct that it sits in."""
        return names.split_unit(names.path(self.name)[-1])[0] or self.name

    @property
    def units(self) -> str:
        """The unit from the name, or else the one given beside it."""
        return names.split_unit(names.path(self.name)[-1])[1] or self.unit

    @property
    def is_counter(self) -> bool:
        """Whether it starts with whole numbers only."""
        return bool((self.head % 1 == 0).all())

    @property
    def climbs(self) -> bool:
        """Whether each value is above the last."""
        return len(self.head) > 2 and bool((np.diff(self.head) > 0).all())

    @cached_property
    def is_axis(self) -> bool:
        """Whether it looks like a time or an index. Such a column has no position among the channels."""
        steps = np.diff(self.head)
        if not steps.size or self.head[-1] == self.head[0]:
            return bool(self.head.size) and self.stem.casefold().startswith("time")
        if self.stem.casefold() == "x" and not self.first:  # Elsewhere, x is more often the signal.
            return False
        if self.spare and seconds(self.unit):
            return True
        if names.is_time(self.stem) or names.is_index(self.stem) or seconds(self.units):
            # A few steps back are reported later, as times out of order. Many mean a signal with such a name.
            back, values = np.mean(steps < 0), len(np.unique(self.head))
            return bool(back in (0, 1) or (back < 0.1 and values > 2))
        rising = (steps >= 0).all() and len(np.unique(self.head)) > max(2, len(steps) / 20)
        return self.first and bool(rising)

    @property
    def may_time(self) -> bool:
        """Whether it is an axis, or climbs under a name such as ``tout``, ``t2`` or ``time_tach``."""
        named = any(names.is_time(word) or word == "tout" for word in names.words(self.stem))
        return self.is_axis or (named and self.climbs)


def choose(columns: Sequence[Column], channel: str | None, times: Sequence[int] = ()) -> int:
    """Return the position of the wanted signal. The columns at `times` were named as the clock."""
    signals = [i for i, column in enumerate(columns) if len(columns) == 1 or not column.is_axis]
    if not signals:
        raise InputError("the file holds no signal: it has no numeric channel other than time")
    listing = ", ".join(f"{k}: {columns[i].name!r}" for k, i in enumerate(signals[:40]))
    if channel is None:
        likely = [
            i for i in signals if not (columns[i].spare or columns[i].may_time or i in times)
        ] or signals
        if len(likely) == 1:
            return likely[0]
        raise InputError(f"the file has {len(signals)} channels ({listing}); choose one with --channel")
    found = named([columns[i] for i in signals], channel)
    if len(found) > 1:
        raise InputError(
            f"several channels match {channel!r} ({listing}); give --channel a full name or a position"
        )
    if found:
        return signals[found[0]]
    if fold(channel).isdecimal() and int(fold(channel)) < len(signals):
        return signals[int(fold(channel))]
    if len(found := named(columns, channel)) == 1:
        return found[0]
    message = f"there is no channel {channel!r}; choose one of these with --channel: {listing}"
    raise ChannelError(message, tuple(columns[i].name for i in signals))


def choose_times(columns: Sequence[Column], time: str | None) -> list[int]:
    """Return the positions of the columns that `time` names, or else the one that it numbers from 0."""
    if time is None:
        return []
    return named(columns, time) or [i for i in range(len(columns)) if fold(time) == str(i)]


def named(columns: Sequence[Column], name: str) -> list[int]:
    """Return the positions of the columns that match a name most closely."""
    wanted = fold(name)
    for matches in (
        [c.name == name for c in columns],
        [fold(c.name) == wanted for c in columns],
        [wanted in (fold(c.stem), fold(c.name.rpartition("/")[2])) for c in columns],
        [wanted in map(fold, c.aliases) for c in columns],
    ):
        if any(matches):
            return [i for i, match in enumerate(matches) if match]
    return []


def lists_changes(columns: Sequence[Column], axis: Column) -> bool:
    """Tell whether a table has a row for each change of a two-level channel, not for each sample."""
    heads = [c.head for c in columns if c.table == axis.table and c is not axis and not c.is_axis]
    size = min(map(len, heads), default=0)
    logic = [head[:size] for head in heads if len(np.unique(head)) <= 2]
    return size > 1 and bool(logic) and bool(np.diff(logic).any(axis=0).mean() > 0.6)
