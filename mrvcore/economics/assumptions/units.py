"""The units in which people type and read a plan. A scenario always holds ha and t C."""

import re
from dataclasses import dataclass, replace

from mrvcore.economics.assumptions.declaring import declared
from mrvcore.inputs.units import HECTARES_PER_ACRE
from mrvcore.parameters import Parameter
from mrvcore.standards.ledger import CO2E_PER_C
from mrvcore.wording import rounded

STOCK = "t C/ha"
RATE = "t C/ha/yr"

# Each unit of a scenario that can be converted, with its powers of area and of carbon.
_POWERS = {
    "ha": (1, 0),
    "per ha": (-1, 0),
    "per ha a year": (-1, 0),
    STOCK: (-1, 1),
    RATE: (-1, 1),
    "(t C/ha)²": (-2, 2),
}
_IN_A_HECTARE = {"ha": 1.0, "acres": 1 / HECTARES_PER_ACRE}
_IN_A_TONNE_OF_CARBON = {"t-c": 1.0, "t-co2e": CO2E_PER_C}
_CARBON_LABELS = {"t-c": "t C", "t-co2e": "t CO2e"}


@dataclass(frozen=True, kw_only=True)
class UnitChoices:
    area_unit: str = declared(
        "ha",
        "Unit of area",
        "In which results are shown.",
        choices={"ha": "Hectares", "acres": "Acres"},
    )
    carbon_unit: str = declared(
        "t-c",
        "Unit of carbon",
        "In which stocks and their changes are shown. Credits are always in t CO2e.",
        choices=_CARBON_LABELS,
    )


@dataclass(frozen=True)
class Units:
    """Wherever a method takes a `unit`, it is the scenario's own, such as "t C/ha".

    >>> Units("acres", "t-co2e").with_unit(2, "t C/ha")
    '2.97 t CO2e/acre'
    """

    area_unit: str = "ha"
    carbon_unit: str = "t-c"

    def factor(self, unit: str) -> float:
        """What a scenario's value is multiplied by, to be shown."""
        area_power, carbon_power = _POWERS.get(unit, (0, 0))
        by_area = _IN_A_HECTARE[self.area_unit] ** area_power
        by_carbon = _IN_A_TONNE_OF_CARBON[self.carbon_unit] ** carbon_power
        return by_area * by_carbon

    def label(self, unit: str) -> str:
        if unit not in _POWERS:
            return unit
        if unit == "ha":
            return self.area_unit
        one_area = self.area_unit.removesuffix("s")
        return re.sub(r"\bha\b", one_area, unit).replace("t C", _CARBON_LABELS[self.carbon_unit])

    def number(self, value: float, unit: str) -> str:
        """A result, converted and rounded to three digits."""
        return rounded(value * self.factor(unit), digits=3)

    def with_unit(self, value: float, unit: str) -> str:
        return f"{self.number(value, unit)} {self.label(unit)}"

    def converted(self, value: float, unit: str) -> float:
        """An input, converted, without the long tail of digits that this would leave."""
        factor = self.factor(unit)
        if factor == 1:
            return value
        if abs(value * factor) >= 1000:
            return round(value * factor, 1)
        return float(f"{value * factor:.4g}")

    def parameter(self, parameter: Parameter) -> Parameter:
        """The same input with its unit and its bounds in these units."""
        factor = self.factor(parameter.unit)
        if factor == 1:
            return parameter
        return replace(
            parameter,
            unit=self.label(parameter.unit),
            low=parameter.low * factor,
            high=parameter.high * factor,
        )

    def show(self, parameter: Parameter, value: object) -> str:
        """An input's value, as a box or a table shows it."""
        if isinstance(value, int | float):
            value = self.converted(value, parameter.unit)
        return parameter.show(value)
