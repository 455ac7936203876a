"""Real Chromium. Any console error fails the test."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import unavailable

expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not program:
        unavailable("Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, sqlite_url, start_server):
    """Return a function that starts a server, and opens one of its pages."""
    errors, contexts = [], []

    def open_page(path="/", access="open", width=1400):
        server = start_server(sqlite_url, access=access, workers=1)
        contexts.append(
            browser.new_context(base_url=server.address, viewport={"width": width, "height": 900})
        )
        contexts[-1].on(
            "console", lambda message: message.type == "error" and errors.append(message.text)
        )
        contexts[-1].on("weberror", lambda error: errors.append(str(error.error)))
        page = contexts[-1].new_page()
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    # Chromium itself logs each refusal that a test asks for.
    assert [
        error for error in errors if not re.search("status of (401|404|409|412|422)", error)
    ] == []


@pytest.fixture
def api(open_api, sqlite_url):
    return open_api(sqlite_url)
