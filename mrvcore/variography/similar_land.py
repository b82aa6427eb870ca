"""The simulated field that is most like a pilot's land."""

from dataclasses import dataclass

from mrvcore.simulation.populations.population import HIGHEST_R2
from mrvcore.spatial.random_fields import LONGEST_RANGE, SIDE
from mrvcore.variography.fit import PilotVariogram, fit_values

_MEDIAN_DISTANCE_IN_UNIT_SQUARE = 0.512  # between two random points


@dataclass(frozen=True)
class SimilarLand:
    """The inputs of `make_population`, rounded to what a pilot supports, and the field's scale."""

    covariance: str
    nugget: float  # a share
    range_delta: int  # in cells
    range_x: int
    r2: float
    variance: float | None  # in (t C/ha)²; None if the values are not stocks
    cell_metres: float
    is_range_shortened: bool  # the fitted range is longer than a field can have

    @property
    def inputs(self) -> dict[str, object]:
        """By their names as settings of the pages, and as flags of `mrvcore simulate`."""
        inputs: dict[str, object] = {
            "r2": self.r2,
            "covariance": self.covariance,
            "nugget": self.nugget,
            "range_delta": self.range_delta,
            "range_x": self.range_x,
        }
        if self.variance is None:
            return inputs
        return {"variance": self.variance} | inputs


def similar_land(variogram: PilotVariogram) -> SimilarLand:
    """A square whose random points would lie as far apart as the pilot's do.

    With no map, r² is 0, so that the variogram describes the whole stock.
    """
    model = variogram.model
    side = variogram.classes.median_distance / _MEDIAN_DISTANCE_IN_UNIT_SQUARE
    cell_metres = _significant(side / SIDE, digits=2)
    map_range = model.range
    if variogram.points.map_values is not None:
        _, map_model = fit_values(variogram.classes, variogram.points.map_values, model.family)
        map_range = map_model.range
    r2 = min(round(variogram.r2 or 0.0, 2), HIGHEST_R2)
    return SimilarLand(
        covariance=model.family,
        nugget=round(model.nugget_share, 2),
        range_delta=_in_cells(model.range, cell_metres),
        range_x=_in_cells(map_range, cell_metres),
        r2=r2,
        variance=_stock_variance(variogram),
        cell_metres=cell_metres,
        is_range_shortened=round(model.range / cell_metres) > LONGEST_RANGE,
    )


def _in_cells(metres: float, cell_metres: float) -> int:
    return min(max(round(metres / cell_metres), 1), LONGEST_RANGE)


def _stock_variance(variogram: PilotVariogram) -> float | None:
    """Values with no stated unit are taken as t C/ha, as everywhere. A trend is left out."""
    unit = variogram.points.unit
    if unit and unit.kind != "stock":
        return None
    factor = unit.factor if unit else 1.0
    variance = float(variogram.points.values.var(ddof=1)) * factor**2
    share_in_trend = (variogram.trend_share or 0.0) * (1 - (variogram.r2 or 0.0))
    return _significant(variance * (1 - share_in_trend), digits=3)


def _significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
