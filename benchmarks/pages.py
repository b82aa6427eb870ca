"""Explore in Chromium against a bare page: start to first chart, and slider to redrawn charts."""

import os
import shutil
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from unittest.mock import patch

from streamlit.testing.v1 import AppTest

from benchmarks.measure import report
from mrvcore.charts.fields import component_charts
from mrvcore.simulation import make_population
from mrvcore.ui import controls, show
from tests.browser.harness import DASHBOARD, chromium, serve

ROOT, STARTS, MOVES = Path(__file__).parents[1], 5, 40

# The clock runs from the slider's message to the frame in which seven new charts stand.
# Plotly's charts and the pictures are replaced; those of ECharts stay, and their paths change.
STOPWATCH = """
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        window.sent ??= performance.now();
        send.call(this, message);
    };
    window.curves = () => [...document.querySelectorAll('.stEChartsChart svg')].map(
        chart => [...chart.querySelectorAll('path')].map(path => path.getAttribute('d')).join());"""
MARK_OLD = """() => {
    window.sent = undefined;
    document.querySelectorAll('.js-plotly-plot').forEach(plot => plot.dataset.old = '');
    window.oldCurves = curves();
    window.oldPictures = [...document.querySelectorAll('.picture img')].map(image => image.src);
}"""
_REDRAWN = """() =>
    document.querySelectorAll('.js-plotly-plot:not([data-old]):has(.trace, .hm)').length
    + curves().filter(paths => paths && !window.oldCurves?.includes(paths)).length
    + [...document.querySelectorAll('.picture img')].filter(
        image => image.complete && !window.oldPictures?.includes(image.src)).length == 7
    && performance.now() - (window.sent ?? 0)"""

_ANY_CHART = ".js-plotly-plot .trace, .stEChartsChart path"


def bare_command(folder):
    """Store Explore's seven charts at each stop as Plotly figures, beside its configuration."""
    for step in range(30, 31 + MOVES):
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.query_params["r2"] = str(step / 100)
        with patch.object(show, "as_curves", show.as_figure):
            figures = [chart.proto.spec for chart in app.run().get("plotly_chart")]
        maps = component_charts(make_population(500, step / 100), controls.VARIANCES[-1])
        figures += [chart.figure().to_json() for chart in maps]
        Path(folder, f"{step}.json").write_text(f"[{','.join(figures)}]")
    os.environ["BARE_FIGURES"] = folder
    shutil.copytree(ROOT / ".streamlit", Path(folder, ".streamlit"))
    script = shutil.copy(ROOT / "benchmarks/bare_page.py", folder)
    return [sys.executable, "-m", "streamlit", "run", script]


def opened(browser, stack, command):
    """A page on a new server, and the seconds until its first chart."""
    page = stack.enter_context(
        browser.new_context(viewport={"width": 1366, "height": 768})
    ).new_page()
    page.add_init_script(STOPWATCH)
    start = time.perf_counter()
    page.goto(stack.enter_context(serve(command)).url)
    page.wait_for_selector(_ANY_CHART, state="attached", timeout=120_000)
    return page, time.perf_counter() - start


def move(page):
    page.wait_for_timeout(700)
    page.evaluate(MARK_OLD)
    page.get_by_role("slider", name="Map quality").press("ArrowRight")
    return page.wait_for_function(_REDRAWN).json_value() / 1000


def compare(what, pairs, most):
    ours, bare = (median(times) for times in zip(*pairs, strict=True))
    figure = f"{ours:.2f} s against {bare:.2f} s: {ours / bare:.2f} times"
    report(what, figure, f"{most} times", ours <= most * bare)


def run():
    with tempfile.TemporaryDirectory() as folder:
        commands = DASHBOARD, bare_command(folder)
        with chromium() as browser:

            def start(command):
                with ExitStack() as stack:
                    return opened(browser, stack, command)[1]

            starts = [[start(command) for command in commands] for _ in range(STARTS)]
            compare("Start to first chart", starts, 1.7)
            with ExitStack() as stack:
                pages = [opened(browser, stack, command)[0] for command in commands]
                for page in pages:
                    page.wait_for_function(_REDRAWN)
                compare(
                    "Slider to redrawn charts", [[*map(move, pages)] for _ in range(MOVES)], 0.7
                )
