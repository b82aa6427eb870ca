"""Series that differ in colour alone must still differ to a deuteranope."""

import re
from itertools import combinations

import numpy as np
import pytest

from mrvcore.charts.chart import GREEN, GREY, Chart
from mrvcore.charts.what_ifs import WHAT_IFS
from mrvcore.ui.frame import PAGES
from mrvcore.ui.lessons.course import LESSONS

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
DEUTERANOPIA = np.array(
    [[0.3673, 0.8606, -0.2280], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]]
)
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
APART = 20  # in CIE76, where 2 is just noticeable side by side


def seen(colour):
    """In CIELAB, on white."""
    if colour.startswith("#"):
        rgb, opacity = list(bytes.fromhex(colour[1:])), 1
    else:
        *rgb, opacity = map(float, re.findall(r"[\d.]+", colour))
    shown = opacity * np.array(rgb) / 255 + 1 - opacity
    linear = np.where(shown > 0.04045, ((shown + 0.055) / 1.055) ** 2.4, shown / 12.92)
    x, y, z = np.cbrt(TO_XYZ @ np.clip(DEUTERANOPIA @ linear, 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def alike(first, second):
    return np.linalg.norm(seen(first) - seen(second)) < APART


def look(trace):
    """Its colour, and all else that tells it apart."""
    marker, line, mode = trace.get("marker", {}), trace.get("line", {}), trace.get("mode", "")
    symbol = marker.get("symbol") if "markers" in mode else None
    shape = trace["type"], mode, symbol, line.get("dash"), marker.get("pattern")
    return marker.get("color", line.get("color")), shape


def confusions(chart):
    if not chart.layout.get("showlegend", True):  # its series are labelled in place
        return
    for first, second in combinations([t for t in chart.traces if t.get("showlegend", True)], 2):
        (colour, shape), (other, other_shape) = look(first), look(second)
        plain = isinstance(colour, str) and isinstance(other, str)
        if plain and shape == other_shape and colour != other and alike(colour, other):
            yield f"{chart.title}: {first['name']} and {second['name']}"


@pytest.fixture
def confused(visit, monkeypatch):
    figure, pairs = Chart.figure, []

    def judged(chart):
        pairs.extend(confusions(chart))
        return figure(chart)

    monkeypatch.setattr(Chart, "figure", judged)
    return pairs


def test_the_measure_knows_a_pair_that_is_confused():
    assert alike(GREY, GREEN)


@pytest.mark.parametrize("page", PAGES)
def test_a_page(visit, confused, page):
    visit(page)
    assert confused == []


def test_the_folded_charts_of_designs(visit, confused):
    visitor = visit("designs")
    assert len(visitor.app.get("plotly_chart")) == 1
    visitor.unfold("designs-campaigns", "designs-findings")
    assert len(visitor.app.get("plotly_chart")) == 7
    assert confused == []


def test_the_lessons(visit, confused):
    for lesson in LESSONS:
        visit("learn", lesson=lesson).set("pills", "**Predict", "Just show me")
    assert confused == []


def test_the_tabs_of_economics(visit, confused):
    visitor = visit("economics", rate_low="0.2").tab("When does it pay?").tab("How sure is it?")
    for question in WHAT_IFS:
        visitor.app.session_state["what-if"] = question
        visitor.tab("What if?")
    assert confused == []
