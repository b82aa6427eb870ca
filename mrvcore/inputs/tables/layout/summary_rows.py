"""Rows that sum up other rows.

A row is left out if its label says that it is a summary, or if it both adds up and lacks the kind
of name that the samples have. Arithmetic alone earns a warning and no more, since a real stratum
may well be as large as all the others together.
"""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.inputs.cells import BELOW_LIMIT, fullmatches, read_roughly
from mrvcore.inputs.tables.layout import coincidences
from mrvcore.inputs.tables.layout.notes import PAGE_MARK, closing_run
from mrvcore.inputs.tables.layout.usual import Likeness

_WORD = (
    "(?:average|avg|mean|median|(?:sub|grand )?totals?|sum|count|minimum|maximum|variance|"
    r"std?\.? ?dev\.?|standard (?:deviation|error)|mittelwert|durchschnitt|summe|gesamt|"
    "moyenne|somme|promedio|suma|média|gemiddelde?|totaal|totale|summa|yhteensä|razem|итого|всего|"
    "合计|合計|总计|平均|lo[dqr]|mdl|detection limit|(?:nachweis|bestimmungs)grenze)"
)
_SUMMARY_LABEL = rf"{_WORD}[:.]?(?: ?[(±].*)?|{PAGE_MARK}"  # "Mean", "Total (ha)"
_WORD_IN_A_NAME = rf"(?:.* )?{_WORD}(?:[ :.(].*)?"  # "Total east", but also "Count Farm"
_ABBREVIATION = re.compile(r"(?:n|se|sem|sd|std|cv|var|min|max|range|media)[.:]?(?: ?\(.*\))?")

# The most that are looked at.
_COLUMNS = 30
_LABEL_COLUMNS = 5
_BLOCKS = 2000
_ROWS_IN_A_BLOCK = 20
_LAST_ROWS = 5

# The largest chance of a coincidence at which a row counts as adding up.
_AT_THE_END = 0.1  # for last rows without a sample's name
_IN_BETWEEN = 0.01  # for other such rows
_LIKE_THE_REST = 0.002  # for last rows that look like samples


class SummaryFinder:
    """Searches the body of a table. Within it, rows are counted by position from 0."""

    def __init__(self, body: pd.DataFrame, numeric: list[int], labels: Likeness) -> None:
        self.body = body
        self.numeric = numeric
        names = body.iloc[:, 0]
        self.is_named = labels.named[body.index].to_numpy()
        is_odd = labels.odd[body.index].to_numpy()
        is_misnamed = labels.misnamed[body.index].to_numpy()
        self.lacks_name = is_odd & (is_misnamed | (names == "").to_numpy())

        self.mentions_summary = self._matching(names, _WORD_IN_A_NAME) & ~self.is_named
        if self.mentions_summary.any():
            self.mentions_summary &= self.lacks_name | ~names.duplicated(keep=False).to_numpy()
        self.is_labelled = self._labelled_rows(is_odd) | (self.mentions_summary & self.lacks_name)
        self.is_suspect = self.is_labelled | self.lacks_name | self.mentions_summary

    @cached_property
    def is_summary(self) -> Mask:
        """The rows to leave out."""
        is_summary = self.is_labelled.copy()
        for block in self._blocks_of_suspects():
            chances = self._least_chances(block)
            limit = _AT_THE_END if block[-1] == len(self.body) - 1 else _IN_BETWEEN
            is_no_coincidence = (chances.prod() < limit) | self.mentions_summary[block]
            is_summary[block] |= (chances < 1) & is_no_coincidence
        # Abbreviations can be compass points or initials, so they need a summary beside them.
        for row in np.flatnonzero(is_summary)[:_BLOCKS]:
            for step in (-1, 1):
                neighbour = row + step
                while self._is_abbreviation(neighbour):
                    is_summary[neighbour] = True
                    neighbour += step
        return np.asarray(is_summary)

    @property
    def is_doubtful(self) -> Mask:
        """The rows that stay, though their name or their arithmetic is that of a summary."""
        is_doubtful = self.mentions_summary.copy()
        samples = np.flatnonzero(~self.is_summary)
        for position in range(max(len(samples) - _LAST_ROWS, 4), len(samples)):
            row = samples[position]
            if not self.is_named[row]:
                chance = self._chances(np.array([row]), samples[:position], stands_apart=False)[0]
                is_doubtful[row] |= chance < _LIKE_THE_REST
        return np.asarray(is_doubtful & ~self.is_summary)

    def _matching(self, texts: pd.Series, pattern: str) -> Mask:
        """Among numbers, "< LOD" is a sample's value and no label."""
        matches = fullmatches(texts, f"(?i:{pattern})")
        if texts.name in self.numeric and matches.any():
            return matches & ~fullmatches(texts.str.lower(), BELOW_LIMIT.pattern)
        return matches

    def _labelled_rows(self, is_odd: Mask) -> Mask:
        """A word such as "average" can be a class too, so the row must also stand out."""
        is_labelled = np.zeros(len(self.body), dtype=bool)
        for column, texts in self.body.iloc[:, :_COLUMNS].items():
            has_word = self._matching(texts, _SUMMARY_LABEL)
            if not has_word.any():
                continue
            word_leads = (self.body.loc[:, : column - 1] == "").all(axis=1).to_numpy()
            is_no_class = (column in self.numeric) | _is_no_class(texts, has_word)
            is_labelled |= has_word & word_leads & (is_odd | is_no_class)
            is_labelled |= has_word & is_odd & ~self.is_named
        return is_labelled

    def _blocks_of_suspects(self) -> Iterator[Ints]:
        edges = np.flatnonzero(np.diff(self.is_suspect, prepend=False, append=False))
        for start, stop in edges.reshape(-1, 2)[-_BLOCKS:]:
            if stop - start <= _ROWS_IN_A_BLOCK and not self.is_labelled[start:stop].all():
                yield np.arange(start, stop)

    def _least_chances(self, block: Ints) -> Floats:
        """A block may sum up all the samples, or those next to it, or one class in each row."""
        samples = np.flatnonzero(~self.is_suspect)
        stretches = np.split(samples, np.flatnonzero(np.diff(samples) > 1) + 1)
        groups = [rows for rows in stretches if block[0] - 1 in rows[-1:]]
        groups += [rows for rows in stretches if block[-1] + 1 in rows[:1]]
        is_last = block[-1] == len(self.body) - 1
        is_at_an_end = bool(is_last or block[0] == 0)
        if is_at_an_end:
            groups.append(samples)
        options = [self._chances(block, rows, stands_apart=is_at_an_end) for rows in groups]
        if is_last:
            options.append(np.array([self._chance_in_its_class(row) for row in block]))
        return min(options, key=np.prod)

    def _chance_in_its_class(self, row: int) -> float:
        """Its class is one that it shares with samples, or the last word of its name."""
        last_word = self.body.iloc[row, 0].rpartition(" ")[2]
        least = 1.0
        for _, labels in self.body.iloc[:, 1:_LABEL_COLUMNS].items():
            is_alike = labels.isin({labels.iloc[row], last_word} - {""}).to_numpy()
            members = np.flatnonzero(is_alike & ~self.is_suspect)
            if len(members) > 1:
                chance = self._chances(np.array([row]), members, stands_apart=True)[0]
                least = min(least, chance)
        return least

    def _is_abbreviation(self, row: int) -> bool:
        if not 0 <= row < len(self.body) or self.is_named[row]:
            return False
        label = next((text for text in self.body.iloc[row] if text), "")
        return bool(_ABBREVIATION.fullmatch(label.lower()))

    @cached_property
    def _numbers(self) -> dict[int, Floats]:
        return {column: read_roughly(self.body[column]) for column in self.numeric[:_COLUMNS]}

    def _chances(self, rows: Ints, samples: Ints, *, stands_apart: bool) -> Floats:
        """For each row, the chance that a sample would match a statistic of these so well."""
        by_column = [
            coincidences.chances_in_column(
                self.body[column].iloc[rows].tolist(),
                numbers[rows],
                numbers[samples],
                stands_apart=stands_apart,
            )
            for column, numbers in self._numbers.items()
        ]
        return np.asarray(coincidences.chances_in_rows(by_column).min(axis=1))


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
