"""Lab sheets: the layers of each core, checked and in common units."""

import shlex

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import is_value
from mrvcore.inputs.soil import depths, plausibility
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.keys import key_columns, partial_keys
from mrvcore.inputs.tables.replicates import require_replicates, separating_column
from mrvcore.inputs.tables.spares import without_unused_spares
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import names_mass, read_unit
from mrvcore.wording import counted, listing, quoted

TOUCHING = 1e-6  # cm; layers that are closer than this have no gap between them
_LEAST_CONTINUING = 1 / 3  # of the layers; in cores of two, half begin where another ends
_LEAST_KG_PER_M3 = 20  # lighter than any peat
_TYPICAL_KG_PER_M3 = 300  # no soil is so dense in cg/cm³ or lb/ft³


def read_layers(table: Table, recipe: LabRecipe) -> tuple[pd.DataFrame, list[str]]:
    """The layers by core and depth, and the warnings about them.

    A layer has its `core`, that core's `order` in the sheet, `top` and `bottom` in cm, `density`
    in g/cm³, and `carbon` and `coarse` as shares. It is `sound` if it has no fault and touches the
    layer above.
    """
    table = without_unused_spares(table, recipe.carbon, recipe.id)
    layers = _depths(table, recipe)
    layers["core"] = _core_names(table, recipe, layers)
    if recipe.reference_mass is None:
        table = _without_deep_words(table, recipe, layers.top >= recipe.depth - TOUCHING)
    layers["carbon"] = _carbon(table, recipe)
    layers["density"], density_warnings = _density(table, recipe.density)
    layers["coarse"] = 0.0
    if recipe.coarse:
        layers["coarse"] = _coarse(table, recipe.coarse)
        layers["coarse"] = _with_blanks_settled(table, recipe, layers)

    nameless = layers.index[layers.core.isna()]
    omissions = [*table.omissions, *table.gaps(recipe.id, nameless)]
    layers = layers.drop(nameless)
    layers["order"] = pd.factorize(layers.core)[0]
    layers = layers.sort_values(["order", "top"])
    core_warnings = list(plausibility.merged_core_warnings(table, recipe, layers.core))
    replicate_notes: list[str] = []
    if recipe.average_replicates:
        layers, replicate_notes = _averaged(table, layers)
    _require_distinct_cores(table, recipe, layers)

    layers, litter_warnings = _without_litter(table, layers)
    unit_warnings = list(plausibility.unit_warnings(table, recipe, layers))
    warnings = [*map(str, omissions), *table.warnings, *litter_warnings, *unit_warnings]
    warnings += density_warnings + core_warnings + replicate_notes + _order_notes(table, recipe)
    warnings += plausibility.layer_warnings(table, recipe, layers)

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
    core_faults = [
        f"{quoted([core])} has {faults[row]} (row {row})" for row, core in faulty_cores.items()
    ]
    if len(faulty_cores) > layers.core.nunique() / 2:
        _require_fitting_units(table, recipe, f"core {listing(core_faults, most=2)}")
    named = listing(core_faults)
    if recipe.faulty_cores == "refuse":
        _require_id_of_cores(table, recipe, layers)
        message = f"In {table.name}, core {named}. Correct the sheet, or drop such cores."
        if layers.duplicated(["core", "top", "bottom"]).any():
            message += " If a layer was measured twice, average the replicates."
        message += id_note(table, recipe)
        raise InputError(" ".join([message, *core_warnings, *unit_warnings]), remedy="faulty-cores")
    warnings.append(f"Left out of {table.name}: core {named}.")
    return layers[~layers.core.isin(faulty_cores)], warnings


def id_note(table: Table, recipe: LabRecipe) -> str:
    """A sentence to add to a refusal about cores, since the user may not have chosen their id."""
    if table.labels(recipe.id).nunique() < 2:
        return ""
    return f" The cores were told apart by {quoted([recipe.id])}."


def _require_id_of_cores(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> None:
    """A row's or a sample's number parts the layers that belong together."""
    continues_another = layers.top.isin(layers.bottom)
    if layers.core.is_unique and continues_another.mean() >= _LEAST_CONTINUING:
        raise InputError(
            f"{quoted([recipe.id])} of {table.name} gives each layer a name of its own, so it is "
            "no id of cores. Name the column, or the columns, that a core's layers have in common.",
            remedy="id",
        )


def _column_pair(recipe: LabRecipe) -> depths.ColumnPair | None:
    first = recipe.top or recipe.middle
    second = recipe.bottom or recipe.thickness
    if first and second and recipe.depth_layout:
        return depths.ColumnPair(recipe.depth_layout, first, second)
    return None


def _require_fitting_units(table: Table, recipe: LabRecipe, fault: str) -> None:
    """Faults that another unit of depth would mend are not those of single cores."""
    pair = _column_pair(recipe)
    advice = depths.unit_advice(table, pair) if pair else None
    if advice:
        raise InputError(f"In {table.name}, {fault}. {advice}")


def require_one_core(table: Table, recipe: LabRecipe) -> None:
    """Refuse a sheet with no names of cores, unless each of its layers lies below the last."""
    if recipe.depth_layout == "thickness-only":
        raise InputError(
            f"Thicknesses alone do not show where a core of {table.name} ends, so a lab sheet also "
            "needs --id: the column that names each layer's core."
        )
    layers = _depths(table, recipe).dropna().sort_values("top")
    if recipe.average_replicates:
        layers = layers.drop_duplicates()
    overlaps = layers.top < layers.bottom.shift() - TOUCHING
    # Bottoms alone always stack once they are sorted, so their order in the sheet has to tell.
    starts_anew = recipe.depth_layout == "bottom-only" and not layers.index.is_monotonic_increasing
    if overlaps.any() or starts_anew:
        raise InputError(
            f"The layers of {table.name} do not stack into one core, so a lab sheet also needs "
            "--id: the column that names each layer's core."
        )


def _depths(table: Table, recipe: LabRecipe) -> pd.DataFrame:
    pair = _column_pair(recipe)
    if pair:
        return depths.from_pair(table, pair)
    if recipe.bottom:
        return depths.from_bottoms(table, recipe.bottom, table.labels(recipe.id))
    if recipe.thickness:
        return depths.from_thicknesses(table, recipe.thickness, table.labels(recipe.id))
    return depths.from_labels(table, recipe.depths or "", needed_depth=recipe.depth)


def _order_notes(table: Table, recipe: LabRecipe) -> list[str]:
    if recipe.depth_layout != "thickness-only":
        return []
    return [
        f"Only the layers' thickness was given, so each core's rows in {table.name} were taken to "
        "follow each other from 0 cm down, in their order and with no gaps."
    ]


def _without_deep_words(table: Table, recipe: LabRecipe, is_deep: pd.Series) -> Table:
    """Below the stock's depth, a cell such as "nd" or "<0.1" is only a missing value."""
    for name in filter(None, (recipe.carbon, recipe.density, recipe.coarse)):
        try:
            table.numbers(name)
        except InputError:
            texts = table.cells[table.column(name)]
            table = table.with_texts(name, texts.mask(is_deep & ~texts.map(is_value), ""))
    return table


def _ids(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> pd.Series:
    """Rows that lack a part of their id keep the rest of it, if they stack into one whole core."""
    ids = table.labels(recipe.id)
    if recipe.id not in table.key_names or not ids.hasnans:
        return ids
    partial_ids = partial_keys(table, recipe.id)
    partial = layers.loc[partial_ids.index].assign(core=partial_ids).sort_values("top")
    bottom_above = partial.groupby("core").bottom.shift(fill_value=0)
    touches = (partial.top - bottom_above).abs() <= TOUCHING
    is_whole_core = touches.groupby(partial.core).transform("all")
    return ids.fillna(partial.core[is_whole_core])


def _core_names(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> pd.Series:
    """A core is often named on its first layer only. A layer that continues it takes its name."""
    names = _ids(table, recipe, layers)
    continues_core = names.isna() & np.isclose(layers.top, layers.bottom.shift())
    if recipe.id in table.key_names:
        for part in map(table.labels, key_columns([recipe.id])):
            continues_core &= part.isna() | (part == part.ffill().shift())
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
    notes = [note, *plausibility.replicate_warnings(table, groups.ngroup())]
    return layers.drop(repeated.index[repeated.duplicated(same_layer)]), notes


def _require_distinct_cores(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> None:
    placed = layers.dropna(subset="top")
    repeated = placed[placed.duplicated(["core", "top"], keep=False)]
    groups = repeated.groupby(["core", "top"])
    if len(repeated) - groups.ngroups <= max(len(layers) / 3, 2):
        return
    message = (
        f"Many cores of {table.name} have the same layer more than once, so the layers overlap."
        f"{id_note(table, recipe)}"
    )
    place = separating_column(table, groups.ngroup())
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


def _density(table: Table, column: str) -> tuple[pd.Series, list[str]]:
    """Bulk density in g/cm³. Densities such as 1,300 that state no unit can only be in kg/m³."""
    density = quantities.quantity(table, column, "density")
    fits_only_kg_per_m3 = density.min() > _LEAST_KG_PER_M3 and density.median() > _TYPICAL_KG_PER_M3
    if quantities.stated_unit(table, column) or not fits_only_kg_per_m3:
        return density, []
    warning = (
        f"{quoted([table.column(column)])} of {table.name} states no unit, and is typically "
        f"{density.median():,.0f}. It was read as kg/m³."
    )
    return density / 1000, [warning]


def _coarse(table: Table, column: str) -> pd.Series:
    """Coarse fragments, as a share of the volume."""
    unit = quantities.unit_of(table, column, "content")
    if unit.basis == "mass" or names_mass(table.column(column)):
        raise InputError(
            f"{quoted([table.column(column)])} of {table.name} is by mass, and the stock needs "
            "coarse fragments by volume. Convert it, or leave it out and give the fine earth's "
            "mass over the whole volume as the density. A command leaves it out if all other "
            "columns are named."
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
    is_too_dense = layers.density > plausibility.DENSEST
    tests = {
        "a layer that crosses the surface": layers.top < 0,
        "a layer whose bottom is not below its top": layers.bottom <= layers.top,
        "a gap above a layer": core_has_depths & (gap > TOUCHING),
        "layers that overlap": gap < -TOUCHING,
        "an impossible carbon content": (layers.carbon < 0) | (layers.carbon > 1),
        "an impossible bulk density": (layers.density <= 0) | is_too_dense,
        "impossible coarse fragments": (layers.coarse < 0) | (layers.coarse > 1),
    }
    return pd.Series(np.select(list(tests.values()), list(tests), ""), index=layers.index)
