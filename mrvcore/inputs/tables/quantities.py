"""A table's columns in standard units, whatever unit their headings or cells state."""

import re

import numpy as np
import pandas as pd

from mrvcore.errors import InputError, require_between
from mrvcore.inputs import angles
from mrvcore.inputs.cells import is_number, key
from mrvcore.inputs.tables.headings import heading, names_carbon, names_organic_matter
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import STANDARD, Kind, Unit, read_unit
from mrvcore.wording import quoted

_UNIT_COLUMNS = ("unit", "units", "uom", "einheit", "unité", "unidad", "eenheid")
_EXAMPLES: dict[Kind, str] = {
    "stock": "t/ha or kg/m²",
    "content": "% or g/kg",
    "density": "g/cm³ or kg/m³",
    "length": "cm, m or in",
    "area": "ha, m² or acres",
    "angle": "degrees",
}


def stated_unit(table: Table, name: str) -> Unit | None:
    """From the heading, or from cells that show a percent sign."""
    column = table.column(name)
    units = [*heading(column).units]
    if not units and (whole := read_unit(column)).kind == "area":
        units.append(whole)
    units += _listed_units(table, column)
    if table.cells[column].str.endswith("%").any():
        units.append(read_unit("%"))
    if not all(unit.matches(units[0]) for unit in units):
        said = quoted(unit.text for unit in units)
        raise InputError(f"{_subject(table, column)} states two units, {said}. Keep the true one.")
    return units[0] if units else None


def _listed_units(table: Table, column: str) -> list[Unit]:
    """From a column of units that is named after this one, or else stands right after it."""
    name, following = heading(column).name, table.columns[table.columns.index(column) + 1 :][:1]
    listing = [
        other
        for other in table.columns
        if re.fullmatch(rf"{re.escape(name)}[ _.]?units?", key(other))
    ]
    listing = listing or [other for other in following if key(other) in _UNIT_COLUMNS]
    texts = table.cells.loc[table.cells[column] != "", listing[:1]].stack().unique()
    return [read_unit(text) for text in texts[:3] if text]


def unit_of(table: Table, name: str, kind: Kind, declared: Unit | None = None) -> Unit:
    """The column's unit, which must be of this kind and agree with any that the user declared."""
    unit, subject = stated_unit(table, name), _subject(table, table.column(name))
    if unit and declared and not unit.matches(declared) and unit.kind:
        raise InputError(f"{subject} is in {unit.text}, but {declared.text} was given for it.")
    if unit and unit.kind != kind:
        fault = f"is no unit of {kind}" if unit.kind else "is not understood"
        raise InputError(
            f"{subject} is in {quoted([unit.text])}, which {fault}. Convert it, and head it with "
            f"a unit such as {_EXAMPLES[kind]}."
        )
    return unit or declared or Unit(STANDARD[kind], kind)


def quantity(table: Table, name: str, kind: Kind, declared: Unit | None = None) -> pd.Series:
    return table.numbers(name) * unit_of(table, name, kind, declared).factor


def in_unit_of(model: Table, table: Table, name: str) -> pd.Series:
    """The table's column, in the unit that the model's column of that name states."""
    wanted, unit = stated_unit(model, name), stated_unit(table, name)
    if not (wanted and unit) or unit.matches(wanted):
        return table.numbers(name)
    if unit.kind != wanted.kind or not unit.kind:
        raise InputError(
            f"{quoted([name])} is in {wanted.text} in {model.name}, and in {unit.text} in "
            f"{table.name}. Convert one of them."
        )
    return table.numbers(name) * unit.factor / wanted.factor


def unread_units(table: Table, name: str, assumed: str) -> list[str]:
    """A warning, if the heading has a word in brackets that may be a unit."""
    column = table.column(name)
    words = [text for text in heading(column).remarks if re.fullmatch(r"[^\W\d]+[.23²³]?", text)]
    if not words or stated_unit(table, column):
        return []
    return [
        f"{_subject(table, column)} says {quoted(words)}, which is not understood as a unit. "
        f"It was read as {assumed}."
    ]


def is_organic_matter(table: Table, name: str) -> bool:
    column = table.column(name)
    whole = max([column, *table.aliases.get(column, ())], key=len)
    return names_organic_matter(column) or names_organic_matter(whole)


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
    """In degrees, or in a unit of so many `metres`. `compass` is "EW" or "NS"."""
    column, unit = table.column(name), stated_unit(table, name)
    if unit and unit.kind == "length" and metres:
        return table.numbers(column) * unit.factor / 100 / metres
    if unit and unit.kind in ("length", "angle") and (unit.kind == "angle") == bool(metres):
        raise InputError(
            f"{_subject(table, column)} is in {unit.text}, which does not fit the coordinate "
            "system of the points. Give the right one.",
            remedy="crs",
        )
    if metres:
        return table.numbers(column)
    texts, spelled = table.cells[column], {}
    for row, text in texts[texts.str.contains(r"[0-9].*[^0-9.,]|^[NSEWO]")].items():
        try:
            if not is_number(text) and (angle := angles.degrees(text, compass)) is not None:
                spelled[row] = angle
        except InputError as error:
            place = f"In row {row} of {table.name}, column {quoted([column])}"
            raise InputError(f"{place} holds {quoted([text])}, {error}.") from None
    plain = (
        table.with_texts(column, texts.mask(texts.index.isin(spelled), "")) if spelled else table
    )
    values = plain.numbers(column)
    if re.search(rf"(?i)[\W_](?:deg(?:rees)?)?{_BACKWARDS[compass]}\W*$", column):
        values = -np.abs(values)
    return values.fillna(pd.Series(spelled, dtype=float))


_BACKWARDS = {"EW": "w(?:est)?", "NS": "s(?:outh)?"}


def _subject(table: Table, column: str) -> str:
    return f"Column {quoted([column])} of {table.name}"
