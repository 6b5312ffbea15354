"""The pages that list something list all of it, and those that repeat a number repeat it rightly."""

import ast
import re

import nbformat
import pytest

from pwc_tda.counter.choice import NAMES

from support import ROOT


def page(name):
    return (ROOT / "book" / f"{name}.md").read_text(encoding="utf-8")


def test_the_manual_defines_each_term_of_the_score_beside_its_own_weight():
    rows = re.findall(r"^\| `(\w+)` \| .*::weight_(\w+):s` \| .+ \|$", page("score"), re.M)
    assert rows == [(name, name) for name in NAMES]


def outputs(notebook):
    (path,) = (ROOT / "notebooks").glob(f"{notebook}*")
    return [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]


def quoted(notebook):
    """Return what a stored chapter offers to the other pages, by name."""
    return {
        output.metadata.scrapbook.name: ast.literal_eval(
            output.data["application/papermill.record/text/plain"]
        )
        for output in outputs(notebook)
        if "scrapbook" in output.get("metadata", {})
    }


def test_the_map_has_each_numbered_item_of_the_paper_with_a_link():
    items = re.findall(r"^\| (\w+ [\d.]+) \| .+ \| .*\]\(#.+ \| .+ \|$", page("paper"), re.M)
    assert items == [
        *(f"Figure {number}" for number in range(1, 12)),
        *("Table 1", "Table 2", "Theorem 2.1", "Lemma 2.2", "Theorem 2.3", "Theorem 3.1"),
        *(f"Equation {number}" for number in range(1, 6)),
    ]


def test_each_claim_gives_its_section_and_links_to_its_cell():
    rows = [line for line in page("claims").splitlines() if line.count(" | ") == 2]
    claims = [row for row in rows if not row.startswith(("| the paper's claim", "| ---"))]
    assert claims and [row for row in claims if not re.match(r"\| §\d.+\]\(#(cell|figure)-", row)] == []


def test_each_value_on_the_front_page_is_printed_in_its_chapter():
    values = re.findall(r"notebooks/(\d\d)\w+\.ipynb::(\w+):s", page("index"))
    assert values
    for chapter, name in values:
        printed = "".join(output.get("data", {}).get("text/markdown", "") for output in outputs(chapter))
        assert quoted(chapter)[name] in printed, name


@pytest.mark.parametrize(
    "chapter, sentence",
    [
        ("04", "the plain count is {plain_fine} too high"),
        ("04", "An error of {paper_coarse} then falls to {log_coarse}"),
        ("07", "in {rung_adaptive} of the book's simulated records, and the paper's rule in {rung_paper}"),
        ("07", "a debouncing filter, reaches {best_rival_share}"),
        ("08", "Of {real_recordings} real recordings, the adaptive rule gets {real_adaptive} right"),
        ("08", "rule {real_paper}, and that tuned filter {real_rival}. All three get the {real_shafts}"),
    ],
)
def test_the_readme_repeats_the_chapters_numbers(chapter, sentence):
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    unsigned = {name: value.lstrip("+−") for name, value in quoted(chapter).items()}
    assert sentence.format(**unsigned) in readme


def test_chapter_7_repeats_the_top_band_of_confidence_from_the_performance_page():
    claimed, delivered = re.search(r"\| 0.99 to 1 \| \d+ \| (\S+) \| (\S+) \|", page("performance")).groups()
    chapter = (ROOT / "notebooks" / "07_beyond_the_paper.ipynb").read_text(encoding="utf-8")
    assert f"claims {claimed} and delivers {delivered}" in chapter
