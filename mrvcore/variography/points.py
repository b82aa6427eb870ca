"""A pilot's usable points: one value at each place, in metres, with the map's value there."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.datums import datum_warnings
from mrvcore.inputs.places import TablePlaces
from mrvcore.inputs.tables.proposals import propose_campaign
from mrvcore.inputs.tables.quantities import coordinate, stated_unit
from mrvcore.inputs.tables.table import Table, complete_rows
from mrvcore.inputs.units import Unit
from mrvcore.spatial.fitting import FEWEST_POINTS
from mrvcore.variography import places
from mrvcore.variography.request import VariogramRequest
from mrvcore.wording import counted, listing, quoted

_STRAY = 10  # times the distance from the middle that holds nine points in ten
_OUTLYING = 6  # standard deviations of the other values


@dataclass(frozen=True, eq=False)
class PilotPoints:
    file: str
    target: str
    unit: Unit | None  # of the values, if the file states one
    system: str  # the name of the coordinates' system
    places: Floats  # [point, east or north], in metres
    values: Floats
    map_name: str | None
    map_values: Floats | None
    warnings: tuple[str, ...]


class _MapAtPoints(NamedTuple):
    values: pd.Series  # by row; the rows that have none are left out
    warnings: list[str]


def read_points(request: VariogramRequest) -> PilotPoints:
    """Read the table, leave out incomplete rows, and average the values at a repeated place."""
    table = request.source.table([request.target, request.x, request.y])
    _require_distinct_columns(table, request)
    located = places.read_places(table, request.x, request.y, request.crs)
    crs = located.crs if located else None
    points, warnings = _complete_points(table, request, located)
    _require_enough(table, len(points), warnings)
    places.require_possible(table, points.index, points[["x", "y"]].to_numpy(), crs)

    map_name = request.covariate
    if request.raster:
        map_name = request.raster.name
        on_map = _raster_values(table, points, located, request.raster, request.raster_crs)
        points = points.loc[on_map.values.index].assign(map=on_map.values)
        warnings += on_map.warnings

    warnings += _repeated_places(table, points)
    points = _one_row_for_each_place(points)
    _require_enough(table, len(points), warnings)
    _require_variation(table, request.target, points["value"])
    map_values = None
    if map_name:
        _require_variation(table, map_name, points["map"])
        map_values = points["map"].to_numpy()

    metres = places.in_metres(points[["x", "y"]].to_numpy(), crs)
    warnings += _stray_points(table, points.index, metres)
    warnings += _outlying_value(table, points["value"])
    warnings += _several_campaigns(table)
    return PilotPoints(
        file=table.name,
        target=table.column(request.target),
        unit=stated_unit(table, request.target),
        system=crs.name if crs else "metres",
        places=metres,
        values=points["value"].to_numpy(),
        map_name=map_name,
        map_values=map_values,
        warnings=tuple(warnings),
    )


def _require_distinct_columns(table: Table, request: VariogramRequest) -> None:
    names = [request.target, request.x, request.y]
    columns = [table.column(name) for name in names]
    if len(set(columns)) < len(columns):
        raise InputError(f"The values, x and y need three different columns, not {quoted(names)}.")
    if request.covariate and table.column(request.covariate) == columns[0]:
        raise InputError(f"{quoted([request.target])} cannot be both the values and the map.")


def _complete_points(
    table: Table, request: VariogramRequest, located: TablePlaces | None
) -> tuple[pd.DataFrame, list[str]]:
    """The columns x, y, value and perhaps map, by row number; and the reader's warnings."""
    warnings = [*table.warnings, *table.replacements(request.target)]
    if located:
        x = pd.Series(located.x, table.cells.index)
        y = pd.Series(located.y, table.cells.index)
        warnings += located.warnings
    else:
        x = coordinate(table, request.x, "EW", 1.0)
        y = coordinate(table, request.y, "NS", 1.0)
    columns = {"value": table.numbers(request.target), "x": x, "y": y}
    needed = {request.target: columns["value"], request.x: x, request.y: y}
    if request.covariate:
        columns["map"] = table.numbers(request.covariate)
        needed[request.covariate] = columns["map"]
        warnings += table.replacements(request.covariate)
    rows, omissions = complete_rows(table, needed)
    return pd.DataFrame(columns).loc[rows], [*map(str, omissions), *warnings]


def _raster_values(
    table: Table,
    points: pd.DataFrame,
    located: TablePlaces | None,
    file: InputFile,
    raster_crs: str | None,
) -> _MapAtPoints:
    from mrvcore.inputs.maps.raster import open_raster  # GDAL is slow to import

    if located is None:
        raise InputError(
            f"To read {file.name} at the points, give the coordinate system of {table.name}, "
            "such as EPSG:32632.",
            remedy="crs",
        )
    crs = located.crs
    x = points["x"].to_numpy()
    y = points["y"].to_numpy()
    with open_raster(file, raster_crs) as raster:
        values = pd.Series(raster.values_at(x, y, crs), points.index)
        is_covered = raster.covers(x, y, crs)
        warnings = raster.warnings + datum_warnings([*located.systems, raster.system])
    if not is_covered.any():
        raise InputError(
            f"No point of {table.name} lies on {file.name} when coordinates such as {x[0]:.8g}, "
            f"{y[0]:.8g} are read as {crs.name}. Check their system, and that x and y are not "
            "swapped.",
            remedy="crs",
        )
    reasons = pd.Series("", points.index)
    reasons[values.isna()] = f"the point lies on no-data in {file.name}"
    reasons[~is_covered] = f"the point lies outside {file.name}"
    return _MapAtPoints(values.dropna(), [*map(str, table.left_out(reasons)), *warnings])


def _one_row_for_each_place(points: pd.DataFrame) -> pd.DataFrame:
    """The first row at each place, with the mean of all the values there."""
    means = points.groupby(["x", "y"]).transform("mean")
    return points.assign(**means).drop_duplicates(["x", "y"])


def _require_enough(table: Table, count: int, warnings: list[str]) -> None:
    if count < FEWEST_POINTS:
        refusal = (
            f"{table.name} has usable values at {counted(count, 'place')}. A variogram needs at "
            f"least {FEWEST_POINTS}, and about 100 to be more than a rough guide."
        )
        raise InputError(" ".join([refusal, *warnings]))


def _require_variation(table: Table, name: str, values: pd.Series) -> None:
    if np.ptp(values) <= 1e-11 * values.abs().max():
        raise InputError(
            f"{quoted([name])} is the same at every point of {table.name}, so it shows no pattern."
        )


def _repeated_places(table: Table, points: pd.DataFrame) -> list[str]:
    rows = points.index[points.duplicated(["x", "y"], keep=False)]
    if rows.empty:
        return []
    return [
        f"Rows {listing(rows, most=12)} of {table.name} share their place with another row. The "
        "values at each place were averaged, which can make the nugget look smaller. If they are "
        "different depths or years, select one."
    ]


def _stray_points(table: Table, rows: pd.Index, metres: Floats) -> list[str]:
    from_middle = np.hypot(metres[:, 0], metres[:, 1])
    is_stray = from_middle > _STRAY * np.quantile(from_middle, 0.9)
    if not is_stray.any():
        return []
    return [
        f"The point in row {listing(rows[is_stray], most=8)} of {table.name} lies far from the "
        f"rest, up to {from_middle.max() / 1000:,.1f} km. Check its coordinates."
    ]


def _outlying_value(table: Table, values: pd.Series) -> list[str]:
    row = (values - values.median()).abs().idxmax()
    others = values.drop(row)
    if abs(values[row] - others.mean()) <= _OUTLYING * others.std():
        return []
    return [
        f"The value {values[row]:g} in row {row} of {table.name} is far from all the others. A "
        "variogram squares differences, so one such value can decide the fit. Check it."
    ]


def _several_campaigns(table: Table) -> list[str]:
    column = propose_campaign(table)
    if column is None:
        return []
    return [
        f"{quoted([column])} takes several values in {table.name}, and all rows were pooled. "
        "If they are different campaigns, select one."
    ]
