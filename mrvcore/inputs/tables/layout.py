"""What is usual in a table: which columns hold numbers, and which rows are unlike the rest."""

from dataclasses import dataclass

import pandas as pd

from mrvcore.inputs.cells import is_value, is_word

_SAMPLED_ROWS = 200
_LABEL_COLUMNS = 12


def numeric_columns(cells: pd.DataFrame) -> list[int]:
    """The columns that hold more numbers than words, judged on rows from top to bottom."""
    return [j for j, column in cells.items() if _is_numeric(column)]


def _is_numeric(column: pd.Series) -> bool:
    filled = column[column != ""] if len(column) > _SAMPLED_ROWS else column
    sample = filled.iloc[:: max(len(filled) // _SAMPLED_ROWS, 1)].tolist()
    return sum(map(is_value, sample)) >= max(sum(map(is_word, sample)), 1)


@dataclass(frozen=True, eq=False)
class Likeness:
    """For each row, what its labels say of it."""

    named: pd.Series  # it has an id like the others', such as P17
    misnamed: pd.Series  # the others have such ids, and it has none
    odd: pd.Series  # misnamed, or alone in its class, or blank where the others have a label


def likeness(body: pd.DataFrame, numeric: list[int]) -> Likeness:
    named = misnamed = odd = pd.Series(False, index=body.index)
    for position, (j, column) in enumerate(body.iloc[:, :_LABEL_COLUMNS].items()):
        if j in numeric and (position or not _is_numbering(column)):
            continue
        filled = column != ""
        counts = column[filled].value_counts()
        usual = filled
        if len(counts) > filled.sum() / 2 or j in numeric:
            fits = _fits_pattern(column)
            if fits.sum() >= filled.sum() / 2 and not named.any():
                usual = named = fits
                misnamed = ~fits & (filled | (filled.mean() >= 0.7))
        elif len(counts):
            usual = column.isin(counts.index[counts > 1])
        odd = odd | (~usual & (filled | (filled.mean() >= 0.7)))
    # A running number may run on through a summary row, so it vouches for none that is odd.
    numbered = len(body) and body.columns[0] in numeric
    return Likeness(
        named & ~odd if numbered else named, misnamed, odd if numbered else odd & ~named
    )


def _is_numbering(column: pd.Series) -> bool:
    numbers = column[column.str.fullmatch("[0-9]{1,15}")].astype("int64")
    rising = (numbers.diff().dropna() >= 0).mean() > 0.9 if len(numbers) > 2 else False
    return bool(rising and len(numbers) > len(column) / 2)


def _fits_pattern(column: pd.Series) -> pd.Series:
    """Whether each label has a digit, and shares its letters with several others."""
    numbered = column.str.contains("[0-9]") & ~column.str.endswith("%")
    fits = pd.Series(False, column.index)
    # All its letters, or those in front: P12b is like P12.
    for ignored in (r"[0-9\s_.#/:-]+", r"[\s_.#/:-]*[0-9][0-9_.-]*[A-Za-z]{0,3}[0-9]?$"):
        stems = column.str.replace(ignored, "", regex=True).str.lower()
        counts = stems[numbered].value_counts()
        fits |= stems.isin(counts.index[counts >= min(3, len(column) / 2)])
    return numbered & fits
