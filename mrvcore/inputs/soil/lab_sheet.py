"""Lab sheets: the layers of each core, checked and in common units."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore.errors import Doubt, InputError, require_between, require_choice
from mrvcore.inputs.soil import depths
from mrvcore.inputs.soil.columns import DEPTH_LAYOUTS, rivals
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.headings import names_carbon
from mrvcore.inputs.tables.keys import key_columns, with_keys
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.replicates import differing_place, require_replicates
from mrvcore.inputs.tables.spares import without_unused_spares
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import names_mass, read_unit
from mrvcore.wording import counted, listing, quoted

CARBON_UNITS = ("percent", "g/kg")
DEPTH_ROLES = ("top", "bottom", "middle", "thickness", "depths")
COLUMN_ROLES = ("id", *DEPTH_ROLES, "carbon", "density", "coarse")
FAULTS = ("refuse", "drop")
SHORT_CORES = ("drop", "keep")
BLANK_COARSE = ("zero", "missing")
REFERENCE_CORES = ("lightest", "heaviest")
_DENSEST = 2.65  # g/cm³: solid quartz
_PEAT_CARBON = (
    0.15  # a soil with this share of carbon is hardly ever as dense as the next line says
)
_MINERAL_DENSITY = 0.9  # g/cm³
TOUCHING = 1e-6  # cm; layers that are closer than this have no gap between them


@dataclass(frozen=True, kw_only=True)
class LabRecipe:
    """Which columns of a lab sheet hold what, and the stock that is wanted.

    A column's heading may state another unit than the one noted here.
    """

    id: str  # a column, or a key of several
    top: str | None = None  # cm
    bottom: str | None = None  # alone, it means layers that follow each other from the surface
    middle: str | None = None  # with the thickness, in place of top and bottom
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
    blank_coarse: str | None = None  # one of BLANK_COARSE; asked about if it is in doubt
    average_replicates: bool = False  # a layer may have several rows

    def __post_init__(self) -> None:
        require_choice("The carbon unit", self.carbon_unit or "percent", CARBON_UNITS)
        require_choice("What to do with faulty cores", self.faulty_cores, FAULTS)
        require_choice("What to do with short cores", self.short_cores, SHORT_CORES)
        require_between("The depth in cm", self.depth, 0.1, 10_000)
        if self.reference_mass not in (None, *REFERENCE_CORES):
            require_between("The reference mass in t/ha", self.reference_mass, 1, 1e7)
        require_choice("What a blank for stones means", self.blank_coarse or "zero", BLANK_COARSE)
        if self.blank_coarse and not self.coarse:
            raise InputError("Blank stones need the column of stones.", remedy="coarse")
        if self.depth_layout is None:
            raise InputError(
                "Give the depths as a top column with a bottom or a thickness, as a middle with a "
                "thickness, as a bottom alone, or as one column of labels."
            )

    @property
    def depth_layout(self) -> str | None:
        """Which of `DEPTH_LAYOUTS` the columns of depths make."""
        depth_roles = tuple(role for role in DEPTH_ROLES if getattr(self, role))
        for layout, roles in DEPTH_LAYOUTS.items():
            if roles == depth_roles:
                return layout
        return None

    @property
    def columns(self) -> list[str]:
        """The names of the columns that are read."""
        names = [getattr(self, role) for role in COLUMN_ROLES]
        return [name for name in names if name]

    def table(self, source: Source) -> Table:
        return with_keys(source.table(key_columns(self.columns)), [self.id])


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
    layers["coarse"] = 0.0
    if recipe.coarse:
        layers["coarse"] = _coarse(table, recipe.coarse)
        layers["coarse"] = _with_blanks_settled(table, recipe, layers)

    nameless = layers.index[layers.core.isna()]
    omissions = [*table.omissions, *table.gaps(recipe.id, nameless)]
    layers = layers.drop(nameless)
    layers["order"] = pd.factorize(layers.core)[0]
    layers = layers.sort_values(["order", "top"])
    replicate_notes: list[str] = []
    if recipe.average_replicates:
        layers, replicate_notes = _averaged(table, layers)
    _require_distinct_cores(table, recipe, layers)

    layers, litter_warnings = _without_litter(table, layers)
    unit_warnings = list(_unit_warnings(table, recipe, layers))
    warnings = [*map(str, omissions), *table.warnings, *litter_warnings, *unit_warnings]
    warnings += replicate_notes
    warnings += _peat_warnings(table, layers)
    warnings += _unused_column_warnings(table, recipe)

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
        if layers.duplicated(["core", "top", "bottom"]).any():
            message += " If a layer was measured twice, average the replicates."
        raise InputError(" ".join([message, *unit_warnings]), remedy="faulty-cores")
    warnings.append(f"Left out of {table.name}: core {named}.")
    return layers[~layers.core.isin(faulty_cores)], warnings


def _depths(table: Table, recipe: LabRecipe) -> pd.DataFrame:
    if recipe.top and recipe.bottom:
        return depths.between_columns(table, recipe.top, recipe.bottom, thickness=False)
    if recipe.top and recipe.thickness:
        return depths.between_columns(table, recipe.top, recipe.thickness, thickness=True)
    if recipe.middle and recipe.thickness:
        return depths.around_middles(table, recipe.middle, recipe.thickness)
    if recipe.bottom:
        return depths.from_bottoms(table, recipe.bottom, table.labels(recipe.id))
    return depths.from_labels(table, recipe.depths or "")


def _core_names(names: pd.Series, layers: pd.DataFrame) -> pd.Series:
    """A core is often named on its first layer only. A layer that continues it takes its name."""
    continues_core = names.isna() & np.isclose(layers.top, layers.bottom.shift())
    filled = names.fillna("").mask(continues_core).ffill()
    return filled.replace("", np.nan)


def _averaged(table: Table, layers: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Each layer's mean carbon, density and stones, in its first row."""
    same_layer = ["core", "top", "bottom"]
    placed = layers.dropna(subset=same_layer)
    repeated = placed[placed.duplicated(same_layer, keep=False)]
    if repeated.empty:
        return layers, [f"No layer of {table.name} has several rows, so nothing was averaged."]
    groups = repeated.groupby(same_layer)
    require_replicates(table, groups.ngroup())
    measured = ["carbon", "density", "coarse"]
    layers = layers.copy()
    layers.loc[repeated.index, measured] = groups[measured].transform("mean")
    note = (
        f"In {table.name}, {len(repeated):,} rows were averaged into "
        f"{counted(groups.ngroups, 'layer')} of core {quoted(repeated.core.unique())}."
    )
    return layers.drop(repeated.index[repeated.duplicated(same_layer)]), [note]


def _require_distinct_cores(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> None:
    placed = layers.dropna(subset="top")
    repeated = placed[placed.duplicated(["core", "top"], keep=False)]
    groups = repeated.groupby(["core", "top"])
    if len(repeated) - groups.ngroups <= max(len(layers) / 3, 2):
        return
    message = (
        f"Many cores of {table.name} have the same layer more than once, so the layers overlap."
    )
    place = differing_place(table, groups.ngroup())
    if place:
        raise InputError(
            f"{message} They differ in {quoted([place])}: name the cores by both, with "
            f"--id {shlex.quote(place)} --id {shlex.quote(recipe.id)}.",
            remedy="id",
        )
    raise InputError(
        f"{message} If it holds several campaigns, select the rows of one. If they are lab "
        "replicates, average them.",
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


def _with_blanks_settled(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> pd.Series:
    """Labs often leave the stones blank where there are none, and then never write a zero."""
    column = table.column(recipe.coarse or "")
    is_blank = (table.cells[column] == "") & layers.carbon.notna() & layers.density.notna()
    if column in table.borrowed:  # a layer with no match in the joined table is not blank there
        is_blank &= layers.index.isin(table.borrowed[column].rows.index)
    if recipe.blank_coarse == "zero":
        return layers.coarse.mask(is_blank, 0)
    counted_blanks = layers.index[is_blank & (layers.top >= 0) & (layers.top < recipe.depth)]
    if recipe.blank_coarse is None and len(counted_blanks) and not (layers.coarse == 0).any():
        rows = listing(counted_blanks, most=8)
        raise InputError(
            f"{quoted([column])} of {table.name} is blank in row {rows}, and "
            "nowhere zero. Does a blank mean no stones, or a missing value?",
            remedy="blank-coarse",
        )
    return layers.coarse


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


def _peat_warnings(table: Table, layers: pd.DataFrame) -> Iterator[str]:
    doubtful = layers[(layers.carbon >= _PEAT_CARBON) & (layers.density >= _MINERAL_DENSITY)]
    if len(doubtful):
        yield (
            f"In {table.name}, core {quoted(doubtful.core.unique())} has the carbon of peat with "
            f"the bulk density of a mineral soil (row {listing(doubtful.index, most=8)}). Peat is "
            "far lighter, so that stock may be several times too high. Check both values."
        )


def _unused_column_warnings(table: Table, recipe: LabRecipe) -> Iterator[str]:
    """Warn of columns that would change the stocks, and were not named."""
    if recipe.coarse is None:
        stones = [name for name in rivals(table, "coarse") if table.cells[name].nunique() > 1]
        if stones:
            yield Doubt(
                f"{quoted(stones)} of {table.name} was not used, so no stones were taken out. "
                "That is right only if the density is the fine earth's mass over the whole volume.",
                "coarse",
            )
    if recipe.depth_layout == "bottom-only" and rivals(table, "top"):
        yield Doubt(
            f"{quoted(rivals(table, 'top'))} of {table.name} was not used. Each layer was taken "
            "to begin where the one above ends.",
            "top",
        )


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

    for column in (getattr(recipe, role) for role in DEPTH_ROLES):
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
