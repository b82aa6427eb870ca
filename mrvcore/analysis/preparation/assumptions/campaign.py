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
from mrvcore.inputs.cells import MISSING_LABELS, YEAR, as_words
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_MOST_CAMPAIGNS = 12
_PLAIN_YEAR = re.compile(r"(19[4-9]|20[0-4])[0-9](\.0)?")
_EARLIER_WORD = re.compile(r"\b(pre|before|baseline|initial)\b")
_LATER_WORD = re.compile(r"\b(post|after|final|resampl\w*)\b")
_OCCASION_HEADING = re.compile(r"(sampl\w* )?(time|timing|season|occasion|event|yr)")
_HISTORY_HEADING = re.compile(
    r"plant|sow|since|start|convers|establ|harvest|born|join|enrol|fire|publi|entry|modif"
)


def check_one_campaign(
    table: Table, columns: Sequence[str], naming: Sequence[str]
) -> Iterator[str]:
    """Warn of a column that shows several campaigns, and of one that shows control sites."""
    telling = _columns_of_campaigns(table, columns, naming)
    if telling:
        column, *others = dict.fromkeys(telling)
        also = f" Look at {quoted(others[:3])} too." if others else ""
        labels = listing(sorted(distinct(table, column)), most=6)
        yield Doubt(
            f"{quoted([column])} of {table.name} holds {labels}, so its rows may be of several "
            "campaigns. They were pooled as one. Select the rows of one campaign, or estimate the "
            f"change between them.{also}",
            "where",
        )
    yield from _one_site(table, columns)


def _columns_of_campaigns(table: Table, columns: Sequence[str], naming: Sequence[str]) -> list[str]:
    """Days of sampling that lie close together show one campaign, even across a new year."""
    present = [name for name in columns if not _HISTORY_HEADING.search(heading_words(name))]
    dated = [name for name in present if days_in(table, name)]
    undated = [name for name in present if name not in dated]
    field_days = [name for name in dated if "analy" not in heading_words(name)]

    far_apart = [name for name in dated if _has_long_pause(days_in(table, name))]
    are_days_close = bool(field_days) and not set(field_days) & set(far_apart)

    telling = [name for name in (*undated, *naming) if _says_before_and_after(table, name)]
    if not are_days_close:
        telling += [name for name in undated if _names_campaigns(table, name)]
        telling += far_apart
    return telling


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


def _names_campaigns(table: Table, column: str) -> bool:
    """Whether a few values, each on many rows, name years or stand under a heading of time."""
    labels = [label for label in distinct(table, column) if label.lower() not in MISSING_LABELS]
    if not 2 <= len(labels) <= len(table.cells) / 2:
        return False
    if all(map(_PLAIN_YEAR.fullmatch, labels)):
        return True
    if len(labels) > _MOST_CAMPAIGNS:
        return False
    years = _sole_years(labels)
    if len(years) > len(labels) / 2:
        return len(set(years)) > 1
    if _OCCASION_HEADING.fullmatch(heading_words(column)):
        return ":" not in "".join(labels)  # a time of day is no occasion
    return column in candidates(table, "time") and "date" not in heading_words(column)


def _sole_years(labels: Sequence[str]) -> list[str]:
    """The year of each label that names exactly one."""
    years = [re.findall(YEAR, label) for label in labels]
    return [named[0] for named in years if len(named) == 1]


def _says_before_and_after(table: Table, column: str) -> bool:
    """Whether some labels say "before" and others "after", alone or within a sample's name."""
    if column in table.numeric_columns:
        return False
    labels = distinct(table, column)
    words = as_words(" ".join(labels))
    earlier = len(_EARLIER_WORD.findall(words))
    later = len(_LATER_WORD.findall(words))
    return len(labels) > 1 and min(earlier, later) > len(labels) / 10


def _one_site(table: Table, columns: Sequence[str]) -> Iterator[str]:
    for column in columns:
        labels = distinct(table, column)
        if 2 <= len(labels) <= 4 and sum(map(names_controls, labels)) == 1:
            yield Doubt(
                f"{quoted([column])} of {table.name} holds {quoted(labels)}. The controls and "
                "the other rows were pooled as one. Select the rows of the one or the other.",
                "where",
            )
            return
