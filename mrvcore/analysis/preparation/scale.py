"""The unit of the results, and whether they are a stock of carbon at all."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mrvcore.analysis.request import Measurement
from mrvcore.errors import InputError
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import CO2, STANDARD, Unit, read_unit
from mrvcore.wording import quoted

_STOCK = Unit(STANDARD["stock"], "stock")


@dataclass(frozen=True)
class Scale:
    unit: str  # of the results
    factors: tuple[float, ...]  # from each table's column to that unit
    total_unit: str | None  # none where a total over the area means nothing
    total_factor: float  # from ha times the unit to the total's unit
    is_assumed: bool  # nothing says that it is t C/ha
    warnings: tuple[str, ...]

    @property
    def is_stock(self) -> bool:
        return self.total_unit == "t C"


def common_scale(tables: Sequence[Table], target: str, measurement: Measurement) -> Scale:
    """One campaign keeps its own unit. Several are brought to one, which for stocks is t C/ha."""
    declared = read_unit(measurement.unit) if measurement.unit else None
    units = [_unit(table, target, declared) for table in tables]
    unit = _shared(tables, target, units)
    shown = _STOCK if unit.kind == "stock" and len(tables) > 1 else unit
    factors = [(own or unit).factor / shown.factor for own in units]
    warnings = [
        text
        for table, own in zip(tables, units, strict=True)
        for text in ([] if own else quantities.unread_units(table, target, unit.text))
    ]
    factor, subject = measurement.organic_matter_factor, quoted([tables[0].column(target)])
    matter = [quantities.is_organic_matter(table, target) for table in tables]
    # Organic matter may be estimated as such, but never totalled as carbon.
    if factor is None and all(matter) and not (any(units) and unit.kind == "stock"):
        warnings.append(
            f"{subject} holds organic matter, not a stock of carbon, so it has no total and earns "
            "no credits."
        )
        label = f"{unit.text} organic matter" if any(units) else "in the column's unit"
        return Scale(label, tuple(factors), None, 1, False, tuple(warnings))
    if factor is not None and not any(units):
        raise InputError(f"Give the unit of {subject}, such as t/ha or g/kg.", remedy="unit")
    factors = [
        own
        * quantities.carbon_share(table, target, factor if is_matter or not any(matter) else None)
        for own, table, is_matter in zip(factors, tables, matter, strict=True)
    ]
    total_unit = "t C" if shown.kind == "stock" else None
    if shown.kind is None:
        total_unit = (
            shown.text.removesuffix("/ha")
            if shown is declared and shown.text.endswith("/ha")
            else None
        )
        warnings.append(
            f"The unit {quoted([shown.text])} of {subject} is not understood as a stock of carbon, "
            "so there is no total in t C, and there are no credits."
        )
    label = _STOCK.text if shown.matches(_STOCK) else shown.text
    total_factor = shown.factor if shown.kind == "stock" else 1
    return Scale(label, tuple(factors), total_unit, total_factor, not any(units), tuple(warnings))


def _unit(table: Table, target: str, declared: Unit | None) -> Unit | None:
    stated = quantities.stated_unit(table, target)
    if stated and stated.kind in ("area", "angle"):  # only the tail of a unit, as in "q_ha"
        stated = Unit(stated.text)
    if not stated and CO2.search(table.column(target)):
        stated = declared if declared and CO2.search(declared.text) else read_unit("t CO2e/ha")
    if stated and declared and stated.kind and not stated.matches(declared):
        raise InputError(
            f"{quoted([table.column(target)])} of {table.name} is in {stated.text}, but "
            f"{declared.text} was given for it.",
            remedy="unit",
        )
    return stated if stated and (stated.kind or not declared) else declared


def _shared(tables: Sequence[Table], target: str, units: Sequence[Unit | None]) -> Unit:
    first = next(filter(None, units), _STOCK)
    for table, unit in zip(tables, units, strict=True):
        if unit is None and not first.matches(_STOCK):
            raise InputError(
                f"{quoted([target])} is in {first.text} in one campaign, and {table.name} states "
                "no unit. Put the unit in its heading, or give it if it is the same.",
                remedy="unit",
            )
        if unit and not (unit.matches(first) or unit.kind == first.kind is not None):
            raise InputError(
                f"{quoted([target])} is in {first.text} in one campaign and in {unit.text} in "
                f"{table.name}. These cannot be compared: convert one of them."
            )
    return first


def unit_doubts(scale: Scale, column: str, typical: float) -> list[str]:
    """`typical` is the median, in the scale's unit."""
    if not scale.is_stock:
        return []
    stock = typical * scale.total_factor
    named = scale.is_assumed and re.search(r"(?i)conc|content|gehalt|teneur", column)
    if not (named or 0 < stock < 8 or stock > 2000):
        return []
    cause = "is named like a concentration" if named else f"is typically {stock:,.3g}"
    return [
        f"{quoted([column])} was read as a stock, but {cause}; most topsoils hold 20 to 200 "
        "t C/ha. If it is a concentration, or in another unit such as kg/m², give that unit."
    ]
