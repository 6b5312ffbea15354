"""Telling how a table parts its cells and marks its decimals."""

import re

from ..checks import InputError
from .cells import Dialect, is_comment

NO_ROWS = "no rows of numbers were found; check that this is the right file"


def find_dialect(lines: list[str], sample: list[str]) -> Dialect:
    """Return the dialect that makes most cells of a `sample` of the `lines` into numbers."""
    dialects = [Dialect(mark, point) for mark in ("\t", ";", "|", ",", None) for point in ".,"]
    scores = {dialect: _score(dialect, sample) for dialect in dialects}
    if not sample or max(scores.values())[0] < 0.15:
        raise InputError(NO_ROWS)
    best = max(dialects, key=scores.__getitem__)
    # What follows a timestamp's comma is its decimals only if it has one length, and may begin with 0.
    after = re.findall(r":\d\d,(\d+)", "\n".join(lines))
    if len(after) > len(lines) / 2 and scores[best][0] == scores[Dialect(",")][0]:
        decimals = len(set(map(len, after))) == 1 and any(re.match(r"0\d", digits) for digits in after)
        return Dialect(",", comma_stamps=decimals)
    return _one_column_or_two(best, scores, lines, sample)


def _score(dialect: Dialect, sample: list[str]) -> tuple[float, int]:
    """Return the share of cells that read as values, and to break ties, how few need thousands marks."""
    letters = "".join(dialect.kinds(line) for line in sample).replace(" ", "")
    other = "[, ]" if dialect.decimal == "." else "[. ]"
    cells = [cell for line in sample for cell in dialect.split(line) if dialect.number(cell) is not None]
    return round(1 - letters.count("w") / max(1, len(letters)), 2), -sum(
        bool(re.search(other, c)) for c in cells
    )


def _one_column_or_two(
    best: Dialect, scores: dict[Dialect, tuple[float, int]], lines: list[str], sample: list[str]
) -> Dialect:
    """Settle whether rows like ``4,98`` are two whole numbers or one with a decimal comma."""
    single, double = Dialect("\t", ","), Dialect(",")
    if scores[single] != scores[double] or best != single or not any("," in line for line in sample):
        return best
    heading = next((x for x in reversed(lines[:100]) if re.match(r"\W*[^\W\d]", x) and not is_comment(x)), "")
    if "," in heading:
        return double
    if heading and "," not in heading and not re.search(r"\d", heading):
        return single
    fractions = any(re.search(r",0\d|,\d+[eE]", line) or "," not in line for line in sample)
    counts = [int(line.split(",")[0]) for line in sample] if not fractions else []
    if fractions:
        return single
    if counts == sorted(set(counts)) or all(re.fullmatch(r"\s*[01],[01]\s*", line) for line in sample):
        return double
    raise InputError(
        f"a row like {sample[0].strip()!r} may be two columns, or one number with a decimal comma; "
        "add a line above the data that names each column"
    )
