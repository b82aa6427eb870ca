"""A lab's export with a row for each analyte, turned into a table with a column for each."""

from dataclasses import replace

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables.row_units import UNIT_COLUMNS
from mrvcore.inputs.tables.sheets.raw_sheet import require_dimensions
from mrvcore.inputs.tables.table import Borrowed, Table, complete_rows
from mrvcore.wording import listing, quoted


def with_column_for_each_analyte(table: Table, analyte: str | None, result: str | None) -> Table:
    """Rows that agree in all that describes a sample become one, with the first one's number."""
    if not (analyte and result):
        message = "With a row for each analyte, name both the analytes' column and the results'."
        raise InputError(message, remedy="result" if analyte else "analyte")
    analyte = table.column(analyte)
    result = table.column(result)
    rows, omissions = complete_rows(table, {analyte: table.labels(analyte)})
    if rows.empty or analyte == result:
        message = f"Column {quoted([analyte])} of {table.name} names no analytes."
        raise InputError(message, remedy="analyte")
    long = replace(table, cells=table.cells.loc[rows])
    analytes = long.labels(analyte)
    units = _units(long, result)
    describing = _describing_columns(long, analytes, besides=[analyte, result, str(units.name)])
    first_rows = _first_row_of_each_sample(long, describing, analytes)
    require_dimensions(table.name, first_rows.nunique(), len(describing) + 2 * analytes.nunique())

    cells = long.cells.loc[first_rows.unique(), describing]
    borrowed = {}
    for name, its_first_rows in first_rows.groupby(analytes, sort=False):
        if name in describing:
            raise InputError(f"In {table.name}, {quoted([name])} is both an analyte and a column.")
        source_rows = pd.Series(its_first_rows.index, index=its_first_rows.to_numpy())
        cells[name] = source_rows.map(long.cells[result]).reindex(cells.index, fill_value="")
        borrowed[name] = Borrowed(long, result, source_rows)
        its_units = source_rows.map(units).reindex(cells.index, fill_value="")
        if (its_units != "").any():
            cells[f"{long.heading(name).title} unit"] = its_units
    understood = f"{table.understood}; a column for each {analyte}, from {result}"
    return replace(
        long,
        cells=cells,
        merged=None,
        borrowed=borrowed,
        omissions=tuple(omissions),
        understood=understood,
    )


def _units(table: Table, result: str) -> pd.Series:
    """Each row's unit: from a column of units, or else from the results' heading."""
    names = {*UNIT_COLUMNS, *(f"{key(result)}{gap}unit" for gap in ("", " ", "_"))}
    for column in table.columns:
        if key(column) in names or key(column).removesuffix("s") in names:
            return table.cells[column]
    stated = [unit.text for unit in table.heading(result).units]
    return pd.Series(next(iter(stated), ""), index=table.cells.index, name=result, dtype="str")


def _describing_columns(table: Table, analytes: pd.Series, besides: list[str]) -> list[str]:
    """The columns that describe a sample, and not an analyte, as that of the method does."""
    describing = []
    for column in table.columns:
        texts = table.cells[column]
        goes_with_analyte = texts.nunique() > 1 and (texts.groupby(analytes).nunique() == 1).all()
        holds_remarks = (texts == "").mean() > 0.5  # such as the lab's flag on a single result
        if not (column in besides or goes_with_analyte or holds_remarks):
            describing.append(column)
    if not describing:
        raise InputError(f"{table.name} has no column that tells its samples apart. Add their ids.")
    return describing


def _first_row_of_each_sample(
    table: Table, describing: list[str], analytes: pd.Series
) -> pd.Series:
    """For each row, the first row of its sample."""
    descriptions = [table.cells[column] for column in describing]
    first_rows = table.cells.index.to_series().groupby(descriptions).transform("min")
    is_repeat = pd.DataFrame({"sample": first_rows, "analyte": analytes}).duplicated()
    if is_repeat.any():
        raise InputError(
            f"In row {listing(is_repeat.index[is_repeat], most=5)} of {table.name}, a sample has a "
            f"second result for {quoted(analytes[is_repeat].unique())}. Keep one of the two."
        )
    if first_rows.is_unique and analytes.nunique() > 1:
        raise InputError(
            f"No two rows of {table.name} agree in all of {quoted(describing)}, so its analytes "
            "cannot be put together. Delete the columns that differ between a sample's rows."
        )
    return first_rows
