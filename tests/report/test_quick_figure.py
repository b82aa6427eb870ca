import base64
import json

import numpy as np
import pytest

from mrvcore.charts.fields import field_chart
from mrvcore.charts.performance import coverage_chart
from mrvcore.simulation import make_population, simulate


def unpacked(node):
    if "bdata" not in node:
        return node
    values = np.frombuffer(base64.b64decode(node["bdata"]), node["dtype"])
    return values.reshape(json.loads(f"[{node.get('shape', -1)}]")).tolist()


@pytest.mark.parametrize("kind", ["curves", "map"])
def test_a_quick_figure_says_what_plotlys_own_would(kind):
    field = make_population(500, 0.3)
    if kind == "curves":
        chart = coverage_chart(simulate(field, [5, 40], replicates=200), 0.95, 40)
    else:
        chart = field_chart("Stock", field.stock, (0, 160), np.array([3, 500, 60_000]))
    quick, own = (
        json.loads(chart.figure(validate=validate).to_json(), object_hook=unpacked)
        for validate in (False, True)
    )
    assert quick == own
