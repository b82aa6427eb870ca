"""Maps of a simulated field."""

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.charts.chart import STOCK_COLOURS, Chart, Spec, axis, dots
from mrvcore.simulation import Population
from mrvcore.simulation.fields import SIDE

_STEP = 2  # every other cell is plenty for a screen


def field_chart(
    title: str,
    values: Floats,
    span: tuple[float, float],
    cells: Ints | None = None,
    caption: str = "",
) -> Chart:
    steps = np.arange(0, SIDE, _STEP, dtype=np.uint8)
    picture = {
        "type": "heatmap",
        "name": title,
        **{"x": steps, "y": steps, "zmin": span[0], "zmax": span[1]},
        "z": values.reshape(SIDE, SIDE)[::_STEP, ::_STEP].astype(np.float32),
        "colorscale": STOCK_COLOURS,
        "colorbar": {"title": {"text": "t C/ha"}, "thickness": 10, "outlinewidth": 0},
        "hovertemplate": "%{z:.0f} t C/ha<extra></extra>",
    }
    traces: list[Spec] = [picture]
    if cells is not None:
        traces.append(dots("Samples", cells % SIDE, cells // SIDE, "#111111", size=8))
        traces[-1]["marker"]["line"] = {"color": "white", "width": 1.5}
    square = {"visible": False, "range": [0, SIDE - 1], "constrain": "domain"}
    layout = {"xaxis": axis("column", **square), "yaxis": axis("row", scaleanchor="x", **square)}
    return Chart(title, traces, layout | {"showlegend": False, "height": 250}, caption)


def component_charts(population: Population, largest_variance: float) -> list[Chart]:
    """X, Δ and Z on colour scales of one width, which holds still up to `largest_variance`."""
    reach = population.mean * max(population.variance / largest_variance, 1) ** 0.5
    span = population.mean - reach, population.mean + reach
    return [
        field_chart("X: what the map sees", population.mapped, span),
        field_chart("Δ: what it misses", population.stock - population.mapped, (-reach, reach)),
        field_chart("Z = X + Δ: the true stock", population.stock, span),
    ]
