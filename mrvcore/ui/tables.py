"""Asking for a table: the file, and whatever the reader cannot tell from it."""

from dataclasses import replace

import streamlit as st

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import parse_number
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.proposals import propose_campaign, propose_sheet
from mrvcore.inputs.tables.reader import Reading, Source
from mrvcore.inputs.tables.table import Table
from mrvcore.ui import show, uploads
from mrvcore.ui.form import Form
from mrvcore.wording import counted

_MOST_VALUES = 200


def ask_file(form: Form, slot: str, label: str) -> InputFile | None:
    formats = "CSV, TSV, text, xlsx, xls or ods. It stays in memory, and only you can see it."
    files = uploads.upload(form, slot, label, limits.TABLE_BYTES, help=formats)
    return files[0] if files else None


def ask_source(
    form: Form, slot: str, file: InputFile | None, role: str = "target"
) -> Source | None:
    """`role` is the kind of column by which the sheet is proposed."""
    understood = st.container()
    with st.container(horizontal=True):
        uploads.paste(form, slot)
        if file is None:
            return None
        options = st.popover("How to read it", icon=":material/settings:", type="tertiary")
    with options:
        selection = st.container()
        source = Source(file, ask_reading(form, slot))
    if len(source.sheets) > 1:
        with understood:
            sheet = form.pick(f"sheet/{slot}", "Sheet", source.sheets, propose_sheet(source, role))
        source = Source(file, replace(source.reading, sheet=sheet))
    table = source.table()
    with selection:
        label, campaign = "Select rows by", propose_campaign(table)
        column = form.pick(f"select/{slot}", label, table.columns, campaign, none="No column")
    if column:
        with understood:
            source = Source(
                file, replace(source.reading, where=_ask_rows(form, slot, table, column))
            )
        table = source.table()
    understood.caption(show.escaped(f"{counted(len(table.cells), 'row')}: {table.understood}."))
    return source


def ask_reading(form: Form, slot: str) -> Reading:
    marks = {"point": "Point: 1.5", "comma": "Comma: 1,5"}
    found = "Found from the file"
    decimal = form.pick(
        f"decimal/{slot}", "Decimal mark", list(marks), none=found, show=marks.__getitem__
    )
    limit = form.text(
        f"below-limit/{slot}",
        "Below the detection limit: a number, or drop",
        help="Half the limit is usual. Dropping such rows raises the mean.",
    )
    header = form.number(
        f"header-row/{slot}", "Row of column names", step=1, format="%d", placeholder=found
    )
    encoding = form.text(f"encoding/{slot}", "Encoding, such as cp1250", placeholder=found)
    below_limit = "drop" if (limit or "").lower() == "drop" else parse_number(limit or "")
    if limit and below_limit is None:
        raise InputError(f"{limit[:40]!r} is neither a number nor 'drop'.", remedy="below-limit")
    return Reading(below_limit=below_limit, decimal=decimal, header_row=header, encoding=encoding)


def _ask_rows(form: Form, slot: str, table: Table, column: str) -> tuple[tuple[str, str], ...]:
    values = sorted(value for value in table.cells[column].unique()[:_MOST_VALUES] if value)
    label = f"Rows with {show.escaped(column)}"
    value = form.pick(f"where/{slot}", label, values, none="All rows")
    return ((column, value),) if value else ()
