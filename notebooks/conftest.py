"""Make nbval skip, and say so, each chapter or cell whose recordings are absent."""

import pytest
from pwc_tda.lab.datasets import LATHE_TAG, reason_to_skip, reason_to_skip_lathe


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        tags = item.cell.metadata.get("tags", []) if hasattr(item, "cell") else []
        needs_lathe = LATHE_TAG in tags
        reason = reason_to_skip_lathe() if needs_lathe else reason_to_skip(item.path)
        if reason:
            item.add_marker(pytest.mark.skip(reason=reason))
