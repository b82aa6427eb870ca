"""Lab sheets: the layers of each core, checked and in common units."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore.errors import InputError, require_between, require_choice
from mrvcore.inputs.soil import depths
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.headings import names_carbon
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.spares import without_unused_spares
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import names_mass, read_unit
from mrvcore.wording import counted, listing, quoted

CARBON_UNITS = ("percent", "g/kg")
_DEPTH_ROLES = ("top", "bottom", "thickness", "depths")
COLUMN_ROLES = ("id", *_DEPTH_ROLES, "carbon", "density", "coarse")
FAULTS = ("refuse", "drop")
SHORT_CORES = ("drop", "keep")
REFERENCE_CORES = ("lightest", "heaviest")
_DENSEST = 2.65  # g/cm³: solid quartz
TOUCHING = 1e-6  # cm; layers that are closer than this have no gap between them


@dataclass(frozen=True, kw_only=True)
class LabRecipe:
    """Which columns of a lab sheet hold what, and the stock that is wanted.

    A column's heading may state another unit than the one noted here.
    """

    id: str
    top: str | None = None  # cm
    bottom: str | None = None
    thickness: str | None = None  # in place of the bottom
    depths: str | None = None  # labels such as 0-10, in place of top and bottom
    carbon: str
    carbon_unit: str | None = None  # needed unless the heading states it
    organic_matter_factor: float | None = None  # if the column holds organic matter
    density: str  # g/cm³ of the fine earth
    coarse: str | None = None  # percent by volume
    depth: float  # cm
    reference_mass: float | str | None = None  # t/ha, or one of REFERENCE_CORES
    faulty_cores: str = "refuse"
    short_cores: str = "drop"

    def __post_init__(self) -> None:
        require_choice("The carbon unit", self.carbon_unit or "percent", CARBON_UNITS)
        require_choice("What to do with faulty cores", self.faulty_cores, FAULTS)
        require_choice("What to do with short cores", self.short_cores, SHORT_CORES)
        require_between("The depth in cm", self.depth, 0.1, 10_000)
        if self.reference_mass not in (None, *REFERENCE_CORES):
            require_between("The reference mass in t/ha", self.reference_mass, 1, 1e7)
        depth_roles = [role for role in _DEPTH_ROLES if getattr(self, role)]
        if depth_roles not in (["top", "bottom"], ["top", "thickness"], ["depths"]):
            raise InputError(
                "Give the depths as a top column with a bottom or a thickness, or as one of labels."
            )

    @property
    def columns(self) -> list[str]:
        """The names of the columns that are read."""
        names = [getattr(self, role) for role in COLUMN_ROLES]
        return [name for name in names if name]

    def table(self, source: Source) -> Table:
        return source.table(self.columns)


def read_layers(table: Table, recipe: LabRecipe) -> tuple[pd.DataFrame, list[str]]:
    """The layers by core and depth, and the warnings about them.

    A layer has its `core`, that core's `order` in the sheet, `top` and `bottom` in cm, `density`
    in g/cm³, and `carbon` and `coarse` as shares. It is `sound` if it has no fault and touches the
    layer above.
    """
    table = without_unused_spares(table, recipe.carbon, recipe.id)
    layers = _depths(table, recipe)
    layers["core"] = _core_names(table.labels(recipe.id), layers)
    layers["carbon"] = _carbon(table, recipe)
    layers["density"] = quantities.quantity(table, recipe.density, "density")
    layers["coarse"] = _coarse(table, recipe.coarse) if recipe.coarse else 0.0

    nameless = layers.index[layers.core.isna()]
    omissions = [*table.omissions, *table.gaps(recipe.id, nameless)]
    layers = layers.drop(nameless)
    layers["order"] = pd.factorize(layers.core)[0]
    layers = layers.sort_values(["order", "top"])
    _require_one_campaign(table, layers)

    layers, litter_warnings = _without_litter(table, layers)
    unit_warnings = list(_unit_warnings(table, recipe, layers))
    warnings = [*map(str, omissions), *table.doubts, *litter_warnings, *unit_warnings]

    bottom_above = layers.groupby("order").bottom.shift(fill_value=0)
    gap = layers.top - bottom_above
    faults = _faults(layers, gap)
    layers["sound"] = (faults == "") & (gap.abs() <= TOUCHING)
    # A fault that lies wholly below the chosen depth does no harm.
    is_below = np.minimum(layers.top, bottom_above) >= recipe.depth - TOUCHING
    faults = faults[(faults != "") & ~is_below]
    if faults.empty:
        return layers, warnings

    faulty_cores = layers.core[faults.index].drop_duplicates()
    named = listing(
        f"{quoted([core])} has {faults[row]} (row {row})" for row, core in faulty_cores.items()
    )
    if recipe.faulty_cores == "refuse":
        message = f"In {table.name}, core {named}. Correct the sheet, or drop such cores."
        raise InputError(" ".join([message, *unit_warnings]), remedy="faulty-cores")
    warnings.append(f"Left out of {table.name}: core {named}.")
    return layers[~layers.core.isin(faulty_cores)], warnings


def _depths(table: Table, recipe: LabRecipe) -> pd.DataFrame:
    if recipe.top and recipe.bottom:
        return depths.between_columns(table, recipe.top, recipe.bottom, thickness=False)
    if recipe.top and recipe.thickness:
        return depths.between_columns(table, recipe.top, recipe.thickness, thickness=True)
    return depths.from_labels(table, recipe.depths or "")


def _core_names(names: pd.Series, layers: pd.DataFrame) -> pd.Series:
    """A core is often named on its first layer only. A layer that continues it takes its name."""
    continues_core = names.isna() & np.isclose(layers.top, layers.bottom.shift())
    filled = names.fillna("").mask(continues_core).ffill()
    return filled.replace("", np.nan)


def _require_one_campaign(table: Table, layers: pd.DataFrame) -> None:
    repeated_layers = layers.dropna(subset="top").duplicated(["core", "top"]).sum()
    if repeated_layers > max(len(layers) / 3, 2):
        raise InputError(
            f"Many cores of {table.name} have the same layer more than once, so the layers "
            "overlap. If it holds several campaigns, select the rows of one.",
            remedy="where",
        )


def _carbon(table: Table, recipe: LabRecipe) -> pd.Series:
    """Organic carbon, as a share of the fine earth's mass."""
    carbon_share = quantities.carbon_share(table, recipe.carbon, recipe.organic_matter_factor)
    declared = read_unit(recipe.carbon_unit) if recipe.carbon_unit else None
    if not (declared or quantities.stated_unit(table, recipe.carbon)):
        message = f"Is {quoted([recipe.carbon])} of {table.name} in percent or in g/kg?"
        raise InputError(message, remedy="carbon-unit")
    percent = quantities.quantity(table, recipe.carbon, "content", declared)
    return percent / 100 * carbon_share


def _coarse(table: Table, column: str) -> pd.Series:
    """Coarse fragments, as a share of the volume."""
    unit = quantities.unit_of(table, column, "content")
    if unit.basis == "mass" or names_mass(table.column(column)):
        raise InputError(
            f"{quoted([table.column(column)])} of {table.name} is by mass, and the stock needs "
            "coarse fragments by volume. Convert it, or leave it out and give the fine earth's "
            "mass over the whole volume as the density."
        )
    return table.numbers(column) * unit.factor / 100


def _without_litter(table: Table, layers: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    is_litter = (layers.top < layers.bottom) & (layers.bottom <= 0)
    if not is_litter.any():
        return layers, []
    warning = (
        f"Litter above the surface is not counted: {counted(is_litter.sum(), 'layer')} of "
        f"{table.name} (row {listing(layers.index[is_litter], most=8)})."
    )
    return layers[~is_litter], [warning]


def _faults(layers: pd.DataFrame, gap: pd.Series) -> pd.Series:
    """Each layer's first fault, or "". `gap` is the distance from the layer above, in cm."""
    has_depths = layers.top.notna() & layers.bottom.notna()
    # A layer with no depth may be the very one that fills a gap.
    core_has_depths = has_depths.groupby(layers.order).transform("all")
    tests = {
        "a layer that crosses the surface": layers.top < 0,
        "a layer whose bottom is not below its top": layers.bottom <= layers.top,
        "a gap above a layer": core_has_depths & (gap > TOUCHING),
        "layers that overlap": gap < -TOUCHING,
        "an impossible carbon content": (layers.carbon < 0) | (layers.carbon > 1),
        "an impossible bulk density": (layers.density <= 0) | (layers.density > _DENSEST),
        "impossible coarse fragments": (layers.coarse < 0) | (layers.coarse > 1),
    }
    return pd.Series(np.select(list(tests.values()), list(tests), ""), index=layers.index)


def _unit_warnings(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> Iterator[str]:
    """Warn of values and headings that suggest another unit than the one that was used."""
    topsoil = layers[layers.top == 0]
    yield from _carbon_warnings(table, recipe, topsoil.carbon.dropna())
    if (layers.density > 100).any():
        yield f"{recipe.density} is not in g/cm³. If it is in kg/m³, say so in its heading."
    if 0 < layers.coarse.max() < 0.01:
        yield f"{recipe.coarse} stays below 1 %. If it holds fractions, head it '(fraction)'."
    if layers.bottom.max() <= 3 or topsoil.bottom.min() >= 100:
        yield "The depths look like metres or millimetres. State their unit in their headings."

    for column in (recipe.top, recipe.bottom, recipe.thickness, recipe.depths):
        if column:
            yield from quantities.unread_units(table, column, "cm")
    assumed_units = {
        recipe.carbon: recipe.carbon_unit or "",
        recipe.density: "g/cm³",
        recipe.coarse: "%",
    }
    for column, unit in assumed_units.items():
        if column:
            yield from quantities.unread_units(table, column, unit)
            yield from table.replacements(column)


def _carbon_warnings(table: Table, recipe: LabRecipe, topsoil_carbon: pd.Series) -> Iterator[str]:
    if len(topsoil_carbon):
        percent = topsoil_carbon.median() * 100
        typical = f"Typical topsoil carbon here is {percent:.2g} %"
        unit = quantities.stated_unit(table, recipe.carbon) or read_unit(recipe.carbon_unit or "%")
        is_in_percent = unit.factor == 1
        if percent > 10 and is_in_percent:
            yield f"{typical}, as in peat. Is the unit of {recipe.carbon} g/kg?"
        elif percent < 0.4 and not is_in_percent:
            yield f"{typical}, as in a desert. Is the unit of {recipe.carbon} percent?"
        elif percent < 0.1:
            yield f"{typical}. Does {recipe.carbon} hold fractions? If so, head it '(fraction)'."

    heading = table.column(recipe.carbon)
    if not (recipe.organic_matter_factor or names_carbon(heading)):
        yield (
            f"{quoted([heading])} was read as organic carbon, though its name does not say so. "
            "If it is organic matter, give its factor."
        )
