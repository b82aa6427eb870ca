"""Economics in Chromium: a changed input against the first release, and risk against Explore."""

import io
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from urllib.parse import urlencode

from benchmarks import pages
from benchmarks.measure import seconds
from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.presets import AGGREGATOR
from mrvcore.economics.risk.input_uncertainty import wide_ranges
from mrvcore.economics.risk.simulated_projects import simulate_risk
from tests.browser.harness import DASHBOARD, chromium

FIRST_RELEASE = "38610ac"
DOUBTFUL = {"crediting_years": 20, "discount": 0.08} | wide_ranges(Scenario())
_ANSWERED = """charts =>
    document.querySelectorAll('.js-plotly-plot:not([data-old]):has(.trace, .hm)').length == charts
    && document.querySelector('[data-test-script-state=notRunning]')
    && performance.now() - (window.sent ?? 0)"""


def first_release(folder):
    """The command that serves it."""
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=pages.ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return ["env", f"PYTHONPATH={folder}", sys.executable, "-m", "mrvcore", "app"]


def economics(browser, stack, command, charts, query=None):
    page, _ = pages.opened(browser, stack, command)
    page.goto(f"{page.url.split('?')[0]}economics?{urlencode(query or {})}")
    page.wait_for_function(_ANSWERED, arg=charts)
    return page


def type_area(page, area, charts):
    page.wait_for_timeout(700)
    box = page.get_by_label("Area, ha", exact=True).last
    box.fill(str(area))
    page.evaluate(pages.MARK_OLD)
    box.press("Enter")
    return page.wait_for_function(_ANSWERED, arg=charts).json_value() / 1000


def simulation(area):
    proposal = advise(Scenario(area=area, **DOUBTFUL)).proposal
    return seconds(lambda: simulate_risk(proposal))


def run():
    areas = range(5100, 5100 + 100 * pages.MOVES, 100)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        with ExitStack() as stack:
            now = economics(browser, stack, DASHBOARD, 1)
            then = economics(browser, stack, first_release(folder), 6)
            pairs = [(type_area(now, area, 1), type_area(then, area, 6)) for area in areas]
            pages.compare("A changed input, against the first release", pairs, 1)
            fields = economics(browser, stack, DASHBOARD, 1, AGGREGATOR)
            large = [7 * area for area in areas]
            pairs = [(type_area(fields, area, 1), type_area(now, area, 1)) for area in large]
            pages.compare("A changed input with fields, against none", pairs, 1.5)
        with ExitStack() as stack:
            explore, _ = pages.opened(browser, stack, DASHBOARD)
            risk = economics(browser, stack, DASHBOARD, 1, DOUBTFUL)
            risk.get_by_role("tab", name="How sure is it?").click()
            risk.wait_for_function(_ANSWERED, arg=2)
            times = [(simulation(a), type_area(risk, a, 2), pages.move(explore)) for a in areas]
            alone, whole, slider = zip(*times, strict=True)
            for what, ours, most in (("10,000 projects", alone, 1), ("The risk tab", whole, 1.5)):
                pairs = list(zip(ours, slider, strict=True))
                pages.compare(f"{what}, against a slider on Explore", pairs, most)
