"""Journeys through the history, and the page on which a report is checked."""

import json
import re
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.support import ROOT, wall
from tests.support.pages import HOSTILE, pick, press

# U is 1 / (0.17 + 0.13 / λ): 0.855 at the catalogue's 0.13, and 1.22 at 0.2.
BOARD = wall(
    {"material_id": "osb", "thickness": 0.13},
    label="North",
    requirement={"name": "Own", "u_value": 1},
)
UNKNOWN = "01234567-0123-7123-8123-0123456789ab"


def revise_the_board(api):
    api.acting_as("admin").put("/v1/materials/osb", {"conductivity": 0.2, "source": "s"})


def alter(sqlite_url, record):
    with closing(sqlite3.connect(sqlite_url.removeprefix("sqlite:///"))) as database, database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for (name,) in triggers.fetchall():
            database.execute(f"DROP TRIGGER {name}")
        change = "UPDATE calculations SET document = CAST(replace(document, ?, ?) AS BLOB)"
        database.execute(f"{change} WHERE id = ?", ["North", "South", record["id"]])


def link(page, name):
    return page.locator("#record").get_by_role("link", name=name)


def test_records_are_found_and_the_address_keeps_the_search(visit, api):
    api.calculate(BOARD)
    draft = api.calculate(wall(label="Trial", draft=True))
    mill = api.calculate(wall(label=HOSTILE, project="Mill & Co"))
    page = visit("/history")
    names, search = page.locator("#list tbody a"), page.get_by_label("Search", exact=True)
    expect(names).to_have_text([f"3. {HOSTILE}", "1. North"])
    for text, found in (("2", "2. Trial"), ("nort", "1. North"), (draft["id"], "2. Trial")):
        search.fill(text)
        expect(names).to_have_text([found])
    search.fill("Record 3")
    expect(names).to_have_text([f"3. {HOSTILE}"])
    search.fill(UNKNOWN)
    expect(page.locator("#list")).to_contain_text("No record that you may see has this id")
    search.fill("trial")
    expect(page.locator("#list")).to_contain_text("No record fits. Drafts are hidden.")
    page.get_by_label("Show drafts").check()
    expect(names).to_have_text(["2. Trial"])
    page.reload()
    expect(names).to_have_text(["2. Trial"])
    page.go_back()
    expect(page.get_by_label("Show drafts")).not_to_be_checked()
    page.go_back()  # all that was typed is one step
    expect(search).to_have_value("")
    expect(names).to_have_count(2)

    search.fill("mill &")
    page.get_by_role("link", name=HOSTILE).click()
    expect(link(page, "Reopen")).to_have_attribute("href", f"/?record={mill['id']}")
    expect(page).to_have_url(re.compile(rf"\?q=mill\+%26#{mill['id']}$"))
    page.go_back()
    expect(page.locator("#record")).to_contain_text("Choose a record")
    press(page, "Clear the filters")
    pick(page, "Uses the material", "osb")
    expect(names).to_have_text(["1. North"])
    expect(page).to_have_url(re.compile(r"\?material_id=osb$"))

    for _ in range(20):
        api.calculate(wall())
    page.goto(f"/history#{UNKNOWN}")
    expect(page.locator("#record")).to_have_text(
        f"No record that you may see has the id {UNKNOWN}."
    )
    press(page, "Show more")
    expect(names).to_have_count(22)
    names.last.click()
    expect(page.locator("#record h2")).to_be_in_viewport()
    expect(names).to_have_count(22)
    link(page, "Reopen").click()
    expect(page.get_by_label("Thickness of layer 1")).to_have_value("130")


def test_an_outdated_record_is_replayed_and_recalculated(visit, api):
    old = api.calculate(BOARD)
    api.calculate(wall())
    revise_the_board(api)
    page = visit("/history?material_id=osb&outdated=true", access="keys")
    rows, said = page.locator("#list tbody tr"), page.locator("#record [role=status]")

    page.get_by_label("API key").fill(api.acting_as("auditor").key)
    press(page, "Use this key")
    expect(rows).to_contain_text([re.compile(r"CurrentOutdatedU 0.855 .*Meets")])
    page.get_by_role("link", name="North").click()
    expect(page.locator("#record .notice")).to_contain_text("Outdated. The material")
    expect(page.locator("#record .row > *")).to_have_text(["Report to print", "Receipt", "Replay"])
    press(page, "Replay")
    name = api.get("/v1/materials/osb")["name"]
    expect(said).to_contain_text(f"give the stored result. Revised since: {name}")
    with page.expect_download() as download:
        press(page, "Receipt")
    assert download.value.suggested_filename == "receipt-1.json"
    assert old["id"] in json.loads(download.value.path().read_bytes())["document"]
    with page.expect_popup() as report:
        link(page, "Report to print").click()
    expect(report.value.locator("h1")).to_have_text("North")

    page.evaluate("key => localStorage.setItem('wallflux-key', key)", api.acting_as("admin").key)
    page.reload()
    page.get_by_label("Only outdated").uncheck()
    page.get_by_role("button", name="Recalculate").dblclick()
    expect(said).to_contain_text("has turned. Fails")
    expect(rows).to_contain_text(["CurrentU 1.22", "Superseded"])
    page.go_back()
    link(page, "3. North").click()
    expect(page.locator("#record h2")).to_have_text("Record 3: North")
    page.get_by_label("State").select_option("current")
    expect(rows).to_have_count(1)
    page.get_by_label("Units").select_option("ip")
    expect(rows).to_contain_text(["U 0.215 Btu"])  # 1.2195 / 5.678
    expect(page.locator("#record")).not_to_contain_text("W/(m")

    admin = api.acting_as("admin")
    shed = admin.calculate(wall(project="Mill"))
    rows = [{"name": "Shed", "type": "wall", "area": 10, "calculation_id": shed["id"]}]
    first, _ = (
        admin.post(
            "/v1/calculations/building", {"label": name, "project": "Mill", "elements": rows}
        )
        for name in ("First", "Second")
    )
    admin.post(f"/v1/calculations/{shed['id']}/withdraw", {"reason": "Pulled down"})
    page.goto(f"/history#{first['id']}")
    expect(page.locator("#record")).to_contain_text("It cannot be recalculated until")
    expect(page.get_by_role("button", name="Recalculate")).to_have_count(0)
    link(page, "Reopen").click()
    expect(page.get_by_label("Building's name")).to_have_value("First")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_each_kind_and_state_opens(visit, api, command, sqlite_url):
    command("calc", min((ROOT / "examples" / "junctions").iterdir()))
    house = {"elements": [{"name": "Wall", "type": "wall", "area": 10, "u_value": 0.3}]}
    api.calculate(house | {"project": "Mill Lane"}, "/building")
    loose = api.calculate(house, "/building")
    api.post(f"/v1/calculations/{loose['id']}/withdraw", {"reason": HOSTILE})
    api.calculate(wall())
    altered = api.calculate(BOARD)
    alter(sqlite_url, altered)
    page = visit("/history")
    page.get_by_role("link", name="1. ").click()
    expect(page.locator("#record svg")).to_be_visible()
    expect(page.locator("#list")).to_contain_text(re.compile("[ψχ] "))
    expect(link(page, "Reopen")).to_have_attribute("href", re.compile(r"^/\?record="))
    page.get_by_role("link", name="2. Building").click()
    expect(link(page, "Reopen")).to_have_attribute("href", re.compile(r"=Mill\+Lane&building="))
    page.get_by_role("link", name="3. Building").click()
    expect(link(page, "Reopen")).to_have_attribute("href", f"/?record={loose['id']}")
    link(page, "4. Withdrawal").click()
    expect(page.locator("#record h2")).to_have_text("Record 4: Withdrawal")
    expect(page.locator("#record")).to_contain_text(HOSTILE)
    expect(link(page, "Reopen")).to_have_count(0)
    page.goto(f"/history#{altered['id']}")
    expect(page.locator("#record .notice.bad")).to_contain_text("Altered.")
    expect(page.get_by_role("button", name="Receipt")).to_have_count(0)
    press(page, "Replay")
    expect(page.locator("#record [role=status]")).to_contain_text("a replay proves nothing")


def test_an_inspector_is_told_in_one_sentence(visit, api, sqlite_url):
    outdated, draft, replaced = (
        api.calculate(each) for each in (BOARD, wall(draft=True), wall(label="W" * 200))
    )
    withdrawn = api.calculate(wall(supersedes=replaced["id"]))
    withdrawal = api.post(f"/v1/calculations/{withdrawn['id']}/withdraw", {"reason": "Not built"})
    # The record just before an altered one is in doubt too.
    current, _, altered = (api.calculate(each) for each in (wall(), wall(), BOARD))
    revise_the_board(api)
    alter(sqlite_url, altered)
    page = visit("/verify", access="keys", width=360)
    sentence = page.get_by_role("status")
    for record, words, has_figures in (
        (current, "and is current", True),
        (outdated, "but out of date", True),
        (draft, "only a draft", True),
        (replaced, "no longer current: a later record", True),
        (withdrawn, "no longer current: it has been withdrawn", True),
        (withdrawal, "notice that an earlier report has been withdrawn", False),
        (altered, "do not rely on it", False),
        (current | {"hash": "0" * 64}, "not genuine", False),
        (current | {"hash": current["hash"][:31]}, "Nothing can be checked", False),
    ):
        page.goto("/verify")
        page.get_by_label("Id", exact=True).fill(f" {record['id'].upper()}")
        page.get_by_label("Hash").fill(record["hash"][:32])
        press(page, "Check")
        expect(sentence).to_have_text(re.compile(rf"^[^.]*{words}[^.]*\.$"))
        assert page.locator(".headlines").count() == has_figures
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
