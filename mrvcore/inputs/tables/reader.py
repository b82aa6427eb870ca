"""The one reader behind every upload and command: a file in, a Table out."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.cells import NUMBER, is_number, key
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables import layout
from mrvcore.inputs.tables.grid import Grid
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.inputs.tables.text import text_grid
from mrvcore.inputs.tables.workbook import is_workbook, workbook_grids
from mrvcore.wording import listing, quoted


@dataclass(frozen=True)
class Reading:
    """What a user may say about a file. Anything left unsaid is found from the file."""

    sheet: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    below_limit: float | str | None = None  # a number, or "drop"
    decimal: str | None = None  # "point" or "comma"
    header_row: int | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Source:
    """A file that holds a table, and how to read it."""

    file: InputFile
    reading: Reading = field(default_factory=Reading)

    @property
    def sheets(self) -> list[str]:
        return [grid.sheet for grid in self._grids() if grid.sheet is not None]

    def table(self, wanted: Collection[str] = ()) -> Table:
        """The table with the wanted columns, if there is one, or else the largest."""
        grid, header = self._located(wanted)
        return self.file.remember(
            (self.reading, grid.sheet, header),
            lambda: _table(self.file.name, grid, header, self.reading),
        )

    def _grids(self) -> list[Grid]:
        name, encoding = self.file.name, self.reading.encoding

        def read() -> list[Grid]:
            content = self.file.read(limits.TABLE_BYTES)
            if is_workbook(content):
                return workbook_grids(name, content)
            return [text_grid(name, content, encoding)]

        grids = [grid for grid in self.file.remember(("grids", encoding), read) if grid.cells.size]
        if not grids:
            raise InputError(f"{name} holds no table.")
        return grids

    def _located(self, wanted: Collection[str]) -> tuple[Grid, int]:
        name, sheet, grids = self.file.name, self.reading.sheet, self._grids()
        if sheet is not None and self.sheets:
            grids = [grid for grid in grids if key(grid.sheet or "") == key(sheet)]
            if not grids:
                message = f"{name} has no sheet {quoted([sheet])}, only {quoted(self.sheets)}."
                raise InputError(message, remedy="sheet")
        headers = {
            grid: self.reading.header_row or layout.header_row(grid.cells, wanted) for grid in grids
        }
        if len(grids) == 1:
            return grids[0], headers[grids[0]]

        def named(grid: Grid) -> int:
            header = grid.cells.reindex([headers[grid]], fill_value="").iloc[0]
            names = {form(text) for text in header for form in (key, layout.bare_name)}
            return sum(key(column) in names for column in wanted)

        def size(grid: Grid) -> int:
            return len(grid.cells) * len(layout.numeric_columns(grid.cells))

        complete = [grid.sheet for grid in grids if named(grid) == len(wanted) and size(grid)]
        if wanted and len(complete) > 1:
            message = f"Sheets {quoted(complete)} of {name} all have these columns. Choose one."
            raise InputError(message, remedy="sheet")
        best = max(grids, key=lambda grid: (named(grid), size(grid)))
        return best, headers[best]


def _table(name: str, grid: Grid, header_row: int, reading: Reading) -> Table:
    header = grid.cells.reindex([header_row], fill_value="").iloc[0]
    if all(is_number(text) for text in header if text) and not (reading.header_row and any(header)):
        message = f"{name} has no column names in row {header_row}. Add them, or name their row."
        raise InputError(message, remedy="header-row")
    body = grid.cells.loc[header_row + 1 :]
    body = body[~(body == header).all(axis=1)]
    units = layout.units_rows(body)
    reasons = layout.rows_that_are_not_data(body.drop(units))
    body = body.drop([*units, *reasons])
    if body.empty:
        raise InputError(f"{name} has no data below its header in row {header_row}.")
    header = _aligned(name, grid, header, body)

    used = (header != "") | (body != "").any()
    names = dict(zip(header.index[used], layout.column_names(header[used]), strict=True))
    understood = f"{grid.understood}; column names in row {header_row}"
    understood += f"; units in row {listing(units)}" if units else ""
    by_reason = defaultdict(list)
    for row, reason in sorted(reasons.items()):
        by_reason[reason].append(row)
    table = Table(
        name,
        cells=body[list(names)].rename(columns=names),
        typed=None if grid.typed is None else grid.typed[list(names)].rename(columns=names),
        understood=understood,
        sheet=grid.sheet,
        omissions=tuple(Omission(name, tuple(rows), why) for why, rows in by_reason.items()),
        decimal=reading.decimal,
        below_limit=reading.below_limit,
        comma_separated=grid.separator == ",",
    )
    for column, value in reading.where:
        table = table.where(column, value)
    return table


def _aligned(name: str, grid: Grid, header: pd.Series, body: pd.DataFrame) -> pd.Series:
    """Refuse lines whose cells have slipped under the wrong column name."""
    if grid.lengths is None:
        return header
    width, lengths = grid.lengths[header.name - 1], grid.lengths[body.index - 1]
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
