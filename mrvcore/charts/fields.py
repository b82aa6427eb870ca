"""Maps of a simulated field."""

import math

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.charts.chart import MOST_POINTS, STOCK_COLOURS, Chart, Spec, axis, dots, line
from mrvcore.simulation import Population
from mrvcore.simulation.fields import SQUARE, Grid

_INK = "#111111"


def field_chart(
    title: str,
    values: Floats,
    span: tuple[float, float],
    cells: Ints | None = None,
    caption: str = "",
    *,
    grid: Grid = SQUARE,
    strata: Ints | None = None,
    scale: bool = True,
) -> Chart:
    """`cells` are drawn as points, and `strata` as borders."""
    rows, columns = grid.land.shape
    step = 2 if rows * columns > 128**2 else 1  # every other cell is plenty for a screen
    picture = {
        "type": "heatmap",
        "name": title,
        "x": np.arange(0, columns, step, dtype=np.uint8),
        "y": np.arange(0, rows, step, dtype=np.uint8),
        "z": grid.picture(values)[::step, ::step].astype(np.float32),
        **{"zmin": span[0], "zmax": span[1], "showscale": scale, "hoverongaps": False},
        "colorscale": STOCK_COLOURS,
        "colorbar": {"title": {"text": "t C/ha"}, "thickness": 10, "outlinewidth": 0},
        "hovertemplate": "%{z:.0f} t C/ha<extra></extra>",
    }
    traces: list[Spec] = [picture]
    if strata is not None:
        x, y = step * _borders(grid.picture(strata.astype(float))[::step, ::step])
        traces.append(line("Borders of the strata", x, y, "#14486b", hoverinfo="skip"))
        traces[-1]["line"]["width"] = 1
    if cells is not None:
        y, x = np.argwhere(grid.land)[cells[:: math.ceil(len(cells) / MOST_POINTS)]].T
        size = 8 if len(cells) <= 60 else 6 if len(cells) <= 200 else 4
        traces.append(dots("Samples", x, y, _INK, size=size))
        traces[-1]["marker"]["line"] = {"color": "white", "width": size / 5}
    bare = {"visible": False, "constrain": "domain"}
    layout = {
        "xaxis": axis("column", range=[0, columns - 1], **bare),
        "yaxis": axis("row", range=[0, rows - 1], scaleanchor="x", scaleratio=grid.aspect, **bare),
    }
    return Chart(title, traces, layout | {"showlegend": False, "height": 250}, caption)


def _borders(labels: Floats) -> Floats:
    """The x and y of lines between unlike cells, with NaN between one line and the next."""
    parts = []
    for turn in (1, -1):
        cells = labels.T if turn == 1 else labels
        unlike = np.abs(np.diff(cells, axis=0)) > 0
        across, along = np.nonzero(np.diff(unlike, axis=1, prepend=False, append=False))
        runs = np.stack([across + 0.5, along - 0.5]).reshape(2, -1, 2)[::turn]
        parts.append(np.pad(runs, [(0, 0), (0, 0), (0, 1)], constant_values=np.nan).reshape(2, -1))
    return np.hstack(parts).astype(np.float32)


def component_charts(population: Population, largest_variance: float) -> list[Chart]:
    """X, Δ and Z on colour scales of one width, which holds still up to `largest_variance`."""
    reach = population.mean * max(population.variance / largest_variance, 1) ** 0.5
    span = population.mean - reach, population.mean + reach
    return [
        field_chart("X: what the map sees", population.mapped, span),
        field_chart("Δ: what it misses", population.stock - population.mapped, (-reach, reach)),
        field_chart("Z = X + Δ: the true stock", population.stock, span),
    ]
