"""The one reader behind every upload and command: a file in, a Table out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import NUMBER, is_number, key
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import kind_of
from mrvcore.inputs.tables.grid import Grid
from mrvcore.inputs.tables.header import Header, header_row, read_header, unique_names
from mrvcore.inputs.tables.headings import heading, spellings
from mrvcore.inputs.tables.joining import joined
from mrvcore.inputs.tables.layout import numeric_columns
from mrvcore.inputs.tables.summaries import rows_that_are_not_data
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.tables.text import text_grid
from mrvcore.inputs.tables.workbook import workbook_grids
from mrvcore.wording import listing, quoted


@dataclass(frozen=True)
class Reading:
    """What a user may say about a file. Anything left unsaid is found from the file."""

    sheet: str | None = None  # of a workbook, or the layer of a map file
    where: tuple[tuple[str, str], ...] = ()
    below_limit: float | str | None = None  # a number, or "drop"
    decimal: str | None = None  # "point" or "comma"
    header_row: int | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Join:
    """A second table, whose columns are added to the rows with the same id."""

    file: InputFile
    on: str  # COL, or COL=OTHER_COL
    reading: Reading = field(default_factory=Reading)


@dataclass(frozen=True)
class Source:
    """A file that holds a table, and how to read it."""

    file: InputFile
    reading: Reading = field(default_factory=Reading)
    joins: tuple[Join, ...] = ()

    @property
    def sheets(self) -> list[str]:
        return [grid.sheet for grid in self._grids() if grid.sheet is not None]

    def table(self, wanted: Sequence[str] = ()) -> Table:
        """The table with the wanted columns, above all the first, or else the largest."""
        taken = [join.reading.sheet for join in self.joins if join.file.name == self.file.name]
        grid, row = self.file.remember(
            ("located", self.reading, *wanted, *taken), lambda: self._located(wanted, taken)
        )
        plain = replace(self.reading, where=())
        whole = self.file.remember(
            (plain, grid.sheet, row), lambda: _table(self.file.name, grid, row, plain)
        )
        if not (self.joins or self.reading.where):
            return whole
        return self.file.remember((self, whole), lambda: self._assembled(whole))

    def _assembled(self, whole: Table) -> Table:
        """Rows are selected in each table that has the column, and then in what was joined."""
        where = self.reading.where
        later = [pair for pair in where if not whole.has(pair[0])]
        table = _selected(whole, where)
        for join in self.joins:
            source = Source(join.file, join.reading)
            same_file = join.file.name == self.file.name and not join.reading.sheet
            if same_file and len(others := [s for s in source.sheets if s != table.sheet]) == 1:
                source = Source(join.file, replace(join.reading, sheet=others[0]))
            other = source.table([join.on.rpartition("=")[2]])
            table = joined(
                table, _selected(other, [p for p in where if p not in later]), join.on, whole
            )
        for column, value in later:
            table = table.where(column, value)
        return table

    def _grids(self) -> list[Grid]:
        file, encoding = self.file, self.reading.encoding

        def read() -> list[Grid]:
            kind = kind_of(file)
            if kind == "raster":
                raise InputError(f"{file.name} is a raster, not a table.")
            if kind == "layers":
                from mrvcore.inputs.tables.points import point_grids  # slow to import

                return point_grids(file)
            content = file.read(limits.TABLE_BYTES)
            if kind == "workbook":
                return workbook_grids(file.name, content)
            return [text_grid(file.name, content, encoding)]

        grids = [grid for grid in file.remember(("grids", encoding), read) if grid.cells.size]
        if not grids:
            raise InputError(f"{file.name} holds no table.")
        return grids

    def _located(self, wanted: Sequence[str], taken: Collection[str | None]) -> tuple[Grid, int]:
        name, sheet, grids = self.file.name, self.reading.sheet, self._grids()
        part = "layer" if grids[0].layer else "sheet"
        if sheet is not None and self.sheets:
            grids = [grid for grid in grids if key(grid.sheet or "") == key(sheet)]
            if not grids:
                message = f"{name} has no {part} {quoted([sheet])}, only {quoted(self.sheets)}."
                raise InputError(message, remedy=part)
        else:
            grids = [grid for grid in grids if grid.layer != "folder"]
        grids = [
            g for g in grids if key(g.sheet or "") not in {key(t or "?") for t in taken}
        ] or grids
        rows = {
            grid: 1 if grid.layer else self.reading.header_row or header_row(grid.cells, wanted)
            for grid in grids
        }
        if len(grids) == 1:
            return grids[0], rows[grids[0]]

        def named(grid: Grid) -> tuple[bool, int]:
            header = read_header(grid, rows[grid])
            names = set().union(*map(spellings, header.names.values()), *header.aliases.values())
            present = [heading(column).name in names for column in wanted]
            return any(present[:1]), sum(present)

        def size(grid: Grid) -> int:
            return len(grid.cells) * len(numeric_columns(grid.cells))

        merits = {grid: (named(grid), size(grid)) for grid in grids}
        best = max(grids, key=merits.__getitem__)
        rivals = [g.sheet for g in grids if merits[g][0] == merits[best][0] and merits[g][1]]
        if merits[best][0][0] and len(rivals) > 1:
            message = f"{quoted(rivals)} of {name} all have these columns. Choose one {part}."
            raise InputError(message, remedy=part)
        return best, rows[best]


def _selected(table: Table, where: Sequence[tuple[str, str]]) -> Table:
    for column, value in where:
        table = table.where(column, value) if table.has(column) else table
    return table


def _table(name: str, grid: Grid, row: int, reading: Reading) -> Table:
    main = grid.cells.reindex([row], fill_value="").iloc[0]
    body, reasons, doubtful = grid.cells.loc[row + 1 :], dict[int, str](), list[int]()
    header = Header(main.to_dict(), {}, [row], []) if grid.layer else read_header(grid, row)
    nameless = all(is_number(text) for text in header.names.values() if text)
    if nameless and not (reading.header_row and any(main)):
        message = f"{name} has no column names in row {row}. Add them, or name their row."
        raise InputError(message, remedy="header-row")
    if not grid.layer:
        for _, names in grid.cells.reindex(header.rows, fill_value="").iterrows():
            body = body[~(body == names).all(axis=1)]  # here, and again on each printed page
        reasons, doubtful = rows_that_are_not_data(body)
        body = body.drop(list(reasons))
    if body.empty:
        raise InputError(f"{name} has no data below its header in row {row}.")
    aligned = _aligned(name, grid, pd.Series(header.names, name=row, dtype="str"), body)
    names = unique_names(aligned[(aligned != "") | (body != "").any()].to_dict())
    named_in = [number for number in header.rows if number not in header.units_rows]
    reasons |= {number: "it continues the column names" for number in named_in if number > row}
    understood = f"{grid.understood}; column names in row {listing(named_in)}"
    understood += f"; units in row {listing(header.units_rows)}" if header.units_rows else ""

    def by_name(cells: pd.DataFrame | None) -> pd.DataFrame | None:
        return None if cells is None else cells[list(names)].rename(columns=names)

    doubt = (
        f"In {name}, the name in row {listing(doubtful)} is unlike the others. It was kept as a "
        "sample: delete it if it is none."
    )
    table = Table(
        name,
        cells=by_name(body),
        typed=by_name(grid.typed),
        understood=grid.understood if grid.layer else understood,
        sheet=grid.sheet,
        omissions=(),
        decimal=reading.decimal,
        below_limit=reading.below_limit,
        separator=grid.separator,
        aliases={names[j]: aliases for j, aliases in header.aliases.items() if j in names},
        merged=by_name(grid.merged),
        position=grid.position,
        doubts=(doubt,) if doubtful else (),
    )
    omissions = table.left_out(pd.Series(reasons, dtype="str").sort_index())
    return replace(table, omissions=tuple(omissions))


def _aligned(name: str, grid: Grid, header: pd.Series, body: pd.DataFrame) -> pd.Series:
    """Refuse lines whose cells have slipped under the wrong column name."""
    if grid.lengths is None:
        return header
    width, lengths = grid.lengths[header.name - 1], grid.lengths[body.index - 1]
    width = max(width, *(j + 1 for j in header.index[header != ""]), 0)
    slipped = (body.loc[:, body.columns >= width] != "").any(axis=1).to_numpy()
    row_names = body.iloc[:, 0].is_unique and body.iloc[:, 0].str.fullmatch(NUMBER.pattern).all()
    if slipped.all() and np.all(lengths == width + 1) and grid.separator != "," and row_names:
        return header.shift(1, fill_value="")  # as R's write.table leaves it
    if grid.separator == " ":
        slipped = lengths != width
    if slipped.any():
        raise InputError(
            f"Row {listing(body.index[slipped], most=5)} of {name} has {lengths[slipped][0]} "
            f"cells, and the header {width}. Put quotation marks round any name or number that "
            "holds the separator, or save the table as xlsx."
        )
    return header
