"""The one reader behind every upload and command: a file in, a Table out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.analytes import with_column_for_each_analyte
from mrvcore.inputs.tables.joining import joined
from mrvcore.inputs.tables.layout.body import column_names, read_body
from mrvcore.inputs.tables.layout.header import Header, read_header
from mrvcore.inputs.tables.layout.locating import TableLocation, candidate_sheets, locate_table
from mrvcore.inputs.tables.row_units import with_one_unit_in_each_column
from mrvcore.inputs.tables.sheets.opening import raw_sheets
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.inputs.tables.table import Table
from mrvcore.numerals import is_number
from mrvcore.wording import listing


@dataclass(frozen=True)
class Reading:
    """What a user may say about a file. The reader works out whatever is left unsaid."""

    sheet: str | None = None  # of a workbook, or the layer of a map file
    where: tuple[tuple[str, str], ...] = ()  # only rows with these values in these columns
    below_limit: float | str | None = None  # a number, "half" (of the limit) or "drop"
    decimal: str | None = None  # "point" or "comma"
    header_row: int | None = None
    encoding: str | None = None
    keep_rows: tuple[int, ...] = ()  # rows that are samples, whatever they look like
    analyte: str | None = None  # with a row for each analyte, the column that names it
    result: str | None = None  # and the column of its values


@dataclass(frozen=True)
class Join:
    """A second table, whose columns are added to the rows with the same id."""

    file: InputFile
    on: str  # COL, or COL=OTHER_COL
    reading: Reading = field(default_factory=Reading)


@dataclass(frozen=True)
class Source:
    """A file that holds a table, and how to read it.

    >>> file = InputFile("farm.csv", b"Survey of 2024\\nplot;SOC (t/ha)\\nP1;51,5\\nP2;48,0\\n")
    >>> Source(file).table().numbers("soc").to_dict()
    {3: 51.5, 4: 48.0}
    """

    file: InputFile
    reading: Reading = field(default_factory=Reading)
    joins: tuple[Join, ...] = ()

    @property
    def sheets(self) -> list[str]:
        """The names of the file's sheets or layers. A text file has none."""
        sheets = raw_sheets(self.file, self.reading.encoding)
        return [sheet.name for sheet in sheets if sheet.name is not None]

    def table(self, wanted: Sequence[str] = ()) -> Table:
        """The table with the wanted columns, above all the first, or else the largest."""
        if self.reading.analyte and self.reading.result:
            wanted = [self.reading.result, self.reading.analyte]
        location = self._location(wanted)
        of_all_rows = replace(self.reading, where=())
        whole = self.file.remember(
            (of_all_rows, location.sheet.name, location.header_row),
            lambda: _table_at(self.file.name, location, of_all_rows),
        )
        if not (self.joins or self.reading.where):
            return whole
        return self.file.remember((self, whole), lambda: self._selected_and_joined(whole))

    def _location(self, wanted: Sequence[str]) -> TableLocation:
        name = self.file.name
        joined_sheets = [join.reading.sheet for join in self.joins if join.file.name == name]

        def locate() -> TableLocation:
            sheets = raw_sheets(self.file, self.reading.encoding)
            candidates = candidate_sheets(name, sheets, self.reading.sheet, joined_sheets)
            return locate_table(name, candidates, wanted, self.reading.header_row)

        return self.file.remember(("location", self.reading, *wanted, *joined_sheets), locate)

    def _selected_and_joined(self, whole: Table) -> Table:
        """Rows are selected in each table that has the column, and then in what was joined."""
        before_joining = [pair for pair in self.reading.where if whole.has(pair[0])]
        after_joining = [pair for pair in self.reading.where if pair not in before_joining]
        table = _selected(whole, self.reading.where)
        for join in self.joins:
            other_id = join.on.rpartition("=")[2]
            other = self._source_of(join, table.sheet).table([other_id])
            table = joined(table, _selected(other, before_joining), join.on, whole)
        for column, value in after_joining:
            table = table.where(column, value)
        return table

    def _source_of(self, join: Join, main_sheet: str | None) -> "Source":
        """A workbook of two sheets that is joined to itself means its other sheet."""
        source = Source(join.file, join.reading)
        if join.file.name != self.file.name or join.reading.sheet:
            return source
        other_sheets = [sheet for sheet in source.sheets if sheet != main_sheet]
        if len(other_sheets) != 1:
            return source
        return Source(join.file, replace(join.reading, sheet=other_sheets[0]))


def _selected(table: Table, where: Sequence[tuple[str, str]]) -> Table:
    for column, value in where:
        if table.has(column):
            table = table.where(column, value)
    return table


def _table_at(file_name: str, location: TableLocation, reading: Reading) -> Table:
    sheet, row = location
    header = _header(file_name, sheet, row, reading)
    body = read_body(
        file_name,
        sheet,
        header,
        row,
        keep_rows=reading.keep_rows,
        is_users_choice=bool(reading.header_row),
    )
    if body.cells.empty:
        raise InputError(f"{file_name} has no data below its header in row {row}.")
    names = column_names(file_name, sheet, header, row, body.cells)
    aliases = {name: header.aliases[column] for column, name in names.items() if header.aliases}
    table = Table(
        file_name,
        cells=_by_name(body.cells, names),
        typed=_by_name(sheet.typed, names),
        understood=_understood(sheet, header),
        sheet=sheet.name,
        omissions=(),
        decimal=reading.decimal,
        below_limit=reading.below_limit,
        separator=sheet.separator,
        aliases=aliases,
        merged=_by_name(sheet.merged, names),
        position=sheet.position,
        warnings=(*sheet.warnings, *body.warnings),
        omitted_cells=_by_name(sheet.cells.loc[list(body.left_out)], names),
    )
    omissions = table.left_out(pd.Series(body.left_out, dtype="str").sort_index())
    table = replace(table, omissions=tuple(omissions))
    if reading.analyte or reading.result:
        table = with_column_for_each_analyte(table, reading.analyte, reading.result)
    return with_one_unit_in_each_column(table)


def _header(file_name: str, sheet: RawSheet, row: int, reading: Reading) -> Header:
    """Names that are all numbers, such as years, need the user's word that they are names."""
    main = sheet.row(row)
    if sheet.layer:
        header = Header(main.to_dict(), aliases={}, rows=[row], units_rows=[])
    else:
        header = read_header(sheet, row, reading.keep_rows)
    has_words = any(name and not is_number(name) for name in header.names.values())
    if has_words or (reading.header_row and any(main)):
        return header
    message = f"{file_name} has no column names in row {row}. Add them, or name their row."
    raise InputError(message, remedy="header-row")


def _by_name(cells: pd.DataFrame | None, names: dict[int, str]) -> pd.DataFrame | None:
    if cells is None:
        return None
    return cells[list(names)].rename(columns=names)


def _understood(sheet: RawSheet, header: Header) -> str:
    if sheet.layer:
        return sheet.understood
    understood = f"{sheet.understood}; column names in row {listing(header.name_rows)}"
    if header.units_rows:
        understood += f"; units in row {listing(header.units_rows)}"
    return understood
