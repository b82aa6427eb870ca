"""Whether a target that states no unit can be a stock in t C/ha."""

import re
from collections.abc import Iterator

from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.errors import Doubt
from mrvcore.inputs.cells import as_words
from mrvcore.inputs.soil import columns as lab_columns
from mrvcore.wording import quoted

_ANALYTE_HEADING = re.compile(
    r"(soil|total|tot|t)? ?(n|nitrogen)|c ?n ?(ratio)?|po[cm]|mao[cm]|t?ic"
)
_STOCK_HEADING = re.compile(r"stock|vorrat|\bocs\b|pool|storage")


def check_assumed_stock(columns: ColumnRoles) -> Iterator[str]:
    """Of a target with no unit: among a lab's analytes, the only carbon is probably a content."""
    table = columns.visit.table
    target = table.column(columns.visit.target)
    has_other_carbon = any(name != target for name in lab_columns.rivals(table, "carbon"))
    if has_other_carbon or _STOCK_HEADING.search(as_words(target)):
        return
    analytes = [
        name
        for name in columns.unused
        if _ANALYTE_HEADING.fullmatch(as_words(table.heading(name).bare).strip())
    ]
    if analytes:
        yield Doubt(
            f"{quoted([target])} of {table.name} states no unit, and was read as t C/ha. "
            f"Beside {quoted(analytes)}, it may be a lab's result in % or g/kg. Give its unit.",
            "unit",
        )
