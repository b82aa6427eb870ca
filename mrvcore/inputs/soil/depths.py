"""The top and bottom of each layer, in cm below the surface of the mineral soil.

A layer with no stated bottom, such as "30+", is open, and has an infinite bottom.
"""

import re
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.tables.quantities import quantity, stated_unit, unit_of
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import Unit, read_unit
from mrvcore.wording import listing, quoted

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
_METRIC_LENGTHS = ("cm", "m", "mm")
_SHARE_LEFT_LOOSE = 0.25  # a few cores may have true gaps
_MOST_LITTER_LAYERS = 4
_DEEPEST = 10_000  # cm; a larger number is a label that a spreadsheet made a date
_CELLS_TRIED = 500  # to tell whether a column holds depths


class ColumnPair(NamedTuple):
    """Two columns that give the depths together."""

    layout: str  # "bottom" or "thickness" beside a top, or "middle" beside a thickness
    first: str  # the top or the middle
    second: str  # the bottom or the thickness


def between_columns(table: Table, top: str, bottom: str, *, thickness: bool) -> pd.DataFrame:
    """The depths from a column of tops. With `thickness`, that is what the second one holds."""
    layout = "thickness" if thickness else "bottom"
    return from_pair(table, ColumnPair(layout, top, bottom))


def from_pair(table: Table, pair: ColumnPair) -> pd.DataFrame:
    """The depths from two columns.

    A unit that only one of them states holds for both, unless the layers touch only if the other
    is in cm.
    """
    unitless = _unitless_columns(table, pair)
    in_centimetres = _in_units(table, pair, {})
    if len(unitless) != 1:
        return in_centimetres
    stated = stated_unit(table, pair.first) or stated_unit(table, pair.second)
    in_one_unit = _in_units(table, pair, {unitless[0]: stated})
    if _closes_gaps(in_centimetres, in_one_unit):
        return in_centimetres
    return in_one_unit


def unit_advice(table: Table, pair: ColumnPair) -> str | None:
    """Which unit to state, if the layers would touch with a column in another one."""
    as_read = from_pair(table, pair)
    unitless = _unitless_columns(table, pair)
    choices = product(_METRIC_LENGTHS, repeat=len(unitless))
    for symbols in sorted(choices, key=lambda symbols: -symbols.count("cm")):
        units = dict(zip(unitless, map(read_unit, symbols), strict=True))
        if not _closes_gaps(_in_units(table, pair, units), as_read):
            continue
        needed = {name: unit for name, unit in units.items() if unit.text != "cm"} or units
        facts = [f"{quoted([table.column(name)])} is in {needed[name].text}" for name in needed]
        headings = [f"{table.column(name)} ({needed[name].text})" for name in needed]
        return (
            f"The layers would touch if {listing(facts)}. If so, state the unit in the heading: "
            f"{quoted(headings)}."
        )
    return None


def _unitless_columns(table: Table, pair: ColumnPair) -> list[str]:
    names = dict.fromkeys([pair.first, pair.second])
    return [name for name in names if not stated_unit(table, name)]


def _closes_gaps(layers: pd.DataFrame, other_reading: pd.DataFrame) -> bool:
    """Whether nearly all the layers that are loose in the other reading are not so in this one."""
    return _loose_layers(layers) < _SHARE_LEFT_LOOSE * _loose_layers(other_reading)


def _loose_layers(layers: pd.DataFrame) -> int:
    """How many are upside down, or begin neither at the surface nor where some layer ends."""
    ends = layers.dropna().round(3)
    is_litter = (ends.top < 0) & (ends.bottom <= 0)
    is_attached = (ends.top == 0) | ends.top.isin(ends.bottom) | is_litter
    return int((~is_attached | (ends.bottom <= ends.top)).sum())


def _in_units(table: Table, pair: ColumnPair, units: Mapping[str, Unit | None]) -> pd.DataFrame:
    """`units` are for the columns that state none. Any other such column is in cm."""
    firsts = quantity(table, pair.first, "length", units.get(pair.first))
    texts = table.cells[table.column(pair.second)]
    is_marked_open = texts.str.fullmatch(_OPEN_BOTTOM)
    if is_marked_open.any() and pair.layout != "middle":
        table = table.with_texts(pair.second, texts.mask(is_marked_open, texts.str.strip("+>≥ ")))
    seconds = quantity(table, pair.second, "length", units.get(pair.second))
    if pair.layout == "middle":
        return _around_middles(firsts, seconds.abs())

    tops = firsts
    bottoms = seconds
    if pair.layout == "thickness":
        bottoms = _bottoms_from_thickness(tops, seconds.abs())
    # Below a top of 30, "45+" was dug to 45, while "30+" and "+" were dug to no stated depth.
    is_open = is_marked_open & (bottoms.isna() | (bottoms == tops))
    return _downward(tops, bottoms.mask(is_open, np.inf))


def _bottoms_from_thickness(tops: pd.Series, thicknesses: pd.Series) -> pd.Series:
    counts_negative = tops.mean() < 0 and (tops > 0).mean() <= 0.3
    if counts_negative:
        return tops - thicknesses
    return tops + thicknesses


def _around_middles(middles: pd.Series, thicknesses: pd.Series) -> pd.DataFrame:
    if middles.mean() < 0:
        middles = -middles
    halves = thicknesses / 2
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


def from_thicknesses(table: Table, thickness: str, cores: pd.Series) -> pd.DataFrame:
    """The depths of layers that follow each other from the surface, in the order of their rows."""
    thicknesses = quantity(table, thickness, "length").abs()
    if cores.dropna().is_unique:  # each core is named on its first layer only
        cores = cores.ffill()
    nameless = cores.index[cores.isna() & thicknesses.notna()]
    if len(nameless):
        raise InputError(
            f"Row {listing(nameless, most=8)} of {table.name} names no core. With thicknesses "
            "alone, that leaves the depths of the other layers in doubt. Fill in the name."
        )
    bottoms = thicknesses.groupby(cores).cumsum()
    # Below a layer with no thickness, no depth is known.
    is_known = thicknesses.notna().groupby(cores.fillna("")).cummin()
    layers = pd.DataFrame({"top": bottoms - thicknesses, "bottom": bottoms})
    return layers.where(is_known, axis=0).round(9) + 0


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
