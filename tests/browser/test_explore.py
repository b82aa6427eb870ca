"""Explore's curves follow a slider, and tell their values."""

from playwright.sync_api import expect


def test_the_curves_follow_a_slider_and_show_their_values(open_tab):
    tab = open_tab("?r2=0.98")
    tab.says("r² = 0.98")
    gain = tab.page.locator(".stEChartsChart").first
    expect(gain).to_contain_text("your n")

    tab.page.get_by_role("slider", name="Map quality").press("ArrowRight")
    tab.says("r² = 0.99")
    gain.get_by_text("n = 40").hover(position={"x": 1, "y": 1}, force=True)
    expect(gain).to_contain_text("Regression (SRE)0.010")
    expect(tab.page.get_by_test_id("stEChartsChartError")).to_have_count(0)
