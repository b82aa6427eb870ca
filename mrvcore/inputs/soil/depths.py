"""The top and bottom of each layer, in cm below the surface of the mineral soil."""

import re

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.tables.quantities import quantity, stated_unit, unit_of
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import read_unit
from mrvcore.wording import quoted

_NUMBER, _UNIT = r"[-+]?[0-9]*\.?[0-9]+", r"""(?:[cdm]?m|[см]?м|厘米|in(?:ch|ches)?|ft|")"""
_RANGE = re.compile(rf"({_NUMBER}) ?{_UNIT}? ?(?:-|_|to|bis|à|a|\.\.+) ?({_NUMBER}) ?({_UNIT})?")
_OPEN = re.compile(rf"(?:(?:[>≥]=?|below) ?({_NUMBER})|({_NUMBER}) ?(?:\+|-\+?)) ?({_UNIT})?\+?")


def between_columns(table: Table, top: str, bottom: str, *, thickness: bool) -> pd.DataFrame:
    """With `thickness`, that is what the second column holds."""
    texts = table.cells[table.column(bottom)]
    is_open = texts.str.fullmatch(r"\+|[>≥] ?[0-9.,]+|[0-9.,]+ ?\+")
    if is_open.any():  # "45+" was dug to 45, and "+" to no stated depth
        table = table.with_texts(bottom, texts.mask(is_open, texts.str.strip("+>≥ ")))
    units = [stated_unit(table, name) for name in (top, bottom)]
    # A unit that only one of the two states holds for both.
    shared = next(filter(None, units)) if units.count(None) == 1 else None
    upper, lower = (quantity(table, name, "length", shared) for name in (top, bottom))
    if thickness:
        lower = (
            upper + (-1 if upper.mean() < 0 and not (upper > 0).mean() > 0.3 else 1) * lower.abs()
        )
    return _downward(upper, lower.mask(is_open & (lower.isna() | (lower == upper)), np.inf))


def from_labels(table: Table, column: str) -> pd.DataFrame:
    """From labels such as 0-10, "10 to 30 cm", +3-0 for litter, and 30+."""
    labels = table.labels(column).dropna()
    usual = unit_of(table, column, "length").factor
    spans = {label: _span(label, usual) for label in labels.unique()}
    if len(unread := labels[labels.map(spans).isna()]):
        raise InputError(
            f"In row {unread.index[0]} of {table.name}, the depth {quoted(unread.iloc[:1])} is "
            "not a label such as 0-10. If a spreadsheet made it a date, retype it as text."
        )
    ends = pd.DataFrame(labels.map(spans).tolist(), labels.index, ["top", "bottom"], dtype=float)
    ends = ends.reindex(table.cells.index)
    return _downward(ends.top, ends.bottom)


def _span(label: str, usual: float) -> tuple[float, float] | None:
    text = re.sub("[–—−~～〜－]", "-", " ".join(label.lower().replace(",", ".").split())).strip(
        "()[]"
    )
    if parts := _RANGE.fullmatch(text):
        top, bottom = float(parts[1]), float(parts[2])
    elif parts := _OPEN.fullmatch(text):
        top, bottom = float(parts[1] or parts[2]), np.inf
    else:
        return None
    factor = read_unit(parts[3]).factor if parts[3] else usual
    return top * factor, bottom * factor


def _downward(top: pd.Series, bottom: pd.Series) -> pd.DataFrame:
    """Some count depths as negative, and some write litter as 3 to 0."""
    middles = (top + bottom.mask(np.isinf(bottom), top)).dropna()
    if middles.sum() < 0 and (middles < 0).mean() >= 0.5 and (bottom < top).mean() > 0.5:
        top, bottom = -top, (-bottom).mask(np.isinf(bottom), np.inf)
    falls = (bottom < top) & (bottom >= 0)
    # Litter counts down to the surface, perhaps through several layers.
    litter = falls & (bottom == 0)
    for _ in range(3):
        litter |= falls & litter.shift(-1, fill_value=False) & (bottom == top.shift(-1))
    return pd.DataFrame({"top": top.mask(litter, -top), "bottom": bottom.mask(litter, -bottom)}) + 0
