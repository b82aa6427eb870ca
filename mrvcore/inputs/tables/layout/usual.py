"""What is usual in a table: which columns hold numbers, and which rows are unlike the rest."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from mrvcore.inputs.cells import is_value, is_word

_SAMPLED_ROWS = 200
_LABEL_COLUMNS = 12
_MOSTLY_FILLED = 0.7  # in such a column, a blank stands out
# Two ways to take an id's stem: all its letters, or those in front, so that P12b is like P12.
_ALL_BUT_LETTERS = r"[0-9\s_.#/:-]+"
_NUMBER_AND_SUFFIX = r"[\s_.#/:-]*[0-9][0-9_.-]*[A-Za-z]{0,3}[0-9]?$"


def numeric_columns(cells: pd.DataFrame) -> list[int]:
    """The columns that hold more numbers than words, judged on rows from top to bottom."""
    return [column for column, texts in cells.items() if _is_numeric(texts)]


def _is_numeric(texts: pd.Series) -> bool:
    if len(texts) > _SAMPLED_ROWS:
        texts = texts[texts != ""]
    step = max(len(texts) // _SAMPLED_ROWS, 1)
    sample = texts.iloc[::step].tolist()
    values = sum(map(is_value, sample))
    words = sum(map(is_word, sample))
    return values >= max(words, 1)


@dataclass(frozen=True, eq=False)
class Likeness:
    """For each row, what its labels say of it."""

    named: pd.Series  # it has an id like the others', such as P17
    misnamed: pd.Series  # the others have such ids, and it has none
    odd: pd.Series  # misnamed, or alone in its class, or blank where the others have a label
    bare: pd.Series  # blank in most of the columns in which the others have labels


def likeness(body: pd.DataFrame, numeric: list[int]) -> Likeness:
    """Compare each row's labels with the others'. The first column of ids names the rows."""
    no_row = pd.Series(False, index=body.index)
    named = no_row
    misnamed = no_row
    odd = no_row
    columns = _label_columns(body, numeric)
    for column in columns:
        labels = body[column]
        is_filled = labels != ""
        counts = labels[is_filled].value_counts()
        holds_classes = column not in numeric and len(counts) <= is_filled.sum() / 2
        if holds_classes:
            odd = odd | _stands_out(labels.isin(counts.index[counts > 1]), is_filled)
            continue

        is_usual = is_filled
        if not named.any():
            is_like_an_id = _is_like_an_id(labels)
            if is_like_an_id.sum() >= is_filled.sum() / 2:
                is_usual = is_like_an_id
                named = is_like_an_id
                misnamed = _stands_out(is_like_an_id, is_filled)
        odd = odd | _stands_out(is_usual, is_filled)

    bare = _is_bare(body[[column for column in columns if column not in numeric]])
    # A running number may run on through a summary row, so it vouches for none that is odd.
    if len(body) and body.columns[0] in numeric:
        return Likeness(named & ~odd, misnamed, odd, bare)
    return Likeness(named, misnamed, odd & ~named, bare & ~named)


def first_block(body: pd.DataFrame, numeric: list[int]) -> pd.DataFrame:
    """Up to the first blank column after some numbers. Another table may stand beyond it."""
    for column, following in pairwise(body.columns):
        if following > column + 1 and numeric and numeric[0] <= column:
            return body.loc[:, :column]
    return body


def _label_columns(body: pd.DataFrame, numeric: list[int]) -> list[int]:
    """The first columns of text, and a running number in front of them."""
    first_columns = first_block(body, numeric).columns[:_LABEL_COLUMNS]
    columns = [column for column in first_columns if column not in numeric]
    for first in body.columns[:1]:
        if first in numeric and _is_running_number(body[first]):
            return [first, *columns]
    return columns


def _is_bare(labels: pd.DataFrame) -> pd.Series:
    """One blank is only a missing label."""
    is_blank = [(texts == "").to_numpy() for _, texts in labels.items()]
    is_missed = [
        column for column in is_blank if column.sum() <= (1 - _MOSTLY_FILLED) * len(column)
    ]
    blanks = sum(is_missed, np.zeros(len(labels), dtype=int))
    return pd.Series(blanks > max(len(is_missed) / 2, 1), index=labels.index)


def _stands_out(is_usual: pd.Series, is_filled: pd.Series) -> pd.Series:
    if is_filled.mean() >= _MOSTLY_FILLED:
        return ~is_usual
    return ~is_usual & is_filled


def _is_running_number(texts: pd.Series) -> bool:
    numbers = texts[texts.str.fullmatch("[0-9]{1,15}")].astype("int64")
    if len(numbers) <= max(2, len(texts) / 2):
        return False
    rises = numbers.diff().dropna() >= 0
    return bool(rises.mean() > 0.9)


def _is_like_an_id(labels: pd.Series) -> pd.Series:
    """Whether each label has a digit, and shares its letters with several others."""
    has_number = labels.str.contains("[0-9]") & ~labels.str.endswith("%")
    several = min(3, len(labels) / 2)

    def shares_stem(texts: pd.Series, ignored: str) -> pd.Series:
        positions, distinct = pd.factorize(texts)
        stems, _ = pd.factorize(distinct.str.replace(ignored, "", regex=True).str.lower())
        stem_of_row = stems[positions]
        counts = np.bincount(stem_of_row, weights=has_number)
        return has_number & (counts[stem_of_row] >= several)

    # Without their last digits, a million ids are only a few different texts.
    is_like_an_id = shares_stem(labels.str.rstrip("0123456789"), _ALL_BUT_LETTERS)
    if is_like_an_id.equals(has_number):
        return is_like_an_id
    return is_like_an_id | shares_stem(labels, _NUMBER_AND_SUFFIX)
