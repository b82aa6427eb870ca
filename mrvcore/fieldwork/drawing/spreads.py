"""How much the soil varies within each stratum, for Neyman allocation."""

from dataclasses import replace

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import PilotChoice, StrataMaps
from mrvcore.fieldwork.asking.request import FieldRequest
from mrvcore.fieldwork.dividing.land import projected
from mrvcore.fieldwork.dividing.rules import no_overlap, open_rasters
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.inputs.cells import key
from mrvcore.inputs.maps.datums import warnings_against_gps
from mrvcore.inputs.maps.raster_warnings import ValueTally
from mrvcore.inputs.places import table_places
from mrvcore.inputs.tables.proposals import looks_like_layers, propose
from mrvcore.inputs.tables.table import Table
from mrvcore.sampling.allocation import spreads_from_map, variances_within
from mrvcore.sampling.draws import even_places
from mrvcore.wording import listing, quoted

_PLACES = 200_000
_THIN = 5  # pilot samples in a stratum


def with_spreads(strata: LandStrata, request: FieldRequest) -> LandStrata:
    """The strata with their spreads: from the pilot, or else the first map, or else as saved."""
    if request.pilot:
        spreads, warnings = _from_pilot(strata, request.pilot)
    elif request.maps.raster:
        spreads, warnings = _from_map(strata, request.maps, request.settings.r2)
        if request.design.cuts_map:
            warnings = []  # the map was checked when it was cut
    elif strata.has_spreads:
        return strata
    else:
        message = "Neyman allocation needs the spread in each stratum. Give pilot samples or a map."
        raise InputError(message, remedy="pilot")
    members = [
        replace(stratum, spread=spread)
        for stratum, spread in zip(strata.members, spreads.tolist(), strict=True)
    ]
    return replace(strata, members=members, warnings=(*strata.warnings, *warnings))


def _from_map(strata: LandStrata, maps: StrataMaps, r2: float) -> tuple[Floats, list[str]]:
    places = even_places(strata.land.shapes, _PLACES)
    with open_rasters(maps.raster[:1], maps.raster_crs) as rasters:
        raster = rasters[0]
        values = raster.values_at(places[:, 0], places[:, 1], strata.land.plane)
    numbers = strata.at(places)
    usable = ~np.isnan(values) & (numbers >= 0)
    if not usable.any():
        raise no_overlap(rasters)
    values = values[usable]

    within = variances_within(values, numbers[usable], len(strata.members))
    spreads = spreads_from_map(within, float(values.var()), r2)
    tally = ValueTally(raster)
    tally.add(values, np.ones(len(values)))
    return spreads, [*raster.warnings, *tally.warnings()]


def _from_pilot(strata: LandStrata, pilot: PilotChoice) -> tuple[Floats, list[str]]:
    table = _pilot_table(pilot)
    values = table.numbers(pilot.target).to_numpy()
    numbers, place_warnings = _pilot_strata(strata, pilot, table)
    usable = ~np.isnan(values) & (numbers >= 0)
    sizes = np.bincount(numbers[usable], minlength=len(strata.members))
    if sizes.max() < 2:
        raise InputError(
            f"No stratum holds two samples of {table.name}, so it shows no spread. Check its "
            "coordinates and their system.",
            remedy="crs",
        )

    warnings = [*map(str, table.omissions), *table.warnings, *place_warnings]
    if not usable.all():
        rows = listing(table.cells.index[~usable])
        warnings.append(f"Row {rows} of {table.name} has no value or lies in no stratum.")
    thin = [name for name, size in zip(strata.names, sizes, strict=True) if size < _THIN]
    if thin:
        warnings.append(
            f"Stratum {quoted(thin)} has fewer than {_THIN} pilot samples, so its spread leans on "
            "that of the others."
        )
    variances = variances_within(values[usable], numbers[usable], len(strata.members))
    return np.sqrt(variances), warnings


def _pilot_table(pilot: PilotChoice) -> Table:
    whole_table = pilot.source.table()
    if looks_like_layers(whole_table):
        raise InputError(
            f"{whole_table.name} has a row for each layer, and a pilot needs one for each point. "
            "Turn it into stocks first, on Your samples or with mrvcore stocks."
        )
    return pilot.source.table([pilot.target])


def _pilot_strata(strata: LandStrata, pilot: PilotChoice, table: Table) -> tuple[Ints, list[str]]:
    """The stratum of each pilot sample, by its coordinates or else by its name, and any warnings.

    A sample in no stratum gets -1.
    """
    position = table.position or (propose(table, "x"), propose(table, "y"))
    x = pilot.x or position[0]
    y = pilot.y or position[1]
    if x and y:
        return _strata_at_places(strata, table, x, y, pilot.crs)
    if not table.has("stratum"):
        message = f"{table.name} needs the columns of both coordinates, or a column stratum."
        raise InputError(message, remedy="x")
    numbers = {key(name): number for number, name in enumerate(strata.names)}
    names = table.labels("stratum").fillna("")
    return np.array([numbers.get(key(name), -1) for name in names]), []


def _strata_at_places(
    strata: LandStrata, table: Table, x: str, y: str, crs_name: str
) -> tuple[Ints, list[str]]:
    is_stated = crs_name != PilotChoice.crs
    places = table_places(table, x, y, crs_name if is_stated else None)
    warnings = list(places.warnings)
    for system in places.systems:
        warnings += warnings_against_gps(system)
    on_plane = projected(np.column_stack([places.x, places.y]), places.crs, strata.land.plane)
    return strata.at(on_plane), warnings
