"""The ways in which a table's columns put its rows into groups."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.arrays import Ints, Mask
from mrvcore.inputs.cells import as_words
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

MOST_KINDS = 12  # more groups are points or sites, and no kinds or classes
_MOST_GROUPINGS = 60
_MOST_NAMED = 4  # columns in one message
_FEWEST_OF_A_NUMBER = 1.5  # rows, on average: numbers that repeat less are measurements
_MOST_PARTS = 6  # of a name
_MOST_ROWS = 0.8  # the share of the rows that must have a label of one form
_NAMING_SHARE = 0.5  # a column with so many different texts, for each row, may hold names
_USUAL_RUNS = 0.7  # the share of runs that have one length, where each run is a group
_PRECISE_NUMBER = r"-?[1-9][0-9]*[.,][0-9]{4,}|0[.,]0*[1-9][0-9]{5,}"
_CLASSES = re.compile(r"\b(soil|type|class|(land)?use|cover|texture|crop|veg\w*|geolog\w*)\b")
_BETWEEN_PARTS = r"[-_ ./]+|(?<=[0-9])(?=[A-Za-z]+$)"


@dataclass(frozen=True, eq=False)
class Grouping:
    """Each row's group, by one column or by a part of its names."""

    column: str
    codes: Ints  # numbered from 0 as they first appear, and -1 for a row with no label
    labels: list[str]  # of each group
    is_quantity: bool  # a rounded measurement, such as pH, repeats without naming anything
    is_part: bool = False  # the labels are parts of the column's names

    @property
    def name(self) -> str:
        if self.is_part:
            return f"part of {quoted([self.column])}"
        return quoted([self.column])

    @property
    def count(self) -> int:
        return len(self.labels)

    @cached_property
    def is_labelled(self) -> Mask:
        return self.codes >= 0

    @cached_property
    def groups(self) -> Ints:
        """The codes of the rows that have a label."""
        return self.codes[self.is_labelled]

    @property
    def mean_size(self) -> float:
        return len(self.groups) / self.count

    @property
    def runs(self) -> int:
        """How many stretches of neighbouring rows share a label."""
        return int(np.count_nonzero(np.diff(self.groups))) + 1

    @property
    def names_classes(self) -> bool:
        """A random sample may have been sorted by a few classes, such as its soil types."""
        is_few = self.count <= MOST_KINDS and not self.is_part
        return is_few and bool(_CLASSES.search(as_words(self.column)))

    def nests_with(self, other: "Grouping") -> bool:
        """Whether each group of the finer division lies within one group of the coarser."""
        rows = self.is_labelled & other.is_labelled
        codes = self.codes[rows]
        other_codes = other.codes[rows]
        pairs = np.unique(codes * other.count + other_codes)
        return len(pairs) == max(len(np.unique(codes)), len(np.unique(other_codes)))


def groupings(table: Table, columns: Sequence[str]) -> list[Grouping]:
    """Every different division of the rows in which some rows share a group."""
    divisions = [grouping for column in columns for grouping in _groupings_by(table, column)]
    # Of equal divisions, a message should name the plainest.
    divisions.sort(key=lambda grouping: (grouping.is_quantity, grouping.is_part))
    by_codes: dict[bytes, Grouping] = {}
    for grouping in divisions:
        has_labels = len(grouping.groups) >= len(table.cells) / 2
        if has_labels and 1 < grouping.count < len(grouping.groups):
            by_codes.setdefault(grouping.codes.tobytes(), grouping)
    return list(by_codes.values())[:_MOST_GROUPINGS]  # a table of spectra has hundreds


def by_labels(table: Table, columns: Sequence[str]) -> list[Grouping]:
    """The plain division by each column's labels, if some rows share one."""
    divisions = [_grouping(column, table.cells[column], is_quantity=False) for column in columns]
    return [grouping for grouping in divisions if 1 < grouping.count < len(grouping.groups)]


def _groupings_by(table: Table, column: str) -> Iterator[Grouping]:
    texts = table.cells[column]
    is_numeric = column in table.numeric_columns
    whole = _grouping(column, texts, is_quantity=is_numeric)
    if is_numeric and len(whole.groups) < _FEWEST_OF_A_NUMBER * whole.count:
        return
    if is_numeric and _are_precise(whole.labels):  # as the coordinates of a site are
        whole = replace(whole, is_quantity=False)
    yield whole
    yield from _even_runs(whole)
    if not is_numeric and whole.count >= _NAMING_SHARE * len(texts):
        for part in _parts_of_names(texts):
            yield replace(_grouping(column, part, is_quantity=False), is_part=True)


def _grouping(column: str, texts: pd.Series, *, is_quantity: bool) -> Grouping:
    codes, labels = pd.factorize(texts.mask(texts.isin(["", "NA"])))
    return Grouping(column, codes.astype(np.int64), labels.tolist(), is_quantity)


def _are_precise(labels: Sequence[str]) -> bool:
    return bool(pd.Series(labels[:20]).str.fullmatch(_PRECISE_NUMBER).mean() >= _MOST_ROWS)


def _even_runs(grouping: Grouping) -> Iterator[Grouping]:
    """Where each farm numbers its points anew, each run of one number is a point of its own.

    A row with no label continues the run, since a core may be named on its first layer only.
    """
    codes = grouping.codes
    starts_run = grouping.is_labelled & (codes != np.roll(codes, 1))
    starts_run[0] = True
    run_of_row = np.cumsum(starts_run) - 1
    runs_of_each_length = np.bincount(np.bincount(run_of_row))
    is_usual = runs_of_each_length[2:].max(initial=0) >= _USUAL_RUNS * starts_run.sum()
    if is_usual and grouping.count:
        labels = [grouping.labels[code] for code in codes[starts_run]]
        yield replace(grouping, codes=run_of_row, labels=labels)


def _parts_of_names(names: pd.Series) -> Iterator[pd.Series]:
    """A name such as "North_P3_b" holds three labels, and "North_P3" names its point.

    The letters before a number, as in "N12", may name a site.
    """
    yield names.str.extract(r"^([A-Za-z]+)[0-9]", expand=False)
    parts = names.str.split(_BETWEEN_PARTS, regex=True)
    lengths = parts.str.len()
    has_parts = lengths.between(2, _MOST_PARTS)
    if has_parts.mean() < _MOST_ROWS:
        return
    parts = parts[has_parts]
    yield parts.str[:-1].str.join(" ").reindex(names.index)
    for position in (-1, *range(lengths[has_parts].min() - 1)):
        yield parts.str[position].reindex(names.index)


def other_columns(groupings: Sequence[Grouping], *, but: Grouping) -> list[str]:
    """The first few of their columns, for a message that has already named one."""
    columns = dict.fromkeys(grouping.column for grouping in groupings)
    return [column for column in columns if column != but.column][: _MOST_NAMED - 1]
