"""A table's columns in standard units, whatever unit their headings or cells state."""

import re

import numpy as np
import pandas as pd

from mrvcore.errors import InputError, require_between
from mrvcore.inputs import angles
from mrvcore.inputs.tables.headings import names_carbon, names_organic_matter, unread_words
from mrvcore.inputs.tables.row_units import listed_units
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import STANDARD, Kind, Unit, read_unit
from mrvcore.numerals import is_number
from mrvcore.wording import quoted

_BACKWARDS = {"EW": "w(?:est)?", "NS": "s(?:outh)?"}
_MAY_BE_ANGLE = r"[0-9].*[^0-9.,]|^[NSEWO]"
_EXAMPLES: dict[Kind, str] = {
    "stock": "t/ha or kg/m²",
    "content": "% or g/kg",
    "density": "g/cm³ or kg/m³",
    "length": "cm, m or in",
    "area": "ha, m² or acres",
    "angle": "degrees",
}


def stated_unit(table: Table, name: str) -> Unit | None:
    """The unit that the heading, a column of units, or a percent sign in the cells states."""
    column = table.column(name)
    units = _heading_units(table, column) + listed_units(table, column)
    if table.cells[column].str.endswith("%").any():
        units.append(read_unit("%"))
    if not units:
        return None
    if not all(unit.matches(units[0]) for unit in units):
        texts = quoted(dict.fromkeys(unit.text for unit in units))
        raise InputError(
            f"{_subject(table, column)} states different units: {texts}. Keep the true one. If its "
            "rows hold different quantities, select one (--where), or give each a column "
            "(--analyte and --result)."
        )
    return units[0]


def _heading_units(table: Table, column: str) -> list[Unit]:
    units = table.heading(column).units
    if units:
        return list(units)
    whole_name = read_unit(column)  # a column of areas may be called "acres"
    if whole_name.kind == "area":
        return [whole_name]
    return []


def unit_of(table: Table, name: str, kind: Kind, declared: Unit | None = None) -> Unit:
    """The column's unit, which must be of this kind and agree with any that the user declared."""
    unit = stated_unit(table, name)
    if unit is None:
        return declared or Unit(STANDARD[kind], kind)
    subject = _subject(table, table.column(name))
    if declared and unit.kind and not unit.matches(declared):
        raise InputError(f"{subject} is in {unit.shown}, but {declared.text} was given for it.")
    if unit.kind != kind:
        fault = f"is no unit of {kind}" if unit.kind else "is not understood"
        raise InputError(
            f"{subject} is in {quoted([unit.text])}, which {fault}. Convert it, and head it with "
            f"a unit such as {_EXAMPLES[kind]}."
        )
    return unit


def quantity(table: Table, name: str, kind: Kind, declared: Unit | None = None) -> pd.Series:
    """The column's numbers, in the standard unit of their kind."""
    return table.numbers(name) * unit_of(table, name, kind, declared).factor


def in_unit_of(model: Table, table: Table, name: str) -> pd.Series:
    """The table's column, in the unit that the model's column of that name states."""
    wanted = stated_unit(model, name)
    unit = stated_unit(table, name)
    if not (wanted and unit) or unit.matches(wanted):
        return table.numbers(name)
    if unit.kind != wanted.kind or not unit.kind:
        raise InputError(
            f"{quoted([name])} is in {wanted.shown} in {model.name}, and in {unit.shown} in "
            f"{table.name}. Convert one of them."
        )
    return table.numbers(name) * unit.factor / wanted.factor


def unread_units(table: Table, name: str, assumed: str) -> list[str]:
    """A warning, if a part of the heading may belong to a unit and was not understood.

    `assumed` is the unit of a column that states none.
    """
    column = table.column(name)
    heading = table.heading(column)
    stated = stated_unit(table, column)
    if stated and not (stated.kind and heading.units):
        return []
    unit = stated or read_unit(assumed)
    words = unread_words(heading, unit)
    if not stated:
        words += [text for text in heading.remarks if re.fullmatch(r"[^\W\d]+[.23²³]?", text)]
    if not words:
        return []
    return [
        f"{_subject(table, column)} says {quoted(dict.fromkeys(words))}, which is not understood "
        f"as a unit. It was read as {unit.shown}."
    ]


def is_organic_matter(table: Table, name: str) -> bool:
    column = table.column(name)
    fullest_name = max([column, *table.aliases.get(column, ())], key=len)
    return names_organic_matter(column) or names_organic_matter(fullest_name)


def carbon_share(table: Table, name: str, factor: float | None) -> float:
    """What turns the column into carbon. `factor` may be given either way up: 0.58 or 1.724."""
    subject = _subject(table, table.column(name))
    if factor is None:
        if is_organic_matter(table, name):
            raise InputError(
                f"{subject} holds organic matter, which is not carbon. Give the share of carbon "
                "in it: 0.58 is the convention, and 0.5 is nearer the truth in many soils.",
                remedy="organic-matter-factor",
            )
        return 1.0
    require_between("The factor for organic matter", factor, 0.25, 4, "0.58 is the convention.")
    if names_carbon(table.column(name)) and factor != 1:
        raise InputError(
            f"{subject} already holds carbon, so it takes no factor for organic matter.",
            remedy="organic-matter-factor",
        )
    return min(factor, 1 / factor)


def coordinate(table: Table, name: str, compass: str, metres: float | None) -> pd.Series:
    """A column of coordinates, in the unit of their system.

    Args:
        compass: "EW" for x, or "NS" for y.
        metres: The length of a projected system's unit. It is None for degrees.
    """
    column = table.column(name)
    unit = stated_unit(table, name)
    unfitting_kind = "angle" if metres else "length"
    if unit and unit.kind == unfitting_kind:
        raise InputError(
            f"{_subject(table, column)} is in {unit.text}, which does not fit the coordinate "
            "system of the points. Give the right one.",
            remedy="crs",
        )
    if not metres:
        return _degrees(table, column, compass)
    if unit and unit.kind == "length":
        centimetres = table.numbers(column) * unit.factor
        return centimetres / 100 / metres
    return table.numbers(column)


def _degrees(table: Table, column: str, compass: str) -> pd.Series:
    """The cells may be plain numbers or angles. A heading such as "lon (°W)" gives the sign."""
    angle_by_row = _angles(table, column, compass)
    if angle_by_row:
        texts = table.cells[column]
        table = table.with_texts(column, texts.mask(texts.index.isin(angle_by_row), ""))
    numbers = table.numbers(column)
    if re.search(rf"(?i)[\W_](?:deg(?:rees)?)?{_BACKWARDS[compass]}\W*$", column):
        numbers = -np.abs(numbers)
    return numbers.fillna(pd.Series(angle_by_row, dtype=float))


def _angles(table: Table, column: str, compass: str) -> dict[int, float]:
    """The cells that are written as a GPS shows them, in decimal degrees."""
    texts = table.cells[column]
    angle_by_row = {}
    for row, text in texts[texts.str.contains(_MAY_BE_ANGLE)].items():
        if is_number(text):
            continue
        try:
            angle = angles.degrees(text, compass)
        except InputError as error:
            place = f"In row {row} of {table.name}, column {quoted([column])}"
            raise InputError(f"{place} holds {quoted([text])}, {error}.") from None
        if angle is not None:
            angle_by_row[row] = angle
    return angle_by_row


def _subject(table: Table, column: str) -> str:
    return f"Column {quoted([column])} of {table.name}"
