"""Whether all rows are of one campaign, on one site."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from mrvcore.analysis.preparation.assumptions.rows import distinct, heading_words
from mrvcore.analysis.preparation.dates import BATCH_DAYS
from mrvcore.analysis.preparation.days import read_days
from mrvcore.analysis.request.roles import names_controls
from mrvcore.errors import Doubt
from mrvcore.inputs.cells import YEAR, as_words
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_MOST_CAMPAIGNS = 12
_PAST_YEAR = re.compile(r"(19[4-9]|20[0-4])[0-9](\.0)?")
_EARLIER_WORD = re.compile(r"\b(pre|before|baseline|initial)\b")
_LATER_WORD = re.compile(r"\b(post|after|final|resampl\w*)\b")
_OCCASION_HEADING = re.compile(r"(sampl\w* )?(time|timing|season|occasion|event|yr)")
_HISTORY_HEADING = re.compile(
    r"plant|sow|since|start|convers|establ|harvest|born|join|enrol|fire|publi"
)


def check_one_campaign(
    table: Table, columns: Sequence[str], naming: Sequence[str]
) -> Iterator[str]:
    days = {column: days_in(table, column) for column in columns}
    days = {column: column_days for column, column_days in days.items() if column_days}
    are_days_close = bool(days) and not any(map(_has_long_pause, days.values()))
    # The day of an analysis tells less than the day of sampling.
    for column in sorted((*columns, *naming), key=lambda name: "analy" in name.lower()):
        labels = distinct(table, column)
        if len(labels) < 2 or _HISTORY_HEADING.search(heading_words(column)):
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


def days_in(table: Table, column: str) -> list[date]:
    """The different days in a column, or none if most of its cells are no days.

    Any five-digit number reads as a day, so a column of numbers must be named like a date.
    """
    if column in table.numeric_columns and column not in candidates(table, "time"):
        return []
    return table.remember(("days in", column), lambda: _read_days(table, column))


def _read_days(table: Table, column: str) -> list[date]:
    texts = distinct(table, column)
    days = read_days(texts).days
    return days if len(days) > len(texts) / 2 else []


def _has_long_pause(days: Sequence[date]) -> bool:
    return any((later - earlier).days >= BATCH_DAYS for earlier, later in pairwise(sorted(days)))


def _names_campaigns(table: Table, column: str, labels: Sequence[str]) -> bool:
    """Whether a few values, each on many rows, name years or stand under a heading of time."""
    if len(labels) > len(table.cells) / 2:
        return False
    if all(_PAST_YEAR.fullmatch(label) for label in labels if label not in ("NA", "NaN")):
        return len(set(labels) - {"NA", "NaN"}) > 1
    if len(labels) > _MOST_CAMPAIGNS:
        return False
    years = [re.findall(YEAR, label) for label in labels]
    sole_years = [named[0] for named in years if len(named) == 1]
    if len(sole_years) > len(labels) / 2:
        return len(set(sole_years)) > 1
    if _OCCASION_HEADING.fullmatch(heading_words(column)):
        return not any(":" in label for label in labels)  # a time of day is no occasion
    return column in candidates(table, "time") and "date" not in heading_words(column)


def _says_before_and_after(labels: Sequence[str]) -> bool:
    """Whether some labels say "before" and others "after", alone or within a sample's name."""
    words = as_words(" ".join(labels))
    return bool(_EARLIER_WORD.search(words) and _LATER_WORD.search(words))


def _one_site(table: Table, columns: Sequence[str]) -> Iterator[str]:
    for column in columns:
        labels = distinct(table, column)
        if 2 <= len(labels) <= 4 and sum(map(names_controls, labels)) == 1:
            yield Doubt(
                f"{quoted([column])} of {table.name} holds {quoted(labels)}. The controls and "
                "the other rows were pooled as one. Select the rows of the one or the other.",
                "where",
            )
