"""Rows that are no samples: notes, and summaries, which their arithmetic and position betray."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.inputs.cells import BELOW_LIMIT, NUMBER, is_number, read_roughly
from mrvcore.inputs.tables.layout import Likeness, likeness, numeric_columns

# These catch a summary that is out of date, and so no longer adds up.
_SUMMARY_WORDS = (
    "(?:.* )?(?:average|avg|mean|median|(?:sub|grand )?totals?|sum|count|minimum|maximum|variance|"
    r"std?\.? ?dev\.?|standard (?:deviation|error)|mittelwert|durchschnitt|summe|gesamt|"
    "moyenne|somme|promedio|suma|média|gemiddelde?|totaal|totale|lo[dqr]|mdl|detection limit|"
    "(?:nachweis|bestimmungs)grenze|page|seite)(?:[ :.(].*)?"
)
_SHORT_WORDS = r"(?:n|se|sem|sd|std|cv|var|min|max|range|media)[.:]?(?: ?\(.*\))?"
_LONGEST_BLOCK = 20
# How much less likely than a mean each of `_statistics` is to stand under a table.
_RARITY = np.array([1, 1, 3, 10, 5, 10, 3, 10, 5, 2, 5, 10, 10, 5, 10, 10, 10, 10, 10])
_IDLE = 0.99  # the chance given to a match that is no evidence
_COLUMNS, _LABELS, _BLOCKS = 30, 5, 2000  # the most that are looked at
# The largest chance of a coincidence at which arithmetic marks a summary: for rows that stand
# apart at the top or bottom, for such rows in between, and for last rows that look like the rest.
_AT_AN_END, _IN_BETWEEN, _UNMARKED = 0.1, 0.01, 0.001


def rows_that_are_not_data(body: pd.DataFrame) -> tuple[dict[int, str], list[int]]:
    """The reason to leave out each such row; and rows that stay, though they are doubtful."""
    numeric = numeric_columns(body)
    if not numeric:
        return {}, []
    labels = likeness(body, numeric)
    notes = _notes(body, numeric, labels)
    reasons = dict.fromkeys(body.index[notes], "it holds a note or a label, and no measurement")
    for row in _Rows(body[~notes], numeric, labels).summaries():
        label = next((text for text in body.loc[row] if text and not is_number(text)), "")
        reasons[row] = (
            f"{label[:40]!r} marks a summary row" if label else "it sums up the other rows"
        )
    misnamed = labels.misnamed.drop(list(reasons))
    at_an_end = misnamed.cummin() | misnamed[::-1].cummin()
    return reasons, list(at_an_end.index[at_an_end]) if misnamed.mean() < 0.2 else []


def _notes(body: pd.DataFrame, numeric: list[int], labels: Likeness) -> Mask:
    valued = np.zeros(len(body), dtype=bool)
    for j in numeric:
        valued |= body[j].str.fullmatch(NUMBER.pattern).to_numpy()
    first, filled = body.iloc[:, 0], body != ""
    lone = (filled.sum(axis=1) == 1) & (body.shape[1] > 1)
    empty = ~filled[numeric].any(axis=1)
    starred = first.str.match(r"[*†¹²³]|# [^0-9]|//")
    prose = first.str.match(r"\S+( \S+){3}|.*: ") & (labels.odd | (body.columns[0] in numeric))
    footnote = (~valued & (lone | empty | starred | prose | labels.misnamed)) | (
        labels.misnamed & starred & prose
    )
    # A sentence with commas in it may spill a year into a column of numbers.
    footnote |= prose & (np.diff(body.index, prepend=body.index[0]) > 1) & ~labels.named
    last = np.logical_and.accumulate(footnote.to_numpy()[::-1])[::-1]
    between = ~valued & (first.str.startswith("#") | (labels.misnamed & lone) | (lone & prose))
    return np.asarray(last | (between & ~labels.named))


class _Rows:
    """The body of a table, by position."""

    def __init__(self, body: pd.DataFrame, numeric: list[int], labels: Likeness) -> None:
        self.body, self.numeric = body, numeric
        self.named = labels.named[body.index].to_numpy()
        self.worded = self._worded(labels.odd[body.index])
        self.odd = labels.odd[body.index].to_numpy() | self.worded
        first = body.iloc[:, 0]  # a name that other rows have too is a core's or a class's
        self.repeated = (first.duplicated(keep=False) & (first != "")).to_numpy() & (
            body.columns[0] not in numeric
        )
        self.after_gap = np.diff(body.index, prepend=body.index[:1]) > 1

    def _worded(self, odd: pd.Series) -> Mask:
        """A word such as "average" can be a class too, so the row must also stand out."""
        worded = pd.Series(False, index=odd.index)
        for j, column in self.body.iloc[:, :_COLUMNS].items():
            marked = column.str.fullmatch(_SUMMARY_WORDS, case=False)
            if j in self.numeric:  # there, "< LOD" is a sample's value
                marked &= ~column.str.fullmatch(BELOW_LIMIT.pattern, case=False)
            if marked.any():
                leads = (self.body.loc[:, : j - 1] == "").all(axis=1)
                names = j in self.numeric or column.nunique() > len(column) / 2
                last = marked[::-1].cummin()[::-1]  # such as a mean for each depth
                scale = column.nunique() <= 3 and (column.str.lower() == "average").sum() > 1
                closes = last & (not scale and (last.sum() == 1 or marked.mean() < 0.5))
                rare = marked.mean() < 0.5 or j in self.numeric
                worded |= marked & (
                    (odd & (leads | ~self.named)) | (leads & (names & rare | closes))
                )
        return np.asarray(worded)

    @cached_property
    def values(self) -> Floats:
        return np.column_stack([read_roughly(self.body[j]) for j in self.numeric[:_COLUMNS]])

    def summaries(self) -> Iterator[int]:
        end = min(self._final_block(), self._group_means()) if len(self.body) else 0
        yield from self.body.index[end:]
        odd, plain = self.odd[:end], np.flatnonzero(~self.odd[:end])
        edges = np.flatnonzero(np.diff(odd, prepend=False, append=False)).reshape(-1, 2)
        starts, stops = [*edges[1:, 0], end], [0, *edges[:-1, 1]]
        for (start, stop), since, until in zip(edges[:_BLOCKS], stops, starts, strict=False):
            if stop - start > _LONGEST_BLOCK:
                continue
            at_an_end = start == 0 or stop == end
            groups = [np.arange(since, start), np.arange(stop, until)]
            groups += [plain] if at_an_end else []
            limit = _AT_AN_END if stop == end else _IN_BETWEEN
            block = np.arange(start, stop)
            tries = (self._chances(block, group, apart=bool(at_an_end)) for group in groups)
            chances = min(tries, key=np.prod)
            certain = self.worded[block] | ((chances < 1) & (chances.prod() < limit))
            yield from self.body.index[block[certain | (certain.any() & self._abbreviated(block))]]
        yield from self.body.index[:end][self.worded[:end]]

    def _final_block(self) -> int:
        """Where the summaries under the data begin, or else the number of rows."""
        count = len(self.body)
        best, most = count, 0.0
        for start in range(count - 1, max(count - _LONGEST_BLOCK, 2) - 1, -1):
            if (self.named[start] or self.repeated[start]) and not self.odd[start]:
                break
            block, above = np.arange(start, count), np.flatnonzero(~self.worded[:start])
            apart = self.odd[block].all() or self.after_gap[start]
            chances = self._chances(block, above, apart=bool(apart))
            known = (chances < 1) | self.worded[block] | self._abbreviated(block)
            if not (known[0] and (known | self.odd[block]).all()):
                continue
            sure = chances.prod() < (_AT_AN_END if apart else _UNMARKED * (len(above) > 3))
            # Abbreviations can be compass points or initials, so they need company.
            score = (chances < 1).sum() + (self.worded[block] | self._abbreviated(block)).sum() / 2
            if (sure or self.worded[block].any()) and score > most:
                best, most = start, score
        return best

    def _group_means(self) -> int:
        """Where last rows begin that each average one group above, such as a zone or a depth."""
        names, count = self.body.iloc[:, 0], len(self.body)
        best, chance = count, 1.0
        for row in range(count - 1, max(count - _LONGEST_BLOCK, 4) - 1, -1):
            if self.named[row] or self.body.columns[0] in self.numeric:
                break
            tries = (self._chances(np.array([row]), rows, means=True) for rows in self._groups(row))
            if (least := min((float(own[0]) for own in tries), default=1)) >= _IDLE:
                break
            chance *= least
            new_names = not names.iloc[:row].isin(names.iloc[row:]).any()
            best = row if new_names and row < count - 1 and chance < _UNMARKED / 10 else best
        return best

    def _groups(self, row: int) -> Iterator[Ints]:
        """The rows above that share a label with this one, or bear its name's last word."""
        words = self.body.iloc[row, 0].split() or [""]
        others = self.body.iloc[:row, 0].str.replace(r" .*", "", regex=True) != words[0]
        for _, cells in self.body.iloc[: row + 1, 1:_LABELS].items():
            alike = cells.iloc[:row].isin({cells.iloc[row], words[-1]} - {""})
            if len(rows := np.flatnonzero(others & alike)) > 1:
                yield rows

    def _abbreviated(self, rows: Ints) -> Mask:
        cells = self.body.iloc[rows, :_COLUMNS].to_numpy()
        short = [any(re.fullmatch(_SHORT_WORDS, text.lower()) for text in row) for row in cells]
        return np.asarray(np.array(short) & ~self.named[rows])

    def _chances(
        self, rows: Ints, others: Ints, *, apart: bool = True, means: bool = False
    ) -> Floats:
        """For each row, the chance that a sample would match the others' statistics this well.

        A summary row holds one statistic, the same in most of its columns.
        """
        chances = np.full((len(rows), self.values.shape[1], len(_RARITY)), np.nan)
        for k, j in enumerate(self.numeric[:_COLUMNS]):
            values = self.values[others, k]
            if len(values := values[~np.isnan(values)]) < 2 or np.ptp(values) == 0:
                continue
            statistics, cells = _statistics(values), self.body[j].iloc[rows]
            for i, (value, text) in enumerate(zip(self.values[rows, k], cells, strict=True)):
                if not np.isnan(value):
                    step = _last_place(text)
                    hits = np.abs(statistics - value) <= 0.51 * step + 1e-9 * abs(value)
                    chances[i, k] = np.where(hits, _coincidence(value, step, values, apart), 1)
        telling, idle, missed = (
            test.sum(axis=1) for test in (chances < _IDLE, chances == _IDLE, chances == 1)
        )
        # Each column that does not match makes a coincidence in the others likelier.
        doubted = np.minimum(
            np.nanprod(chances, axis=1) * _RARITY * float(len(_RARITY)) ** missed, _IDLE
        )
        doubted[telling < missed] = _IDLE
        fits = (telling + idle >= missed) & (telling + idle > 0)
        return np.asarray(np.where(fits, doubted, 1)[:, : 1 if means else None].min(axis=1))


def _coincidence(value: float, step: float, values: Floats, apart: bool) -> float:
    """The chance that a sample has this value. One that other samples have tells nothing."""
    equal, spread = np.sum(values == value), values.std(ddof=1)
    if values.min() > 0 and value > 2 * values.max():  # as only a sum is
        return float(0.01 * step / value) if len(values) > 3 else _IDLE
    if equal > apart or step > spread / 3:
        return _IDLE
    near = max(np.mean(np.abs(values - value) <= spread / 2), 0.1)
    return float(min(max(near * step / spread, equal / len(values) / 2), _IDLE))


def _statistics(values: Floats) -> Floats:
    n, mean = len(values), values.mean()
    spreads = np.array([values.std(ddof=1), values.std()])
    relative = spreads / mean if mean else spreads
    quantiles = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
    spreads = np.r_[spreads, spreads**2, spreads / np.sqrt(n), relative, 100 * relative]
    return np.hstack([mean, n * mean, n, np.ptp(values), quantiles, spreads])


def _last_place(text: str) -> float:
    """
    >>> _last_place("59,42"), _last_place("12")
    (0.01, 1.0)
    """
    decimals = re.search(r"[.,]([0-9]*)[ %]*$", text)
    return 10.0 ** -len(decimals[1]) if decimals else 1.0
