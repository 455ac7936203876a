"""Journeys through the models page."""

import pytest
from playwright.sync_api import expect

from tests.exchange.test_calculating import FOAM, HOUSE
from tests.support import ROOT
from tests.support.pages import press

MODELS = ROOT / "tests" / "models"
SHED = MODELS / "shed.ifc"
# A wall of R 2 and 30 m², and a roof of 100 m² whose construction the file does not define.
HUT = b"""
Material:NoMass, Batt, Rough, 2;
Construction, Wall, Batt;
Construction, Roof, Thatch;
Zone, Room;
BuildingSurface:Detailed, South, Wall, Wall, Room, Outdoors, , SunExposed, WindExposed, 0.5, 4,
  0,0,3, 0,0,0, 10,0,0, 10,0,3;
BuildingSurface:Detailed, Top, Roof, Roof, Room, Outdoors, , SunExposed, WindExposed, 0, 4,
  0,10,3, 0,0,3, 10,0,3, 10,10,3;
"""


def give(page, field, name, data):
    page.locator(field).set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})


def expect_complete(page, words):
    expect(page.locator("#constructions h2")).to_contain_text(words)


def current(api):
    return {each["label"]: each for each in api.get("/v1/calculations?state=current")["items"]}


def test_from_a_model_to_saved_assemblies_and_back_out(visit, api):
    page = visit("/models")
    other = page.context.new_page()
    other.goto("/models")
    for tab in (page, other):
        expect(tab.locator("#saved")).to_contain_text("None yet")
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'a.ifc')); return d; }",
        SHED.read_text(),
    )
    page.locator(".drop").first.dispatch_event("drop", {"dataTransfer": dropped})
    expect_complete(page, "1 of 4")
    page.locator("#model").set_input_files([])  # as cancelling the chooser does
    page.get_by_role("button", name="Save all that are complete").dblclick()
    expect(page.locator("#saved input")).to_have_count(1)
    press(page, "Gypsum or plaster board")
    expect_complete(page, "2 of 4")

    give(other, "#map-file", "map.json", b'{"Gap": {"cavity": {}}}')
    other.locator("#model").set_input_files(SHED)
    expect_complete(other, "2 of 4")
    for tab in (page, other):  # the second does not know what the first has saved
        expect(tab.locator("#remembered summary")).to_contain_text("2 choices")
        press(tab, "Save all that are complete")
        expect(tab.get_by_role("button", name="Saved", exact=True)).to_have_count(2)
    page.reload()
    page.locator("#model").set_input_files(SHED)
    expect(page.get_by_role("button", name="Save all that are complete")).to_be_disabled()
    assert len(api.get("/v1/assemblies")["items"]) == 2

    page.get_by_label("Format").select_option("idf")
    with page.expect_download() as download:
        press(page, "Export")
    assert download.value.path().read_text("utf-8").count("\nConstruction,") == 2
    expect(page.locator("#export .warnings")).to_contain_text("no density")
    page.get_by_label("Flip the layer order").check()
    expect(page.locator("#constructions ol li").first).to_contain_text("Gypsum Wall Board")
    page.get_by_role("button", name="Open in workbench").first.click()
    expect(page.get_by_label("Thickness of layer 1")).to_have_value("12.5")
    expect(page.locator("main")).to_contain_text("which side is outside")


def test_a_model_becomes_a_project_and_is_not_doubled(visit, api):
    page = visit("/models")
    said = page.locator("#calculation [role=status]")
    give(page, "#model", "hut.idf", HUT)
    expect(page.get_by_label("Project", exact=True)).to_have_value("hut")
    page.get_by_label("Project", exact=True).fill("")
    press(page, "Calculate all")
    expect(page.locator("#calculation .error")).to_have_text("Name the project.")
    page.get_by_label("Project", exact=True).fill("Mill & Co")
    page.get_by_role("button", name="Calculate all").dblclick()
    expect(said).to_contain_text("Stored as 1 record")
    expect(said).to_contain_text("no heat loss of the building")
    assert current(api)["Wall"]["quoted"]["u_value"] == pytest.approx(1 / 2.17)

    press(page, "Give a U-value to Roof")
    page.get_by_label("U-value, W").fill("0.2")
    press(page, "Use this figure")
    expect(said).to_be_empty()
    page.locator("#constructions summary").first.click()
    page.get_by_label("Air films", exact=True).first.select_option("iso6946-partition")
    press(page, "Calculate all")
    press(page, "Cancel")
    assert len(api.get("/v1/calculations")["items"]) == 1
    press(page, "Calculate all")
    press(page, "Replace them")
    expect(said).to_contain_text("Stored as 2 records in “Mill & Co”. 1 earlier record withdrawn.")
    assert api.get("/v1/projects")["items"] == [{"name": "Mill & Co", "current": 2, "outdated": 0}]
    assert current(api)["Wall"]["quoted"]["u_value"] == pytest.approx(1 / 2.26)
    building = api.get(f"/v1/calculations/{current(api)['Whole building']['id']}")
    losses = sorted(each["area"] * each["u_value"] for each in building["result"]["elements"])
    assert losses == pytest.approx([30 / 2.17, 100 * 0.2])
    expect(said.locator(".headlines")).to_contain_text("W/K")
    page.get_by_label("Units").select_option("ip")
    expect(said.locator(".headlines")).to_contain_text("Btu")
    expect(page.locator("main")).not_to_contain_text("m²")
    expect(said.get_by_role("link")).to_have_attribute("href", "/projects?project=Mill+%26+Co")
    press(page, "Calculate all")
    press(page, "Keep both")
    expect(said).not_to_contain_text("withdrawn")
    assert api.get("/v1/projects")["items"][0]["current"] == 4


def test_a_choice_that_overrides_the_file_is_shown_and_can_be_forgotten(visit):
    page, air = visit("/models"), MODELS / "faults" / "air-as-solid.xml"
    page.locator("#model").set_input_files(air)
    u_value = page.locator("#constructions tbody tr > :last-child")
    expect(u_value).to_have_text("1.67")
    page.get_by_label("Keep the file's figures").check()
    expect(u_value).to_have_text("0.413")
    page.locator("#constructions summary").click()
    press(page, "Change Air: 50 [mm]")
    press(page, "An air cavity")
    expect(u_value).to_have_text("1.67")
    press(page, "Change Air: 50 [mm]")
    page.get_by_label("A catalogue material").fill("osb")
    page.keyboard.press("Enter")
    expect(u_value).to_have_text("1.24")  # 1 / (0.17 + 0.25 + 0.05 / 0.13)
    press(page, "Change Air: 50 [mm]")
    page.get_by_label("Or a known resistance").fill("0.5")
    press(page, "Use this figure")
    expect(u_value).to_have_text("1.09")  # 1 / (0.17 + 0.25 + 0.5)
    page.reload()
    page.locator("#model").set_input_files(air)
    expect(page.locator("#calculation .notice")).to_contain_text(
        "is taken as R 0.5 m²·K/W, in place of the file's conductivity of 0.025"
    )
    press(page, "Use the file's figures: Air: 50 [mm]")
    expect(u_value).to_have_text("1.67")
    page.locator("#model").set_input_files(MODELS / "faults" / "stated-u.xml")
    expect(u_value).to_contain_text("file: 0.4far from ours")

    give(page, "#map-file", "map.json", b'{"Gap": "no-such-material"}')
    expect(page.locator("#upload .error")).to_contain_text("no-such-material")
    press(page, "Forget all…")
    press(page, "Forget them")
    expect_complete(page, "1 of 1")
    give(page, "#map-file", "list.json", b"[1]")
    expect(page.locator("#trouble")).to_contain_text("list.json is not a map file")
    give(page, "#model", "notes.txt", b"Dear Sir")
    expect(page.locator("#constructions")).to_have_text("notes.txt could not be read.")


def test_the_written_ifc_names_the_records_on_show(visit, api):
    page = visit("/models")
    give(page, "#map-file", "map.json", FOAM.encode())
    give(page, "#model", "a.ifc", HOUSE)
    press(page, "Calculate all")
    expect(page.locator("#calculation")).to_contain_text("Stored as")
    records = api.get("/v1/calculations")["items"]
    with page.expect_download() as download:
        press(page, "Download the IFC with its U-values")
    expect(page.locator("#calculation")).to_contain_text("are without the ground")
    assert download.value.suggested_filename == "a-u-values.ifc"
    assert api.get("/v1/calculations")["items"] == records
    assert current(api)["Slab"]["id"] in download.value.path().read_text("latin-1")
    page.get_by_label("Project", exact=True).fill("Other")
    with page.expect_download() as download:
        press(page, "Download the IFC with its U-values")
    expect(page.locator("#calculation")).to_contain_text("in “Other”")
    slabs = api.get("/v1/calculations?project=Other&q=Slab")["items"]
    written = download.value.path().read_text("latin-1")
    assert [each["id"] in written for each in slabs] == [True]
