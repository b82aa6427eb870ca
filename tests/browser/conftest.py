import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from mrvcore.ui.frame import PAGES
from tests.browser.harness import CHROMIUM, LAPTOP, PHONE, chromium, serve

PATIENCE = 90_000  # ms; the first simulation on a machine compiles the kernels
expect.set_options(timeout=PATIENCE)

# Without a graphics card, drawing spinners and fades takes a third of the browser's time.
NO_ANIMATIONS = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, ::before, ::after {
        animation: none !important;
        transition: none !important;
    }`);
    document.adoptedStyleSheets = [sheet];
}"""


class Tab:
    """One visitor's browser tab."""

    def __init__(self, page):
        self.page = page
        self.sentence = page.locator(".st-key-sentence")
        self.answer = page.locator(".st-key-answer")
        self.requests = []
        page.on("request", lambda request: self.requests.append(request.url))
        page.set_default_timeout(PATIENCE)

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": 768})

    def settle(self):
        expect(self.page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-script-state", "notRunning"
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0)

    def says(self, text):
        expect(self.sentence).to_contain_text(text)
        self.settle()

    def go(self, title):
        purpose = next(page.purpose for page in PAGES.values() if page.title == title)
        self.page.get_by_test_id("stTopNavSection").filter(has_text=purpose).first.click()
        self.page.get_by_test_id("stTopNavDropdownLink").filter(has_text=title).click()

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True).last
        box.fill(text)
        box.press("Enter")

    def pick(self, label, option):
        box = self.page.get_by_role("combobox", name=label).last
        box.scroll_into_view_if_needed()
        box.hover()  # waits for the scrolling to end, which would close the list
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def upload(self, label, name, content):
        uploader = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        uploader.locator("input[type=file]").set_input_files(file)

    def drop(self, files):
        """On Your samples: contents by name."""
        self.settle()
        payload = [
            {"name": name, "mimeType": "application/octet-stream", "buffer": content}
            for name, content in files.items()
        ]
        self.page.get_by_test_id("stFileUploader").locator("input[type=file]").set_input_files(
            payload
        )
        expect(self.page.locator("body")).not_to_contain_text("A made-up example")

    def download(self, label):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label).first.click()
        return Path(download.value.path()).read_bytes()


@pytest.fixture(scope="module")  # while Playwright is open, no other test can run an event loop
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def context(browser):
    """The tabs share the browser's cache of scripts. Each is still a visitor of its own."""
    with browser.new_context() as context:
        context.add_init_script(NO_ANIMATIONS)
        yield context


@pytest.fixture(scope="session")
def server():
    with serve() as server:
        yield server


def _opened(context, url, width):
    tab = Tab(context.new_page())
    tab.resize(width)
    tab.page.goto(url)
    return tab


@pytest.fixture
def open_tab(context, request):
    tabs = []

    def open_tab(path, server=None, width=LAPTOP):
        server = server or request.getfixturevalue("server")
        tabs.append(_opened(context, f"{server.url}/{path}", width))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()


@pytest.fixture(scope="module", params=PAGES)
def each_page(context, server, request):
    """A page as it opens on a phone. Tests share it, so each sets the width that it needs."""
    path = "" if request.param == "explore" else request.param
    tab = _opened(context, f"{server.url}/{path}", PHONE)
    tab.says(".")
    # The browser loads the code for styles and charts when it first needs it, and then lays out.
    tab.page.wait_for_selector(".js-plotly-plot, .stEChartsChart svg")
    yield tab
    tab.page.close()
