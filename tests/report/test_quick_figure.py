"""QuickFigure against Plotly's own. The page tests make the same comparison for every chart."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from mrvcore.charts import quick_figure
from mrvcore.charts.chart import GREY, Chart, line
from mrvcore.charts.fields import field_chart
from mrvcore.simulation import make_population
from tests.chart_support import differences

ARRAYS = {
    "floats": np.array([0.1, -2.5e-9, 1e300]),
    "single precision": np.array([0.1, 2, 3], np.float32),
    "gaps": np.array([1.0, np.nan, 3.0]),
    "bytes": np.array([0, 128, 255], np.uint8),
    "negative whole numbers": np.array([-3, 0, 2], np.int8),
    "large whole numbers": np.array([2**40, 1, 2]),
    "every other value": np.arange(6.0)[::2],
    "text": np.array(["a", "b", "c"]),
    "a list": [1, None, 3],
    "nothing": np.array([]),
}


def chart_of(values):
    return Chart("A line", [line("Values", np.arange(len(values)), values, GREY)], {})


def against_plotly(chart):
    return differences(chart.figure(), chart.figure(validate=True))


@pytest.mark.parametrize("kind", ARRAYS)
def test_every_kind_of_array_arrives_as_plotly_would_send_it(kind):
    assert against_plotly(chart_of(ARRAYS[kind])) == []


def test_a_grid_keeps_its_rows_and_columns():
    cells = np.arange(6.0).reshape(2, 3).T
    assert against_plotly(Chart("A grid", [{"type": "heatmap", "z": cells}], {})) == []
    stock = make_population(500, 0.3).stock
    assert against_plotly(field_chart("Stock", stock, (0, 160), np.array([3, 60_000]))) == []


def test_the_comparison_sees_a_loss_of_precision(monkeypatch):
    monkeypatch.setitem(quick_figure._BINARY_TYPES, "float64", "f4")
    (difference,) = against_plotly(chart_of(np.array([0.1, 0.5])))
    assert difference.startswith("data.0.y.0: 0.10000000149")


def test_the_comparison_sees_a_shorthand_that_only_plotlys_python_understands():
    chart = Chart("A line", [line("Values", [1], [2], GREY, line_width=5)], {})
    assert "data.0.line_width: 5 is not None" in against_plotly(chart)


def test_streamlit_sends_the_whole_figure():
    def page(figure):
        import streamlit as st

        st.plotly_chart(figure)

    chart = chart_of(ARRAYS["floats"])
    app = AppTest.from_function(page, args=(chart.figure(),), default_timeout=60).run()
    sent = json.loads(app.get("plotly_chart")[0].proto.spec)
    assert differences(go.Figure(sent), chart.figure(validate=True)) == []
