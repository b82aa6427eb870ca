"""Matching the rows of two tables where an id alone is not enough, as with the layers of a core."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import label_keys
from mrvcore.inputs.tables.quantities import in_unit_of
from mrvcore.inputs.tables.table import Table
from mrvcore.numerals import spelled
from mrvcore.wording import listing


def shared_columns(table: Table, other: Table, id_column: str) -> list[str]:
    """The filled columns that both tables have, apart from the id."""
    shared = [name for name in table.columns if name != id_column and other.has(name)]
    return [name for name in shared if (table.cells[name] != "").all()]


def extended_ids(table: Table, ids: pd.Series, columns: list[str]) -> pd.Series:
    """Each row's id together with its values in these columns."""
    for name in columns:
        ids = ids + "\n" + label_keys(table.cells[table.column(name)])[ids.index]
    return ids


def depth_columns(table: Table, other: Table, shared: list[str]) -> tuple[str, str] | None:
    """Two shared columns that hold the layers' tops and bottoms, going by their values."""
    numeric = [name for name in shared if name in table.numeric_columns]
    for top, bottom in permutations(numeric, 2):
        if _are_layers(table, top, bottom) and _are_layers(other, top, bottom):
            return top, bottom
    return None


def _are_layers(table: Table, top: str, bottom: str) -> bool:
    """Layers go down from near the surface, and many begin where another ends."""
    try:
        tops = table.numbers(top)
        bottoms = table.numbers(bottom)
    except InputError:
        return False
    begins_at_an_end = tops.isin([0, *bottoms.unique()])
    return bool((bottoms > tops).all() and begins_at_an_end.any())


def averaged_over_layers(
    table: Table, ids: pd.Series, other: Table, other_ids: pd.Series, depths: tuple[str, str]
) -> Table:
    """The other table's numbers for each layer of `table`, under that layer's row number.

        x̄ = Σ t_j x_j / Σ t_j,   with t_j the thickness that the other's layer j shares with it

    That is exact for a bulk density, since the masses of the parts add up.
    """
    top, bottom = depths
    layers = pd.DataFrame({"id": ids, "top": table.numbers(top), "bottom": table.numbers(bottom)})
    parts = pd.DataFrame({"id": other_ids})
    parts["part_top"] = in_unit_of(table, other, top)
    parts["part_bottom"] = in_unit_of(table, other, bottom)
    pairs = layers.dropna().reset_index(names="row").merge(parts.reset_index(names="part"))
    overlap = np.minimum(pairs.bottom, pairs.part_bottom) - np.maximum(pairs.top, pairs.part_top)
    pairs = pairs.assign(overlap=overlap)[overlap > 0]

    cells = pd.DataFrame(index=pairs.row.unique())
    for column in other.numeric_columns:
        if table.has(column) and (table.cells[table.column(column)] != "").any():
            continue
        values = pairs.part.map(other.numbers(column))
        weights = pairs.overlap.where(values.notna())
        means = (values * weights).groupby(pairs.row).sum() / weights.groupby(pairs.row).sum()
        cells[column] = (
            means.dropna().map(spelled).reindex(cells.index, fill_value="").astype("str")
        )

    warnings = list(other.warnings)
    covered = pairs.overlap.groupby(pairs.row).sum()
    thickness = (layers.bottom - layers.top)[covered.index]
    partly_covered = covered.index[covered < 0.999 * thickness]
    if len(partly_covered):
        warnings.append(
            f"The layers of {other.title} cover only a part of the layer in row "
            f"{listing(partly_covered, most=8)} of {table.title}. They stand for all of it."
        )
    return replace(
        other,
        cells=cells,
        typed=pd.DataFrame(True, cells.index, cells.columns),
        merged=None,
        borrowed={},
        understood=f"{other.understood}; averaged over each layer by thickness",
        warnings=tuple(warnings),
    )
