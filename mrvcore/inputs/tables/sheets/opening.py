"""The sheets of a file, whatever its format."""

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.formats import kind_of
from mrvcore.inputs.tables.sheets.raw_sheet import RawSheet
from mrvcore.inputs.tables.sheets.text import text_sheet
from mrvcore.inputs.tables.sheets.workbook import workbook_sheets


def raw_sheets(file: InputFile, encoding: str | None) -> list[RawSheet]:
    """Every sheet that holds anything. There is at least one."""
    sheets = file.remember(("sheets", encoding), lambda: _read(file, encoding))
    sheets = [sheet for sheet in sheets if sheet.cells.size or sheet.exceeded_limit]
    if not sheets:
        raise InputError(f"{file.name} holds no table.")
    return sheets


def _read(file: InputFile, encoding: str | None) -> list[RawSheet]:
    kind = kind_of(file)
    if kind == "raster":
        raise InputError(f"{file.name} is a raster, not a table.")
    if kind == "layers":
        from mrvcore.inputs.tables.sheets.points import point_sheets  # slow to import

        return point_sheets(file)
    content = file.read(limits.TABLE_BYTES)
    if kind == "workbook":
        return workbook_sheets(file.name, content)
    return [text_sheet(file.name, content, encoding)]
