"""How much the soil varies within each stratum, for Neyman allocation."""

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.classes import no_overlap, opened
from mrvcore.fieldwork.land import moved
from mrvcore.fieldwork.request import FieldRequest, Maps, Pilot
from mrvcore.fieldwork.strata import Strata
from mrvcore.inputs.cells import key
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.suspicions import Tally
from mrvcore.inputs.tables.proposals import looks_like_layers, propose
from mrvcore.inputs.tables.quantities import coordinate
from mrvcore.inputs.tables.table import Table
from mrvcore.sampling.allocation import spreads_from_map, variances_within
from mrvcore.sampling.draws import even_places
from mrvcore.wording import listing, quoted

_PLACES = 200_000
_THIN = 5  # pilot samples in a stratum


def spreads(strata: Strata, request: FieldRequest) -> tuple[Floats, list[str]]:
    """From the pilot, or else the first map, or else as they were saved; and warnings."""
    if request.pilot:
        return _from_pilot(strata, request.pilot)
    if request.maps.raster:
        return _from_map(strata, request.maps, request.effort.r2)
    if None not in (saved := [stratum.spread for stratum in strata.members]):
        return np.array(saved), []
    message = "Neyman allocation needs the spread in each stratum. Give pilot samples or a map."
    raise InputError(message, remedy="pilot")


def _from_map(strata: Strata, maps: Maps, r2: float) -> tuple[Floats, list[str]]:
    places = even_places(strata.land.shapes, _PLACES)
    with opened(maps, maps.raster[:1]) as rasters:
        values = rasters[0].values_at(places[:, 0], places[:, 1], strata.land.plane)
    numbers = strata.at(places)
    if not (known := ~np.isnan(values) & (numbers >= 0)).any():
        raise no_overlap(rasters)
    within = variances_within(values[known], numbers[known], len(strata.members))
    tally = Tally(rasters[0])
    tally.add(values[known], np.ones(known.sum()))
    warnings = [] if maps.map_strata else [*rasters[0].warnings, *tally.warnings()]
    if maps.map_strata and r2 == 1:
        warnings.append(
            "The map's spread is taken for the soil's, which crowds the points into its highest "
            "and lowest strata. Give the map's r², unless it is nearly perfect."
        )
    return spreads_from_map(within, float(values[known].var()), r2), warnings


def _from_pilot(strata: Strata, pilot: Pilot) -> tuple[Floats, list[str]]:
    if looks_like_layers(whole := pilot.source.table()):
        raise InputError(
            f"{whole.name} has a row for each layer, and a pilot needs one for each point. Turn it "
            "into stocks first, on Your samples or with mrvcore stocks."
        )
    table = pilot.source.table([pilot.target])
    values, numbers = table.numbers(pilot.target).to_numpy(), _pilot_strata(strata, pilot, table)
    usable = ~np.isnan(values) & (numbers >= 0)
    sizes = np.bincount(numbers[usable], minlength=len(strata.members))
    if sizes.max() < 2:
        raise InputError(
            f"No stratum holds two samples of {table.name}, so it shows no spread. Check its "
            "coordinates and their system.",
            remedy="crs",
        )
    warnings = [str(omission) for omission in table.omissions]
    if not usable.all():
        rows = listing(table.cells.index[~usable])
        warnings.append(f"Row {rows} of {table.name} has no value or lies in no stratum.")
    if thin := [s.name for s, size in zip(strata.members, sizes, strict=True) if size < _THIN]:
        warnings.append(
            f"Stratum {quoted(thin)} has fewer than {_THIN} pilot samples, so its spread leans on "
            "that of the others."
        )
    return np.sqrt(variances_within(values[usable], numbers[usable], len(sizes))), warnings


def _pilot_strata(strata: Strata, pilot: Pilot, table: Table) -> Ints:
    position = table.position or (propose(table, "x"), propose(table, "y"))
    x, y = pilot.x or position[0], pilot.y or position[1]
    if x and y:
        in_degrees = table.position == (x, y, True)
        crs = coordinates.LONLAT if in_degrees else coordinates.parse_crs(pilot.crs, "crs")
        metres = None if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
        columns = coordinate(table, x, "EW", metres), coordinate(table, y, "NS", metres)
        return strata.at(moved(np.column_stack(columns), crs, strata.land.plane))
    if not table.has("stratum"):
        message = f"{table.name} needs the columns of both coordinates, or a column stratum."
        raise InputError(message, remedy="x")
    numbers = {key(stratum.name): number for number, stratum in enumerate(strata.members)}
    return np.array([numbers.get(key(name), -1) for name in table.labels("stratum").fillna("")])
