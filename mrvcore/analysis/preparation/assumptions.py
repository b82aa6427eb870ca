"""What every estimate assumes: a row is one sample, of one campaign, to one depth, with one chance.

Each check looks for a column that says otherwise, by its values as well as by its name.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation import value_patterns
from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.analysis.preparation.dates import BATCH_DAYS
from mrvcore.analysis.preparation.days import read_days
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.analysis.request.roles import names_controls
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import YEAR, as_words
from mrvcore.inputs.soil import columns as lab_columns
from mrvcore.inputs.soil import depths
from mrvcore.inputs.tables.keys import grouping_columns
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.quantities import quantity
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_BLOCKS_TRIED = 20
_ROWS_IN_BLOCK = 100
_MOST_CAMPAIGNS = 12
_NAMING_ROLES = ("id", "pair-by", "x", "y")
_SAME_DEPTH = 0.03  # depths that differ by a smaller share are the same, as 12 inches and 30 cm
_NAMING_SHARE = 0.7  # of the rows: a column with so many different codes names them
_SAMPLE_CODE = r".*[A-Za-z].*[0-9].*|.*[0-9].*[A-Za-z].*"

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
_OTHER_DEPTH = re.compile(r"water|root|rock|snow|thaw|till|plou?[gw]|thick|^depth (to|of) \w")
_LAYER_WORD = re.compile(r"\b(horizon|layer|(top|sub) ?soil|litter|forest floor)\b")
_RANGE_IN_NAME = re.compile(r"(?<![0-9.])([0-9]{1,3}) ?(?:-|–|to) ?([0-9]{1,3})[^0-9]*$")
_LAYER_LABEL = re.compile(r"(?i)(top|sub|ober|unter) ?(soil|boden)")
_WEIGHT_HEADING = re.compile(
    r"((design|sampling|sample|survey|area|final|point|p) ?)?(wgt|wght|wt|weights?|gewicht)|w|sw"
    r"|exp\w* ?factor|expansion|(area|ha|hectares) represented|represent\w* (area|ha)"
)
_EARLIER_WORD = re.compile(r"\b(pre|before|baseline|initial)\b")
_LATER_WORD = re.compile(r"\b(post|after|final|resampl\w*)\b")
_OCCASION_HEADING = re.compile(r"(sampl\w* )?(time|timing|season|occasion|event|yr)")
_REPLICATE_HEADING = re.compile(
    r"(\w+ )?(rep|repl|replicates?|replication|dup|duplicate|sub ?sample|aliquot)( id| no| num\w*)?"
)
_ANALYTE_HEADING = re.compile(
    r"(soil|total|tot|t)? ?(n|nitrogen)|c ?n ?(ratio)?|po[cm]|mao[cm]|t?ic"
)
_STOCK_HEADING = re.compile(r"stock|vorrat|\bocs\b|pool|storage")
_HISTORY_HEADING = re.compile(r"plant|sow|since|start|convers|establ|harvest|born|join|enrol")


def check_rows(columns: ColumnRoles, area: float | None) -> Iterator[str]:
    """Refuse a table whose rows are not samples of one kind, or warn where that is in doubt."""
    table = _tried_rows(columns.visit)
    unused = [name for name in columns.unused if name in table.columns]
    dated = [name for name, role in columns.roles.items() if role == "date" and table.has(name)]
    roles = set(columns.roles.values())
    naming = [name for name in table.columns if columns.roles.get(name) in _NAMING_ROLES]

    if columns.visit.stocks is None:
        values = columns.visit.values[table.cells.index]
        depth_warnings = list(_one_depth(table, unused, naming))
        yield from depth_warnings or value_patterns.falling_runs(table, values, [*naming, *unused])
        yield from value_patterns.unlike_kinds(table, values, unused)
        if not _has_repeats(table, naming):
            yield from value_patterns.copied_rows(table, values, unused)
    yield from _one_campaign(table, [*dated, *unused], naming)
    if not naming:
        yield from list(_one_sample(table, unused)) or _few_repeated_names(table, unused)
    if not _has_repeats(table, naming):
        yield from _numbered_replicates(table, unused)
    if not roles & {"weight", "probability", "stratum"}:
        yield from _equal_chances(table, unused, area)


def _has_repeats(table: Table, naming: Sequence[str]) -> bool:
    """Whether rows share a name and place. Such rows have their own warning."""
    return bool(naming) and bool(table.cells.duplicated(naming).any())


def _tried_rows(visit: Visit) -> Table:
    """The rows with a measurement. Of a long table, blocks from all over it show as much."""
    rows = visit.values.dropna().index
    if len(rows) > _BLOCKS_TRIED * _ROWS_IN_BLOCK:
        starts = np.linspace(0, len(rows) - _ROWS_IN_BLOCK, _BLOCKS_TRIED).astype(int)
        rows = rows[np.add.outer(starts, np.arange(_ROWS_IN_BLOCK)).ravel()]
    return replace(visit.table, cells=visit.table.cells.loc[rows])


def _words(column: str) -> str:
    return as_words(column).strip()


def _values(table: Table, column: str) -> list[str]:
    """The distinct texts of a column."""
    return [text for text in table.cells[column].unique() if text]


def check_assumed_stock(columns: ColumnRoles) -> Iterator[str]:
    """Of a target with no unit: among a lab's analytes, the only carbon is probably a content."""
    table = columns.visit.table
    target = table.column(columns.visit.target)
    has_other_carbon = any(name != target for name in lab_columns.rivals(table, "carbon"))
    if has_other_carbon or _STOCK_HEADING.search(_words(target)):
        return
    analytes = [
        name
        for name in columns.unused
        if _ANALYTE_HEADING.fullmatch(_words(table.heading(name).bare))
    ]
    if analytes:
        yield Doubt(
            f"{quoted([target])} of {table.name} states no unit, and was read as t C/ha. "
            f"Beside {quoted(analytes)}, it may be a lab's result in % or g/kg. Give its unit.",
            "unit",
        )


# One depth


def _depth_ranges(table: Table, unused: Sequence[str]) -> tuple[list[str], pd.DataFrame] | None:
    """The columns that give each row a top and a bottom, and those depths."""
    try:
        for column in unused:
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
        if column in table.numeric_columns and _DEPTH_HEADING.fullmatch(_words(column)):
            try:
                return column, quantity(table, column, "length").abs().dropna()
            except InputError:
                continue
    return None


def _one_depth(table: Table, unused: Sequence[str], naming: Sequence[str]) -> Iterator[str]:
    ranges = _depth_ranges(table, unused)
    if ranges and ranges[1].top.nunique() > 1:
        names, layers = ranges
        # Labels such as 0-5 and 5-10 may also be classes of slope or of age.
        is_depth = len(names) > 1 or _DEPTH_WORD.search(_words(names[0]))
        if is_depth or _points_have_several(table, layers.bottom.dropna()):
            raise _layers_error(table, names)
        yield _layers_warning(table, names[0])
        return
    yield from _one_bottom(table, unused)
    stated = _stated_depths(table, unused)
    others = [name for name in unused if stated is None or name != stated[0]]
    yield from _named_layers(table, others, naming)


def _named_layers(table: Table, unused: Sequence[str], naming: Sequence[str]) -> Iterator[str]:
    """Look for layers that have names, such as topsoil and subsoil, in place of depths."""
    varied = [name for name in (*unused, *naming) if len(_values(table, name)) > 1]
    for column in varied:
        if all(_LAYER_LABEL.fullmatch(label) for label in _values(table, column)):
            raise _layers_error(table, [column])
    for column in varied:
        if _may_name_layers(table, column):
            yield _layers_warning(table, column)
            return


def _may_name_layers(table: Table, column: str) -> bool:
    """Whether the heading speaks of depths, or labels such as "upper horizon" or "P1 0-10" do."""
    labels = _values(table, column)
    heading = _words(column)
    is_depth = _LAYER_HEADING.search(heading) and not _OTHER_DEPTH.search(heading)
    if column in table.numeric_columns:  # a measurement, such as a layer's pH, seldom repeats
        return bool(is_depth) and len(labels) <= len(table.cells) / 2
    if is_depth or sum(bool(_LAYER_WORD.search(_words(label))) for label in labels) > 1:
        return True
    ranges = {
        (int(top), int(bottom)) for label in labels for top, bottom in _RANGE_IN_NAME.findall(label)
    }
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


def _layers_warning(table: Table, column: str) -> Doubt:
    return Doubt(
        f"{quoted([column])} of {table.name} holds {quoted(_values(table, column)[:3])}. If its "
        "values are depth layers, the mean is that of a layer, and not of a whole core: select "
        "the rows of one.",
        "where",
    )


def _layers_error(table: Table, columns: Sequence[str]) -> InputError:
    return InputError(
        f"The rows of {table.name} are depth layers, going by {quoted(columns)}, and an estimate "
        "needs a row for each whole core. Add up each core's stocks, or give the columns of a lab "
        "sheet, or select the rows of one depth.",
        remedy="where",
    )


def _depths_of_campaigns(campaigns: Sequence[ColumnRoles]) -> Iterator[tuple[str, pd.Series]]:
    """The name of each campaign whose table states depths, with those depths."""
    for columns in campaigns:
        stated = _stated_depths(_tried_rows(columns.visit), columns.unused)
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


# One campaign


def _one_campaign(table: Table, columns: Sequence[str], naming: Sequence[str]) -> Iterator[str]:
    days = {column: _days_in(table, column) for column in columns}
    days = {column: column_days for column, column_days in days.items() if column_days}
    are_days_close = bool(days) and not any(map(_has_long_pause, days.values()))
    for column in (*columns, *naming):
        labels = _values(table, column)
        if len(labels) < 2 or _HISTORY_HEADING.search(_words(column)):
            continue
        if column in days:
            tells_campaigns = _has_long_pause(days[column])
        elif column not in table.numeric_columns and _says_before_and_after(labels):
            tells_campaigns = True
        else:
            may_tell = column in columns and not are_days_close
            tells_campaigns = may_tell and _names_campaigns(table, column, labels)
        if tells_campaigns:
            yield Doubt(
                f"{quoted([column])} of {table.name} holds {listing(sorted(labels), most=6)}, so "
                "its rows may be of several campaigns. They were pooled as one. Select the rows "
                "of one campaign, or estimate the change between them.",
                "where",
            )
            return
    yield from _one_site(table, columns)


def _days_in(table: Table, column: str) -> list[date]:
    """Any five-digit number reads as a day, so a column of numbers must be named like a date."""
    if column in table.numeric_columns and column not in candidates(table, "time"):
        return []
    texts = _values(table, column)
    days = read_days(texts).days
    return days if len(days) > len(texts) / 2 else []


def _has_long_pause(days: Sequence[date]) -> bool:
    return any((later - earlier).days >= BATCH_DAYS for earlier, later in pairwise(sorted(days)))


def _names_campaigns(table: Table, column: str, labels: Sequence[str]) -> bool:
    """Whether a few values, each on many rows, name years or stand under a heading of time."""
    if len(labels) > min(_MOST_CAMPAIGNS, len(table.cells) / 2):
        return False
    years = [re.findall(YEAR, label) for label in labels]
    sole_years = [named[0] for named in years if len(named) == 1]
    if len(sole_years) > len(labels) / 2:
        return len(set(sole_years)) > 1
    if _OCCASION_HEADING.fullmatch(_words(column)):
        return not any(":" in label for label in labels)  # a time of day is no occasion
    return column in candidates(table, "time") and "date" not in _words(column)


def _says_before_and_after(labels: Sequence[str]) -> bool:
    """Whether some labels say "before" and others "after", alone or within a sample's name."""
    words = as_words(" ".join(labels))
    return bool(_EARLIER_WORD.search(words) and _LATER_WORD.search(words))


def _one_site(table: Table, columns: Sequence[str]) -> Iterator[str]:
    for column in columns:
        labels = _values(table, column)
        if 2 <= len(labels) <= 4 and sum(map(names_controls, labels)) == 1:
            yield Doubt(
                f"{quoted([column])} of {table.name} holds {quoted(labels)}. Control sites and "
                "the project were pooled as one. Select the rows of the one or the other.",
                "where",
            )


# One sample


def _one_sample(table: Table, unused: Sequence[str]) -> Iterator[str]:
    """Where no column is known to name the points, look for names that come two or three times."""
    for column in grouping_columns(table):
        counts = table.cells[column].value_counts().drop("", errors="ignore")
        if column in unused and len(counts) >= 4 and counts.between(2, 3).all():
            yield Doubt(
                f"Each {column} has two or three rows in {table.name}. If they are replicates of "
                "one point, the interval is too narrow: name the points by that column, and "
                "average their replicates.",
                "id",
            )
            return


def _few_repeated_names(table: Table, unused: Sequence[str]) -> Iterator[str]:
    """Codes that differ on nearly every row name the samples, so the few that recur are reruns."""
    for column in unused:
        if column in table.numeric_columns:
            continue
        labels = table.cells[column]
        codes = labels[labels.str.fullmatch(_SAMPLE_CODE)]
        repeated = codes[codes.duplicated()].unique()
        names_rows = codes.nunique() >= _NAMING_SHARE * len(labels)
        if names_rows and len(repeated) and not _days_in(table, column):
            yield Doubt(
                f"{quoted([column])} of {table.name} names most rows once, but repeats "
                f"{listing(repeated, most=6)}. Each row counted as a sample. If those rows are "
                "replicates, name the points by that column, and average their replicates.",
                "id",
            )
            return


def _numbered_replicates(table: Table, unused: Sequence[str]) -> Iterator[str]:
    for column in unused:
        if _REPLICATE_HEADING.fullmatch(_words(column)) and len(_values(table, column)) > 1:
            yield Doubt(
                f"{quoted([column])} of {table.name} was not used, and each row counted as a "
                "sample. If it numbers the replicates of one point, the interval is too narrow: "
                "name the points, and average their replicates.",
                "id",
            )
            return


# One chance


def _equal_chances(table: Table, unused: Sequence[str], area: float | None) -> Iterator[str]:
    already_warned_of = [*candidates(table, "weight")[:1], *candidates(table, "probability")[:1]]
    for column in unused:
        if column not in table.numeric_columns or column in already_warned_of:
            continue
        try:
            numbers = table.numbers(column)
        except InputError:
            continue
        if numbers.nunique() < 2 or not (numbers > 0).all():
            continue
        wholes = [1, 100, *filter(None, [area])]
        adds_up_to_whole = any(abs(numbers.sum() / whole - 1) < 1e-3 for whole in wholes)
        if adds_up_to_whole or _WEIGHT_HEADING.fullmatch(_words(column)):
            yield Doubt(
                f"{table.name} has a column {quoted([column])} that was not used. If it holds "
                "design weights, say so: as a simple random sample, the estimate may be biased.",
                "weight",
            )
