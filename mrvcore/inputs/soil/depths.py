"""The top and bottom of each layer, in cm below the surface of the mineral soil.

A layer with no stated bottom, such as "30+", is open, and has an infinite bottom.
"""

import re

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.tables.quantities import quantity, stated_unit, unit_of
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import Unit, read_unit
from mrvcore.wording import quoted

_NUMBER = r"[-+]?[0-9]*\.?[0-9]+"
_UNIT = r"""(?:[cdm]?m|[см]?м|厘米|in(?:ch|ches)?|ft|")"""
_TO = r"(?:-|_|to|bis|à|a|\.\.+)"
_CLOSED_LABEL = re.compile(
    rf"(?P<top>{_NUMBER}) ?{_UNIT}? ?{_TO} ?(?P<bottom>{_NUMBER}) ?(?P<unit>{_UNIT})?"
)
_OPEN_LABEL = re.compile(
    rf"(?:(?:[>≥]=?|below) ?(?P<below>{_NUMBER})|(?P<top>{_NUMBER}) ?(?:\+|-\+?))"
    rf" ?(?P<unit>{_UNIT})?\+?"
)
_OPEN_BOTTOM = r"\+|[>≥] ?[0-9.,]+|[0-9.,]+ ?\+"
_MOST_LITTER_LAYERS = 4
_DEEPEST = 10_000  # cm; a larger number is a label that a spreadsheet made a date
_CELLS_TRIED = 500  # to tell whether a column holds depths


def between_columns(table: Table, top: str, bottom: str, *, thickness: bool) -> pd.DataFrame:
    """The depths from two columns. With `thickness`, that is what the second one holds."""
    texts = table.cells[table.column(bottom)]
    is_marked_open = texts.str.fullmatch(_OPEN_BOTTOM)
    if is_marked_open.any():
        table = table.with_texts(bottom, texts.mask(is_marked_open, texts.str.strip("+>≥ ")))

    unit = _shared_unit(table, top, bottom)
    tops = quantity(table, top, "length", unit)
    bottoms = quantity(table, bottom, "length", unit)
    if thickness:
        bottoms = _bottoms_from_thickness(tops, bottoms.abs())
    # Below a top of 30, "45+" was dug to 45, while "30+" and "+" were dug to no stated depth.
    is_open = is_marked_open & (bottoms.isna() | (bottoms == tops))
    return _downward(tops, bottoms.mask(is_open, np.inf))


def _shared_unit(table: Table, top: str, bottom: str) -> Unit | None:
    """A unit that only one of the two columns states holds for both."""
    top_unit = stated_unit(table, top)
    bottom_unit = stated_unit(table, bottom)
    if top_unit and bottom_unit:
        return None
    return top_unit or bottom_unit


def _bottoms_from_thickness(tops: pd.Series, thicknesses: pd.Series) -> pd.Series:
    counts_negative = tops.mean() < 0 and (tops > 0).mean() <= 0.3
    if counts_negative:
        return tops - thicknesses
    return tops + thicknesses


def around_middles(table: Table, middle: str, thickness: str) -> pd.DataFrame:
    """The depths from each layer's middle and its thickness."""
    unit = _shared_unit(table, middle, thickness)
    middles = quantity(table, middle, "length", unit)
    if middles.mean() < 0:
        middles = -middles
    halves = quantity(table, thickness, "length", unit).abs() / 2
    return pd.DataFrame({"top": middles - halves, "bottom": middles + halves}).round(9) + 0


def from_bottoms(table: Table, bottom: str, cores: pd.Series) -> pd.DataFrame:
    """The depths of layers that follow each other from the surface, from their bottoms alone."""
    bottoms = quantity(table, bottom, "length")
    if bottoms.mean() < 0:
        bottoms = -bottoms
    # A layer with no name continues the core above it, if it lies deeper.
    cores = cores.fillna(cores.ffill().where(bottoms > bottoms.shift()))
    layers = pd.DataFrame({"core": cores, "bottom": bottoms})
    distinct = layers.dropna().drop_duplicates().sort_values("bottom")
    distinct["top"] = distinct.groupby("core").bottom.shift(fill_value=0)
    layers = layers.merge(distinct, how="left").set_axis(layers.index)
    # Where a layer has no bottom, the tops of its core's other layers are not known.
    is_known = bottoms.notna().groupby(cores.fillna("")).transform("all")
    return pd.DataFrame({"top": layers.top.where(is_known), "bottom": bottoms})


def holds_depth_labels(table: Table, column: str) -> bool:
    """Whether most cells are labels such as 0-10, and some layer begins at the surface."""
    if column in table.numeric_columns:
        return False
    counts = table.cells[column].iloc[:_CELLS_TRIED].value_counts().drop("", errors="ignore")
    spans = {label: _span(label, 1) for label in counts.index}
    tops = {label: span[0] for label, span in spans.items() if span and span[0] != span[1]}
    words = counts[[label for label in counts.index if not label.isdigit()]]
    return bool(counts[list(tops)].sum() > 0.8 * words.sum() and 0 in tops.values())


def from_labels(table: Table, column: str, needed_depth: float = np.inf) -> pd.DataFrame:
    """The depths from labels such as 0-10, "10 to 30 cm", +3-0 for litter, and 30+.

    A lone number gives no layer. It is passed over if it lies below the `needed_depth`.
    """
    labels = table.labels(column).dropna()
    column_factor = unit_of(table, column, "length").factor
    spans = labels.map({label: _span(label, column_factor) for label in labels.unique()})
    unread = labels[spans.isna()]
    lone_depths = pd.to_numeric(unread, errors="coerce") * column_factor
    is_passed_over = (lone_depths > needed_depth) & (lone_depths < _DEEPEST)
    unread = unread[~is_passed_over]
    spans = spans.dropna()
    if len(unread):
        raise InputError(
            f"In row {unread.index[0]} of {table.name}, the depth {quoted(unread.iloc[:1])} is "
            "not a label such as 0-10. If a spreadsheet made it a date, retype it as text."
        )
    ends = pd.DataFrame(spans.tolist(), spans.index, ["top", "bottom"], dtype=float)
    ends = ends.reindex(table.cells.index)
    return _downward(ends.top, ends.bottom)


def _span(label: str, column_factor: float) -> tuple[float, float] | None:
    """The top and bottom in cm. A unit in the label overrules that of its column.

    >>> _span("10 – 30", 1), _span(">0.3 m", 1)
    ((10.0, 30.0), (30.0, inf))
    """
    text = " ".join(label.lower().replace(",", ".").split())
    text = re.sub("[–—−~～〜－]", "-", text).strip("()[]")
    match = _CLOSED_LABEL.fullmatch(text) or _OPEN_LABEL.fullmatch(text)
    if match is None:
        return None
    parts = match.groupdict()
    top = float(parts["top"] or parts["below"])
    bottom = float(parts.get("bottom", np.inf))
    factor = read_unit(parts["unit"]).factor if parts["unit"] else column_factor
    return top * factor, bottom * factor


def _downward(top: pd.Series, bottom: pd.Series) -> pd.DataFrame:
    """Depths that grow downward, and are negative only for litter above the surface."""
    if _are_counted_negative(top, bottom):
        top = -top
        bottom = (-bottom).mask(np.isinf(bottom), np.inf)
    is_litter = _counts_down_to_surface(top, bottom)
    depths = pd.DataFrame(
        {"top": top.mask(is_litter, -top), "bottom": bottom.mask(is_litter, -bottom)}
    )
    return depths + 0  # turns -0 into 0


def _are_counted_negative(top: pd.Series, bottom: pd.Series) -> bool:
    """Whether the sheet writes the layer from 10 to 30 cm as -10 to -30."""
    middles = (top + bottom.mask(np.isinf(bottom), top)).dropna() / 2
    are_mostly_negative = middles.sum() < 0 and (middles < 0).mean() >= 0.5
    return bool(are_mostly_negative and (bottom < top).mean() > 0.5)


def _counts_down_to_surface(top: pd.Series, bottom: pd.Series) -> pd.Series:
    """Which layers are litter that is written by its height, as in 5 to 2 and then 2 to 0."""
    falls = (bottom < top) & (bottom >= 0)
    rests_on_next = bottom == top.shift(-1)
    is_litter = falls & (bottom == 0)
    for _ in range(_MOST_LITTER_LAYERS - 1):
        is_litter |= falls & rests_on_next & is_litter.shift(-1, fill_value=False)
    return is_litter
