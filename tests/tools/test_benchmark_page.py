"""The performance page holds its own tables, since JupyterLab shows no included file."""

import shutil

from benchmarks.page import write_tables

from support import ROOT


def test_new_tables_replace_the_old_and_leave_the_prose(tmp_path):
    page = tmp_path / "performance.md"
    shutil.copy(ROOT / "book" / "performance.md", page)
    assert "| work | measured |" in page.read_text(encoding="utf-8")
    write_tables(page, "| new |")
    text = page.read_text(encoding="utf-8")
    assert "| work | measured |" not in text
    assert text.index("# Performance") < text.index("| new |") < text.index("## Method")
