"""What holds on every page."""

import re

import pytest
from playwright.sync_api import expect

from tests.support import ROOT, solid, unavailable, wall
from tests.support.pages import example

SERIOUS = """async () => (await axe.run({ preload: false })).violations
  .filter((each) => ["serious", "critical"].includes(each.impact))
  .map((each) => [each.id, each.nodes[0].html, each.nodes[0].failureSummary])"""


@pytest.mark.slow
def test_every_page_fits_its_screen_and_is_accessible(visit, api):
    axe = ROOT / "node_modules/axe-core/axe.min.js"
    if not axe.exists():
        unavailable("axe-core, which `make lint` installs,")
    filed = {"project": "Mill Lane"}
    long = wall(solid(0.04, 0.1, name="Long" * 50), label="W" * 200, **filed)
    record = api.calculate(long | {"requirement_id": "geg-2020-wall"})
    roof = api.calculate(example("assemblies/tapered-roof") | filed)
    compared = api.post("/v1/calculations/compare", example("door-with-window"))
    house = api.post("/v1/calculations/building", example("buildings/house-before") | filed)
    page, found = visit(), []
    for path in (
        *(f"/?record={each['id']}" for each in (record, roof, compared, house)),
        "/projects",
        "/projects?project=Mill+Lane",
        "/catalogue#wood",
        "/models",
        f"/history#{record['id']}",
        f"/verify/{record['id']}?hash={record['hash']}",
        f"/v1/calculations/{record['id']}/report",
    ):
        page.goto(path, wait_until="networkidle")
        for summary in page.locator("details:not([open]) > summary").element_handles():
            summary.dispatch_event("click")
        page.evaluate(axe.read_text())
        for width, scheme in ((1400, "light"), (360, "dark")):
            page.set_viewport_size({"width": width, "height": 800})
            page.emulate_media(color_scheme=scheme)
            assert page.evaluate("document.documentElement.scrollWidth") <= width, path
            found += [(path, scheme, *each) for each in page.evaluate(SERIOUS)]
    assert found == []


@pytest.mark.slow
def test_the_interactive_docs_render(visit):
    page = visit("/docs")
    page.get_by_text("Calculate heat flow").click()
    expect(page.get_by_text("Externally insulated concrete").first).to_be_visible()


# Where each of some words is drawn, from the left, within the element that holds them all.
PLACES = """(node, words) => words.map((word) => {
  const texts = document.createTreeWalker(node, NodeFilter.SHOW_TEXT), range = new Range();
  while (texts.nextNode() && !texts.currentNode.data.includes(word));
  const at = texts.currentNode.data.indexOf(word);
  range.setStart(texts.currentNode, at);
  range.setEnd(texts.currentNode, at + word.length);
  return range.getBoundingClientRect().left;
})"""


def assert_drawn_in_order(element, *words):
    places = element.evaluate(PLACES, words)
    assert places == sorted(set(places)), words


def test_names_do_not_reorder_what_is_around_them(visit, api):
    arabic, hebrew = "عزل XPS خارجي", "בידוד"
    layers = [solid(0.04, 0.1) | {"name": name} for name in (arabic, "Wool\u202e\u2067\x9b")]
    first = api.calculate(wall(*layers, label="\u202eAB CD", project="P\u202e"))
    second = api.calculate(wall(*layers, label=arabic, project=hebrew))
    assert first["label"] == "\u202eAB CD"
    page = visit("/history")
    expect(page.locator("tbody tr")).to_have_count(2)
    assert_drawn_in_order(page.locator("tbody a").first, "2.", "خارجي", "XPS", "عزل")
    assert_drawn_in_order(page.locator("tbody a").last, "1.", "AB", "CD")
    for record, project in ((first, "P"), (second, hebrew)):
        path = f"/v1/calculations/{record['id']}"
        for part in ("report", "profile.svg"):
            text = page.request.get(f"{path}/{part}").text()
            assert not re.search("[\x9b\u202e\u2067]", text)
        page.goto(f"{path}/report")
        stamp = page.locator("header .note").last
        assert_drawn_in_order(stamp, project, record["created_at"][:10], "UTC", "record")
    assert_drawn_in_order(page.locator("h1"), "خارجي", "XPS", "عزل")
    cell = page.locator("td", has_text=f"1: {arabic}").first
    assert_drawn_in_order(cell, "1", "خارجي", "XPS", "عزل")
    in_key = page.locator("svg text", has_text=arabic)
    assert_drawn_in_order(in_key, "خارجي", "XPS", "عزل")
    starts = [each.bounding_box()["x"] for each in (in_key, page.locator("text", has_text="Wool"))]
    assert starts[0] == pytest.approx(starts[1], abs=3)
