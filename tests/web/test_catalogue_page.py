"""Journeys through the catalogue page."""

import io
import re

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect
from pytest import approx

from tests.calculations.test_estimates import BOARD, SHAPE
from tests.support import wall
from tests.support.pages import HOSTILE, pick, press

BTU_INCH = 0.1442279  # W/(m·K), from NIST SP 811
LIMIT = {"name": "Own", "u_value": 1}  # a limit is judged at λ, even beside a curve
PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


@pytest.fixture
def admin(api):
    return api.acting_as("admin")


@pytest.fixture
def as_admin(visit, admin):
    def open_page(address=""):
        page = visit(f"/catalogue{address}", access="keys")
        page.get_by_label("API key").fill(admin.key)
        press(page, "Use this key")
        expect(page.get_by_role("heading", name="Catalogue")).to_be_visible()
        return page

    return open_page


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def store(page, revision):
    press(page, "Store")
    expect(page.locator("#item")).to_contain_text(f"Stored as revision {revision}.")


def agree(page, action, verb):
    press(page, action)
    page.get_by_role("dialog").get_by_role("button", name=verb).click()


def choose(page, name, content):
    data = content.encode() if isinstance(content, str) else content
    page.locator("#table").set_input_files({"name": name, "mimeType": "text/csv", "buffer": data})


def confirm(page, counts):
    press(page, "Confirm and store")
    expect(page.locator("#outcome")).to_contain_text(f"Stored: {counts}")


def points(material):
    return [value for p in material["conductivity_curve"] for value in p.values()]


def test_a_reader_finds_a_material_and_its_sources_and_is_offered_no_change(visit):
    page = visit("/catalogue#plywood-500")
    item = page.locator("#item")
    for expected in ("typical plywood", "dry cup", "Second sources"):
        expect(item).to_contain_text(expected)
    records = item.get_by_role("link", name="Records that use it")
    expect(records).to_have_attribute("href", "/history?material_id=plywood-500")
    expect(item.get_by_role("button")).to_have_count(0)
    expect(page.get_by_role("link", name="New material")).to_have_count(0)
    page.get_by_label("Units").select_option("ip")
    for expected in ("Plywood 31 lb/ft³", "R per inch1.11", "0.688 perm-in"):
        expect(item).to_contain_text(expected)

    page.get_by_label("Search").fill("xps")
    page.get_by_label("k(T) curve").select_option("true")
    page.get_by_role("link", name="R-12 blown").first.click()
    expect(item).to_contain_text("Incropera")
    expect(item.locator("svg circle")).to_have_count(8)
    page.goto("/catalogue#no-such-thing")
    expect(item).to_contain_text("There is no material 'no-such-thing'")

    follow(page, "Tables")
    with page.expect_download() as download:
        press(page, "CSV")
    assert download.value.suggested_filename == "materials.csv"
    expect(page.locator("#table")).to_have_count(0)


def test_a_wrong_key_is_refused_and_a_right_one_is_entered_once(visit, admin):
    page = visit("/catalogue#/tables", access="keys")
    page.get_by_label("API key").fill("wrong")
    press(page, "Use this key")
    expect(page.get_by_role("dialog")).to_contain_text("unknown or revoked")
    page.get_by_label("API key").fill(admin.key)
    press(page, "Use this key")
    expect(page.locator(".drop")).to_be_visible()
    page.reload()
    expect(page.locator(".drop")).to_be_visible()


def test_a_material_is_made_retired_and_brought_back_only_on_purpose(as_admin, api):
    page = as_admin()
    item = page.locator("#item")
    follow(page, "New material")
    item.get_by_label("Name", exact=True).fill("Acme")
    item.get_by_label("Conductivity λ").fill("0,022")
    item.get_by_label("Figures hold only at").fill("89")
    press(page, "Store")
    expect(item.get_by_label("Source", exact=True)).to_be_focused()
    item.get_by_label("Source", exact=True).fill("Sheet 4")
    page.get_by_role("button", name="Store").dblclick()
    expect(item).to_contain_text("Figures hold only at89 mm")

    agree(page, "Retire…", "Cancel")
    assert api.get("/v1/materials/acme")["revision"] == 1
    agree(page, "Retire…", "Retire")
    expect(item).to_contain_text("revision 2")
    page.get_by_label("Search").fill("acme")
    press(page, "Show the retired ones that match")
    expect(page.locator("#list")).to_contain_text("AcmeRetired")

    press(page, "Revise")
    item.get_by_label("Note", exact=True).fill("Half written")
    item.get_by_label("Density").fill("160.1846")
    page.get_by_label("Units").select_option("ip")
    expect(item.get_by_label("Density, lb")).to_have_value("10")
    page.get_by_label("Units").select_option("si")
    follow(page, "Air films")
    page.reload()
    page.locator(".unstored").get_by_role("link", name="Acme").click()
    expect(item.get_by_label("Note", exact=True)).to_have_value("Half written")
    store(page, 3)
    stored = api.get("/v1/materials/acme")
    assert (stored["retired"], stored["density"]) == (True, 160.1846)
    assert (stored["conductivity"], stored["nominal_thickness"]) == (0.022, 0.089)

    agree(page, "Bring back…", "Bring back")
    expect(item).to_contain_text("It is in use again.")
    assert api.get("/v1/materials/acme/revisions")["items"][-1]["changed"] == ["retired"]
    follow(page, "Revision 3")
    expect(item.locator(".notice")).to_contain_text("Density: nothing → 160.18 kg/m³")
    expect(item.get_by_role("button")).to_have_count(0)


def test_a_change_by_somebody_else_is_not_overwritten_and_costs_no_typing(as_admin, api, admin):
    before = api.get("/v1/materials/plywood-500")
    page = as_admin("#plywood-500/1")
    item = page.locator("#item")
    press(page, "Revise")
    item.get_by_label("Density").fill("510")
    admin.put("/v1/materials/plywood-500", before | {"note": "Theirs"})
    press(page, "Store")
    expect(page.locator("#overtaken li")).to_have_text(re.compile("^Note: .* → Theirs$"))
    expect(item.get_by_label("Density")).to_have_value("510")
    press(page, "Take in their changes")
    store(page, 3)
    newest = api.get("/v1/materials/plywood-500/revisions")["items"][-1]
    assert (newest["changed"], newest["note"], newest["density"]) == (["density"], "Theirs", 510)

    admin.put("/v1/materials/plywood-500", before)
    agree(page, "Retire…", "Retire")
    expect(item).to_contain_text("Nothing was changed")
    assert not api.get("/v1/materials/plywood-500")["retired"]


def test_a_curve_is_typed_and_pasted_and_a_base_lends_it(as_admin, api, admin):
    admin.post("/v1/materials", SHAPE | {"category": "insulation", "density": 30})
    admin.post("/v1/materials", BOARD)
    api.calculate(wall({"material_id": "shape", "thickness": 0.1}, requirement=LIMIT))
    page = as_admin("#board")
    item, dots = page.locator("#item"), page.locator(".plot circle")
    for text in ("Density from shape: Laboratory", "This curve is an estimate"):
        expect(item).to_contain_text(text)
    press(page, "Revise")
    expect(item.get_by_label("Density")).to_have_attribute("placeholder", "30")
    item.get_by_label("Note", exact=True).fill("In stock")
    store(page, 2)
    assert api.get("/v1/materials/board/revisions")["items"][-1]["changed"] == ["note"]

    follow(page, "shape")
    press(page, "Revise")
    item.get_by_label("Conductivity λ").fill("0.05")
    expect(page.locator("#consequence")).to_contain_text("changed λ, but not the curve")
    store(page, 2)
    expect(item.locator(".warnings")).to_contain_text("The curve is unchanged")
    expect(item.get_by_role("link", name="See the outdated records")).to_have_attribute(
        "href", "/history?material_id=shape&outdated=true"
    )

    press(page, "Revise")
    item.get_by_label("Conductivity λ").fill("0.025")
    press(page, "Scale to the new λ")
    expect(item.get_by_label("Row 2: k")).to_have_value("0.03")
    press(page, "Add a row")
    page.keyboard.type("10")
    page.keyboard.press("Tab")
    page.keyboard.type("0.0x")
    expect(dots).to_have_count(2)
    press(page, "Store")
    expect(item.get_by_label("Row 3: k")).to_be_focused()
    item.get_by_label("Row 3: k").fill("0.025")
    expect(dots).to_have_count(3)
    store(page, 3)
    assert points(api.get("/v1/materials/shape")) == [-90, 0.01, 10, 0.025, 110, 0.03]

    pasted = [
        (
            "si",
            "Temperatur\tWärmeleitfähigkeit\r\n−10\t0,031\r\n12,5\t0,035\r\n",
            [-10, 0.031, 12.5, 0.035],
        ),
        ("ip", "32\t0.2\n212\t0.3", [0, 0.2 * BTU_INCH, 100, 0.3 * BTU_INCH]),
        ("ip", "λ [mW/mK]\tT (°C)\n30\t0\n40\t50", [0, 0.03, 50, 0.04]),
        ("si", "T, K\t273.15\t373.15\nk (W/(m·K))\t0.03\t0.05", [0, 0.03, 100, 0.05]),
    ]
    for revision, (units, text, expected) in enumerate(pasted, 4):
        page.get_by_label("Units").select_option(units)
        press(page, "Revise")
        item.get_by_label("Row 1: temperature").evaluate(PASTE, text)
        store(page, revision)
        assert points(api.get("/v1/materials/shape")) == approx(expected, rel=1e-6, abs=1e-9)

    page.get_by_label("Units").select_option("ip")
    expect(item.locator(".warnings")).to_contain_text("Btu")
    expect(item.locator(".warnings")).not_to_contain_text("W/(m·K)")
    page.get_by_label("Units").select_option("si")

    follow(page, "New material")
    item.get_by_label("Name", exact=True).fill("Slab")
    item.get_by_label("Source", exact=True).fill("Sheet")
    pick(page, "Base, which lends the figures left empty", "shape")
    expect(item.get_by_label("Density")).to_have_attribute("placeholder", "30")
    box = item.get_by_label("Paste from a spreadsheet")
    for text, said in (
        ("0\t0.03\n10\tn/a", "Nothing was taken"),
        ("0;0,05\n9;0,06", "2 rows"),
        ("Mean\tBtu·in/(h·ft²·°F)\n75\t.2\n100\t.214", "the temperature has no unit"),
        ("Mean °F\tk\n75\t.2\n100\t.214", "k has no unit"),
    ):
        box.fill(text)
        press(page, "Use these rows")
        expect(page.locator("#curve")).to_contain_text(said)
    press(page, "Store")
    expect(box).to_be_focused()
    box.fill("0;0,03\n9;0,04")  # Store takes what waits in the box
    store(page, 1)
    slab = api.get("/v1/materials/slab")
    assert (slab["category"], points(slab)) == ("insulation", [0, 0.03, 9, 0.04])

    admin.post("/v1/materials", {"id": "twin", "base_material_id": "slab", "source": "Sheet"})
    page.goto("/catalogue#twin")
    expect(item.locator("h2")).to_have_text("twin")
    press(page, "Revise")
    item.get_by_label("Conductivity λ").fill("0.05")
    expect(page.locator("#consequence")).to_contain_text("Your λ will replace both")
    store(page, 2)
    assert points(api.get("/v1/materials/twin")) == []


def test_an_air_film_is_added_revised_and_retired(as_admin, api):
    page = as_admin("#/films")
    item = page.locator("#item")
    follow(page, "New air film")
    typed = {"Name": "Site", "Source": "Survey", "Outside resistance": "0.02", "Inside res": "0.1"}
    for label, text in typed.items():
        item.get_by_label(label).fill(text)
    store(page, 1)
    layer = {"material_id": "glass", "thickness": 0.1}  # k is 1

    def resistance():
        request = wall(layer)
        request["assembly"] = {"layers": [layer], "air_film_id": "site"}
        return 1 / api.calculate(request)["result"]["u_value"]

    assert resistance() == approx(0.22)
    press(page, "Revise")
    item.get_by_label("Given as").select_option("An equivalent thickness")
    pick(page, "Equivalent material", "glass")
    expect(item.locator(".chosen")).to_be_visible()
    item.get_by_label("Equivalent thickness").fill("150")
    item.get_by_label("Outside share").fill("25")
    store(page, 2)
    expect(item.locator(".warnings")).to_contain_text("outdates current records: 1")
    assert resistance() == approx(0.25)
    assert api.get("/v1/air-films/site")["outside_share"] == 0.25
    agree(page, "Retire…", "Retire")
    expect(page.locator("#list")).to_contain_text("SiteRetired")
    agree(page, "Bring back…", "Bring back")
    expect(item).to_contain_text("revision 4")
    follow(page, "Revision 2")
    expect(item.locator(".notice")).to_contain_text("Equivalent thickness: nothing → 150 mm")


def test_confirm_stores_what_the_dry_run_showed_or_nothing(as_admin, api, admin, tmp_path):
    api.calculate(wall({"material_id": "osb", "thickness": 0.1}))
    page = as_admin("#/tables")
    outcome, file = page.locator("#outcome"), tmp_path / "mill.csv"
    choose(page, "t.csv", "id,k,source\na,1,s\nb,x,s\n")
    expect(outcome.locator("li")).to_have_text("Row 3, column 'k': 'x' is not a number.")
    press(page, "Skip the bad rows")
    expect(outcome).to_contain_text("1 new, 0 revised")

    file.write_text(f"id,name,k,source\nosb,{HOSTILE},0.14,Mill\n")
    page.locator("#table").set_input_files(file)
    expect(outcome).to_contain_text("Conductivity λ: 0.13 W/(m·K) → 0.14 W/(m·K)")
    expect(page.get_by_label("Column k")).to_have_value("conductivity")
    expect(page.get_by_label("Unit of k")).to_contain_text("None stated: W/(m·K)")
    expect(page.get_by_label("If some rows are bad")).to_have_value("")
    file.write_text("id,name,k,source\nosb,Other,0.99,Mill\n")
    page.locator("#table").set_input_files([])  # as cancelling the chooser does
    admin.put("/v1/materials/osb", api.get("/v1/materials/osb") | {"conductivity": 0.12})
    press(page, "Confirm and store")
    expect(outcome).to_contain_text("Nothing was stored")
    expect(outcome).to_contain_text("0.12 W/(m·K) → 0.14 W/(m·K)")
    confirm(page, "0 new, 1 revised")
    expect(outcome).not_to_contain_text("Nothing was stored")
    expect(outcome.locator(".warnings")).to_contain_text("outdates current records: 1")
    expect(outcome.get_by_role("link", name="See the outdated records")).to_be_visible()
    assert api.get("/v1/materials/osb")["conductivity"] == 0.14
    follow(page, HOSTILE)
    expect(page.get_by_role("link", name=re.compile("^Revision"))).to_have_count(3)


def test_choices_stay_with_their_file(as_admin, api):
    page = as_admin("#/tables")
    outcome, source = page.locator("#outcome"), page.get_by_label("Source, for rows")
    choose(page, "felt.csv", "Ding,Wert\nFelt,38\n")
    page.get_by_label("Column Ding").select_option("name")
    page.get_by_label("Column Wert").select_option("conductivity")
    page.get_by_label("Unit of Wert").select_option("mW/(m·K)")
    press(page, "Give a source for the whole table")
    page.keyboard.type("Mill")
    expect(outcome.locator("table")).to_contain_text("0.038")
    choose(page, "felt.csv", "Ding,Wert,density\nFelt,39,120\n")
    expect(outcome.locator("table")).to_contain_text("0.039")
    page.get_by_label("Units").select_option("ip")
    expect(outcome.locator("table")).to_contain_text("0.27041")  # 0.039 / BTU_INCH
    page.get_by_label("Units").select_option("si")
    confirm(page, "1 new")
    assert api.get("/v1/materials/felt")["source"] == "Mill"

    choose(page, "theirs.csv", "Ding,Wert,density\nFleece,41,20\n")
    expect(outcome).to_contain_text("Figures need a source")
    expect(page.get_by_label("Unit of Wert")).to_have_value("mW/(m·K)")
    expect(source).to_have_value("")

    choose(page, "felt.csv", "Render;0,87;20-100\nCork;0,045;5\n")  # another table altogether
    press(page, "It has no heading row")
    expect(source).to_have_value("")
    page.get_by_label("Put before every id").fill("old")
    page.get_by_label("Column B").select_option("conductivity")
    page.get_by_label("Column C").select_option("vapour_resistance_factor")
    press(page, "Take the middle")
    source.fill("Handbook")
    expect(outcome).to_contain_text("2 new")
    confirm(page, "2 new")
    assert api.get("/v1/materials/old-render")["vapour_resistance_factor"] == 60

    choose(page, "two.csv", "name,k dry,k,mu\nHemp,0.038,0.04,1-2\nFlax,0.037,0.039,1\n")
    page.get_by_label("Column k dry").select_option("conductivity")
    upper = page.get_by_role("button", name="Take the upper end")
    expect(page.get_by_role("heading", name="Dry run")).to_be_visible()
    left = upper.bounding_box()["x"]
    source.fill("Farm")
    expect(outcome).to_contain_text("Skip the bad rows")
    assert upper.bounding_box()["x"] == left
    upper.click()
    expect(outcome.locator("table")).to_contain_text("0.038")
    expect(page.get_by_label("Column k", exact=True)).to_have_value("Passed over")

    book, data = Workbook(), io.BytesIO()
    for title, figure in (("Dry", 4), ("Wet", 2)):
        sheet = book.create_sheet(title)
        sheet.append(["name", "k", "mu", "source"])
        sheet.append(["Straw", figure, 2, "Farm"])
    book.save(data)
    choose(page, "straw.xlsx", data.getvalue())
    press(page, "Read the sheet “Wet”")
    page.get_by_label("Unit of k").select_option("R/in")
    page.get_by_label("Unit of mu").select_option("perm-in")
    confirm(page, "1 new")
    straw = api.get("/v1/materials/straw?units=ip")
    assert (straw["r_per_inch"], straw["vapour_permeability"]) == approx((2, 2))
