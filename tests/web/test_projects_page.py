"""The Projects page: elements, what is outdated, and the building's table."""

import json

import pytest
from playwright.sync_api import expect

from tests.support import ROOT, solid, wall
from tests.support.pages import HOSTILE, expect_headline, pick, press

BUILDING = "/v1/calculations/building"
MILL_LANE = "/projects?project=Mill+Lane"
LIMIT = {"name": "Own", "u_value": 1}


def element(label, conductivity=0.13 / 1.83, **more):
    """U is 1 / (0.17 + 0.13 / λ), so 0.5 by default."""
    return wall(solid(conductivity, 0.13), label=label, project="Mill Lane", **more)


def house(*records, **more):
    rows = [
        {"name": each["label"], "type": "wall", "area": 100, "calculation_id": each["id"]}
        for each in records
    ]
    return {"label": "House", "project": "Mill Lane", "elements": rows, **more}


def group(page, name):
    return page.get_by_role("group", name=name, exact=True)


def fill(place, **values):
    for label, value in values.items():
        place.get_by_label(label.replace("_", " ")).first.fill(value)


def expect_loss(page, value):
    expect(page.locator(".bar strong")).to_have_text(f"Heat loss {value}")


def save(page):
    press(page, "Save")
    expect(page.locator(".bar .note")).to_have_text("Saved")


def confirm(page, verb):
    page.get_by_role("dialog").get_by_role("button", name=verb, exact=True).click()


def sign_in(page, api, role):
    page.get_by_label("API key").fill(api.acting_as(role).key)
    press(page, "Use this key")


def current(api):
    return api.get("/v1/calculations?kind=building&state=current")["items"]


def latest_request(api):
    return api.get(f"/v1/calculations/{current(api)[0]['id']}")["request"]


def test_a_house_from_its_elements_to_its_retrofit(visit, api):
    api.calculate(element("Walls", area=100, requirement=LIMIT))
    spare = api.calculate(element(HOSTILE))
    corner = json.loads((ROOT / "examples/junctions/corner.json").read_text())
    corner = api.post("/v1/calculations/junction", corner | {"project": "Mill Lane"})
    page = visit("/projects")
    expect(page.locator("tbody td")).to_have_text(["Mill Lane", "3", "0"])
    page.get_by_role("link", name="Mill Lane").click()
    expect(page.locator("#elements tr", has_text="Walls")).to_contain_text("U 0.5 W/(m²·K)Meets")
    press(page, f"Withdraw {HOSTILE}")
    confirm(page, "Withdraw")
    expect(page.get_by_role("dialog")).to_contain_text("Give a reason.")
    fill(page, Reason="Not built")
    confirm(page, "Withdraw")
    expect(page.locator("#elements tbody tr")).to_have_count(2)
    assert api.get(f"/v1/calculations/{spare['id']}/status")["reason"] == "Not built"

    press(page, "Start a building")
    confirm(page, "Start")
    expect_loss(page, "50 W/K")
    press(page, "Add an opening to Walls")
    expect(page.locator(".bar strong")).to_have_text("Give a U-value.")
    opening = group(page, "Opening: new")
    press(page, "Save")
    expect(opening.get_by_label("U, W")).to_be_focused()
    press(page, "Close")
    opening.get_by_label("U, W").fill("1.5")
    fill(opening, Area="2", Count="5")
    expect_loss(page, "60 W/K")  # 90 × 0.5 + 10 × 1.5
    press(page, "Add a row")
    fill(group(page, "New row"), Name="Floor")
    floor = group(page, "Floor")
    floor.get_by_label("Type").select_option("Floor")
    floor.get_by_label("U, W").fill("0.4")
    fill(floor, Area="50,0", Factor_b="0.5")
    floor.get_by_label("Limit").select_option("england-2021-new-floor")
    expect(floor.locator(".loss")).to_have_text("10 W/K Fails")
    press(page, "Add a junction")
    junction = group(page, "Junction: new")
    fill(junction, Length="20")
    junction.get_by_label("Its ψ is").select_option(corner["id"])
    expect_loss(page, f"{70 + 20 * corner['result']['linear_transmittance']:.4g} W/K")
    junction.get_by_label("Its ψ is").select_option("Typed in")
    junction.get_by_label("ψ, W").fill("0.2")
    fill(page, Heated_volume="300", Air_changes="0.5", Heat_recovery="50")
    expect_loss(page, "99.5 W/K")  # 70 + 20 × 0.2 + 0.34 × 300 × 0.5 × 0.5
    fill(page, Heated_volume="", Air_changes="", Heat_recovery="", Inside="20", Coldest="-10")
    fill(page, Or_degree_days="2000", Price="0.1")
    expect_headline(page, "Heat load", "2220")  # 74 × 30
    expect_headline(page, "Cost a year", "355")  # 74 × 2000 × 0.024 × 0.1
    expect(page.locator("#findings svg")).to_contain_text("Walls")
    assert current(api) == []
    page.get_by_role("button", name="Save", exact=True).dblclick()
    expect(page.locator(".bar .note")).to_have_text("Saved")
    assert len(current(api)) == 1

    press(page, "Copy, to compare")
    expect(page.get_by_label("Building's name")).to_have_value("Mill Lane, improved")
    floor.get_by_label("U, W").fill("0.2")
    expect_headline(page, "Energy saved a year", "240")  # 5 × 2000 × 0.024
    fill(page, Or_degree_days="")
    pick(page, "Town", "Potsdam")
    expect(page.locator("#findings .warnings")).to_contain_text("The baseline has other")
    page.get_by_label("Units").select_option("ip")
    expect_loss(page, "130.8 Btu/(h·°F)")  # 69 × 1.8956
    expect(floor.get_by_label("Area")).to_have_value("538.2")  # 50 / 0.3048²
    for unit in ("W/", "m²", "°C"):
        expect(page.locator("main")).not_to_contain_text(unit)
    save(page)
    assert len(current(api)) == 2
    assert latest_request(api)["elements"][1]["area"] == "50,0 m²"


def test_every_example_is_saved_as_it_was_opened(visit, api):
    page = visit("/projects")
    examples = sorted((ROOT / "examples/buildings").glob("*.json"))
    assert examples
    for path in examples:
        request = json.loads(path.read_text()) | {"project": "Mill Lane"}
        last = api.post(BUILDING, request)
        page.goto(f"{MILL_LANE}&building={last['id']}")
        for label, units in (("Renamed", "ip"), (request["label"], "si")):
            page.get_by_label("Units").select_option(units)
            made_of = group(page, "Walls").get_by_label("Made of")
            made_of.select_option("typed")
            made_of.select_option("layers")
            page.get_by_label("Building's name").fill(label)
            save(page)
            saved = api.get(f"/v1/calculations/{current(api)[0]['id']}")
            assert saved["request"] == request | {"label": label, "supersedes": last["id"]}
            assert saved["result"] == last["result"]
            expect(page.locator("#findings svg")).to_be_visible()
            last = saved
            page.reload()
        if "house" in path.name:
            expect(group(page, "Ground floor")).to_contain_text("allows for the ground")


def test_unsaved_work_survives_a_closed_tab_a_second_tab_and_a_rival(visit, api):
    first = api.post(BUILDING, house(api.calculate(element("Walls"))))
    page = visit(MILL_LANE)
    context = page.context

    def tab():
        opened = context.new_page()
        opened.goto(MILL_LANE)
        return opened

    fill(page, Area="80")
    page.close()
    page, second = tab(), tab()
    expect_loss(page, "40 W/K")
    expect_loss(second, "40 W/K")
    fill(page, Area="60")
    fill(second, Area="70")
    press(second, "Discard")
    confirm(second, "Discard")
    expect_loss(second, "50 W/K")
    page.reload()
    expect_loss(page, "30 W/K")

    theirs = api.post(BUILDING, first["request"] | {"supersedes": first["id"]})
    press(page, "Save")
    expect(page.locator(".bar")).to_contain_text("this building was saved by")
    page.reload()
    expect_loss(page, "30 W/K")
    press(page, "Save mine in its place")
    confirm(page, "Save mine")
    expect(page.locator(".bar .note")).to_have_text("Saved")
    [mine] = current(api)
    assert mine["quoted"]["heat_loss_coefficient"] == pytest.approx(30)
    assert api.get(f"/v1/calculations/{theirs['id']}/status")["superseded_by"] == mine["id"]
    expect(group(page, "Buildings").get_by_role("button")).to_have_text(["House"])


def test_a_revised_element_is_followed_and_recalculated(visit, api):
    walls, shed = (api.calculate(element(name, requirement=LIMIT)) for name in ("Walls", "Shed"))
    api.post(BUILDING, house(shed, label="Outhouse"))
    api.post(BUILDING, house(walls))
    page = visit(MILL_LANE)
    expect_loss(page, "50 W/K")
    worse = element("Walls", 0.13 / 0.33, requirement=LIMIT, supersedes=walls["id"])  # U is 2
    worse = api.calculate(worse)
    api.post(f"/v1/calculations/{shed['id']}/withdraw", {"reason": "Pulled down"})
    fill(page, Area="80")
    expect_loss(page, "160 W/K")
    expect(page.locator("#outdated tbody tr")).to_contain_text(
        ["“Walls” has a newer version.", "“Shed” was withdrawn."]
    )
    press(page, "Recalculate 1")
    expect(page.locator("#recalculated")).to_contain_text("1 verdict turned.")
    expect(page.locator("#recalculated td")).to_have_text(
        ["House (turned)", "Heat loss 50 W/K Meets", "Heat loss 200 W/K Fails"]
    )
    expect_loss(page, "160 W/K")
    save(page)
    assert latest_request(api)["elements"] == [
        {"name": "Walls", "type": "wall", "area": "80 m²", "calculation_id": worse["id"]}
    ]
    press(page, "Outhouse")
    expect(group(page, "Shed")).to_contain_text("Its record is withdrawn")
    group(page, "Shed").get_by_label("Made of").select_option("Walls")
    save(page)
    expect(page.locator("#outdated")).to_have_count(0)
    press(page, "Withdraw Walls")
    expect(page.get_by_role("dialog")).to_contain_text("It is used by “House”, “Outhouse”")
    confirm(page, "Cancel")

    pane = element("Pane")
    pane["assembly"]["air_film_id"] = "en673-glazing"
    api.calculate(pane)
    page.reload()
    group(page, "Shed").get_by_label("Type").select_option("Window")
    group(page, "Shed").get_by_label("Made of").select_option("Pane")
    expect(group(page, "Shed")).to_contain_text("This U is of the glazing alone.")


def test_an_auditor_reads_a_large_project_and_is_offered_no_change(visit, api):
    board = wall({"material_id": "osb", "thickness": 0.13}, label="Board")
    requests = [element(f"Wall {number}") for number in range(300)]
    requests += [element("Worst", 1, requirement=LIMIT), board]
    made = api.post("/v1/calculations/batch", {"project": "Mill Lane", "calculations": requests})
    api.post(BUILDING, house(*made["items"][:20]))
    osb = api.get("/v1/materials/osb")
    revised = {"name": osb["name"], "conductivity": 0.2, "source": "A data sheet"}
    api.acting_as("admin").put("/v1/materials/osb", revised)
    page = visit(MILL_LANE, access="keys")
    sign_in(page, api, "auditor")
    expect(page.locator("#outdated")).to_contain_text(f"“{osb['name']}” has changed: conductivity.")
    rows = page.locator("#elements tbody tr")
    expect(rows).to_have_count(12)
    expect(rows.first).to_contain_text("Worst")
    page.get_by_label("Find an element").fill("wall 299")
    expect(rows).to_have_count(1)
    expect(page.locator("#findings .headlines strong").first).to_have_text("1000")
    expect(page.locator("main").get_by_role("button")).to_have_text(["Show all 302", "House"])
    expect(group(page, "Wall 0").get_by_label("Area")).to_be_disabled()
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Report, as saved").click()
    expect(opened.value.locator("h1")).to_contain_text("House")
