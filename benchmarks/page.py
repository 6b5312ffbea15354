"""Put the benchmarks' tables into a page."""

from pathlib import Path

START = "<!-- make bench rewrites from here. -->"
END = "<!-- make bench rewrites up to here. -->"


def write_tables(page: Path, tables: str) -> None:
    """Replace what lies between the two marks of a page. A file that lacks them gets the tables alone."""
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    if START in text and END in text:
        before, after = text.partition(START)[0], text.partition(END)[2]
        page.write_text(f"{before}{START}\n\n{tables}\n\n{END}{after}", encoding="utf-8")
    else:
        page.write_text(f"{tables}\n", encoding="utf-8")
