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


def test_a_walk_through_the_lessons(open_tab):
    tab = open_tab("learn")
    finding = tab.page.locator(".st-key-finding")
    for guess, found in (
        ("It halves", "the truth is 80.0"),
        ("Move it up", "the estimate moves from"),
        ("About five, as before", "In 100 campaigns"),
        ("Right on average", "the map alone says 95.0"),
        ("16 %", "30 % off the variance, 16 % off the deduction at the same n, and 11 % off"),
    ):
        button = tab.page.get_by_role("radio", name=guess, exact=True)
        expect(button).to_be_visible()
        tab.settle()
        expect(finding).to_have_count(0)
        button.click()
        expect(finding).to_contain_text(found)
        tab.settle()
        if guess == "It halves":
            first = finding.inner_text()
            tab.page.get_by_role("button", name="Draw again").click()
            expect(finding).not_to_have_text(first)
        tab.page.get_by_role("button", name="Next:").click()
    expect(tab.page.get_by_role("heading", level=1)).to_have_text("What do the words mean?")
    expect(tab.page).to_have_url(re.compile(r"/learn\?lesson=glossary$"))
