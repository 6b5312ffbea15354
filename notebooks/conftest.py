"""Make nbval show whole differences, and skip any cell whose recordings are absent."""

import pytest
from pwc_tda.lab.datasets import LATHE_TAG, reason_to_skip, reason_to_skip_lathe
from pwc_tda.lab.differences import report_whole_differences


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        tags = item.cell.metadata.get("tags", []) if hasattr(item, "cell") else []
        needs_lathe = LATHE_TAG in tags
        reason = reason_to_skip_lathe() if needs_lathe else reason_to_skip(item.path)
        if reason:
            item.add_marker(pytest.mark.skip(reason=reason))


def pytest_runtest_setup(item: pytest.Item) -> None:
    if hasattr(item, "compare_outputs"):
        report_whole_differences(item)
