"""The unit of the results, and whether they are a stock of carbon at all."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mrvcore.errors import InputError
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import CO2, STANDARD, Unit, read_unit
from mrvcore.wording import quoted

_TONNES_PER_HECTARE = Unit(STANDARD["stock"], "stock")
_LEAST_STOCK = 8  # t C/ha; a typical value outside these two is probably in another unit
_MOST_STOCK = 2000
_USUAL_DEPTH = 30  # cm


@dataclass(frozen=True, kw_only=True)
class Scale:
    """The unit in which all campaigns are reported."""

    unit: str  # of the results, in its standard spelling
    written_unit: str  # as the file spells it, which is what programs are given
    factors: tuple[float, ...]  # from each table's column to that unit
    total_unit: str | None = None  # none where a total over the area means nothing
    total_factor: float = 1  # from ha times the unit to the total's unit
    is_assumed: bool = False  # nothing says that it is t C/ha
    warnings: tuple[str, ...] = ()

    @property
    def is_stock(self) -> bool:
        return self.total_unit == "t C"


def common_scale(
    tables: Sequence[Table],
    target: str,
    unit: str | None = None,
    organic_matter_factor: float | None = None,
) -> Scale:
    """One campaign keeps its own unit. Several are brought to one, which for stocks is t C/ha.

    `unit` is the one that the user declared for the target column.
    """
    declared = read_unit(unit) if unit else None
    table_units = [_unit_in(table, target, declared) for table in tables]
    shared = _shared_unit(tables, target, table_units)
    reported = shared
    if shared.kind == "stock" and len(tables) > 1:
        reported = _TONNES_PER_HECTARE
    factors = _factors(table_units, shared, reported)

    warnings = list(_unread_units(tables, target, table_units, shared))

    subject = quoted([tables[0].column(target)])
    stated_unit = shared if any(table_units) else None
    if organic_matter_factor is None and _stays_organic_matter(tables, target, stated_unit):
        return _organic_matter_scale(subject, stated_unit, factors, warnings)
    if organic_matter_factor is not None and stated_unit is None:
        raise InputError(f"Give the unit of {subject}, such as t/ha or g/kg.", remedy="unit")

    carbon_shares = _carbon_shares(tables, target, organic_matter_factor)
    if reported.kind is None:
        warnings.append(
            f"The unit {quoted([reported.text])} of {subject} is not understood as a stock of "
            "carbon, so there is no total in t C, and there are no credits."
        )
    total_unit, total_factor = _unit_of_totals(reported, declared)
    return Scale(
        unit=_label(reported, reported.shown),
        written_unit=_label(reported, reported.text),
        factors=tuple(factor * share for factor, share in zip(factors, carbon_shares, strict=True)),
        total_unit=total_unit,
        total_factor=total_factor,
        is_assumed=stated_unit is None,
        warnings=tuple(warnings),
    )


def _factors(units: Sequence[Unit | None], assumed: Unit, reported: Unit) -> list[float]:
    """From each table's unit, or from the assumed one if it states none, to the reported unit."""
    return [(unit or assumed).factor / reported.factor for unit in units]


def _unread_units(
    tables: Sequence[Table], target: str, units: Sequence[Unit | None], assumed: Unit
) -> Iterator[str]:
    for table, unit in zip(tables, units, strict=True):
        is_stated_stock = assumed.kind == "stock" and table.heading(table.column(target)).units
        if unit is None or is_stated_stock:
            yield from quantities.unread_units(table, target, assumed.text)


def _stays_organic_matter(tables: Sequence[Table], target: str, unit: Unit | None) -> bool:
    """Organic matter may be estimated as such, but a stock of it would be totalled as carbon."""
    if unit and unit.kind == "stock":
        return False
    return all(quantities.is_organic_matter(table, target) for table in tables)


def _organic_matter_scale(
    subject: str, unit: Unit | None, factors: Sequence[float], warnings: Sequence[str]
) -> Scale:
    label = "in the column's unit"
    written_label = label
    if unit:
        label = f"{unit.shown} organic matter"
        written_label = f"{unit.text} organic matter"
    no_carbon = (
        f"{subject} holds organic matter, not a stock of carbon, so it has no total and earns no "
        "credits."
    )
    return Scale(
        unit=label,
        written_unit=written_label,
        factors=tuple(factors),
        warnings=(*warnings, no_carbon),
    )


def _label(unit: Unit, spelling: str) -> str:
    if unit.matches(_TONNES_PER_HECTARE):
        return _TONNES_PER_HECTARE.text
    return spelling


def _unit_of_totals(reported: Unit, declared: Unit | None) -> tuple[str | None, float]:
    """The unit of a total over the area, and the factor to it from ha times the reported unit."""
    if reported.kind == "stock":
        return "t C", reported.factor
    if reported.kind is None and reported is declared and reported.text.endswith("/ha"):
        return reported.text.removesuffix("/ha"), 1
    return None, 1


def _carbon_shares(tables: Sequence[Table], target: str, factor: float | None) -> list[float]:
    """The factor applies to the columns named as organic matter, or to all if none is so named."""
    named_as_matter = [quantities.is_organic_matter(table, target) for table in tables]
    shares = []
    for table, is_matter in zip(tables, named_as_matter, strict=True):
        applies = is_matter or not any(named_as_matter)
        shares.append(quantities.carbon_share(table, target, factor if applies else None))
    return shares


def _unit_in(table: Table, target: str, declared: Unit | None) -> Unit | None:
    """The unit that the table states, or else the declared one. The two must not disagree."""
    stated = _stated_unit(table, target, declared)
    if stated is None:
        return declared
    if declared is None:
        return stated
    if stated.kind is None:
        return declared
    if not stated.matches(declared):
        raise InputError(
            f"{quoted([table.column(target)])} of {table.name} is in {stated.shown}, but "
            f"{declared.text} was given for it.",
            remedy="unit",
        )
    return stated


def _stated_unit(table: Table, target: str, declared: Unit | None) -> Unit | None:
    stated = quantities.stated_unit(table, target)
    if stated and stated.kind in ("area", "angle"):  # only the tail of a unit, as in "q_ha"
        return Unit(stated.text)
    if stated or not CO2.search(table.column(target)):
        return stated
    if declared and CO2.search(declared.text):
        return declared
    return read_unit("t CO2e/ha")


def _shared_unit(tables: Sequence[Table], target: str, units: Sequence[Unit | None]) -> Unit:
    """The first unit that is stated. The others must be convertible to it."""
    first = next(filter(None, units), _TONNES_PER_HECTARE)
    for table, unit in zip(tables, units, strict=True):
        if unit is None and not first.matches(_TONNES_PER_HECTARE):
            raise InputError(
                f"{quoted([target])} is in {first.shown} in one campaign, and {table.name} states "
                "no unit. Put the unit in its heading, or give it if it is the same.",
                remedy="unit",
            )
        if unit and not _is_convertible(unit, first):
            raise InputError(
                f"{quoted([target])} is in {first.shown} in one campaign and in {unit.shown} in "
                f"{table.name}. These cannot be compared: convert one of them."
            )
    return first


def _is_convertible(unit: Unit, other: Unit) -> bool:
    return unit.matches(other) or (unit.kind is not None and unit.kind == other.kind)


def size_warnings(scale: Scale, column: str, median: float, depth: float | None) -> Iterator[str]:
    """Warn if a stock whose unit is stated has the size of something else. `depth` is in cm."""
    if scale.is_assumed or not scale.is_stock:
        return
    typical_stock = median * scale.total_factor
    least_stock = _LEAST_STOCK * min((depth or _USUAL_DEPTH) / _USUAL_DEPTH, 1)
    if 0 < typical_stock < least_stock or typical_stock > _MOST_STOCK:
        yield (
            f"{quoted([column])} was read as a stock, but is typically "
            f"{float(f'{typical_stock:.3g}'):,g} t C/ha; most topsoils hold 20 to 200. Check its "
            "unit and its depth."
        )
