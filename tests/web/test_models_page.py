"""Journeys through the models page."""

import pytest
from playwright.sync_api import expect

from tests.exchange.test_calculating import FOAM, HOUSE
from tests.support import ROOT
from tests.support.pages import expect_headline, press


def test_from_a_model_file_to_the_workbench_and_back_out(visit):
    page = visit("/models")
    expect(page.locator("#saved")).to_contain_text("None yet")
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'a.ifc')); return d; }",
        (ROOT / "tests" / "models" / "shed.ifc").read_text(),
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.locator("#constructions h2")).to_have_text("1 of 4 constructions complete")
    press(page, "Gypsum or plaster board")
    expect(page.locator("#constructions h2")).to_have_text("2 of 4 constructions complete")
    page.get_by_label("Flip the layer order").check()
    expect(page.locator("#constructions ol li").first).to_contain_text("Gypsum Wall Board")
    press(page, "Save all that are complete")
    expect(page.locator("#saved input")).to_have_count(2)
    page.get_by_label("Format").select_option("idf")
    with page.expect_download() as download:
        press(page, "Export")
    assert download.value.path().read_text("utf-8").count("\nConstruction,") == 2
    expect(page.locator("#export-notes")).to_contain_text("no density")
    page.get_by_role("button", name="Open in workbench").first.click()
    expect(page.locator("#layers > li").first).to_contain_text("Gypsum Wall Board")
    expect(page.locator("#remarks")).to_contain_text("which side is outside")
    press(page, "Calculate")
    expect_headline(page, "R without films", "2.908")  # 0.0125/0.16 + 2.5 + 0.18 + 0.15


def test_a_model_is_calculated_written_back_and_its_choices_remembered(visit, api):
    page, shed = visit("/models"), ROOT / "tests" / "models" / "shed.ifc"
    page.locator("#model").set_input_files(shed)
    press(page, "Gypsum or plaster board")
    expect(page.locator("#constructions h2")).to_have_text("2 of 4 constructions complete")
    page.reload()
    expect(page.locator("#map-count")).to_contain_text("1 choice remembered")
    page.locator("#model").set_input_files(shed)
    press(page, "Calculate all")
    expect(page.locator("#constructions")).to_contain_text("Stored as 2 records")
    with page.expect_download() as download:
        press(page, "Download the IFC with its U-values")
    records, written = api.get("/v1/calculations")["items"], download.value.path().read_text()
    assert len(records) == 2
    assert any(record["id"] in written for record in records)


def test_still_air_in_a_model_is_kept_or_mapped(visit):
    page = visit("/models")
    page.locator("#model").set_input_files(ROOT / "tests/models/faults/air-as-solid.xml")
    u_value = page.locator("#constructions tbody tr > :last-child")
    expect(u_value).to_have_text("1.67")
    page.get_by_label("Keep the file's figures").check()
    expect(u_value).to_have_text("0.413")
    page.locator("#constructions summary").click()
    press(page, "Change Air: 50 [mm]")
    page.get_by_label("Or a known resistance").fill("0.5")
    press(page, "Use this resistance")
    expect(u_value).to_have_text("1.09")  # 1 / (0.17 + 0.25 + 0.5)
    page.locator("#unknown summary").click()
    press(page, "An air cavity")
    expect(u_value).to_have_text("1.67")
    page.locator("#model").set_input_files(ROOT / "tests/models/faults/stated-u.xml")
    expect(u_value).to_contain_text("file: 0.4, far from ours")


@pytest.mark.slow
def test_what_the_import_and_the_writing_warn_of_stays_in_sight(visit, api):
    page = visit("/models")
    for label, name, data in (("#map-file", "map.json", FOAM.encode()), ("#model", "a.ifc", HOUSE)):
        page.locator(label).set_input_files(
            {"name": name, "mimeType": "text/plain", "buffer": data}
        )
    press(page, "Download the IFC with its U-values")
    expect(page.locator("#constructions")).to_contain_text("are without the ground")
    [slab] = [each for each in api.get("/v1/calculations")["items"] if each["label"] == "Slab"]
    page.goto(f"/?record={slab['id']}")
    with page.expect_response(lambda r: r.url.endswith("/v1/calculations") and r.ok):
        press(page, "Calculate")
    expect(page.locator("#remarks")).to_contain_text("It is against the ground")
