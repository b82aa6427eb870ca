"""Rows that sum up other rows.

A row is left out if its label says that it is a summary, or if it both adds up and lacks the kind
of name that the samples have. Arithmetic alone earns a warning and no more, since a real stratum
may well be as large as all the others together.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.inputs.cells import BELOW_LIMIT, fullmatches, read_roughly
from mrvcore.inputs.tables.layout.coincidences import (
    NO_MATCH,
    CellAmongSamples,
    Chances,
    chances_of_row,
)
from mrvcore.inputs.tables.layout.notes import PAGE_MARK, closing_run
from mrvcore.inputs.tables.layout.usual import Likeness, first_block

_WORD = (
    "(?:average|avg|mean|median|(?:sub|grand )?totals?|sum|count|minimum|maximum|variance|"
    r"std?\.? ?dev\.?|standard (?:deviation|error)|mittelwert|durchschnitt|summe|gesamt|"
    "moyenne|somme|promedio|suma|média|gemiddelde?|totaal|totale|summa|yhteensä|razem|итого|всего|"
    "合计|合計|总计|平均|lo[dqr]|mdl|detection limit|(?:nachweis|bestimmungs)grenze)"
)
_SUMMARY_LABEL = rf"{_WORD}[:.]?(?: ?[(±].*)?|{PAGE_MARK}"  # "Mean", "Total (ha)"
_WORD_IN_A_NAME = rf"(?:.* )?{_WORD}(?:[ :.(].*)?"  # "Total east", but also "Count Farm"
_ABBREVIATION = r"(?:n|se|sem|sd|std|cv|var|min|max|range|media)[.:]?(?: ?\(.*\))?"

# The most that are looked at.
_COLUMNS = 30
_LABEL_COLUMNS = 5
_SUSPECTS = 2000
_SUSPECTS_TOGETHER = 20
_LAST_ROWS = 5

# The largest chance of a coincidence at which a row counts as adding up.
_AT_THE_END = 0.1  # for last rows without a sample's name
_IN_BETWEEN = 0.01  # for other such rows
_LIKE_THE_REST = 0.003  # for last rows that look like samples


class SummaryFinder:
    """Searches the body of a table. Within it, rows are counted by position from 0."""

    def __init__(self, body: pd.DataFrame, numeric: list[int], labels: Likeness) -> None:
        self.body = body
        self.numeric = numeric
        names = body.iloc[:, 0]
        self.is_named = labels.named[body.index].to_numpy()
        self.is_odd = labels.odd[body.index].to_numpy()
        is_bare = labels.bare[body.index].to_numpy()
        is_misnamed = labels.misnamed[body.index].to_numpy()
        self.lacks_name = self.is_odd & (is_misnamed | is_bare | (names == "").to_numpy())

        self.mentions_summary = self._matching(names, _WORD_IN_A_NAME) & ~self.is_named
        if self.mentions_summary.any():
            self.mentions_summary &= self.lacks_name | ~names.duplicated(keep=False).to_numpy()
        self.is_labelled = self._labelled(_SUMMARY_LABEL)
        self.is_labelled |= self.mentions_summary & self.lacks_name
        self.is_suspect = self.is_labelled | self.lacks_name | self.mentions_summary

    @cached_property
    def _chance_of_coincidence(self) -> Floats:
        """For each row that lacks a sample's name, that it adds up as well as it does."""
        chances = np.full(len(self.body), NO_MATCH)
        for row in self._suspects_to_weigh():
            groups = self._groups_of(row)
            chances[row] = min(self._chances(row, group).of_any for group in groups)
        return chances

    @cached_property
    def is_summary(self) -> Mask:
        """The rows to leave out. Beside a clear summary, a weaker sign is enough."""
        chances = self._chance_of_coincidence
        adds_up = chances < NO_MATCH
        limits = np.where(closing_run(self.is_suspect), _AT_THE_END, _IN_BETWEEN)
        limits[self.mentions_summary] = 1
        is_clear = self.is_labelled | (chances < limits)
        if not is_clear.any():
            return np.asarray(is_clear)

        is_abbreviation = self._labelled(_ABBREVIATION)  # alone, it may be a compass point
        runs = _runs(is_clear | adds_up | is_abbreviation)
        return np.isin(runs, runs[is_clear])

    @property
    def is_doubtful(self) -> Mask:
        """The rows that stay, though their name or their arithmetic is that of a summary."""
        # Among many rows with unusual names, a few add up by chance.
        rows_tried = max(np.sum(self.is_suspect & ~self.is_summary), 1)
        is_doubtful = self.mentions_summary | (self._chance_of_coincidence < 1 / rows_tried)
        samples = np.flatnonzero(~self.is_summary)
        for position in range(max(len(samples) - _LAST_ROWS, 4), len(samples)):
            row = samples[position]
            if not self.is_named[row]:
                chance = self._chances(row, samples[:position]).of_mean_or_sum
                is_doubtful[row] |= chance < _LIKE_THE_REST
        return np.asarray(is_doubtful & ~self.is_summary)

    def _matching(self, texts: pd.Series, pattern: str) -> Mask:
        """Among numbers, "< LOD" is a sample's value and no label."""
        matches = fullmatches(texts, f"(?i:{pattern})")
        if texts.name in self.numeric and matches.any():
            return matches & ~fullmatches(texts.str.lower(), BELOW_LIMIT.pattern)
        return matches

    def _labelled(self, pattern: str) -> Mask:
        """A word such as "average" can be a class too, so the row must also stand out."""
        is_labelled = np.zeros(len(self.body), dtype=bool)
        for column, texts in first_block(self.body, self.numeric).iloc[:, :_COLUMNS].items():
            has_word = self._matching(texts, pattern)
            if not has_word.any():
                continue
            word_leads = (self.body.loc[:, : column - 1] == "").all(axis=1).to_numpy()
            is_no_class = (column in self.numeric) | _is_no_class(texts, has_word)
            is_labelled |= has_word & word_leads & (self.is_odd | is_no_class)
            is_labelled |= has_word & self.is_odd & ~self.is_named
        return is_labelled

    def _suspects_to_weigh(self) -> Ints:
        """A long run of unusual rows is another kind of sample."""
        runs = _runs(self.is_suspect)
        is_in_short_run = np.bincount(runs)[runs] <= _SUSPECTS_TOGETHER
        return np.flatnonzero(self.is_suspect & is_in_short_run & ~self.is_labelled)[-_SUSPECTS:]

    @cached_property
    def _stretches(self) -> tuple[Ints, Ints]:
        """The samples, and for each the number of suspects above it."""
        samples = np.flatnonzero(~self.is_suspect)
        return samples, samples - np.arange(len(samples))

    def _groups_of(self, row: int) -> Iterator[Ints]:
        """What a row may sum up: the samples next to it, and at an end all, or those of a class.

        Its class is one that it shares with samples, or the last word of its name.
        """
        samples, stretch = self._stretches
        position = np.searchsorted(samples, row)
        for neighbour in stretch[max(position - 1, 0) : position + 1]:
            start, stop = np.searchsorted(stretch, [neighbour, neighbour + 1])
            yield samples[start:stop]
        if position not in (0, len(samples)):
            return
        yield samples
        last_word = self.body.iloc[row, 0].rpartition(" ")[2]
        for _, labels in self.body.iloc[:, 1:_LABEL_COLUMNS].items():
            is_alike = labels.isin({labels.iloc[row], last_word} - {""}).to_numpy()
            yield np.flatnonzero(is_alike & ~self.is_suspect)

    @cached_property
    def _numbers(self) -> dict[int, Floats]:
        return {column: read_roughly(self.body[column]) for column in self.numeric[:_COLUMNS]}

    def _chances(self, row: int, group: Ints) -> Chances:
        cells = []
        for column, numbers in self._numbers.items():
            is_row_number = column == self.body.columns[0] and numbers[row] == numbers[row - 1] + 1
            if not (is_row_number or np.isnan(numbers[row])):
                samples = numbers[group]
                text = self.body[column].iloc[row]
                cells.append(CellAmongSamples(text, numbers[row], samples[~np.isnan(samples)]))
        return chances_of_row(cells)


def _runs(is_marked: Mask) -> Ints:
    """Number the runs of marked rows, and those between.

    >>> _runs(np.array([True, True, False, True])).tolist()
    [1, 1, 2, 3]
    """
    return np.cumsum(np.diff(is_marked, prepend=False))


def _is_no_class(labels: pd.Series, has_word: Mask) -> Mask:
    """Where a summary's word cannot be a class: among ids, or in the rows that close the table."""
    distinct = labels.nunique()
    is_rare = has_word.mean() < 0.5
    if is_rare and distinct > len(labels) / 2:
        return has_word
    closes_table = closing_run(has_word)  # such as a mean for each depth
    is_scale = distinct <= 3 and (labels.str.lower() == "average").sum() > 1  # poor, average, good
    if not is_scale and (is_rare or closes_table.sum() == 1):
        return closes_table
    return np.zeros(len(labels), dtype=bool)
