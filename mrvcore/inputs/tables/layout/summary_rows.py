"""Rows that sum up other rows. Their arithmetic, their position and their words betray them."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.inputs.cells import BELOW_LIMIT, fullmatches, read_roughly
from mrvcore.inputs.tables.layout import coincidences
from mrvcore.inputs.tables.layout.notes import closing_run, follows_blank_row
from mrvcore.inputs.tables.layout.usual import Likeness

# These catch a summary that is out of date, and so no longer adds up.
_SUMMARY_WORDS = (
    "(?:.* )?(?:average|avg|mean|median|(?:sub|grand )?totals?|sum|count|minimum|maximum|variance|"
    r"std?\.? ?dev\.?|standard (?:deviation|error)|mittelwert|durchschnitt|summe|gesamt|"
    "moyenne|somme|promedio|suma|média|gemiddelde?|totaal|totale|lo[dqr]|mdl|detection limit|"
    "(?:nachweis|bestimmungs)grenze|page|seite)(?:[ :.(].*)?"
)
_ABBREVIATIONS = re.compile(r"(?:n|se|sem|sd|std|cv|var|min|max|range|media)[.:]?(?: ?\(.*\))?")
_LONGEST_BLOCK = 20

# The most that are looked at.
_COLUMNS = 30
_LABEL_COLUMNS = 5
_BLOCKS = 2000

# The largest chance of a coincidence at which arithmetic marks a summary.
_AT_THE_END = 0.1  # for last rows that stand apart
_IN_BETWEEN = 0.01  # for other rows that stand apart
_UNMARKED = 0.001  # for last rows that look like the rest


class SummaryFinder:
    """Searches the body of a table. Within it, rows are counted by position from 0."""

    def __init__(self, body: pd.DataFrame, numeric: list[int], labels: Likeness) -> None:
        self.body = body
        self.numeric = numeric
        self.starts_with_names = body.columns[0] not in numeric
        self.is_named = labels.named[body.index].to_numpy()
        has_odd_labels = labels.odd[body.index].to_numpy()
        self.is_worded = self._worded_rows(has_odd_labels)
        self.is_odd = has_odd_labels | self.is_worded
        self.follows_blank_row = follows_blank_row(body)

    def summary_rows(self) -> list[int]:
        """By their numbers on the sheet."""
        if self.body.empty:
            return []
        end = min(self._start_of_final_block(), self._start_of_group_means())
        is_summary = self.is_worded.copy()
        is_summary[end:] = True
        for rows in self._summaries_among_samples(end):
            is_summary[rows] = True
        return list(self.body.index[is_summary])

    def _worded_rows(self, has_odd_labels: Mask) -> Mask:
        """A word such as "average" can be a class too, so the row must also stand out."""
        is_worded = np.zeros(len(self.body), dtype=bool)
        for column, texts in self.body.iloc[:, :_COLUMNS].items():
            is_numeric = column in self.numeric
            has_word = fullmatches(texts.str.lower(), _SUMMARY_WORDS)
            if is_numeric and has_word.any():  # there, "< LOD" is a sample's value
                has_word = has_word & ~fullmatches(texts.str.lower(), BELOW_LIMIT.pattern)
            if not has_word.any():
                continue
            word_leads = (self.body.loc[:, : column - 1] == "").all(axis=1).to_numpy()
            is_no_class = is_numeric | _is_no_class(texts, has_word)
            is_worded |= has_word & word_leads & (has_odd_labels | is_no_class)
            is_worded |= has_word & has_odd_labels & ~self.is_named
        return is_worded

    def _start_of_final_block(self) -> int:
        """Where the summaries under the data begin, or else the number of rows."""
        best_start = len(self.body)
        best_score = 0.0
        for start in self._last_rows(earliest=2):
            if not self.is_odd[start] and (self.is_named[start] or self._name_recurs(start)):
                break
            score = self._score_of_final_block(start)
            if score > best_score:
                best_start = start
                best_score = score
        return best_start

    def _last_rows(self, earliest: int) -> Iterator[int]:
        """From the bottom upwards."""
        count = len(self.body)
        return reversed(range(max(count - _LONGEST_BLOCK, earliest), count))

    def _name_recurs(self, row: int) -> bool:
        """A name that other rows have too is a core's or a class's."""
        names = self.body.iloc[:, 0]
        name = names.iloc[row]
        return bool(self.starts_with_names and name and (names == name).sum() > 1)

    def _score_of_final_block(self, start: int) -> float:
        """The evidence that all rows from `start` on are summaries, or 0 if it is too weak."""
        block = np.arange(start, len(self.body))
        samples = np.flatnonzero(~self.is_worded[:start])
        stands_apart = bool(self.is_odd[block].all() or self.follows_blank_row[start])
        chances = self._chances(block, samples, stands_apart=stands_apart).min(axis=1)
        adds_up = chances < 1
        names_statistic = self.is_worded[block] | self._is_abbreviated(block)
        is_explained = adds_up | names_statistic
        if not (is_explained[0] and (is_explained | self.is_odd[block]).all()):
            return 0

        if stands_apart:
            is_no_coincidence = chances.prod() < _AT_THE_END
        else:
            is_no_coincidence = chances.prod() < _UNMARKED and len(samples) > 3
        # Abbreviations can be compass points or initials, so they do not suffice.
        if not (is_no_coincidence or self.is_worded[block].any()):
            return 0
        return float(adds_up.sum() + names_statistic.sum() / 2)

    def _start_of_group_means(self) -> int:
        """Where last rows begin that each average one group above, such as a zone or a depth."""
        names = self.body.iloc[:, 0]
        count = len(self.body)
        start = count
        joint_chance = 1.0
        for row in self._last_rows(earliest=4):
            if self.is_named[row] or not self.starts_with_names:
                break
            chance = self._chance_of_group_mean(row)
            if chance >= coincidences.NO_EVIDENCE:
                break
            joint_chance *= chance
            are_several = row < count - 1
            have_new_names = not names.iloc[:row].isin(names.iloc[row:]).any()
            if are_several and have_new_names and joint_chance < _UNMARKED / 10:
                start = row
        return start

    def _chance_of_group_mean(self, row: int) -> float:
        least = 1.0
        for group in self._groups_above(row):
            chances = self._chances(np.array([row]), group, stands_apart=True)
            least = min(least, float(chances[0, coincidences.MEAN]))
        return least

    def _groups_above(self, row: int) -> Iterator[Ints]:
        """The rows above that share a label with this one, or bear its name's last word."""
        words = self.body.iloc[row, 0].split() or [""]
        first_words = self.body.iloc[:row, 0].str.replace(r" .*", "", regex=True)
        is_named_otherwise = first_words != words[0]
        for _, labels in self.body.iloc[: row + 1, 1:_LABEL_COLUMNS].items():
            group_labels = {labels.iloc[row], words[-1]} - {""}
            group = np.flatnonzero(is_named_otherwise & labels.iloc[:row].isin(group_labels))
            if len(group) > 1:
                yield group

    def _summaries_among_samples(self, end: int) -> Iterator[Ints]:
        """Each run of odd rows may sum up the rows before it, or after it, or all of them."""
        is_odd = self.is_odd[:end]
        all_samples = np.flatnonzero(~is_odd)
        runs = np.flatnonzero(np.diff(is_odd, prepend=False, append=False)).reshape(-1, 2)
        previous_stops = [0, *runs[:-1, 1]]
        next_starts = [*runs[1:, 0], end]
        for number, (start, stop) in enumerate(runs[:_BLOCKS]):
            if stop - start > _LONGEST_BLOCK:
                continue
            groups = [
                np.arange(previous_stops[number], start),
                np.arange(stop, next_starts[number]),
            ]
            is_at_an_end = bool(start == 0 or stop == end)
            if is_at_an_end:
                groups.append(all_samples)
            limit = _AT_THE_END if stop == end else _IN_BETWEEN
            yield self._summaries_in(np.arange(start, stop), groups, limit, is_at_an_end)

    def _summaries_in(self, block: Ints, groups: list[Ints], limit: float, apart: bool) -> Ints:
        by_group = [self._chances(block, group, stands_apart=apart).min(axis=1) for group in groups]
        chances = min(by_group, key=np.prod)
        is_summary = self.is_worded[block]
        if chances.prod() < limit:
            is_summary = is_summary | (chances < 1)
        if is_summary.any():
            is_summary = is_summary | self._is_abbreviated(block)
        return np.asarray(block[is_summary])

    def _is_abbreviated(self, rows: Ints) -> Mask:
        has_abbreviation = [
            any(_ABBREVIATIONS.fullmatch(text.lower()) for text in texts)
            for texts in self.body.iloc[rows, :_COLUMNS].to_numpy()
        ]
        return np.asarray(np.array(has_abbreviation) & ~self.is_named[rows])

    @cached_property
    def _numbers(self) -> dict[int, Floats]:
        return {column: read_roughly(self.body[column]) for column in self.numeric[:_COLUMNS]}

    def _chances(self, rows: Ints, samples: Ints, *, stands_apart: bool) -> Floats:
        """For each row and each statistic of the samples, the chance of so close a match."""
        by_column = [
            coincidences.chances_in_column(
                self.body[column].iloc[rows].tolist(),
                numbers[rows],
                numbers[samples],
                stands_apart=stands_apart,
            )
            for column, numbers in self._numbers.items()
        ]
        return coincidences.chances_in_rows(by_column)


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
