"""Whether all points had the same chance of being drawn."""

import re
from collections.abc import Iterator, Sequence

from mrvcore.analysis.preparation.assumptions.rows import heading_words
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

_WEIGHT_HEADING = re.compile(
    r"((design|sampling|sample|survey|area|final|point|p) ?)?(wgt|wght|wt|weights?|gewicht)|w|sw"
    r"|exp\w* ?factor|expansion|(area|ha|hectares) represented|represent\w* (area|ha)"
)


def check_equal_chances(table: Table, unused: Sequence[str], area: float | None) -> Iterator[str]:
    already_warned_of = [*candidates(table, "weight")[:1], *candidates(table, "probability")[:1]]
    for column in unused:
        if column not in table.numeric_columns or column in already_warned_of:
            continue
        try:
            numbers = table.numbers(column)
        except InputError:
            continue
        if numbers.nunique() < 2 or not (numbers > 0).all():
            continue
        wholes = list(filter(None, [area]))
        if (numbers % 1).any():  # whole numbers add up to a hundred by chance
            wholes += [1, 100]
        adds_up_to_whole = any(abs(numbers.sum() / whole - 1) < 1e-3 for whole in wholes)
        if adds_up_to_whole or _WEIGHT_HEADING.fullmatch(heading_words(column)):
            yield Doubt(
                f"{table.name} has a column {quoted([column])} that was not used. If it holds "
                "design weights, say so: as a simple random sample, the estimate may be biased.",
                "weight",
            )
