"""Whether rows that share a name can be replicates: measurements of one and the same sample."""

import re

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import as_words, label_keys
from mrvcore.inputs.tables.keys import grouping_columns
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_PLACE = re.compile(
    r"\b(farm|farmer|owner|holding|site|field|paddock|parcel|plot|block|transect|strat\w+|zone"
    r"|betrieb|schlag)\b"
)
_OCCASION = re.compile(r"\b(year|jahr|campaign|round|visit|survey|season|treatment|horizon)\b")
_OF_THE_LAB = re.compile(
    r"\b(rep\w*|dup\w*|sub\w*|aliquot|run|lab\w*|batch|analy\w+|method|operator|tech\w*|qc|qa"
    r"|flag|notes?|comments?|remarks?|date|units?|wdh)\b"
)


def differs_within(table: Table, column: str, groups: pd.Series) -> bool:
    labels = label_keys(table.cells[column][groups.index])
    return bool(labels[labels != ""].groupby(groups).nunique().max() > 1)


def _headed_like(table: Table, pattern: re.Pattern[str]) -> list[str]:
    return [column for column in table.columns if pattern.search(as_words(column))]


def is_of_the_lab(column: str) -> bool:
    """Whether replicates may well differ in this column."""
    return bool(_OF_THE_LAB.search(as_words(column)))


def differing_place(table: Table, groups: pd.Series) -> str | None:
    """A column such as the farm, in which rows of one group differ. `groups` labels some rows."""
    for column in _headed_like(table, _PLACE):
        if not is_of_the_lab(column) and differs_within(table, column, groups):
            return column
    return None


def separating_column(table: Table, groups: pd.Series) -> str | None:
    """The coarsest column of places or classes under which hardly any row of a group repeats."""
    classes = [
        column
        for column in grouping_columns(table)
        if not (is_of_the_lab(column) or _OCCASION.search(as_words(column)))
    ]
    places = _headed_like(table, _PLACE)
    repeats = groups.duplicated().sum()
    for columns in (places, classes):
        for column in sorted(columns, key=lambda name: table.cells[name].nunique()):
            keys = pd.DataFrame({"group": groups, "label": table.cells[column][groups.index]})
            if keys.duplicated().sum() <= repeats / 4:
                return column
    return None


def require_replicates(table: Table, groups: pd.Series) -> None:
    """Refuse to average rows that another column shows to be different samples."""
    subject = f"Rows of {table.name} that would be averaged differ in"
    place = differing_place(table, groups)
    if place:
        raise InputError(
            f"{subject} {quoted([place])}, so they are no replicates. Name each point by that "
            "column and its id together.",
            remedy="id",
        )
    groupings = [column for column in grouping_columns(table) if not is_of_the_lab(column)]
    for column in [*_headed_like(table, _OCCASION), *groupings]:
        if differs_within(table, column, groups):
            raise InputError(
                f"{subject} {quoted([column])}, so they may be no replicates. Select the rows "
                "with one of its values. If it only counts replicates, add 'rep' to its heading.",
                remedy="where",
            )
