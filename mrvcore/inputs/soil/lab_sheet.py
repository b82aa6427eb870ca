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
COLUMN_ROLES = ("id", "top", "bottom", "thickness", "depths", "carbon", "density", "coarse")
FAULTS = ("refuse", "drop")
SHORT_CORES = ("drop", "keep")
REFERENCE_CORES = ("lightest", "heaviest")
_DENSEST = 2.65  # g/cm³: solid quartz
TOUCHING = 1e-6  # cm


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
        lower = [self.bottom, self.thickness, self.depths]
        if sum(map(bool, lower)) != 1 or bool(self.top) == bool(self.depths):
            raise InputError(
                "Give the depths as a top column with a bottom or a thickness, or as one of labels."
            )

    @property
    def columns(self) -> list[str]:
        return [name for role in COLUMN_ROLES if (name := getattr(self, role))]

    def table(self, source: Source) -> Table:
        return source.table(self.columns)


def read_layers(table: Table, recipe: LabRecipe) -> tuple[pd.DataFrame, list[str]]:
    """The layers by core and depth, with `carbon` and `coarse` as shares; and the warnings."""
    table = without_unused_spares(table, recipe.carbon, recipe.id)
    layers = _depths(table, recipe).assign(
        core=table.labels(recipe.id),
        carbon=_carbon(table, recipe),
        density=quantities.quantity(table, recipe.density, "density"),
        coarse=_coarse(table, recipe.coarse) if recipe.coarse else 0.0,
    )
    # A core is often named on its first layer only.
    continues = layers.core.isna() & np.isclose(layers.top, layers.bottom.shift())
    layers["core"] = layers.core.fillna("").mask(continues).ffill().replace("", np.nan)
    omissions = [*table.omissions, *table.gaps(recipe.id, layers.index[layers.core.isna()])]
    layers = layers.dropna(subset="core")
    layers = layers.assign(order=pd.factorize(layers.core)[0]).sort_values(["order", "top"])

    if layers.dropna(subset="top").duplicated(["core", "top"]).sum() > max(len(layers) / 3, 2):
        raise InputError(
            f"Many cores of {table.name} have the same layer more than once, so the layers "
            "overlap. If it holds several campaigns, select the rows of one.",
            remedy="where",
        )
    layers, litter = _without_litter(table, layers)
    doubts = list(_unit_doubts(table, recipe, layers))
    warnings = [*map(str, omissions), *table.doubts, *litter, *doubts]
    above = layers.groupby("order").bottom.shift(fill_value=0)
    faults = _faults(layers, layers.top - above)
    layers["sound"] = (faults == "") & ((layers.top - above).abs() <= TOUCHING)
    # What lies wholly below the chosen depth does no harm.
    faults = faults[(faults != "") & ~(np.minimum(layers.top, above) >= recipe.depth - TOUCHING)]
    if len(faults):
        cores = layers.core[faults.index]
        first = cores.drop_duplicates().index
        named = listing(f"{quoted([cores[row]])} has {faults[row]} (row {row})" for row in first)
        if recipe.faulty_cores == "refuse":
            message = f"In {table.name}, core {named}. Correct the sheet, or drop such cores."
            raise InputError(" ".join([message, *doubts]), remedy="faulty-cores")
        warnings.append(f"Left out of {table.name}: core {named}.")
        layers = layers[~layers.core.isin(cores)]
    return layers, warnings


def _depths(table: Table, recipe: LabRecipe) -> pd.DataFrame:
    if recipe.top and (lower := recipe.bottom or recipe.thickness):
        return depths.between_columns(table, recipe.top, lower, thickness=not recipe.bottom)
    return depths.from_labels(table, recipe.depths or "")


def _carbon(table: Table, recipe: LabRecipe) -> pd.Series:
    share = quantities.carbon_share(table, recipe.carbon, recipe.organic_matter_factor)
    declared = read_unit(recipe.carbon_unit) if recipe.carbon_unit else None
    if not (declared or quantities.stated_unit(table, recipe.carbon)):
        message = f"Is {quoted([recipe.carbon])} of {table.name} in percent or in g/kg?"
        raise InputError(message, remedy="carbon-unit")
    return quantities.quantity(table, recipe.carbon, "content", declared) / 100 * share


def _coarse(table: Table, column: str) -> pd.Series:
    unit = quantities.unit_of(table, column, "content")
    if unit.basis == "mass" or names_mass(table.column(column)):
        raise InputError(
            f"{quoted([table.column(column)])} of {table.name} is by mass, and the stock needs "
            "coarse fragments by volume. Convert it, or leave it out and give the fine earth's "
            "mass over the whole volume as the density."
        )
    return table.numbers(column) * unit.factor / 100


def _without_litter(table: Table, layers: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    litter = (layers.top < 0) & (layers.bottom <= 0) & (layers.top < layers.bottom)
    if not litter.any():
        return layers, []
    return layers[~litter], [
        f"Litter above the surface is not counted: {counted(litter.sum(), 'layer')} of "
        f"{table.name} (row {listing(layers.index[litter], most=8)})."
    ]


def _faults(layers: pd.DataFrame, step: pd.Series) -> pd.Series:
    # A layer with no depth may be the very one that fills a gap.
    placed = layers[["top", "bottom"]].notna().all(axis=1).groupby(layers.order).transform("all")
    tests = {
        "a layer that crosses the surface": layers.top < 0,
        "a layer whose bottom is not below its top": layers.bottom <= layers.top,
        "a gap above a layer": placed & (step > TOUCHING),
        "layers that overlap": step < -TOUCHING,
        "an impossible carbon content": (layers.carbon < 0) | (layers.carbon > 1),
        "an impossible bulk density": (layers.density <= 0) | (layers.density > _DENSEST),
        "impossible coarse fragments": (layers.coarse < 0) | (layers.coarse > 1),
    }
    return pd.Series(np.select(list(tests.values()), list(tests), ""), index=layers.index)


def _unit_doubts(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> Iterator[str]:
    topsoil = layers[layers.top == 0]
    carbon = topsoil.carbon.dropna().median() * 100 if topsoil.carbon.notna().any() else 1
    typical = f"Typical topsoil carbon here is {carbon:.2g} %"
    stated = quantities.stated_unit(table, recipe.carbon)
    in_percent = (stated or read_unit(recipe.carbon_unit or "%")).factor == 1
    if carbon > 10 and in_percent:
        yield f"{typical}, as in peat. Is the unit of {recipe.carbon} g/kg?"
    elif carbon < 0.4 and not in_percent:
        yield f"{typical}, as in a desert. Is the unit of {recipe.carbon} percent?"
    elif carbon < 0.1:
        yield f"{typical}. Does {recipe.carbon} hold fractions? If so, head it '(fraction)'."
    if not (recipe.organic_matter_factor or names_carbon(table.column(recipe.carbon))):
        yield (
            f"{quoted([table.column(recipe.carbon)])} was read as organic carbon, though its name "
            "does not say so. If it is organic matter, give its factor."
        )
    if (layers.density > 100).any():
        yield f"{recipe.density} is not in g/cm³. If it is in kg/m³, say so in its heading."
    if 0 < layers.coarse.max() < 0.01:
        yield f"{recipe.coarse} stays below 1 %. If it holds fractions, head it '(fraction)'."
    if layers.bottom.max() <= 3 or topsoil.bottom.min() >= 100:
        yield "The depths look like metres or millimetres. State their unit in their headings."
    assumed = {recipe.carbon: recipe.carbon_unit or "", recipe.density: "g/cm³", recipe.coarse: "%"}
    for column in recipe.columns[1:]:
        yield from quantities.unread_units(table, column, assumed.get(column, "cm"))
        yield from table.replacements(column) if column in assumed else ()
