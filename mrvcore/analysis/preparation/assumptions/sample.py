"""Whether each row is a sample of its own, and no replicate or copy of another."""

import re
from collections.abc import Iterator, Sequence

import pandas as pd

from mrvcore.analysis.preparation.assumptions.campaign import days_in
from mrvcore.analysis.preparation.assumptions.rows import distinct, heading_words
from mrvcore.errors import Doubt
from mrvcore.inputs.tables.keys import grouping_columns
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_NAMING_SHARE = 0.7  # of the rows: a column with so many different codes names them
_SAMPLE_CODE = r".*[A-Za-z].*[0-9].*|.*[0-9].*[A-Za-z].*"

_REPLICATE_HEADING = re.compile(
    r"(\w+ )?(rep|repl|replicates?|replication|dup|duplicate|sub ?sample|aliquot)( id| no| num\w*)?"
)


def check_one_sample(table: Table, unused: Sequence[str], *, has_names: bool) -> Iterator[str]:
    """Look for a column that names some points twice, or that numbers their replicates.

    Where the rows have names of their own, each field or site may well hold a few of them.
    """
    if has_names:
        places = [*candidates(table, "cluster"), *candidates(table, "farm")]
        yield from _few_repeated_names(table, [name for name in unused if name not in places])
    else:
        yield from list(_names_in_twos(table, unused)) or _few_repeated_names(table, unused)
    yield from _numbered_replicates(table, unused)


def _names_in_twos(table: Table, unused: Sequence[str]) -> Iterator[str]:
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
        labels = table.cells[column]
        if not _NAMING_SHARE * len(labels) <= labels.nunique() < len(labels):
            continue
        codes = _codes(table, column)
        repeated = codes[codes.duplicated()].unique()
        names_rows = codes.nunique() >= _NAMING_SHARE * len(labels)
        if names_rows and len(repeated) and not days_in(table, column):
            yield Doubt(
                f"{quoted([column])} of {table.name} names most rows once, but repeats "
                f"{listing(repeated, most=6)}. Each row counted as a sample. If those rows are "
                "replicates, name the points by that column, and average their replicates.",
                "id",
            )
            return


def _codes(table: Table, column: str) -> pd.Series:
    """The cells that could name a sample: letters with digits, or numbers that count upwards."""
    labels = table.cells[column]
    if column not in table.numeric_columns:
        return labels[labels.str.fullmatch(_SAMPLE_CODE)]
    codes = labels[labels.str.fullmatch("[0-9]{1,15}")]
    steps = codes.astype(int).diff().dropna()
    counts_upwards = (steps == 1).mean() > _NAMING_SHARE
    return codes if counts_upwards else codes[:0]


def _numbered_replicates(table: Table, unused: Sequence[str]) -> Iterator[str]:
    for column in unused:
        if _REPLICATE_HEADING.fullmatch(heading_words(column)) and len(distinct(table, column)) > 1:
            yield Doubt(
                f"{quoted([column])} of {table.name} was not used, and each row counted as a "
                "sample. If it numbers the replicates of one point, the interval is too narrow: "
                "name the points, and average their replicates.",
                "id",
            )
            return
