"""Saving a design, opening it again, and losing none that is not saved."""

import json

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.support import ROOT, solid
from tests.support.pages import (
    answer,
    element,
    example,
    options_of,
    pick,
    press,
    reopen,
    save,
    start_from,
    verdict,
)
from wallflux.calculations.kinds import kind_of


def current(api):
    return [each["id"] for each in api.get("/v1/calculations?state=current")["items"]]


@pytest.mark.slow
def test_every_example_is_saved_and_reopened_as_the_same_request(visit, api):
    page = visit()
    for file in sorted((ROOT / "examples").rglob("*.json")):
        request = json.loads(file.read_bytes()) | {"project": "Examples"}
        first = api.post(f"/v1/calculations{kind_of(request).path}", request)
        assert reopen(page, first)["id"] == first["id"], file
        page.get_by_label("Units").select_option("ip" if first["sequence"] % 4 > 1 else "si")
        saved = save(page, "Save as new")
        assert (saved["request"], saved["result"]) == (request, first["result"]), file


@pytest.mark.slow
def test_everything_in_the_gallery_answers_and_reopens_as_it_was_saved(visit, api):
    page = visit()
    for each in api.get("/v1/examples")["items"]:
        press(page, "Open…")
        press(page, each["name"])
        expect(page.get_by_label("Name", exact=True)).to_have_value(each["name"])
        shown = answer(page)
        assert shown["request"]["assembly"]["layers"] == each["request"]["assembly"]["layers"]
        saved = save(page)
        assert saved["result"] == shown["result"], each["id"]
        assert reopen(page, saved)["request"] == saved["request"]


def test_save_keeps_the_whole_design_in_place_of_the_one_that_was_opened(visit, api):
    page = visit("/?project=Mill+Lane")
    start_from(page, "Triple glazing")
    page.get_by_label("Limit to meet").select_option("own")
    page.get_by_label("Highest U").fill("0.8")  # which its glazing alone meets
    expect(verdict(page, "U, ")).to_contain_text("Fails")
    page.get_by_role("button", name="Save", exact=True).dblclick()
    expect(page.locator("#saved")).to_contain_text("in Mill Lane")
    [first] = current(api)

    reopen(page, {"id": first})
    expect(verdict(page, "U, ")).to_contain_text("Fails")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    page.get_by_label("Highest U").fill("1.2")
    expect(page.locator("#saved")).to_contain_text("Save replaces record")
    second = save(page)
    assert (second["supersedes"], second["project"]) == (first, "Mill Lane")
    press(page, "Undo")  # the edit, and not the saving
    third = save(page)
    assert (third["supersedes"], current(api)) == (second["id"], [third["id"]])

    for other in ("Roof", "Compare"):
        press(page, other)
        assert "supersedes" not in save(page)


def test_what_others_have_done_meanwhile(visit, api):
    page = visit()
    request = element({"material_id": "glass", "thickness": 0.1}, project="P")
    first = api.calculate(request)
    reopen(page, first)
    api.acting_as("admin").put("/v1/materials/glass", {"conductivity": 0.5, "source": "New"})
    page.reload()
    expect(page.locator("#saved")).to_contain_text("has been revised since")
    expect(page.get_by_label("λ of layer 1")).to_have_value("0.5")
    assert answer(page)["result"]["resistance_total"] == approx(0.37)

    theirs = api.calculate(request | {"supersedes": first["id"]})
    page.get_by_label("Thickness of layer 1").fill("200")
    press(page, "Save")
    expect(page.locator("#trouble")).to_contain_text("Nothing was saved")
    expect(page.get_by_text("Open the newer one")).to_be_visible()
    assert current(api) == [theirs["id"]]
    assert save(page)["result"]["resistance_total"] == approx(0.57)

    page.goto("/?record=unknown")
    expect(page.locator("#trouble")).to_contain_text("unknown")


def test_a_check_that_cannot_be_made_is_not_dropped_unasked(visit, api):
    page = visit()
    pick(page, "Town, for moisture through the year", "Zurich")
    press(page, "+ Known R")
    page.keyboard.type("1")
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("Layer 6")
    press(page, "Cancel")
    assert current(api) == []
    options_of(page, 6).get_by_label("Vapour sd").fill("2")
    assert save(page)["result"]["year"]["verdict"]


def test_unsaved_work_survives_a_closed_tab_and_a_second_one(visit):
    page = visit()
    page.get_by_label("Name", exact=True).fill("First")
    tabs = page.context
    second = tabs.new_page()
    second.goto("/")
    second.get_by_label("Name", exact=True).fill("Second")
    page.get_by_label("Thickness of layer 3").fill("77")
    page.close()
    second.close()

    page = tabs.new_page()
    page.goto("/")
    expect(page.get_by_label("Thickness of layer 3")).to_have_value("77")
    start_from(page, "Second")
    expect(page.get_by_label("Thickness of layer 3")).to_have_value("100")
    save(page)
    start_from(page, "First")
    start_from(page, "A blank design")
    press(page, "Open…")
    press(page, "Discard First")
    press(page, "Discard")
    expect(page.get_by_text("Not saved", exact=True)).to_have_count(0)


def test_a_full_browser_says_so_and_still_answers(visit):
    page = visit()
    answer(page)
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new DOMException('full') } }")
    page.get_by_label("Thickness of layer 3").fill("77")
    assert answer(page)["result"]["layers"][2]["thickness"] == 0.077
    expect(page.locator("#trouble")).to_contain_text("no room")


def test_other_kinds_open_whole(visit, api):
    page = visit()
    junction = api.post("/v1/calculations/junction", example("junctions/corner"))
    reopen(page, junction)
    text = page.get_by_label("The request")
    assert json.loads(text.input_value()) == junction["request"]
    text.fill('{"half": ')
    expect(page.locator("#result")).to_contain_text("not JSON yet")
    page.reload()
    expect(text).to_have_value('{"half": ')
    text.fill(json.dumps(junction["request"] | {"label": "Ours"}))
    assert (save(page)["supersedes"], answer(page)["label"]) == (junction["id"], "Ours")

    unknown = {"unknown": {"layer": 1, "property": "thickness"}, "target": {"u_value": 0.2}}
    request = element({"resistance": 0.83}, {"material": {"conductivity": 0.05}}, **unknown)
    reopen(page, api.post("/v1/calculations/solve", request))
    press(page, "Flip order")
    assert answer(page)["result"]["solution"]["layer"] == 0
    press(page, "Go on with the thickness found")
    expect(page.get_by_label("Thickness of layer 1")).to_have_value("200")

    press(page, "Edit as text")
    text.fill(json.dumps(element() | {"assembly": 5}))
    expect(page.locator("#result")).to_contain_text("/assembly")
    expect(page.get_by_role("button", name="Back to the form")).to_be_disabled()
    text.fill(json.dumps(element(solid(0.04, 0.123))))
    press(page, "Back to the form")
    expect(page.get_by_label("Thickness of layer 1")).to_have_value("123")


def test_the_library_of_build_ups(visit, api):
    page = visit()
    page.get_by_text("Keep the build-up in the library").click()
    page.get_by_label("Name in the library").fill("Ours")
    page.get_by_role("button", name="Add to the library").dblclick()
    expect(page.get_by_text("“Ours” is in the library")).to_be_visible()
    page.get_by_label("Thickness of layer 3").fill("150")
    press(page, "Replace “Ours”")
    expect(page.get_by_text("“Ours” is in the library")).to_be_visible()
    [saved] = api.get("/v1/assemblies")["items"]
    assert (saved["revision"], saved["layers"][2]["thickness"]) == (2, 0.15)

    by_id = {"assembly_id": saved["id"], "outside_temperature": 0, "inside_temperature": 20}
    reopen(page, api.calculate(by_id))
    press(page, "Edit a copy of them")
    expect(page.get_by_label("Thickness of layer 3")).to_have_value("150")
    assert answer(page)["result"]["u_value"] == approx(saved["u_value"], rel=0.02)

    press(page, "Open…")
    for choice, left in (("Cancel", 1), ("Remove", 0)):
        press(page, "Remove Ours")
        press(page, choice)
        expect(page.get_by_role("button", name="Remove Ours")).to_have_count(left)
        assert len(api.get("/v1/assemblies")["items"]) == left


def test_the_key_dialog_can_be_cancelled_and_a_key_opens_reports(visit, api):
    page = visit(access="keys")
    expect(page.get_by_role("dialog")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#trouble")).to_contain_text("needs a key")
    press(page, "Key")
    press(page, "Cancel")
    press(page, "Key")
    page.get_by_label("API key").fill("wrong")
    press(page, "Use this key")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("key")
    page.get_by_label("API key").fill(api.acting_as("client").key)
    press(page, "Use this key")
    with page.context.expect_page() as report:
        page.get_by_text("Report to print").click()
    expect(report.value.locator("h1")).to_have_text("Cavity wall, partly filled")
