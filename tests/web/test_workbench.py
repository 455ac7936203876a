"""Editing a design in the workbench, which answers as you type."""

import json
import re
import subprocess

from playwright.sync_api import expect
from pytest import approx

from tests.support import solid
from tests.support.pages import (
    HOSTILE,
    answer,
    element,
    example,
    expect_headline,
    options_of,
    pick,
    press,
    reopen,
    start_from,
    verdict,
)

GLASS = {"material_id": "glass", "thickness": 0.1}  # k = 1


def layers_of(page):
    return answer(page)["inputs"]["assembly"]["layers"]


def test_the_first_minute(visit, api):
    page = visit()
    first = answer(page)
    assert (first["draft"], first["sequence"]) == (True, 1)
    assert page.get_by_role("button", name="Calculate").count() == 0
    page.get_by_label("Limit to meet").select_option("england-2021-new-wall")
    pick(page, "Town, for moisture through the year", "Zurich Fluntern")
    options_of(page, 3).get_by_role("button", name="+ Ties or screws").click()
    expect(page.get_by_text("Ties, 2.5 per m²")).to_be_visible()
    expect(verdict(page, "U, ")).to_contain_text("Meets the limit of 0.26")
    expect(verdict(page, "Moisture")).to_contain_text("Through the year at Z")
    expect(verdict(page, "Summer")).to_contain_text("h delay")
    assert answer(page)["result"]["corrections"]["fasteners"] > 0

    page.get_by_text("Show as curl").click()
    for part in (verdict(page, "U, "), page.locator("#result figure").first):
        expect(part).to_be_in_viewport(ratio=0.9)
    page.get_by_label("Name", exact=True).fill(HOSTILE)
    command = page.locator("pre").inner_text()
    posted = json.loads(subprocess.run(command, shell=True, capture_output=True).stdout)
    assert (posted["label"], posted["result"]) == (HOSTILE, answer(page)["result"])
    with page.context.expect_page() as report:
        page.get_by_text("Report to print").click()
    expect(report.value.locator("h1")).to_have_text(HOSTILE)

    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_label("Inside humidity").scroll_into_view_if_needed()
    expect(page.locator(".glance .verdicts")).to_be_in_viewport(ratio=0.9)
    expect(page.locator(".glance figure")).to_be_in_viewport(ratio=0.9)


def test_a_late_answer_never_replaces_a_newer_one(visit, api):
    page = visit()
    reopen(page, api.calculate(element(GLASS)))
    held = []
    page.route("**/v1/calculations", lambda route: held.append(route), times=1)
    with page.expect_request("**/v1/calculations"):
        page.get_by_label("Thickness of layer 1").fill("330")
    expect(page.locator("#result")).to_have_attribute("aria-busy", "true")
    page.get_by_label("Thickness of layer 1").fill("830")
    expect(verdict(page, "U, ").locator("strong")).to_have_text("1")  # 1 / (0.17 + 0.83)
    with page.expect_response("**/findings*"):
        held[0].continue_()
    page.wait_for_load_state("networkidle")
    assert answer(page)["result"]["u_value"] == approx(1)


def test_building_reordering_and_undoing(visit):
    page = visit()
    start_from(page, "A blank design")
    expect(page.locator("#result")).to_contain_text("Add the first layer")
    pick(page, "Add a layer", "fiberglass batt R-13")
    expect(page.get_by_label("Thickness of layer 1")).to_have_value("88.9")  # its own
    page.get_by_label("Where").select_option(label="Outside")
    pick(page, "Add a layer", "plasterboard 15 mm")
    expect(page.get_by_label("Thickness of layer 1")).to_have_value("15")
    press(page, "+ Known R")
    page.keyboard.type("2")
    assert [each.get("resistance") for each in layers_of(page)] == [None, 2, None]
    expect(verdict(page, "Moisture")).to_contain_text("Not checked")
    expect(page.locator("#result")).to_contain_text(re.compile("Layer 2.* has no vapour"))

    rows = page.locator(".layers .title")
    press(page, "Move inwards: layer 2")
    expect(rows).to_contain_text(["plasterboard", "batt", "Known"])
    rows.nth(2).drag_to(rows.nth(0))
    press(page, "Duplicate: layer 2")
    page.get_by_role("button", name="Remove: layer 1").dblclick()  # which removes one
    expect(rows).to_contain_text(["plasterboard", "plasterboard", "batt"])
    page.get_by_label("Thickness of layer 1").press_sequentially("123")
    for _ in range(4):
        page.keyboard.press("Control+z")
    expect(rows).to_contain_text(["plasterboard", "batt", "Known"])
    press(page, "Redo")
    press(page, "Flip order")
    assert [each.get("thickness") for each in layers_of(page)] == [0.0889, 0.015, None]


def test_a_data_sheets_lambda_is_typed_in_the_row(visit, api):
    sheet = {"conductivity": 0.04, "nominal_thickness": 0.1, "density": 30, "source": "Sheet 4"}
    api.acting_as("admin").post("/v1/materials", sheet | {"name": "Batt, k 0.04", "id": "ours"})
    page = visit()
    reopen(page, api.calculate(element({"material_id": "ours", "thickness": 0.1})))
    conductivity = page.get_by_label("λ of layer 1")
    expect(conductivity).to_have_value("0.04")
    conductivity.fill("0,02")
    assert answer(page)["result"]["resistance_total"] == approx(5.17)
    own = layers_of(page)[0]["material"]
    assert (own["name"], own["density"]) == ("Own product, like Batt", 30)
    assert (own.get("id"), own["nominal_thickness"]) == (None, 0.1)

    options_of(page, 1).get_by_label("Product", exact=True).fill("Acme 20")
    press(page, "Keep this product")
    press(page, "Use the catalogue's figures")
    conductivity.fill("0.03")
    conductivity.fill("")
    assert layers_of(page)[0]["material"]["id"] == "ours"
    pick(page, "Add a layer", "acme")
    pick(page, "Add a layer", "mineral wool 0.0415")
    assert [each["material"]["conductivity"] for each in layers_of(page)] == [0.04, 0.02, 0.0415]

    page.get_by_text("Method", exact=True).click()
    page.get_by_label("Conductivities").select_option(label="Estimated curves too")
    expect(verdict(page, "Estimated U")).to_be_visible()


def test_a_textbook_figure_warns_until_it_is_changed(visit, api):
    page = visit()
    reopen(page, api.calculate(element({"material_id": "textbook-door-wood", "thickness": 0.1})))
    options_of(page, 1).get_by_label("Density").fill("500")
    assert [each["code"] for each in answer(page)["warnings"]] == ["textbook_value"]
    page.get_by_label("λ of layer 1").fill("0.13")
    assert answer(page)["warnings"] == []


def test_joints_dabs_ties_and_studs(visit, api):
    page = visit()
    reopen(page, api.calculate(element(solid(0.2, 0.1), {"cavity": {}, "thickness": 0.025})))
    block = options_of(page, 1)
    block.get_by_role("button", name="+ Mortar joints").click()
    expect(block.get_by_label("Share of the area")).to_have_value("6.7")
    between = answer(page)["result"]["layers"][0]["resistance_bridged"]
    assert between == approx(0.1 / (0.933 * 0.2 + 0.067 * 1.3))
    press(page, "Undo")

    plain = answer(page)["result"]["u_value"]
    cavity = options_of(page, 2)
    cavity.get_by_role("button", name="+ Ties or screws").click()
    expect(cavity).to_contain_text("adds nothing for ties across an empty cavity")
    cavity.get_by_label("χ of each").fill("0.004")
    assert answer(page)["result"]["u_value"] == approx(plain + 2.5 * 0.004)
    cavity.get_by_role("button", name="+ Plaster dabs").click()
    expect(cavity.locator("summary")).to_have_text(re.compile("Plaster dabs, 20 % · Ties"))
    for part in ("Remove Plaster dabs", "Remove Ties"):
        cavity.get_by_role("button", name=part).click()

    # Steel studs bring the numerical method, and leave nothing behind.
    for studs, method in (("Steel studs", "numerical"), ("Framing allowance", "iso6946")):
        block.get_by_role("button", name=f"+ {studs}").click()
        expect(block.locator(".part")).to_be_visible()
        assert answer(page)["inputs"]["assembly"]["bridging_method"] == method
        block.get_by_role("button", name=re.compile("^Remove [^:]+$")).click()
    assert answer(page)["result"]["u_value"] == plain


def test_an_error_is_named_and_moves_nothing(visit, api):
    page = visit()
    answer(page)
    thickness, below = page.get_by_label("Thickness of layer 3"), page.get_by_label("Limit to meet")
    place = below.bounding_box()
    thickness.fill("1,250")
    expect(thickness).to_have_accessible_description(re.compile("ambiguous"))
    assert below.bounding_box() == place
    expect(page.locator(".verdicts")).to_have_count(0)
    below.focus()
    press(page, "Show")
    expect(thickness).to_be_focused()
    for system, limit in (("si", "10000 mm"), ("ip", "393.7 in")):
        page.get_by_label("Units").select_option(system)
        thickness.fill("20 m")
        expect(thickness).to_have_accessible_description(re.compile(f"limit of {limit}\\.$"))
    assert len(api.get("/v1/calculations")["items"]) == 1

    thickness.fill("4")
    options_of(page, 2).get_by_label("Vents").fill("0.5")  # 1,058 mm² a metre
    assert layers_of(page)[1]["cavity"]["vent_area"] == approx(0.5 * 25.4**2 / 0.3048)
    for question in ("Moisture", "Summer"):
        expect(verdict(page, question)).to_contain_text("Not checked")


def test_inch_pound_units_round_nothing_and_leave_no_si(visit, api):
    page = visit()
    reopen(page, api.calculate(element(GLASS | {"thickness": "13 cm"})))
    page.get_by_label("Units").select_option("ip")
    expect(page.get_by_label("Thickness of layer 1, in")).to_have_value("5.1181")
    page.get_by_label("Inside, °F").fill("77")
    assert answer(page)["result"]["heat_flux"] == approx(100, rel=1e-12)  # 30 K over 0.3

    for typed in ("1-1/2", "1 1/2", "1½", "15e-1", "38.1 mm"):
        page.get_by_label("Thickness of layer 1").fill(typed)
        assert layers_of(page)[0]["thickness"] == approx(0.0381), typed

    row = options_of(page, 1)
    for part in ("Timber studs", "Steel studs", "Ties or screws"):
        row.get_by_role("button", name=f"+ {part}").click()
    expect(row.get_by_label("Width, in")).to_have_value("1.5")
    expect(row.get_by_label("Centres, in").first).to_have_value("16")
    expect(row.get_by_label("Gauge").locator(":checked")).to_have_text("18 gauge")
    expect(row.get_by_label("How many, per ft²")).to_have_value("0.25")

    start_from(page, "Timber frame behind brick")
    pick(page, "Town, for moisture through the year", "Denver")
    expect(page.get_by_text("The weather is that of")).to_contain_text(re.compile(r"height \d+ ft"))
    answer(page)
    while (closed := page.locator("details:not([open]):not(#curl) > summary")).count():
        closed.first.click()
    text = re.sub("Poland.*", "", page.locator("main").inner_text())  # a rule's own words
    si = r"\d ?(?:mm|m|km|K|Pa)\b|°C|m²|m³|m3|W/|kg|μ|\bsd\b"
    assert re.findall(f".*(?:{si}).*", text) == []


def test_finding_a_thickness_aims_at_the_limit(visit, api):
    page = visit()
    reopen(page, api.calculate(element(GLASS, solid(0.05, 0.1), requirement_id="geg-2020-wall")))
    page.get_by_text("Find the thickness").click()
    expect(page.get_by_label("Layer to size")).to_have_value("1")
    press(page, "Find thickness")
    expect(page.get_by_text("The least that will do is 194.8 mm")).to_be_visible()  # 1/0.24 − 0.27
    expect(page.get_by_label("Thickness of layer 2")).to_have_value("200")
    expect(verdict(page, "U, ")).to_contain_text("Meets")
    page.get_by_label("Target U").fill("4")
    press(page, "Find thickness")
    expect(page.get_by_text("That is met without layer 2")).to_be_visible()

    reopen(page, api.calculate(example("window")))  # its frame alone loses more than this
    page.get_by_text("Find the thickness").click()
    page.get_by_label("Target U").fill("0.2")
    press(page, "Find thickness")
    expect(page.locator(".said")).to_contain_text("No value of this layer")


def test_comparing_names_both_and_gives_energy_and_money(visit, api):
    page = visit()
    reopen(page, api.calculate(element({"resistance": 1.83}, label="As built", area=50)))
    press(page, "Compare")
    page.get_by_label("Name of this design").fill("Insulated")
    page.get_by_label("R of layer 1").fill("4.83")
    page.get_by_label("Or degree days").fill("2000")
    page.get_by_label("Price of a kWh").fill("£0.25")
    page.get_by_label("Efficiency").fill("100%")
    expect(page.locator("#result h3")).to_have_text(["As built", "Insulated"])
    for name, saved in (("Energy", "720 kWh"), ("Money", "180")):  # 0.3 × 50 × 2000 × 0.024
        expect_headline(page.locator("#result"), f"{name} saved", saved)
    page.get_by_label("Whole area").fill("25")
    expect(page.get_by_label("Warnings")).to_contain_text("The areas differ")
    press(page, "As built")
    expect(page.get_by_label("R of layer 1")).to_have_value("1.83")
    press(page, "Replace it with…")
    press(page, "Aerated block wall")
    expect(page.locator("#result h3")).to_have_text(["Aerated block wall", "Insulated"])
    assert answer(page)["inputs"]["baseline"]["area"] == 50
    press(page, "Insulated")
    press(page, "Go on with this one alone")
    assert answer(page)["result"]["u_value"] == approx(0.2)
