"""Each page fits a phone, asks no other host, and meets axe-core's WCAG 2.1 A and AA rules."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from mrvcore.economics import Scenario
from mrvcore.report.brief import brief
from tests.browser.harness import LAPTOP, PHONE

FIRST_CHART = "document.querySelector('.stPlotlyChart, .stEChartsChart')"
ANSWER_COMES_FIRST = """() => {
    const top = selector => document.querySelector(selector).getBoundingClientRect().y;
    return top(".st-key-answer") < top(".st-key-controls, .st-key-form");
}"""
BOTTOM_BAR = 60  # pixels, into which the controls fold
RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
BACKGROUNDS = {"light": "rgb(255, 255, 255)", "dark": "rgb(20, 23, 27)"}


def violations(page, within):
    results = Axe().run(page, context=within, options=RULES).response
    assert results["passes"]
    return [
        f"{rule['id']}: {node['html'][:110]} {node['failureSummary'][:190]}"
        for rule in results["violations"]
        for node in rule["nodes"]
    ]


def test_a_page_fits_a_phone(each_page):
    page = each_page.page
    each_page.resize(PHONE)
    page.wait_for_function(f"{FIRST_CHART}.getBoundingClientRect().y < innerHeight - {BOTTOM_BAR}")
    page.wait_for_function(ANSWER_COMES_FIRST)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    for table in page.locator("table:visible").all():
        assert table.evaluate("table => table.getBoundingClientRect().right <= innerWidth")


def test_a_page_asks_no_other_host(each_page, server):
    assert each_page.requests
    local = (server.url, "data:", "blob:")
    assert [url for url in each_page.requests if not url.startswith(local)] == []


def test_a_page_is_accessible_in_both_themes(each_page):
    page = each_page.page
    each_page.resize(LAPTOP)
    for theme, background in BACKGROUNDS.items():
        page.emulate_media(color_scheme=theme)
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", background)
        each_page.settle()
        assert violations(page, "[data-testid=stMain]") == [], theme


def test_the_brief_is_accessible(browser):
    page = browser.new_page(bypass_csp=True)
    page.set_content(brief(Scenario(rate_low=0.2), {"Dearer": Scenario(price=80)}))
    assert violations(page, "html") == []
    page.close()
