"""axe-core's WCAG 2.1 A and AA rules, on our own content: the pages, and the brief."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from mrvcore.economics import Scenario
from mrvcore.report.brief import brief
from mrvcore.ui.frame import PAGES

RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}


def violations(page, within):
    results = Axe().run(page, context=within, options=RULES).response
    assert results["passes"]
    return [
        f"{rule['id']}: {node['html'][:110]} {node['failureSummary'][:190]}"
        for rule in results["violations"]
        for node in rule["nodes"]
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", PAGES)
def test_a_page(open_tab, name, theme):
    tab = open_tab("" if name == "explore" else name, color_scheme=theme)
    tab.says(".")
    tab.page.wait_for_selector(".js-plotly-plot")
    assert violations(tab.page, "[data-testid=stMain]") == []


def test_the_brief(browser):
    page = browser.new_page(bypass_csp=True)
    page.set_content(brief(Scenario(rate_low=0.2), {"Dearer": Scenario(price=80)}))
    assert violations(page, "html") == []
    page.close()
