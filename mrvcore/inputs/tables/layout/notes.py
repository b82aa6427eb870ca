"""Rows that hold a footnote, a comment or a subheading in place of a sample."""

import numpy as np
import pandas as pd

from mrvcore.arrays import Ints, Mask
from mrvcore.inputs.cells import fullmatches
from mrvcore.inputs.tables.layout.usual import Likeness
from mrvcore.numerals import NUMBER

PAGE_MARK = r"(?:page|seite) ?[0-9]*(?: ?(?:of|von|/) ?[0-9]+)?"
FOOTNOTE_MARK = r"[*†¹²³]|# [^0-9]|//"
_PROSE = r"\S+( \S+){3}|.*: "  # four words, or a colon as in "Source: the lab"


def note_rows(body: pd.DataFrame, numeric: list[int], labels: Likeness) -> Mask:
    """Any kind of note may close the table. Between samples, only the clearest kinds count."""
    has_no_number = ~has_number(body, numeric)
    stands_apart = follows_blank_row(body)
    if not (has_no_number.any() or stands_apart.any() or labels.misnamed.any()):
        return has_no_number  # every row is a sample like the others
    first_cells = body.iloc[:, 0]
    is_lone_cell = (filled_cells(body) == 1) & (body.shape[1] > 1)
    lacks_measurements = filled_cells(body[numeric]) == 0
    is_marked = first_cells.str.match(FOOTNOTE_MARK)
    is_prose = first_cells.str.match(_PROSE) & (labels.odd | (body.columns[0] in numeric))

    looks_like_note = is_lone_cell | lacks_measurements | is_marked | is_prose | labels.misnamed
    may_be_footnote = has_no_number & looks_like_note
    # A sentence with commas in it may spill a year into a column of numbers.
    may_be_footnote |= is_prose & is_marked & labels.misnamed
    may_be_footnote |= is_prose & stands_apart & ~labels.named
    is_footnote = closing_run(may_be_footnote.to_numpy())

    is_comment = first_cells.str.startswith("#")
    is_subheading = is_lone_cell & (labels.misnamed | is_prose)
    is_inserted = has_no_number & (is_comment | is_subheading) & ~labels.named
    return np.asarray(is_footnote | is_inserted)


def filled_cells(cells: pd.DataFrame) -> Ints:
    """How many there are in each row."""
    return np.asarray((cells != "").to_numpy(dtype=bool).sum(axis=1))


def follows_blank_row(body: pd.DataFrame) -> Mask:
    return np.asarray(np.diff(body.index, prepend=body.index[:1]) > 1)


def closing_run(is_marked: Mask) -> Mask:
    """The marked rows that no unmarked one follows.

    >>> closing_run(np.array([True, False, True, True])).tolist()
    [False, False, True, True]
    """
    return np.logical_and.accumulate(is_marked[::-1])[::-1]


def has_number(body: pd.DataFrame, numeric: list[int]) -> Mask:
    is_found = np.zeros(len(body), dtype=bool)
    for column in numeric:
        is_found |= fullmatches(body[column], NUMBER.pattern)
        if is_found.all():
            break
    return is_found
