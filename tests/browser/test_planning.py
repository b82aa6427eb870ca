import re

import pytest
from playwright.sync_api import expect

from mrvcore.economics import Scenario, advise
from mrvcore.report.brief import brief
from tests.economics.cases import LONG_LIFE


def test_a_slider_changes_the_answer_and_the_link(open_tab):
    tab = open_tab("")
    tab.says("r² = 0.3 narrows the margin of error from ±4.4 to ±3.7")
    tab.page.get_by_role("slider", name="Map quality").press("End")
    tab.says("r² = 0.99 narrows the margin of error from ±4.4 to ±0.4")
    expect(tab.page).to_have_url(re.compile(r"\?r2=0.99$"))
    expect(tab.page.locator(".stEChartsChart svg")).to_have_count(4)
    expect(tab.page.locator(".picture img")).to_have_count(3)
    assert b"Regression (SRE),40," in tab.download("CSV")


def test_twelve_farms_from_a_blank_page_to_the_brief_and_the_workbook(open_tab):
    tab = open_tab("economics")
    tab.says("Revisit 417 points")
    tab.page.get_by_text("Is there a map, and how many strata?").click()
    for label, text, key in [
        ("Area, ha", "4,000", "area=4000"),
        ("Budget", "150 000", "budget=150000"),
        ("Strata", "3", "strata=3"),
        ("Map quality r²", "0,45", "r2=0.45"),
        ("Map price per ha", "8", "map_price_per_ha=8"),
        ("Project name", "Twelve farms", "name=Twelve"),
    ]:
        tab.type(label, text)
        expect(tab.page).to_have_url(re.compile(key))
    farms = Scenario(area=4000, budget=150_000, strata=3, r2=0.45, map_price_per_ha=8)
    tab.says(advise(farms).summary)
    assert tab.download("Download the workbook").startswith(b"PK")
    link, document = tab.page.url, tab.download("Download the brief").decode()
    tab.page.goto("about:blank")
    tab.page.set_content(document)
    expect(tab.page.locator("h1")).to_have_text("Twelve farms")
    expect(tab.page.locator(".lead")).to_have_text(advise(farms).summary)
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(3)
    expect(tab.page.locator("a")).to_have_attribute("href", link)


@pytest.mark.parametrize("inputs", [{}, LONG_LIFE, {"control_n": 30, "rate": 0.41, "buffer": 0.1}])
def test_the_briefs_first_page_fits_a_sheet_of_letter_paper(browser, inputs):
    margins = 2 * 16 / 25.4
    page = browser.new_page(viewport={"width": round(96 * (8.5 - margins)), "height": 800})
    page.emulate_media(media="print")
    page.set_content(brief(Scenario(name="Twelve farms", **inputs)))
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    last = page.locator("section", has_text="What is left out").bounding_box()
    page.close()
    assert last["y"] + last["height"] < 96 * (11 - margins)
