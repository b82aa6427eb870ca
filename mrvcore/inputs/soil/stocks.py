"""Carbon stocks from layers: to a fixed depth, or at equivalent soil mass."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.soil.lab_sheet import TOUCHING, LabSheet, read_layers
from mrvcore.inputs.tables.table import Table
from mrvcore.parameters import spelled
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class Stocks:
    table: pd.DataFrame  # the id, stock in t C/ha, the cores' own columns, soil_mass in t/ha
    warnings: tuple[str, ...]


def core_stocks(sheet: LabSheet) -> Stocks:
    """Σ carbon × bulk density × thickness × (1 - coarse share), for each core."""
    table, (layers, warnings) = sheet.table(), read_layers(sheet)
    whole = layers[["carbon", "density", "coarse", "bottom"]].notna().all(axis=1)
    # A core can be used down to its first layer with something missing or wrong.
    usable = (whole & layers.sound).groupby(layers.order).cummin()
    cores = pd.Index(layers.core.unique())
    if sheet.reference_mass is None:
        totals = _to_depth(layers[usable], sheet.depth)
        goal = f"{sheet.depth:g} cm"
    else:
        totals = _at_mass(layers[usable], sheet.reference_mass)
        goal = f"the reference mass of {sheet.reference_mass:,.6g} t/ha"

    unfinished = cores.difference(totals.index[totals.reached], sort=False)
    holes = layers.core[~usable & layers.core.isin(unfinished)].drop_duplicates()
    if len(holes):
        named = quoted(holes) + f" (row {', '.join(map(str, holes.index[:20]))})"
        warnings.append(f"Left out, for a missing or faulty value above {goal}: core {named}.")
    short = unfinished.difference(holes, sort=False)
    if len(short) and sheet.short_cores == "keep":
        warnings.append(f"Core {quoted(short)} ends above {goal}, and counts no carbon below.")
    elif len(short):
        warnings.append(
            f"Left out, for ending above {goal}: core {quoted(short)}. "
            "If it ended on rock, keep short cores, or the mean will be too high."
        )
    totals = totals[totals.reached | (totals.index.isin(short) & (sheet.short_cores == "keep"))]
    if totals.empty:
        raise InputError(" ".join([f"No core in {table.name} gives a stock.", *warnings]))

    name = table.column(sheet.id)
    result = _own_columns(table, layers.core).drop(columns=name, errors="ignore").loc[totals.index]
    result = result.rename(columns=lambda c: f"lab_{c}" if key(c) in ("stock", "soil_mass") else c)
    result.insert(0, "stock", totals.stock.round(9))
    result["soil_mass"] = totals.mass.round(6)
    return Stocks(result.rename_axis(name).reset_index(), tuple(warnings))


def lightest_mass(sheets: Iterable[LabSheet]) -> float:
    """The soil mass to the chosen depth of the lightest full core, which every core reaches."""
    plain = (replace(sheet, reference_mass=None, short_cores="drop") for sheet in sheets)
    return min(float(core_stocks(sheet).table.soil_mass.min()) for sheet in plain)


def _soil_mass(layers: pd.DataFrame, bottom: pd.Series) -> pd.Series:
    """In t/ha: 1 g/cm² is 100 t/ha."""
    return 100 * layers.density * (bottom - layers.top).clip(lower=0) * (1 - layers.coarse)


def _to_depth(layers: pd.DataFrame, depth: float) -> pd.DataFrame:
    mass = _soil_mass(layers, layers.bottom.clip(upper=depth))
    parts = layers.assign(mass=mass, stock=mass * layers.carbon).groupby("core", sort=False)
    return parts[["stock", "mass"]].sum().assign(reached=parts.bottom.max() >= depth - TOUCHING)


def _at_mass(layers: pd.DataFrame, reference: float) -> pd.DataFrame:
    """A monotone spline of cumulative carbon on cumulative soil mass, never extrapolated."""
    from scipy.interpolate import PchipInterpolator

    layers = layers.assign(mass=_soil_mass(layers, layers.bottom))
    totals = {}
    for core, own in layers[layers.mass > 1e-6].groupby("core", sort=False):
        mass, carbon = (np.cumsum([0, *part]) for part in (own.mass, own.mass * own.carbon))
        at = min(reference, mass[-1])
        totals[core] = float(PchipInterpolator(mass, carbon)(at)), at, at >= reference - 1e-5
    columns = ["stock", "mass", "reached"]
    return pd.DataFrame.from_dict(totals, orient="index", columns=columns).astype({"reached": bool})


def _own_columns(table: Table, cores: pd.Series) -> pd.DataFrame:
    """The columns that never vary within a core, with numbers written in one way."""
    cells = table.cells.loc[cores.index].replace("", np.nan)
    by_core = cells.groupby(cores, sort=False)
    constant = cells.columns[by_core.nunique().max() == 1]
    # A value that only some layers have belongs to them, unless it is always on the first.
    first = cells.loc[cores.drop_duplicates().index].notna().sum()
    constant = [name for name in constant if first[name] == (by_core[name].count() > 0).sum()]
    for name in set(constant) & set(table.numeric_columns):
        try:
            numbers = table.numbers(name)
        except InputError:
            continue
        marked = cells[name].str.contains("[^0-9]") & numbers[cells.index].notna()
        cells.loc[marked, name] = numbers[cells.index[marked]].map(spelled).astype("str")
    return cells[constant].groupby(cores, sort=False).first().fillna("")
