"""Whether all samples go to one depth, within a campaign and between campaigns."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import pandas as pd

from mrvcore.analysis.preparation.assumptions.rows import distinct, heading_words, tried_rows
from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.soil import columns as lab_columns
from mrvcore.inputs.soil import depths
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.quantities import quantity
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_SAME_DEPTH = 0.03  # depths that differ by a smaller share are the same, as 12 inches and 30 cm


_DEPTH_HEADING = re.compile(
    r"((sampl\w*|soil|core|coring|max|lower|bottom|total) )?(depth|tiefe|profondeur|profundidad)"
    r"( (cm|mm|m|in|max|to|bottom|lower|sampled))*|bottom( cm)?"
    r"|((core|sample|profile) length|length of (core|sample|profile))( (cm|mm|m|in))?"
)
_DEPTH_WORD = re.compile(r"depth|layer|horizon|increment|tiefe|profond|profund|diepte|\bcm\b")
_LAYER_HEADING = re.compile(
    r"depth|layer|horiz(?!ontal)|\bhzn?\b|increment|tiefe|profond|profund|diepte"
)
# Depths of something other than the sample.
_OTHER_DEPTH = re.compile(
    r"water|litter|root|rock|snow|thaw|till|plou?[gw]|thick|^depth (to|of) \w"
)
_LAYER_WORD = re.compile(r"\b(horizon|layer|(top|sub) ?soil|litter|forest floor)\b")
_RANGE_IN_NAME = re.compile(r"(?<![0-9.])([0-9]{1,3}) ?(?:-|–|to) ?([0-9]{1,3})[^0-9]*$")
_DEPTH_IN_HEADING = re.compile(r"(?i)((?<![0-9])0 ?[-–_]|to) ?[0-9.]+[ _]?c?m(?![a-z0-9])")
# Soil horizons, such as Ap and Bt. Blocks are called A, B and C too, so those alone tell nothing.
_HORIZON = re.compile(r"[0-9]?[OAEBCLFHM]{1,3}[a-z]{0,3}[0-9]?")
_TELLING_HORIZON = re.compile(r"O[aeihf]?|A[ph][0-9]?|B[wtshgv][0-9]?")
_LAYER_LABEL = re.compile(r"(?i)(top|sub|ober|unter) ?(soil|boden)")


def _depth_ranges(table: Table, unused: Sequence[str]) -> tuple[list[str], pd.DataFrame] | None:
    """The columns that give each row a top and a bottom, and those depths."""
    return table.remember(("depth ranges", *unused), lambda: _find_depth_ranges(table, unused))


def _find_depth_ranges(
    table: Table, unused: Sequence[str]
) -> tuple[list[str], pd.DataFrame] | None:
    try:
        for column in sorted(unused, key=lambda name: not _DEPTH_WORD.search(heading_words(name))):
            if depths.holds_depth_labels(table, column):
                return [column], depths.from_labels(table, column)
        tops = [name for name in lab_columns.rivals(table, "top") if name in unused]
        bottoms = [name for name in lab_columns.rivals(table, "bottom") if name in unused]
        if not (tops and bottoms):
            return None
        ranges = depths.between_columns(table, tops[0], bottoms[0], thickness=False)
    except InputError:
        return None
    are_layers = (ranges.bottom > ranges.top).mean() > 0.8 and (ranges.top == 0).any()
    return ([tops[0], bottoms[0]], ranges) if are_layers else None


def _stated_depths(table: Table, unused: Sequence[str]) -> tuple[str, pd.Series] | None:
    """The column that tells how deep each row's sample goes, and those depths in cm."""
    ranges = _depth_ranges(table, unused)
    if ranges:
        names, layers = ranges
        return names[-1], layers.bottom.dropna()
    for column in unused:
        if column in table.numeric_columns and _DEPTH_HEADING.fullmatch(heading_words(column)):
            try:
                return column, quantity(table, column, "length").abs().dropna()
            except InputError:
                continue
    return None


def check_one_depth(
    table: Table, unused: Sequence[str], naming: Sequence[str], visit: Visit
) -> Iterator[str]:
    """Refuse rows that are layers, and warn of those that may be, or that differ in depth."""
    ranges = _depth_ranges(table, unused)
    if ranges and ranges[1].top.nunique() > 1:
        names, layers = ranges
        # Labels such as 0-5 and 5-10 may also be classes of slope or of age.
        is_depth = len(names) > 1 or _DEPTH_WORD.search(heading_words(names[0]))
        if is_depth or _points_have_several(table, layers.bottom.dropna()):
            raise _layers_error(table, names)
        others = [name for name in unused if name != names[0] and _may_name_layers(table, name)]
        yield _layers_warning(table, names[0], *others)
        return
    if _is_of_whole_cores(visit):
        return
    yield from _one_bottom(table, unused)
    stated = _stated_depths(table, unused)
    others = [name for name in unused if stated is None or name != stated[0]]
    yield from _named_layers(table, others, naming)


def _is_of_whole_cores(visit: Visit) -> bool:
    """Whether the target's heading states its depth, or it is a total on each core's first row."""
    is_sparse = visit.values.isna().mean() > 0.5
    is_total = "total" in heading_words(visit.target).split()
    return bool(_DEPTH_IN_HEADING.search(visit.target)) or (is_sparse and is_total)


def _named_layers(table: Table, unused: Sequence[str], naming: Sequence[str]) -> Iterator[str]:
    """Look for layers that have names, such as topsoil and subsoil, in place of depths."""
    varied = [name for name in (*unused, *naming) if len(distinct(table, name)) > 1]
    for column in varied:
        if all(_LAYER_LABEL.fullmatch(label) for label in distinct(table, column)):
            raise _layers_error(table, [column])
    suspects = [column for column in varied if _may_name_layers(table, column)]
    if suspects:
        yield _layers_warning(table, *suspects)


def _may_name_layers(table: Table, column: str) -> bool:
    """Whether the heading speaks of depths, or labels such as "upper horizon" or "P1 0-10" do."""
    labels = distinct(table, column)
    heading = heading_words(column)
    is_depth = _LAYER_HEADING.search(heading) and not _OTHER_DEPTH.search(heading)
    if column in table.numeric_columns:  # a measurement, such as a layer's pH, seldom repeats
        repeats = len(labels) <= len(table.cells) / 2
        return bool(is_depth) and (repeats or table.heading(column).bare.endswith("depth"))
    if is_depth or sum(bool(_LAYER_WORD.search(heading_words(label))) for label in labels) > 1:
        return True
    return _are_horizons(labels) or _end_in_depths(labels)


def _are_horizons(labels: Sequence[str]) -> bool:
    horizons = [label for label in labels if _HORIZON.fullmatch(label)]
    return len(horizons) > 0.8 * len(labels) and any(map(_TELLING_HORIZON.fullmatch, horizons))


def _end_in_depths(labels: Sequence[str]) -> bool:
    """Whether one label ends in a range from 0, and another in the range below it."""
    endings = [ending for label in labels for ending in _RANGE_IN_NAME.findall(label)]
    if len(endings) < len(labels) / 2:
        return False
    ranges = {(int(top), int(bottom)) for top, bottom in endings}
    first_bottoms = {bottom for top, bottom in ranges if top == 0 and bottom > 1}
    return any(top in first_bottoms and bottom > top for top, bottom in ranges)


def _one_bottom(table: Table, unused: Sequence[str]) -> Iterator[str]:
    stated = _stated_depths(table, unused)
    if stated is None:
        return
    column, bottoms = stated
    if len(bottoms) and _differ(bottoms.min(), bottoms.max()):
        if _points_have_several(table, bottoms):
            raise _layers_error(table, [column])
        yield Doubt(
            f"The samples in {table.name} go to depths from {bottoms.min():g} to "
            f"{bottoms.max():g} cm, going by {quoted([column])}. Their mean is for no one depth. "
            "That is right for cores that ended on rock, and for stocks at equal soil mass.",
            "where",
        )


def _differ(depth: float, other_depth: float) -> bool:
    return abs(depth - other_depth) > _SAME_DEPTH * max(depth, other_depth)


def _points_have_several(table: Table, bottoms: pd.Series) -> bool:
    """Whether most points have rows of different depths, under the finest name that repeats."""
    for column in candidates(table, "id"):
        groups = bottoms.groupby(table.cells[column][bottoms.index])
        has_own_depths = (groups.nunique() == groups.size()) & (groups.size() > 1)
        if has_own_depths.mean() > 0.5 and bottoms.nunique() < len(bottoms) / 2:
            return True
    return False


def _layers_warning(table: Table, column: str, *others: str) -> Doubt:
    also = f" Look at {quoted(others)} too." if others else ""
    return Doubt(
        f"{quoted([column])} of {table.name} holds {quoted(distinct(table, column)[:3])}. If its "
        "values are depths or layers, the mean is for no one depth, and not that of a whole core: "
        f"select the rows of one.{also}",
        "where",
    )


def _layers_error(table: Table, columns: Sequence[str]) -> InputError:
    return InputError(
        f"The rows of {table.name} are depth layers, going by {quoted(columns)}, and an estimate "
        "needs a row for each whole core. Add up each core's stocks, or have that done by naming "
        "the carbon and the density (--carbon, --density). Or select the rows of one depth. If "
        "those columns hold no depths, remove them.",
        remedy="where",
    )


def _depths_of_campaign(columns: ColumnRoles) -> tuple[str, pd.Series] | None:
    return columns.remember(
        "depths", lambda: _stated_depths(tried_rows(columns.visit), columns.unused)
    )


def _depths_of_campaigns(campaigns: Sequence[ColumnRoles]) -> Iterator[tuple[str, pd.Series]]:
    """The name of each campaign whose table states depths, with those depths."""
    for columns in campaigns:
        stated = _depths_of_campaign(columns)
        if stated is None:
            continue
        _, bottoms = stated
        if len(bottoms):
            yield columns.visit.name, bottoms


def check_same_depth(campaigns: Sequence[ColumnRoles], declared: float | None) -> Iterator[str]:
    """Refuse to compare campaigns that were each cored to one depth, but not to the same one."""
    stated = list(_depths_of_campaigns(campaigns))
    for (name, bottoms), (next_name, next_bottoms) in pairwise(stated):
        if not _differ(bottoms.median(), next_bottoms.median()):
            continue
        fact = (
            f"The samples of {name} go to {bottoms.median():g} cm, and those of {next_name} to "
            f"{next_bottoms.median():g} cm, so part of their difference is only more or less soil."
        )
        if bottoms.nunique() == next_bottoms.nunique() == 1:
            cure = "Compute both to one depth. If they are at equal soil mass, state that basis."
            raise InputError(f"{fact} {cure}", remedy="basis")
        yield fact
    for name, bottoms in stated:
        if declared and bottoms.median() < declared and _differ(bottoms.median(), declared):
            yield (
                f"The depth was given as {declared:g} cm, but the samples of {name} go only to "
                f"{bottoms.median():g} cm."
            )
