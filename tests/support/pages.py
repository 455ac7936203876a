"""What a user does on a page."""

import json

from playwright.sync_api import expect

from tests.support import ROOT


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, label, text):
    search = page.get_by_label(label, exact=True).locator("visible=true")
    search.fill(text)
    search.press("Enter")
    expect(search).to_have_value("")


def expect_headline(page, name, value):
    expect(page.locator(".headlines div", has_text=name).locator("strong")).to_have_text(value)


def answer(page):
    """Return the record that the workbench shows, once it has answered the last edit."""
    link = page.locator("#result[aria-busy=false] a[href^='/history#']")
    return page.request.get(f"/v1/calculations/{link.get_attribute('href').split('#')[1]}").json()


def reopen(page, record):
    page.goto(f"/?record={record['id']}")
    return answer(page)


def save(page, button="Save"):
    """Return the record that it makes."""
    with page.expect_response(lambda r: "draft" not in (r.request.post_data or "draft")) as made:
        press(page, button)
    record = made.value.json()
    expect(page.locator("#saved")).to_contain_text(f"Saved as record {record['sequence']},")
    return record


def start_from(page, name):
    press(page, "Open…")
    page.get_by_role("dialog").get_by_role("button", name=name).first.click()
    expect(page.get_by_role("dialog")).to_be_hidden()


def options_of(page, layer):
    """Unfold those of a layer, counted from 1."""
    row = page.locator(".layers > li").nth(layer - 1)
    row.locator("summary").click()
    return row


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_bytes())


def element(*layers, film="iso6946-wall", **members):
    assembly = {"layers": list(layers), "air_film_id": film}
    return {"assembly": assembly, "outside_temperature": -5, "inside_temperature": 20, **members}


HOSTILE = "<img src=x onerror=alert(1)> 'quoted'"


def newest(api, kind="heat_flow"):
    return api.get("/v1/calculations/" + api.get(f"/v1/calculations?kind={kind}")["items"][0]["id"])


def verdict(page, question):
    return page.locator("#result .verdicts div", has=page.locator("dt", has_text=question))
