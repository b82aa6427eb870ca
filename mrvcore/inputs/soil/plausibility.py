"""Warnings about a lab sheet whose values are possible, but unlikely for a soil."""

import re
from collections.abc import Iterator

import pandas as pd

from mrvcore.errors import Doubt
from mrvcore.inputs.cells import YEAR, as_words, label_keys, read_roughly
from mrvcore.inputs.soil.carbon_forms import inorganic_warnings
from mrvcore.inputs.soil.columns import DEPTH_ROLES, columns_about_stones, rivals
from mrvcore.inputs.soil.own_stocks import own_stock_warnings
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.headings import names_carbon
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.replicates import is_of_the_lab
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import read_unit
from mrvcore.wording import listing, quoted

DENSEST = 2.65  # g/cm³: solid quartz
_PEAT_CARBON = 0.15  # a soil with this share of carbon is hardly ever as dense as a mineral one
_MINERAL_DENSITY = 0.9  # g/cm³
_PEAT_DENSITY = 0.6  # g/cm³; a lighter soil is rich in carbon
_MOST_CARBON_DENSITY = 0.08  # g/cm³ in a typical topsoil, which is 240 t/ha in 30 cm
_LEAST_OF_USUAL_DENSITY = 1 / 8
_LAYERS_TRIED = 2000
_SAME_PLACE_DEGREES = 0.002
_SAME_PLACE_METRES = 200


def layer_warnings(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> Iterator[str]:
    counted = layers
    if recipe.reference_mass is None:
        counted = layers[layers.top < recipe.depth]
    yield from _unlikely_layers(table, counted)
    yield from inorganic_warnings(table, table.column(recipe.carbon))
    used = [table.column(name) for name in recipe.columns]
    own_stocks = own_stock_warnings(table, layers, used)
    yield from own_stocks
    settled = [warning.remedy for warning in own_stocks if isinstance(warning, Doubt)]
    yield from (doubt for doubt in _unused_columns(table, recipe) if doubt.remedy not in settled)
    density = table.column(recipe.density)
    if re.search(r"\b(wet|moist|fresh|particle|feucht\w*)\b", as_words(density)):
        yield f"{quoted([density])} was read as the dry bulk density, against what its name says."


def _usual_density(carbon: pd.Series) -> pd.Series:
    """1 / (m / 0.085 + (1 - m) / 2), in g/cm³, where m = 2 · carbon is the organic matter's share.

    Organic and mineral matter each fill their own volume (Morris et al. 2016, Earth's Future 4).
    """
    matter = (2 * carbon).clip(0, 1)
    return 1 / (matter / 0.085 + (1 - matter) / 2)


def _unlikely_layers(table: Table, layers: pd.DataFrame) -> Iterator[str]:
    is_dense_peat = (layers.carbon >= _PEAT_CARBON) & (layers.density >= _MINERAL_DENSITY)
    least_density = _LEAST_OF_USUAL_DENSITY * _usual_density(layers.carbon)
    is_too_light = (layers.density > 0) & (layers.density < least_density)
    has_no_carbon = (layers.carbon == 0) & (layers.coarse < 1)
    findings = [
        (
            is_dense_peat,
            "the carbon of peat with the bulk density of a mineral soil",
            "Peat is far lighter, so that stock may be several times too high. Check both values.",
        ),
        (
            is_too_light,
            "a bulk density far too low for its carbon",
            "Only peat and litter are so light. Check both values.",
        ),
        (has_no_carbon, "a layer with no carbon at all", "If 0 means missing, empty those cells."),
    ]
    for is_unlikely, finding, advice in findings:
        cores = layers.core[is_unlikely]
        if len(cores):
            yield (
                f"In {table.name}, core {quoted(cores.unique())} has {finding} "
                f"(row {listing(cores.index, most=8)}). {advice}"
            )


def _unused_columns(table: Table, recipe: LabRecipe) -> Iterator[Doubt]:
    """Warn of columns that would change the stocks, and were not named."""
    if recipe.coarse is None:
        used = {table.column(name) for name in recipe.columns}
        stones = [
            name
            for name in columns_about_stones(table)
            if name not in used and _has_stones(table, name)
        ]
        if stones:
            yield Doubt(
                f"{quoted(stones)} of {table.name} was not used, so no stones were taken out. "
                "That is right only if the density is the fine earth's mass over the whole volume.",
                "coarse",
            )
    if recipe.depth_layout in ("bottom-only", "thickness-only") and rivals(table, "top"):
        yield Doubt(
            f"{quoted(rivals(table, 'top'))} of {table.name} was not used. Each layer was taken "
            "to begin where the one above ends.",
            "top",
        )


def _has_stones(table: Table, column: str) -> bool:
    texts = table.cells[column].drop_duplicates()
    if column not in table.numeric_columns:  # classes, such as "few" and "many"
        return bool((texts != "").sum() > 1)
    return bool((read_roughly(texts) > 0).any())


# One core


def merged_core_warnings(table: Table, recipe: LabRecipe, cores: pd.Series) -> Iterator[str]:
    """Warn if rows with one name are of different farms, years or places. `cores` is sorted."""
    cores = cores.head(_LAYERS_TRIED)
    for column, is_merged in _differences_within(table, cores):
        if is_merged.any():
            yield Doubt(
                f"The rows of core {quoted(is_merged.index[is_merged])} in {table.name} differ in "
                f"{quoted([column])}, so they may be of different cores. If so, name the cores by "
                f"that column and {quoted([recipe.id])} together.",
                "id",
            )
            return


def replicate_warnings(table: Table, groups: pd.Series) -> Iterator[str]:
    """Warn of a code that tells averaged rows apart. `groups` numbers their layers."""
    groups = groups.head(_LAYERS_TRIED)
    largest_group = groups.value_counts().max()
    if groups.nunique() <= largest_group:
        return
    for column in table.numeric_columns:
        codes = table.cells.loc[groups.index, column]
        is_code = codes.nunique() <= largest_group and codes.str.isdigit().all()
        if is_code and not is_of_the_lab(column) and _differs_in_most(codes, groups):
            yield Doubt(
                f"The rows that were averaged differ in {quoted([column])} of {table.name}. If "
                "that tells years or places apart, they are no replicates: select the rows of "
                "one, or name the cores by it too.",
                "where",
            )


def _differs_in_most(codes: pd.Series, groups: pd.Series) -> bool:
    return bool((codes.groupby(groups).nunique() > 1).mean() > 0.5)


def _differences_within(table: Table, cores: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    """Each column that cannot vary within a core, and for each core whether it does."""
    cells = table.cells.loc[cores.index]
    for column in (*candidates(table, "farm"), *candidates(table, "site")):
        labels = label_keys(cells[column])
        names_layers = labels[labels != ""].is_unique and cores.nunique() > 1
        if not names_layers:
            yield column, labels.mask(labels == "").groupby(cores).nunique() > 1
    for column in candidates(table, "time"):
        if not is_of_the_lab(as_words(column).replace("date", "")):
            years = cells[column].str.extract(YEAR)[0]
            yield column, years.groupby(cores).nunique() > 1
    for column in (*candidates(table, "x")[:1], *candidates(table, "y")[:1]):
        by_core = pd.Series(read_roughly(cells[column]), cores.index).groupby(cores)
        is_in_degrees = column.lower().startswith("l")
        same_place = _SAME_PLACE_DEGREES if is_in_degrees else _SAME_PLACE_METRES
        yield column, by_core.max() - by_core.min() > same_place


# Units


def unit_warnings(table: Table, recipe: LabRecipe, layers: pd.DataFrame) -> Iterator[str]:
    """Warn of values and headings that suggest another unit than the one that was used."""
    topsoil = layers[layers.top == 0]
    yield from _carbon_unit_warnings(table, recipe, topsoil)
    carbon = table.column(recipe.carbon)
    if not (recipe.organic_matter_factor or names_carbon(carbon)):
        yield (
            f"{quoted([carbon])} was read as organic carbon, though its name does not say so. "
            "If it is organic matter, give its factor."
        )
    if (layers.density > 100).any():
        yield f"{recipe.density} is not in g/cm³. If it is in kg/m³, say so in its heading."
    if 0 < layers.coarse.max() < 0.01:
        yield f"{recipe.coarse} stays below 1 %. If it holds fractions, head it '(fraction)'."
    if layers.bottom.max() <= 3 or topsoil.bottom.min() >= 100:
        yield "The depths look like metres or millimetres. State their unit in their headings."
    yield from _unread_units(table, recipe)


def _unread_units(table: Table, recipe: LabRecipe) -> Iterator[str]:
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


def _carbon_unit_warnings(table: Table, recipe: LabRecipe, topsoil: pd.DataFrame) -> Iterator[str]:
    """A soil is the lighter the more carbon it holds, so the density vouches for the unit."""
    topsoil = topsoil.dropna(subset="carbon")
    if topsoil.empty:
        return
    percent = topsoil.carbon.median() * 100
    density = topsoil.density.quantile(0.5)
    typical = f"Typical topsoil carbon here is {percent:.2g} %"
    unit = quantities.stated_unit(table, recipe.carbon) or read_unit(recipe.carbon_unit or "%")
    if unit.factor == 1:
        doubt = _doubt_of_percent(recipe.carbon, percent, density)
        if doubt:
            yield typical + doubt
        return

    question = f"Is the unit of {recipe.carbon} percent?"
    if percent < 0.4:
        yield f"{typical}, as in a desert. {question}"
    elif density < _usual_density(topsoil.carbon).median() / 2.5:
        yield f"{typical}, which is little for a bulk density of {density:.2g} g/cm³. {question}"


def _doubt_of_percent(column: str, percent: float, density: float) -> str | None:
    """How the sentence on the typical carbon goes on, if that can hardly be in percent."""
    question = f"Is the unit of {column} g/kg?"
    is_light = density < _PEAT_DENSITY
    if percent > 10 and not is_light:
        return f", as in peat. {question}"
    is_mineral = _MINERAL_DENSITY < density < DENSEST
    if is_mineral and percent / 100 * density > _MOST_CARBON_DENSITY:
        return f", which is much for a bulk density of {density:.2g} g/cm³. {question}"
    is_poor_peat = percent < 1 and density < _PEAT_DENSITY / 2
    if percent < 0.1 or is_poor_peat:
        return f". Does {column} hold fractions? If so, head it '(fraction)'."
    return None
