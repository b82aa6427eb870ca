import re

from playwright.sync_api import expect

from mrvcore.economics import Scenario, plan


def test_a_slider_changes_the_answer_and_the_link(open_tab):
    tab = open_tab("")
    tab.says("r² = 0.3 narrows the margin of error from ±4.4 to ±3.7")
    tab.page.get_by_role("slider", name="Map quality").press("End")
    tab.says("r² = 0.99 narrows the margin of error from ±4.4 to ±0.4")
    expect(tab.page).to_have_url(re.compile(r"\?r2=0.99$"))
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(7)
    assert b"Regression (SRE),40," in tab.download("CSV")


def test_the_price_moves_the_optimum_and_the_brief_follows(open_tab):
    tab, dearer = open_tab("economics"), plan(Scenario(price=80))
    tab.says("Take 698 samples")
    tab.type("Credit price per t CO2e", "80")
    tab.says(f"Take {dearer.regression.optimum.n:,} samples")
    brief = tab.download("Download the brief").decode()
    tab.page.goto("about:blank")
    tab.page.set_content(brief)
    expect(tab.page.locator(".lead")).to_have_text(dearer.summary)
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(6)
    expect(tab.page.locator("pre")).to_contain_text("--price 80")
