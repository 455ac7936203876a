"""Limits, the year, floors, roofs, windows and unheated spaces in the workbench."""

import math

from playwright.sync_api import expect
from pytest import approx

from tests.climates.test_climates import epw
from tests.support import solid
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

TOWN = "Town, for moisture through the year"


def fill(page, **texts):
    for label, text in texts.items():
        page.get_by_label(label.replace("_", " ")).first.fill(text)


def test_the_cards(visit, api):
    page = visit()
    card = verdict(page, "U, ")
    reopen(page, api.calculate(example("basement-wall")))
    expect(card).to_contain_text("0.219The construction alone has 0.329. Fails the limit of 0.3")
    expect(card).to_contain_text(api.get("/v1/requirements/geg-2020-ground")["name"])
    groups = page.get_by_label("Limit to meet").locator("optgroup")
    countries = groups.evaluate_all("all => all.map(group => group.label)")
    assert countries[:3] == ["Canada", "England", "Germany"]

    limit = {"name": "Brief", "u_value": 0.18, "applies_to": "construction"}
    reopen(page, api.calculate(element({"resistance": 5.38}, requirement=limit)))  # U = 1/5.55
    expect(card.locator("dd")).to_have_text(
        "0.1802Fails the limit of 0.18 unrounded, but meets it at two significant figures: Brief"
    )
    expect(page.get_by_label("It applies to")).to_have_value("construction")

    layer = {"resistance": 0.21, "vapour_thickness": 1}
    reopen(page, api.calculate(element(layer, outside_humidity=80, inside_humidity=40)))
    # Half of R is the film of 0.25, so the surface is at 7.5 °C: 0.4 × 2337 Pa over 1036 Pa.
    expect(verdict(page, "Mould")).to_contain_text("At riskIn these conditions")
    expect(verdict(page, "Mould")).to_contain_text("90 %")
    fill(page, Inside_humidity="30")
    expect(verdict(page, "Mould")).to_contain_text("No risk")


def test_a_cold_store(visit):
    page = visit()
    pick(page, TOWN, "Zurich Fluntern")
    page.get_by_label("Room", exact=True).select_option("fixed")
    fill(page, Room_all_year="-25", Its_humidity="900")
    expect(page.get_by_label("Its humidity")).to_have_attribute("aria-invalid", "true")
    fill(page, Its_humidity="90")
    assert answer(page)["inputs"]["year"]["indoor"] == {"temperature": -25, "humidity": 90}
    expect(verdict(page, "Moisture")).to_contain_text("Water builds up")
    page.get_by_label("Room", exact=True).select_option("3")
    expect(page.get_by_label("Room in winter")).to_have_value("")
    press(page, "No town")
    assert "year" not in answer(page)["inputs"]


def test_a_year_from_an_epw_file_keeps_its_room_in_another_town(visit):
    page = visit()
    weather = {"name": "a.epw", "mimeType": "text/plain", "buffer": epw().encode()}
    page.get_by_label("EPW file").set_input_files(weather)
    page.get_by_label("Room", exact=True).select_option("high")
    expect(verdict(page, "Moisture")).to_contain_text("Through the year at Grünwald")
    reopen(page, save(page))
    pick(page, TOWN, "Zurich Fluntern")
    year = answer(page)["request"]["year"]
    assert year == {"climate_id": "zuerich-fluntern-06660", "indoor": {"occupancy": "high"}}


def test_a_floor_gets_a_floors_films_and_its_ground_stays_in_sight(visit):
    page = visit()
    page.get_by_label("Limit to meet").select_option("geg-2020-wall")
    pick(page, TOWN, "Zurich Fluntern")
    page.get_by_text("The ground").click()
    ground = page.get_by_label("In the ground as")
    ground.select_option("slab")
    expect(page.get_by_label("Air films")).to_have_value("iso6946-floor")
    expect(page.get_by_label("Limit to meet")).to_have_value("")
    fill(page, Whole_area="80", Exposed_perimeter="36", Thickness_of_the_walls="300")
    for passed_over in ("basement_wall", "", "slab"):
        ground.select_option(passed_over)
    result = answer(page)["result"]
    assert result["ground"]["characteristic_dimension"] == approx(160 / 36)
    expect(verdict(page, "Moisture")).to_contain_text("does not apply")
    page.get_by_text("The ground in use").click()
    expect(ground).to_be_hidden()
    press(page, "Roof")
    inputs = answer(page)["inputs"]
    assert (inputs["assembly"]["air_film"]["id"], "ground" in inputs) == ("iso6946-roof", False)
    assert inputs["year"]["climate"]["id"] == "zuerich-fluntern-06660"
    press(page, "Floor")
    assert answer(page)["result"] == result


def test_a_window_says_when_it_has_no_frame(visit):
    page = visit()
    start_from(page, "Double glazing, argon")
    glazing = answer(page)["result"]["u_value"]
    page.get_by_label("Limit to meet").select_option("geg-2020-window")
    expect(verdict(page, "U of the glazing alone")).to_contain_text("No verdict")
    page.get_by_text("The frame").click()
    page.get_by_label("It has a frame").check()
    fill(page, Width_of_the_frame="100", U_of_the_frame="2", ψ_of_the_spacer="0.08")
    glass, whole = 1.03 * 1.28, 1.23 * 1.48
    expected = (glass * glazing + (whole - glass) * 2 + 2 * (1.03 + 1.28) * 0.08) / whole
    expect(verdict(page, "U, ").locator("strong")).to_have_text(f"{expected:.3g}")


def test_a_taper_and_a_pitch(visit, api):
    page = visit()
    reopen(page, api.calculate(element(solid(0.04, 0.1), film="iso6946-roof")))
    options_of(page, 1)
    fill(page, Taper="80")
    assert answer(page)["result"]["u_value"] == approx(math.log(1 + 2 / 2.64) / 2)
    page.get_by_label("Shape in plan").select_option("triangle")
    fill(page, Rise_of_the_third_corner="20", Pitch="6/12")
    taper = answer(page)["inputs"]["assembly"]["layers"][0]["taper"]
    assert taper == {"rise": 0.08, "shape": "triangle", "middle_rise": 0.02}
    fill(page, Taper="")
    assert answer(page)["result"]["resistance_total"] == approx(0.14 + 2.5 * 2 / math.sqrt(5))

    layers = solid(0.04, 0.1) | {"taper": {"rise": 0.2}}, {"resistance": 2}
    reopen(page, api.calculate(element(*layers, film="iso6946-roof")))
    page.get_by_text("Find the thickness").click()
    fill(page, Target_U="0.3")  # the taper alone gives ln(1 + 5/2.14)/5 = 0.24
    press(page, "Find thickness")
    expect(page.get_by_text("The taper of layer 1 meets it")).to_be_visible()
    assert answer(page)["result"]["u_value"] == approx(math.log(1 + 5 / 2.39) / 5)


def test_an_unheated_space_and_openings(visit, api):
    page = visit()
    reopen(page, api.calculate(element({"resistance": 3.23}, area=12)))
    page.get_by_text("Windows, doors and junctions").click()
    press(page, "+ Window or door")
    fill(page, Rated_U="1.4", Area_of_each="2")
    assert answer(page)["result"]["heat_flow"] == approx((10 / 3.4 + 2.8) * 25)
    press(page, "Remove opening")

    page.get_by_text("A garage, porch or store").click()
    page.get_by_label("There is an unheated space").check()
    press(page, "+ Outer surface")
    page.get_by_label("Its area").last.fill("40")
    page.get_by_role("button", name="Remove surface").first.click()
    fill(page, Its_U="1", Volume="50", Air_changes="2")
    page.get_by_label("Limit to meet").select_option("geg-2020-ground")  # listed as a floor's
    space = answer(page)["result"]["unheated_space"]
    assert space["resistance"] == approx(12 / (40 + 0.33 * 2 * 50))
    page.get_by_label("There is an unheated space").uncheck()
    assert "unheated_space" not in answer(page)["result"]
