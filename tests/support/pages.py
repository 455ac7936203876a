"""What a user does on a page."""

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, label, text):
    search = page.get_by_label(label, exact=True).locator("visible=true")
    search.fill(text)
    search.press("Enter")


def expect_headline(page, name, value):
    expect(page.locator(".headlines div", has_text=name).locator("strong")).to_have_text(value)


def start_afresh(page):
    """Leave 100 mm of glass (k = 1) and no moisture check."""
    expect(page.locator("#layers > li")).to_have_count(5)
    for _ in range(5):
        press(page, "Remove: layer 1")
    pick(page, "Add a layer from the catalogue", "glass")
    expect(page.locator("#layers > li")).to_have_count(1)
    for side in ("Outside", "Inside"):
        page.get_by_label(f"{side} humidity").fill("")


HOSTILE = "<img src=x onerror=alert(1)> 'quoted'"


def newest(api, kind="heat_flow"):
    return api.get("/v1/calculations/" + api.get(f"/v1/calculations?kind={kind}")["items"][0]["id"])


def verdict(page, question):
    return page.locator(".verdicts div", has=page.locator("dt", has_text=question))
