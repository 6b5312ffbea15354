"""The built book in headless Chromium, with no network."""

from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
import yaml
from playwright.sync_api import expect

from support import ROOT

pytestmark = pytest.mark.slow

SITE = ROOT / "_build" / "html"
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [TOC["root"], *(chapter["file"] for part in TOC["parts"] for chapter in part["chapters"])]
SLIDERS = {"01_background": 1, "02_method": 3, "04_simulations": 1, "06_higher_dimensions": 1}


@pytest.fixture
def page(browser, name):
    """The page at phone width. On leaving, it must not have asked for anything outside or missing."""
    if not (SITE / "index.html").exists():
        pytest.skip("the book is not built; run 'make book' first")
    context = browser.new_context(offline=True, viewport={"width": 390, "height": 800})
    page, bad = context.new_page(), []
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or bad.append(request.url))
    page.on("requestfailed", lambda request: bad.append(request.url))
    page.goto((SITE / f"{name}.html").as_uri())
    yield page
    context.close()
    assert bad == []


def overflowing(page, selector):
    """Return the text of each such element that is too wide for its place."""
    too_wide = "all => all.filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.textContent)"
    return page.locator(selector).evaluate_all(too_wide)


@pytest.mark.parametrize("name", PAGES)
def test_page(page, name):
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-container'))"
    )
    assert page.locator("mjx-merror").count() == 0
    prose = page.evaluate(
        """() => { const copy = document.querySelector('article').cloneNode(true);
        copy.querySelectorAll('pre, code, .math, script').forEach(node => node.remove());
        return copy.textContent }"""
    )
    assert not [mark for mark in ("$", "{{", "| ---", "glue:") if mark in prose]
    if name == "book/claims":
        verdicts = page.locator("td:nth-child(3)").all_inner_texts()
        assert page.locator("td .verdict").count() == len(verdicts) and "no verdict" not in verdicts
        tally = page.locator(".tally").inner_text()
        assert f"Of {len(verdicts)} claims" in tally
        assert all(f"{verdicts.count(verdict)} {verdict}" in tally for verdict in verdicts)
    assert page.evaluate("[...document.images].filter(image => !image.naturalWidth).length") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    assert page.locator(".tag_hide-input .cell_input:visible").count() == 0
    assert page.locator(".tag_hide-output .cell_output:visible").count() == 0

    assert overflowing(page, ".cell pre") == []
    assert overflowing(page, "div.math, mjx-container[display], .proof-content") == []
    scrolling_tables = overflowing(page, "article .pst-scrollable-table-container")
    expect(page.locator(".scroll-hint:visible")).to_have_count(len(scrolling_tables))

    for image in page.locator("article img").all():
        assert len(image.get_attribute("alt").split()) >= 12, image.get_attribute("alt")

    for link in map(urlsplit, set(page.evaluate("[...document.links].map(link => link.href)"))):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file(), link.path
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(
                encoding="utf-8"
            ), link

    assert page.locator("a[href*='_modules/']").count() or not name.startswith("notebooks")

    sliders = page.locator(".pwc-slider").all()
    assert len(sliders) == SLIDERS.get(Path(name).name, 0)
    for slider in sliders:
        before = slider.locator("img:visible").get_attribute("src"), slider.locator("output").inner_text()
        slider.locator("input").press("ArrowRight")
        assert slider.locator("img:visible").get_attribute("src") != before[0]
        assert slider.locator("output").inner_text() != before[1]


@pytest.mark.parametrize(
    ("name", "linked", "unlinked"),
    [
        ("notebooks/01_background", "pwc_tda.diagram", "diagram"),  # The chapter defines its own.
        ("notebooks/06_higher_dimensions", "product_image", "Pulses"),  # A word in a comment.
        ("notebooks/10_speed_and_angle", "turns_at", "pulses.turns_at"),  # A method, by its own name.
    ],
)
def test_a_cell_links_to_the_functions_that_its_code_uses(page, linked, unlinked):
    links = page.locator(".sources a").all_text_contents()
    assert linked in links and unlinked not in links


@pytest.mark.parametrize("name", ["notebooks/06_higher_dimensions"])
def test_a_source_page_has_the_books_theme_and_a_way_back(page):
    page.locator(".sources a", has_text="product_image").first.click()
    expect(page.locator(".bd-sidebar-primary")).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.locator("#product_image .viewcode-back").click()
    expect(page.locator("article h1").first).to_contain_text("6.")
    expect(page.locator(":target")).to_have_text("product_image")
