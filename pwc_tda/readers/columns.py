"""A file's series, and the choice of the signal among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array, ChannelError, InputError
from . import names
from .units import fold, seconds

HEAD_VALUES = 2000
"""This number of leading values is enough to tell what a column holds."""

MOST_LISTED_COLUMNS = 40
"""An error lists at most this number of columns to choose from, so that it fits on a screen."""

MOST_BACKWARD_SHARE = 0.1
"""A column that steps back in this share of its rows is a signal, even if it is named like a time."""

MOST_ROWS_PER_TICK = 20
"""A coarse clock repeats its value. An unnamed column that does so for more rows, on average, is no clock."""

CHANGING_ROWS_SHARE = 0.6
"""A table lists changes if over this share of its rows change a level. Even random bits change in half."""


@dataclass(frozen=True, eq=False)
class Column:
    """A series in a file. `head` holds its first values. Only columns of one `table` share a time axis.

    It also answers to its `aliases`. One that `is_first` opens its table, as times usually do. One that
    `is_spare` is chosen only by name or position, if others will do. One that was renamed keeps the
    file's `heading`.
    """

    name: str
    head: Array
    unit: str = ""
    table: object = None
    is_first: bool = False
    aliases: tuple[str, ...] = ()
    is_spare: bool = False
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
    def stated_unit(self) -> str:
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
        if self.stem.casefold() == "x" and not self.is_first:  # Elsewhere, x is more often the signal.
            return False
        if self.is_spare and seconds(self.unit):
            return True
        if names.is_time(self.stem) or names.is_index(self.stem) or seconds(self.stated_unit):
            # A few steps back are reported later, as times out of order. Many mean a signal with such a name.
            backward_share = np.mean(steps < 0)
            keeps_one_direction = backward_share in (0, 1)
            has_many_levels = len(np.unique(self.head)) > 2
            return bool(keeps_one_direction or (backward_share < MOST_BACKWARD_SHARE and has_many_levels))
        if not self.is_first or not (steps >= 0).all():
            return False
        return len(np.unique(self.head)) > max(2, len(steps) / MOST_ROWS_PER_TICK)

    @property
    def may_time(self) -> bool:
        """Whether it is an axis, or climbs under a name such as ``tout``, ``t2`` or ``time_tach``."""
        is_named_time = any(names.is_time(word) or word == "tout" for word in names.words(self.stem))
        return self.is_axis or (is_named_time and self.climbs)


def choose(columns: Sequence[Column], channel: str | None, times: Sequence[int] = ()) -> int:
    """Return the position of the wanted signal. The columns at `times` were named as the clock."""
    signals = [i for i, column in enumerate(columns) if len(columns) == 1 or not column.is_axis]
    if not signals:
        raise InputError("the file holds no signal: it has no numeric channel other than time")
    listing = ", ".join(f"{k}: {columns[i].name!r}" for k, i in enumerate(signals[:MOST_LISTED_COLUMNS]))
    if channel is None:
        unlikely = {i for i in signals if columns[i].is_spare or columns[i].may_time or i in times}
        likely = [i for i in signals if i not in unlikely] or signals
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
    found_among_axes = named(columns, channel)
    if len(found_among_axes) == 1:
        return found_among_axes[0]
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
    rows = min(map(len, heads), default=0)
    two_level_heads = [head[:rows] for head in heads if len(np.unique(head)) <= 2]
    if rows <= 1 or not two_level_heads:
        return False
    row_changes_a_level = np.diff(two_level_heads).any(axis=0)
    return bool(row_changes_a_level.mean() > CHANGING_ROWS_SHARE)
