import re

from playwright.sync_api import expect


def test_a_walk_through_the_lessons(open_tab):
    tab = open_tab("learn")
    finding = tab.page.locator(".st-key-finding")
    for guess, found in (
        ("It halves", "the truth is 80.0"),
        ("Move it up", "the estimate moves from"),
        ("About five, as before", "In 100 campaigns"),
        ("Right on average", "the map alone says 95.0"),
        ("16 %", "30 % off the variance, 16 % off the deduction at the same n, and 11 % off"),
        ("About the gain of one", "they use the same map"),
        ("About 30", "With the same points it misses by 1.8"),
        ("Only the regression's", "where its variogram is right"),
        ("About 27", "are worth 27 independent ones"),
    ):
        button = tab.page.get_by_role("radio", name=guess, exact=True)
        expect(button).to_be_visible()
        tab.settle()
        expect(finding).to_have_count(0)
        button.click()
        expect(finding).to_contain_text(found)
        tab.settle()
        expect(tab.page.locator(".js-plotly-plot").first).to_be_in_viewport(ratio=0.99)
        if guess == "It halves":
            first = finding.inner_text()
            tab.page.get_by_role("button", name="Draw again").click()
            expect(finding).not_to_have_text(first)
        tab.page.get_by_role("button", name="Next:").click()
    expect(tab.page.get_by_role("heading", level=1)).to_have_text("What do the words mean?")
    expect(tab.page).to_have_url(re.compile(r"/learn\?lesson=glossary$"))


def test_a_projector_shows_every_lesson_without_scrolling_sideways(open_tab):
    tab = open_tab("learn?projector=on", width=1024)
    row = tab.page.locator(".st-key-lesson-choice [role=radiogroup]")
    expect(row).to_be_visible()
    tab.settle()
    assert row.evaluate("row => row.scrollWidth <= row.clientWidth")


def test_a_small_projector_shows_the_kriging_axis_titles_whole(open_tab):
    tab = open_tab("learn?lesson=8&projector=on")
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    tab.page.get_by_role("radio", name="Just show me").click()
    charts = tab.page.locator(".js-plotly-plot:has(.bars)")
    expect(charts).to_have_count(2)
    tab.settle()
    for chart in charts.all():
        assert chart.locator(".ytitle").bounding_box()["y"] >= chart.bounding_box()["y"]
