"""A fuller report for nbval: the whole difference between a cell's stored outputs and its new ones.

nbval's own report stops at the first output that differs, and cuts a table after one row.
"""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

Output = Mapping[str, Any]


def report_whole_differences(cell: Any) -> None:
    """Replace the report of one of nbval's test items. What passes and what fails stays the same."""
    compare = cell.compare_outputs

    def compare_and_report(new: Sequence[Output], stored: Sequence[Output], **options: Any) -> bool:
        if compare(new, stored, **options):
            return True
        stored_lines, new_lines = _lines(stored, cell.sanitize), _lines(new, cell.sanitize)
        whole = len(stored_lines) + len(new_lines)
        difference = difflib.unified_diff(
            stored_lines, new_lines, "stored in the notebook", "computed now", n=whole, lineterm=""
        )
        cell.comparison_traceback = list(difference) or cell.comparison_traceback
        return False

    cell.compare_outputs = compare_and_report


def _lines(outputs: Iterable[Output], sanitize: Callable[[str], str]) -> list[str]:
    """Return a cell's outputs as lines of text. A picture is only named, since nbval does not compare it."""
    parts = []
    for output in outputs:
        if output.get("name") == "stdout":
            parts.append(output["text"])
        forms = output.get("data", {})
        quoted_as = output.get("metadata", {}).get("scrapbook", {}).get("name")
        if quoted_as:
            parts.append(f"(quoted as {quoted_as}) {' '.join(forms.values())}\n")
        elif "image/png" in forms:
            parts.append("(a picture)\n")
        elif texts := [forms[kind] for kind in ("text/markdown", "text/html", "text/plain") if kind in forms]:
            parts.append(texts[0] + "\n")
    return sanitize("".join(parts)).splitlines()
