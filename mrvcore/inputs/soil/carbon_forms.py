"""Whether a column of carbon holds more than the organic carbon."""

import re
from collections.abc import Iterator

import numpy as np

from mrvcore.inputs.cells import as_words, read_roughly
from mrvcore.inputs.soil.columns import INORGANIC
from mrvcore.inputs.soil.identities import ROWS_TRIED
from mrvcore.inputs.tables.headings import names_carbon, names_organic_matter
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_ORGANIC = re.compile(r"(?<![ia]n)org|\b[st]?oc|\bco[st]\b|有[机機]|орг")
_TOTAL = re.compile(r"\btc\b|tot|\bct\b|gesamt|[全总]")


def inorganic_warnings(table: Table, column: str) -> Iterator[str]:
    """Warn if the heading says inorganic or total, or says neither in a soil with carbonates."""
    subject = f"{quoted([column])} of {table.name} was read as organic carbon, but"
    if INORGANIC.search(as_words(column)):
        yield f"{subject} it is named as inorganic."
        return
    if not names_carbon(column) or _names_organic_carbon(column):
        return

    others = [name for name in table.numeric_columns if name != column]
    carbonates = [name for name in others if _shows_carbonates(table, name)]
    if carbonates:
        yield (
            f"{subject} {quoted(carbonates)} shows that the soil holds carbonates. If their "
            "carbon is in that column, subtract it."
        )
    elif _TOTAL.search(as_words(column)):
        organic = [name for name in others if _is_organic_part(table, name, column)]
        if organic:
            yield f"{subject} it is named as the total, and {quoted(organic)} holds less."


def _names_organic_carbon(column: str) -> bool:
    return bool(_ORGANIC.search(as_words(column))) and not names_organic_matter(column)


def _some_values(table: Table, column: str) -> np.ndarray:
    step = len(table.cells) // ROWS_TRIED + 1
    return np.asarray(read_roughly(table.cells[column].iloc[::step]))


def _shows_carbonates(table: Table, column: str) -> bool:
    return bool(INORGANIC.search(as_words(column)) and (_some_values(table, column) > 0).any())


def _is_organic_part(table: Table, column: str, total: str) -> bool:
    """Whether this is organic carbon, in the unit of the total and clearly below it."""
    kinds = {unit.kind for name in (column, total) for unit in table.heading(name).units}
    if len(kinds) > 1 or not (names_carbon(column) and _names_organic_carbon(column)):
        return False
    organic = _some_values(table, column)
    totals = _some_values(table, total)
    are_both_given = (organic > 0) & (totals > 0)
    return bool(organic[are_both_given].sum() < 0.97 * totals[are_both_given].sum())
