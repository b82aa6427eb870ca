"""Numbers in a target's column that may stand for a missing value."""

import re
from collections.abc import Iterator

import pandas as pd

from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

_MISSING_VALUE_CODES = (999, 9999, 99999, 999.9, 9999.9)
_NEGATIVE_CODE = re.compile(r"-([789])\1+(\.\1+)?")  # such as -99 or -88.88


def without_codes(table: Table, column: str) -> tuple[pd.Series, list[str]]:
    """The column's numbers, with NaN for those that can only be codes, and the warnings."""
    values = table.numbers(column)
    negative = values[values < 0]
    # A column of changes would hold other negative numbers too.
    are_codes = all(_NEGATIVE_CODE.fullmatch(f"{code:g}") for code in negative.unique())
    warnings = []
    if len(negative):
        codes = listing((f"{code:g}" for code in negative.unique()), most=4)
        outcome = "It was used as it stands. If that means missing, empty those cells."
        if are_codes:
            values = values.mask(values < 0)
            outcome = "That is a usual code for a missing value, and was read as one."
        warnings.append(
            f"{quoted([column])} is negative in row {listing(negative.index)} of {table.name} "
            f"({codes}). {outcome}"
        )
    return values, [*warnings, *_nines(table, column, values)]


def _nines(table: Table, column: str, values: pd.Series) -> Iterator[str]:
    nines = values[values.isin(_MISSING_VALUE_CODES)]
    if len(nines) and nines.min() > 5 * values.median():
        yield (
            f"{quoted([column])} is {nines.min():g} in row {listing(nines.index)} of {table.name}, "
            "which looks like a code. It was used as it stands. If it means missing, empty it."
        )
