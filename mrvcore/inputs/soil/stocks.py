"""Carbon stocks from layers: to a fixed depth, or at equivalent soil mass."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key, respelled
from mrvcore.inputs.soil.lab_sheet import TOUCHING, LabRecipe, read_layers
from mrvcore.inputs.tables.table import Table
from mrvcore.parameters import spelled
from mrvcore.wording import counted, listing, quoted

STOCK, SOIL_MASS = "stock", "soil_mass"


@dataclass(frozen=True, eq=False)
class Stocks:
    # The id, stock in t C/ha, the cores' own columns, soil_mass in t/ha; by each core's first row.
    frame: pd.DataFrame
    increments: int  # the fewest layers from which a core's stock was read
    warnings: tuple[str, ...]

    def as_table(self, lab_sheet: Table) -> Table:
        """A table of samples, whose rows keep their numbers in the lab sheet."""
        cells = self.frame.map(spelled).astype("str").sort_index()
        typed = pd.DataFrame(True, cells.index, cells.columns)
        return replace(
            lab_sheet, cells=cells, typed=typed, omissions=(), doubts=(), merged=None, borrowed={}
        )


def core_stocks(table: Table, recipe: LabRecipe) -> Stocks:
    """Σ carbon × bulk density × thickness × (1 - coarse share), for each core."""
    return table.remember(recipe, lambda: _stocks(table, with_reference_mass([table], recipe)))


def _stocks(table: Table, recipe: LabRecipe) -> Stocks:
    layers, warnings = read_layers(table, recipe)
    whole = layers[["carbon", "density", "coarse", "bottom"]].notna().all(axis=1)
    # A core can be used down to its first layer with something missing or wrong.
    usable = (whole & layers.sound).groupby(layers.order).cummin()
    cores = pd.Index(layers.core.unique())
    if isinstance(mass := recipe.reference_mass, float | int):
        totals, goal = _at_mass(layers[usable], mass), f"the reference mass of {mass:,.6g} t/ha"
    else:
        totals, goal = _to_depth(layers[usable], recipe.depth), f"{recipe.depth:g} cm"

    unfinished = cores.difference(totals.index[totals.reached], sort=False)
    holes = layers.core[~usable & layers.core.isin(unfinished)].drop_duplicates()
    if len(holes):
        named = quoted(holes) + f" (row {', '.join(map(str, holes.index[:20]))})"
        warnings.append(f"Left out, for a missing or faulty value above {goal}: core {named}.")
    short = unfinished.difference(holes, sort=False)
    if len(short) and recipe.short_cores == "keep":
        warnings.append(f"Core {quoted(short)} ends above {goal}, and counts no carbon below.")
    elif len(short) and mass and len(short) >= len(cores) / 2:
        raise InputError(
            f"{len(short):,} of the {len(cores):,} cores in {table.name} end above {goal}, and "
            "leaving them out would favour dense soil. Choose a lighter reference mass.",
            remedy="reference-mass",
        )
    elif len(short):
        warnings.append(
            f"Left out, for ending above {goal}: core {quoted(short)}. "
            "If it ended on rock, keep short cores, or the mean will be too high."
        )
    totals = totals[totals.reached | (totals.index.isin(short) & (recipe.short_cores == "keep"))]
    if totals.empty:
        raise InputError(" ".join([f"No core in {table.name} gives a stock.", *warnings]))
    warnings += _approximations(totals, by_mass=bool(mass))

    name = table.column(recipe.id)
    result = _own_columns(table, layers.core).drop(columns=name, errors="ignore").loc[totals.index]
    result = result.rename(columns=lambda c: f"lab_{c}" if key(c) in (STOCK, SOIL_MASS) else c)
    result.insert(0, STOCK, totals.stock.round(9))
    result[SOIL_MASS] = totals.mass.round(6)
    first_rows = layers.index.to_series().groupby(layers.core).min()[totals.index]
    frame = result.rename_axis(name).reset_index().set_axis(first_rows.to_numpy())
    return Stocks(frame, int(totals.layers.min()), tuple(warnings))


def with_reference_mass(tables: Sequence[Table], recipe: LabRecipe) -> LabRecipe:
    """Replace "lightest" or "heaviest" by that full core's soil mass to the depth, in any table."""
    if not isinstance(recipe.reference_mass, str):
        return recipe
    plain = replace(recipe, reference_mass=None, short_cores="drop")
    masses = pd.concat([core_stocks(table, plain).frame[SOIL_MASS] for table in tables])
    mass = masses.min() if recipe.reference_mass == "lightest" else masses.max()
    return replace(recipe, reference_mass=float(mass))


def _approximations(totals: pd.DataFrame, *, by_mass: bool) -> Iterator[str]:
    if len(unbounded := totals.index[totals.open]):
        yield (
            f"The last layer of core {quoted(unbounded)} has no stated bottom. Its values were "
            "taken to hold all the way down, which overstates a stock that falls with depth."
        )
    if by_mass and len(single := totals.index[totals.layers == 1]):
        yield (
            "One layer cannot support equivalent soil mass: it only scales the stock, as if "
            f"carbon were the same at all depths. That concerns {counted(len(single), 'core')} "
            f"({listing(single, most=8)}). Sample two depth increments or more."
        )


def _soil_mass(layers: pd.DataFrame, bottom: pd.Series) -> pd.Series:
    """In t/ha: 1 g/cm² is 100 t/ha."""
    return 100 * layers.density * (bottom - layers.top).clip(lower=0) * (1 - layers.coarse)


def _to_depth(layers: pd.DataFrame, depth: float) -> pd.DataFrame:
    mass = _soil_mass(layers, layers.bottom.clip(upper=depth))
    unbounded = np.isinf(layers.bottom) & (layers.top < depth - TOUCHING)
    parts = layers.assign(mass=mass, stock=mass * layers.carbon, open=unbounded)
    cores = parts.groupby("core", sort=False)
    totals = cores[["stock", "mass"]].sum().assign(layers=cores.size(), open=cores.open.any())
    return totals.assign(reached=cores.bottom.max() >= 0.999 * depth)  # 11.81 in is 30 cm


def _at_mass(layers: pd.DataFrame, reference: float) -> pd.DataFrame:
    """A monotone spline of cumulative carbon on cumulative soil mass, never extrapolated.

    An open last layer has no mass of its own, so it continues the curve in a straight line.
    """
    from scipy.interpolate import PchipInterpolator

    layers = layers.assign(mass=_soil_mass(layers, layers.bottom))
    totals = {}
    for name, core in layers[layers.mass > 1e-6].groupby("core", sort=False):
        closed, last = core[np.isfinite(core.mass)], core.iloc[-1]
        mass, carbon = (
            np.cumsum([0, *part]) for part in (closed.mass, closed.mass * closed.carbon)
        )
        at = min(reference, mass[-1])
        stock = float(PchipInterpolator(mass, carbon)(at)) if len(closed) else 0.0
        if unbounded := np.isinf(last.mass) and at < reference - 1e-5:
            stock, at = stock + (reference - at) * last.carbon, reference
        totals[name] = stock, at, len(core), unbounded, at >= reference - 1e-5
    columns = ["stock", "mass", "layers", "open", "reached"]
    frame = pd.DataFrame.from_dict(totals, orient="index", columns=columns)
    return frame.astype({"reached": bool, "open": bool})


def _own_columns(table: Table, cores: pd.Series) -> pd.DataFrame:
    """The columns that never vary within a core, with numbers written in one way."""
    cells = table.cells.loc[cores.index].replace("", np.nan)
    for name in set(cells.columns) - set(table.numeric_columns):
        cells[name] = cells[name].mask(cells[name].notna(), respelled(cells[name].fillna("")))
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
