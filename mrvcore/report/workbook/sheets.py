"""The two kinds of sheet in a plan's workbook: a list of named cells, and a table of columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

SPARE_ROWS = 60  # of a table, for a longer life or more campaigns
MONEY = "#,##0"
SHARE = "0.0%"
DECIMAL = "#,##0.00"
_TYPED_BY_THE_USER = {"font_color": "#0000ff", "bg_color": "#eef5fb", "align": "right"}


class NamedCell(NamedTuple):
    name: str  # by which formulas know it
    label: str
    value: object
    formula: str = ""
    note: str = ""
    number_format: str = "General"


class FormulaColumn(NamedTuple):
    """In a formula, {x} is column x in the same row, and {x_} is that column in the row above."""

    heading: str
    formula: str  # blank for a column that the user may fill
    number_format: str = MONEY


@dataclass(frozen=True)
class FormulaTable:
    """Its first column counts on until the project ends. The rows after that show nothing."""

    name: str
    columns: Mapping[str, FormulaColumn]
    figures: Sequence[Mapping[str, object]]  # a row's values, by column
    has_ended: str  # a formula that is true in the first column once the project is over

    @property
    def row_count(self) -> int:
        return len(self.figures) + SPARE_ROWS

    @property
    def letters(self) -> dict[str, str]:
        return {name: xl_col_to_name(position) for position, name in enumerate(self.columns)}

    @property
    def ranges(self) -> dict[str, str]:
        """Each column's cells, as other sheets refer to them."""
        last = self.row_count + 1
        return {
            name: f"'{self.name}'!${letter}$2:${letter}${last}"
            for name, letter in self.letters.items()
        }


def write_cells(
    book: Workbook, name: str, title: str, cells: list[NamedCell], notes: Iterable[str] = ()
) -> Worksheet:
    """Text is written as a string, so that a user's never becomes a formula."""
    sheet = _add_sheet(book, name)
    for column, width in enumerate((42, 22, 90)):
        sheet.set_column(column, column, width)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    typed = book.add_format(_TYPED_BY_THE_USER)
    remark = book.add_format({"italic": True, "indent": 1})
    for row, cell in enumerate(cells, start=2):
        sheet.write_string(row, 0, cell.label)
        sheet.write_string(row, 2, cell.note, remark)
        if cell.formula:
            look = book.add_format({"num_format": cell.number_format, "align": "right"})
            sheet.write_formula(row, 1, f"={cell.formula}", look, cell.value)
        else:
            sheet.write(row, 1, cell.value, typed)
        if cell.name:
            book.define_name(cell.name, f"={name}!$B${row + 1}")
    for row, note in enumerate(notes, start=len(cells) + 3):
        sheet.write_string(row, 0, note)
    return sheet


def write_columns(book: Workbook, table: FormulaTable) -> None:
    sheet = _add_sheet(book, table.name)
    heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "align": "right"})
    sheet.freeze_panes(1, 1)
    for position, column in enumerate(table.columns.values()):
        look = {"num_format": column.number_format}
        if not column.formula:
            look |= _TYPED_BY_THE_USER
        sheet.set_column(position, position, 14, book.add_format(look))
        sheet.write_string(0, position, column.heading, heading)

    for row, values in enumerate([*table.figures, *[{}] * SPARE_ROWS], start=1):
        _write_row(sheet, table, row, values)
    counter = next(iter(table.columns))
    sheet.write_number(1, 0, table.figures[0][counter])


def _write_row(
    sheet: Worksheet, table: FormulaTable, row: int, values: Mapping[str, object]
) -> None:
    addresses = {}
    for name, letter in table.letters.items():
        addresses[name] = f"{letter}{row + 1}"
        addresses[f"{name}_"] = f"{letter}{row}"
    for position, (name, column) in enumerate(table.columns.items()):
        if not column.formula:
            continue
        has_ended = table.has_ended
        if position > 0:
            has_ended = f'A{row + 1}=""'
        formula = f'=IF({has_ended},"",{column.formula})'.format(**addresses)
        sheet.write_formula(row, position, formula, None, values.get(name, ""))


def _add_sheet(book: Workbook, name: str) -> Worksheet:
    sheet = book.add_worksheet(name)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
