"""A variogram as its points grow, and the kriging lesson's slider against Explore's."""

from contextlib import ExitStack
from functools import partial
from statistics import median

import numpy as np

from benchmarks import pages
from benchmarks.measure import report, seconds
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.simulation import make_population
from mrvcore.variography.fit import fit_pilot
from mrvcore.variography.request import VariogramRequest
from tests.browser.harness import DASHBOARD, chromium

POINTS = (2000, 20_000)
MOVES = 7  # from 80 % noise down to 20 % and up to 90 %, the stops that the opening leaves uncached
_LESSON_REDRAWN = """() =>
    document.querySelectorAll('.js-plotly-plot:not([data-old]):has(.trace, .hm)').length == 3
    && performance.now() - (window.sent ?? 0)"""


def pilot_table(count):
    stock = make_population(100, 0, range_delta=40, nugget=0.2).stock
    cells = np.random.default_rng(1).choice(len(stock), count, replace=False)
    rows = (f"{4 * (cell % 256)},{4 * (cell // 256)},{stock[cell]:.2f}" for cell in cells)
    return "\n".join(["x,y,soc", *rows]).encode()


def read_and_fit(table):
    """All that the command does, with the simulated pilots that show how rough the fit is."""
    source = Source(InputFile("pilot.csv", table))
    return fit_pilot(VariogramRequest(source=source, target="soc", x="x", y="y")).spread


def growing_points():
    works = [partial(read_and_fit, pilot_table(count)) for count in POINTS]
    works[0]()  # the first run imports GSTools
    rounds = [[seconds(work) for work in works] for _ in range(3)]
    few, many = np.median(rounds, axis=0)
    what = f"A variogram of {POINTS[0]:,}, then {POINTS[1]:,} points"
    figure = f"{few:.2f} s, then {many:.2f} s: {many / few:.1f} times"
    report(what, figure, "12 times", many <= 12 * few)


def open_lesson(explore):
    lesson = explore.context.new_page()
    lesson.add_init_script(pages.STOPWATCH)
    lesson.goto(f"{explore.url.split('?')[0].rstrip('/')}/learn?lesson=8")
    lesson.get_by_text("Just show me").click(timeout=120_000)
    lesson.wait_for_function(_LESSON_REDRAWN, timeout=120_000)
    return lesson


def move_lesson(lesson, key):
    lesson.bring_to_front()
    lesson.wait_for_timeout(700)
    lesson.evaluate(pages.MARK_OLD)
    lesson.get_by_role("slider", name="Noise in the land").press(key)
    return lesson.wait_for_function(_LESSON_REDRAWN).json_value() / 1000


def lesson_against_explore():
    with chromium() as browser, ExitStack() as stack:
        explore, _ = pages.opened(browser, stack, DASHBOARD)
        lesson = open_lesson(explore)
        lesson_waits = []
        explore_waits = []
        for key in [*["ArrowLeft"] * (MOVES - 1), "End"]:
            lesson_waits.append(move_lesson(lesson, key))
            explore.bring_to_front()
            explore_waits.append(pages.move(explore))
    kriging, slider = median(lesson_waits), median(explore_waits)
    figure = f"{kriging:.2f} s against {slider:.2f} s: {kriging / slider:.2f} times"
    report(
        "A move in the kriging lesson, against Explore", figure, "3 times", kriging <= 3 * slider
    )


def run():
    growing_points()
    lesson_against_explore()
