"""Maps of a simulated field."""

import math

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.charts.chart import (
    MOST_POINTS,
    STOCK_COLOURS,
    Chart,
    Spec,
    axis,
    dots,
    line,
    segments,
)
from mrvcore.simulation import Population
from mrvcore.simulation.populations.grid import SQUARE, CellGrid

_MOST_PIXELS = 128**2  # beyond this, every other cell is plenty for a screen
_POINT_COLOUR = "#111111"
_BORDER_COLOUR = "#14486b"


def field_chart(
    title: str,
    values: Floats,
    span: tuple[float, float],
    cells: Ints | None = None,
    caption: str = "",
    *,
    grid: CellGrid = SQUARE,
    strata: Ints | None = None,
    scale: bool = True,
) -> Chart:
    """The cells' values, in colours from one end of `span` to the other.

    `cells` are drawn as points, and the labels in `strata` as borders. `scale` adds a colour bar.
    """
    rows, columns = grid.land.shape
    step = 2 if rows * columns > _MOST_PIXELS else 1
    low, high = span
    heatmap = {
        "type": "heatmap",
        "name": title,
        "x": np.arange(0, columns, step, dtype=np.uint8),
        "y": np.arange(0, rows, step, dtype=np.uint8),
        "z": grid.picture(values)[::step, ::step].astype(np.float32),
        "zmin": low,
        "zmax": high,
        "showscale": scale,
        "hoverongaps": False,
        "colorscale": STOCK_COLOURS,
        "colorbar": {"title": {"text": "t C/ha"}, "thickness": 10, "outlinewidth": 0},
        "hovertemplate": "%{z:.0f} t C/ha<extra></extra>",
    }
    traces: list[Spec] = [heatmap]
    if strata is not None:
        traces.append(_borders(grid.picture(strata.astype(float)), step))
    if cells is not None:
        traces.append(_points(grid, cells))
    bare = {"visible": False, "constrain": "domain"}
    layout = {
        "xaxis": axis("column", range=[0, columns - 1], **bare),
        "yaxis": axis("row", range=[0, rows - 1], scaleanchor="x", scaleratio=grid.aspect, **bare),
        "showlegend": False,
        "height": 250,
    }
    return Chart(title, traces, layout, caption)


def _points(grid: CellGrid, cells: Ints) -> Spec:
    shown = cells[:: math.ceil(len(cells) / MOST_POINTS)]
    y, x = np.argwhere(grid.land)[shown].T
    size = _point_size(len(cells))
    trace = dots("Samples", x, y, _POINT_COLOUR, size=size)
    trace["marker"]["line"] = {"color": "white", "width": size / 5}
    return trace


def _point_size(count: int) -> int:
    if count <= 60:
        return 8
    if count <= 200:
        return 6
    return 4


def _borders(labels: Floats, step: int) -> Spec:
    """Lines between the cells of unlike strata, among every `step` cells of [row, column]."""
    shown = labels[::step, ::step]
    upright_y, upright_x = _borders_between_rows(shown.T)
    level_x, level_y = _borders_between_rows(shown)
    x = step * np.concatenate([upright_x, level_x]).astype(np.float32)
    y = step * np.concatenate([upright_y, level_y]).astype(np.float32)
    trace = line("Borders of the strata", x, y, _BORDER_COLOUR, hoverinfo="skip")
    trace["line"]["width"] = 1
    return trace


def _borders_between_rows(labels: Floats) -> tuple[Floats, Floats]:
    """One line for each run of cells that differ from the cells above them."""
    differs_from_above = np.abs(np.diff(labels, axis=0)) > 0
    run_starts_or_ends = np.diff(differs_from_above, axis=1, prepend=False, append=False)
    rows, columns = np.nonzero(run_starts_or_ends)  # a start and an end, in turns
    ends = columns.astype(np.float64) - 0.5
    heights = rows.astype(np.float64) + 0.5
    return segments(ends[0::2], ends[1::2], heights[0::2])


def component_charts(population: Population, largest_variance: float) -> list[Chart]:
    """X, Δ and Z on colour scales of one width, which holds still up to `largest_variance`."""
    reach = population.mean * max(population.variance / largest_variance, 1) ** 0.5
    span = (population.mean - reach, population.mean + reach)
    return [
        field_chart("X: what the map sees", population.mapped, span),
        field_chart("Δ: what it misses", population.stock - population.mapped, (-reach, reach)),
        field_chart("Z = X + Δ: the true stock", population.stock, span),
    ]
