"""Carbon stocks from layers: to a fixed depth, or at equivalent soil mass."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key, respelled
from mrvcore.inputs.soil.lab_sheet import TOUCHING, id_note, read_layers
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.tables.table import Table
from mrvcore.numerals import spelled
from mrvcore.wording import counted, listing, quoted

STOCK = "stock"
SOIL_MASS = "soil_mass"

_MASS_ROUNDING = 1e-5  # t/ha
_DEPTH_ROUNDING = 1e-3  # as a share, since 11.81 inches are meant to be 30 cm


@dataclass(frozen=True, eq=False)
class Stocks:
    """A stock for each core of a lab sheet."""

    # The id, stock in t C/ha, the cores' own columns, soil_mass in t/ha; by each core's first row.
    frame: pd.DataFrame
    increments: int  # the fewest layers from which a core's stock was read
    core_depth: float | None  # cm, which the median core reaches
    warnings: tuple[str, ...]

    def as_table(self, lab_sheet: Table) -> Table:
        """A table of samples, whose rows keep their numbers in the lab sheet."""
        cells = self.frame.map(spelled).astype("str").sort_index()
        typed = pd.DataFrame(True, cells.index, cells.columns)
        return replace(
            lab_sheet, cells=cells, typed=typed, omissions=(), warnings=(), merged=None, borrowed={}
        )


class _CoreTotal(NamedTuple):
    stock: float  # t C/ha
    mass: float  # t/ha of fine earth
    layers: int
    is_open: bool  # the stock reaches into a layer with no stated bottom
    reached: bool  # the core reaches the depth, or the reference mass


def core_stocks(table: Table, recipe: LabRecipe) -> Stocks:
    """Σ carbon × bulk density × thickness × (1 - coarse share), for each core."""
    return table.remember(recipe, lambda: _stocks(table, with_reference_mass([table], recipe)))


def with_reference_mass(tables: Sequence[Table], recipe: LabRecipe) -> LabRecipe:
    """Replace "lightest" or "heaviest" by that full core's soil mass to the depth, in any table."""
    if not isinstance(recipe.reference_mass, str):
        return recipe
    masses = _masses_to_depth(tables, recipe)
    if recipe.reference_mass == "lightest":
        return replace(recipe, reference_mass=float(masses.min()))
    return replace(recipe, reference_mass=float(masses.max()))


def covers_densest(tables: Sequence[Table], recipe: LabRecipe) -> bool | None:
    """Whether the reference mass is at least the heaviest core's mass to the depth.

    None if there is no reference mass, or if no core reaches the depth.
    """
    if recipe.reference_mass is None:
        return None
    try:
        heaviest = _masses_to_depth(tables, recipe).max()
    except InputError:
        return None
    reference_mass = with_reference_mass(tables, recipe).reference_mass
    return bool(reference_mass >= heaviest - _MASS_ROUNDING)


def _masses_to_depth(tables: Sequence[Table], recipe: LabRecipe) -> pd.Series:
    fixed_depth = replace(recipe, reference_mass=None, short_cores="drop")
    return pd.concat([core_stocks(table, fixed_depth).frame[SOIL_MASS] for table in tables])


def _stocks(table: Table, recipe: LabRecipe) -> Stocks:
    layers, warnings = read_layers(table, recipe)
    is_complete = layers[["carbon", "density", "coarse", "bottom"]].notna().all(axis=1)
    # A core can be used down to its first layer with something missing or wrong.
    is_usable = (is_complete & layers.sound).groupby(layers.order).cummin()
    if isinstance(recipe.reference_mass, float | int):
        totals = _at_mass(layers[is_usable], recipe.reference_mass)
    else:
        totals = _to_depth(layers[is_usable], recipe.depth)
    core_depth = _median_depth(layers[is_usable], recipe.depth)

    cores = pd.Index(layers.core.unique())
    unfinished = cores.difference(totals.index[totals.reached], sort=False)
    interrupted = layers.core[~is_usable & layers.core.isin(unfinished)].drop_duplicates()
    short = unfinished.difference(interrupted, sort=False)
    _require_enough_long_cores(table, recipe, len(short), len(cores), core_depth)
    warnings += _unfinished_warnings(recipe, interrupted, short)

    is_kept = totals.reached
    if recipe.short_cores == "keep":
        is_kept = is_kept | totals.index.isin(short)
    totals = totals[is_kept]
    if totals.empty:
        message = f"No core in {table.name} gives a stock.{id_note(table, recipe)}"
        raise InputError(" ".join([message, *warnings]))
    warnings += _approximations(totals, recipe)

    frame = _stock_frame(table, table.column(recipe.id), layers, totals)
    return Stocks(frame, int(totals.layers.min()), core_depth, tuple(warnings))


def _median_depth(layers: pd.DataFrame, counted_depth: float) -> float | None:
    """An open last layer tells only that its core goes below its top, which may be too little."""
    last_layers = layers.drop_duplicates("core", keep="last")
    least_depths = last_layers.top.where(last_layers.top > counted_depth)
    depths = last_layers.bottom.mask(np.isinf(last_layers.bottom), least_depths).dropna()
    if depths.empty:
        return None
    return round(float(depths.quantile(0.5, interpolation="lower")), 1)


def _goal(recipe: LabRecipe) -> str:
    if recipe.reference_mass:
        return f"the reference mass of {recipe.reference_mass:,.6g} t/ha"
    return f"{recipe.depth:g} cm"


def _require_enough_long_cores(
    table: Table, recipe: LabRecipe, short: int, cores: int, core_depth: float | None
) -> None:
    drops_half = recipe.short_cores == "drop" and short > 0 and short >= cores / 2
    if not (recipe.reference_mass and drops_half):
        return
    message = (
        f"{short:,} of the {cores:,} cores in {table.name} end above {_goal(recipe)}, and "
        "leaving them out would favour dense soil. Choose a lighter reference mass."
    )
    if core_depth is not None and core_depth <= recipe.depth:
        message += (
            f" These cores go no deeper than {core_depth:g} cm, and a loose soil holds the mass of "
            "a dense one only in a longer core. The lightest mass always fits, but a standard may "
            "not admit it, so take longer cores next time."
        )
    raise InputError(message, remedy="reference-mass")


def _unfinished_warnings(
    recipe: LabRecipe, interrupted: pd.Series, short: pd.Index
) -> Iterator[str]:
    goal = _goal(recipe)
    if len(interrupted):
        rows = ", ".join(map(str, interrupted.index[:20]))
        yield (
            f"Left out, for a missing or faulty value above {goal}: core {quoted(interrupted)} "
            f"(row {rows})."
        )
    if len(short) == 0:
        return
    if recipe.short_cores == "keep":
        yield f"Core {quoted(short)} ends above {goal}, and counts no carbon below."
        return
    warning = (
        f"Left out, for ending above {goal}: core {quoted(short)}. "
        "If it ended on rock, keep short cores, or the mean will be too high."
    )
    if recipe.reference_mass:
        warning += " If its soil is only loose, leaving it out favours dense soil."
    yield warning


def _approximations(totals: pd.DataFrame, recipe: LabRecipe) -> Iterator[str]:
    open_cores = totals.index[totals.is_open]
    if len(open_cores):
        yield (
            f"The last layer of core {quoted(open_cores)} has no stated bottom. Its values were "
            "taken to hold all the way down, which overstates a stock that falls with depth."
        )
    unlayered = totals.index[totals.layers == 1]
    if recipe.reference_mass and len(unlayered):
        yield (
            "One layer cannot support equivalent soil mass: it only scales the stock, as if "
            f"carbon were the same at all depths. That concerns {counted(len(unlayered), 'core')} "
            f"({listing(unlayered, most=8)}). Sample two depth increments or more."
        )


def _soil_mass(layers: pd.DataFrame, bottom: pd.Series) -> pd.Series:
    """100 · density · thickness · (1 - coarse share), in t/ha, since 1 g/cm² is 100 t/ha."""
    thickness = (bottom - layers.top).clip(lower=0)
    return 100 * layers.density * thickness * (1 - layers.coarse)


def _to_depth(layers: pd.DataFrame, depth: float) -> pd.DataFrame:
    """Each core's `_CoreTotal`. A layer that crosses the depth counts in proportion."""
    mass = _soil_mass(layers, layers.bottom.clip(upper=depth))
    is_open = np.isinf(layers.bottom) & (layers.top < depth - TOUCHING)
    layers = layers.assign(mass=mass, stock=mass * layers.carbon, is_open=is_open)
    cores = layers.groupby("core", sort=False)
    totals = cores[["stock", "mass"]].sum()
    totals["layers"] = cores.size()
    totals["is_open"] = cores.is_open.any()
    totals["reached"] = cores.bottom.max() >= (1 - _DEPTH_ROUNDING) * depth
    return totals


def _at_mass(layers: pd.DataFrame, reference_mass: float) -> pd.DataFrame:
    """Each core's `_CoreTotal`, at equivalent soil mass."""
    layers = layers.assign(mass=_soil_mass(layers, layers.bottom))
    cores = layers[layers.mass > 1e-6].groupby("core", sort=False)
    totals = {name: _core_at_mass(core, reference_mass) for name, core in cores}
    frame = pd.DataFrame.from_dict(totals, orient="index", columns=list(_CoreTotal._fields))
    return frame.astype({"reached": bool, "is_open": bool})


def _core_at_mass(core: pd.DataFrame, reference_mass: float) -> _CoreTotal:
    """The stock is C(M), where C is a monotone cubic spline of cumulative carbon on soil mass.

    The spline is never extrapolated. An open last layer has no mass of its own, so it continues
    the curve in a straight line.
    """
    from scipy.interpolate import PchipInterpolator  # slow to import

    closed = core[np.isfinite(core.mass)]
    cumulative_mass = np.cumsum([0, *closed.mass])
    cumulative_carbon = np.cumsum([0, *(closed.mass * closed.carbon)])
    mass = min(reference_mass, cumulative_mass[-1])
    stock = 0.0
    if len(closed):
        stock = float(PchipInterpolator(cumulative_mass, cumulative_carbon)(mass))

    reached = mass >= reference_mass - _MASS_ROUNDING
    last_layer = core.iloc[-1]
    if reached or not np.isinf(last_layer.mass):
        return _CoreTotal(stock, mass, len(core), is_open=False, reached=reached)
    stock += (reference_mass - mass) * last_layer.carbon
    return _CoreTotal(stock, reference_mass, len(core), is_open=True, reached=True)


def _stock_frame(
    table: Table, id_column: str, layers: pd.DataFrame, totals: pd.DataFrame
) -> pd.DataFrame:
    frame = _core_columns(table, layers.core).drop(columns=id_column, errors="ignore")
    frame = frame.loc[totals.index]
    clashing = [name for name in frame.columns if key(name) in (STOCK, SOIL_MASS)]
    frame = frame.rename(columns={name: f"lab_{name}" for name in clashing})
    frame.insert(0, STOCK, totals.stock.round(9))
    frame[SOIL_MASS] = totals.mass.round(6)
    first_rows = layers.index.to_series().groupby(layers.core).min()[totals.index]
    return frame.rename_axis(id_column).reset_index().set_axis(first_rows.to_numpy())


def _core_columns(table: Table, cores: pd.Series) -> pd.DataFrame:
    """The columns that never vary within a core, such as its stratum, with a row for each core."""
    cells = table.cells.loc[cores.index].replace("", np.nan)
    for name in set(cells.columns) - set(table.numeric_columns):
        cells[name] = cells[name].mask(cells[name].notna(), respelled(cells[name].fillna("")))
    by_core = cells.groupby(cores, sort=False)
    first_layers = cells.loc[cores.drop_duplicates().index]

    constant = []
    for name in cells.columns[by_core.nunique().max() == 1]:
        # A value that only some layers have belongs to them, unless it is always on the first.
        cores_with_value = (by_core[name].count() > 0).sum()
        if first_layers[name].count() == cores_with_value:
            constant.append(name)
    for name in set(constant) & set(table.numeric_columns):
        cells[name] = _plain_numbers(table, name, cells[name])
    return cells[constant].groupby(cores, sort=False).first().fillna("")


def _plain_numbers(table: Table, column: str, texts: pd.Series) -> pd.Series:
    """The texts with each number written in one way, whatever its decimal mark was."""
    try:
        numbers = table.numbers(column)[texts.index]
    except InputError:
        return texts
    has_marks = texts.str.contains("[^0-9]") & numbers.notna()
    return texts.mask(has_marks, numbers[has_marks].map(spelled).astype("str"))
