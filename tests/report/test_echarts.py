"""Explore's curves hold the same numbers, axes and marks in ECharts as in their CSV files."""

import numpy as np
import pytest

from mrvcore.charts import performance
from mrvcore.charts.echarts import curves_option
from mrvcore.simulation import make_population, simulate


@pytest.fixture(scope="module")
def rows():
    return simulate(make_population(500, 0.3), [5, 40, 160], replicates=200)


def charts_of(rows):
    return [
        performance.gain_chart(rows, 0.3, 100, pinned=rows),
        performance.coverage_chart(rows, 0.95, 100, pinned=rows),
        performance.bias_chart(rows, 2500, 100),
        performance.bias_test_chart(rows, 100),
    ]


def test_every_point_that_can_be_downloaded_is_drawn(rows):
    for chart in charts_of(rows):
        *series, _marks = curves_option(chart)["series"]
        drawn = [tuple(point) for one in series for point in one["data"]]
        downloaded = [tuple(row.values())[1:] for row in chart.numbers()]
        assert sorted(drawn) == sorted(downloaded)


def test_the_axes_and_marks_are_in_the_units_of_the_data(rows):
    option = curves_option(performance.coverage_chart(rows, 0.9, 100))
    x_axis = option["xAxis"]
    np.testing.assert_allclose([x_axis["min"], x_axis["max"]], [4 / 1.05, 160 * 1.15])
    assert option["yAxis"]["max"] == 1
    marks = option["series"][-1]["markLine"]["data"]
    places = [(mark.get("xAxis"), mark.get("yAxis")) for mark in marks]
    assert places == [(40, None), (100, None), (None, 0.9)]


def test_the_legend_can_hide_every_curve_and_band(rows):
    for chart in charts_of(rows):
        option = curves_option(chart)
        entries = {entry["name"] for entry in option["legend"]["data"]}
        assert entries == {series["name"] for series in option["series"][:-1]}


def test_an_enlarged_chart_has_large_type_and_more_room_for_its_legend(rows):
    chart = performance.bias_test_chart(rows)
    small = curves_option(chart)
    large = curves_option(chart.enlarged())
    assert large["xAxis"]["axisLabel"]["fontSize"] >= 18
    assert large["media"][0]["option"]["grid"]["top"] > small["media"][0]["option"]["grid"]["top"]
