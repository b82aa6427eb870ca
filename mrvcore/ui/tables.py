"""Asking for a table: the file, and whatever the reader cannot tell from it."""

from dataclasses import replace

import streamlit as st

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.proposals import propose_campaign, propose_sheet
from mrvcore.inputs.tables.reader import Reading, Source
from mrvcore.inputs.tables.table import Table
from mrvcore.numerals import row_numbers, typed_number
from mrvcore.ui import show, uploads
from mrvcore.ui.form import Form
from mrvcore.wording import counted

_MOST_VALUES = 200  # that are offered to select rows by
_DECIMAL_MARKS = {"point": "Point: 1.5", "comma": "Comma: 1,5"}
_FROM_THE_FILE = "Found from the file"


def ask_file(form: Form, slot: str, label: str) -> InputFile | None:
    formats = "CSV, TSV, text, xlsx, xls or ods. It stays in memory, and only you can see it."
    files = uploads.upload(form, slot, label, limits.TABLE_BYTES, help=formats)
    if not files:
        return None
    return files[0]


def ask_source(
    form: Form, slot: str, file: InputFile | None, role: str = "target"
) -> Source | None:
    """How to read the file: its sheet, its rows and its numbers. A table may also be pasted.

    `role` is the kind of column by which the sheet is proposed.
    """
    in_view = st.container()
    with st.container(horizontal=True):
        uploads.paste(form, slot)
        if file is None:
            return None
        folded = st.popover("How to read it", icon=":material/settings:", type="tertiary")
    with folded:
        top_of_fold = st.container()
        source = Source(file, ask_reading(form, slot))

    if len(source.sheets) > 1:
        with in_view:
            sheet = form.pick(f"sheet/{slot}", "Sheet", source.sheets, propose_sheet(source, role))
        source = Source(file, replace(source.reading, sheet=sheet))

    table = source.table()
    with top_of_fold:
        proposal = propose_campaign(table)
        column = form.pick(
            f"select/{slot}", "Select rows by", table.columns, proposal, none="No column"
        )
    if column:
        with in_view:
            where = _ask_rows(form, slot, table, column)
        source = Source(file, replace(source.reading, where=where))
        table = source.table()

    in_view.caption(show.escaped(f"{counted(len(table.cells), 'row')}: {table.understood}."))
    return source


def ask_reading(form: Form, slot: str) -> Reading:
    decimal = form.pick(
        f"decimal/{slot}",
        "Decimal mark",
        list(_DECIMAL_MARKS),
        none=_FROM_THE_FILE,
        show=_DECIMAL_MARKS.__getitem__,
    )
    below_limit = form.text(
        f"below-limit/{slot}",
        "Below the detection limit: a number, half, or drop",
        help="Half the limit is usual. Dropping such rows raises the mean.",
    )
    header_row = form.number(
        f"header-row/{slot}", "Row of column names", step=1, format="%d", placeholder=_FROM_THE_FILE
    )
    encoding = form.text(f"encoding/{slot}", "Encoding, such as cp1250", placeholder=_FROM_THE_FILE)
    keep_rows = form.text(
        f"keep-rows/{slot}",
        "Rows to keep, such as 17, 18",
        help="Puts back rows that were left out as totals or notes.",
    )
    long_form = "Only for a table with a row for each analyte, such as carbon and density."
    analyte = form.text(f"analyte/{slot}", "Column that names the analyte", help=long_form)
    result = form.text(f"result/{slot}", "Column of the analytes' results", help=long_form)
    return Reading(
        below_limit=_below_limit(below_limit),
        decimal=decimal,
        header_row=header_row,
        encoding=encoding,
        keep_rows=_rows_to_keep(keep_rows),
        analyte=analyte or None,
        result=result or None,
    )


def _rows_to_keep(text: str | None) -> tuple[int, ...]:
    try:
        return row_numbers("The box of rows to keep", text or "")
    except InputError as error:
        raise InputError(str(error), remedy="keep-rows") from None


def _below_limit(text: str | None) -> float | str | None:
    if not text:
        return None
    if text.lower() in ("half", "drop"):
        return text.lower()
    try:
        return typed_number("The value below the limit, if not 'half' or 'drop',", text)
    except InputError as error:
        raise InputError(str(error), remedy="below-limit") from None


def _ask_rows(form: Form, slot: str, table: Table, column: str) -> tuple[tuple[str, str], ...]:
    values = sorted(value for value in table.cells[column].unique()[:_MOST_VALUES] if value)
    label = f"Rows with {show.escaped(column)}"
    value = form.pick(f"where/{slot}", label, values, none="All rows")
    if not value:
        return ()
    return ((column, value),)
