"""The assumptions of a project. Flags, controls, links and files all follow this one list."""

import copy
from dataclasses import dataclass, fields
from typing import Any, Self

from numpy.typing import ArrayLike

from mrvcore.economics.assumptions.choices import Choices
from mrvcore.economics.assumptions.doubts import DOUBTED, Doubts
from mrvcore.economics.assumptions.money import Money
from mrvcore.economics.assumptions.project import Project
from mrvcore.economics.assumptions.soil import Soil
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter

MOST_PERIODS = 100


@dataclass(frozen=True, kw_only=True)
class Scenario(Doubts, Choices, Money, Soil, Project):
    """A project that is sampled every few years. The defaults are starting points."""

    def __post_init__(self) -> None:
        for name, parameter in INPUTS.items():
            parameter.check(getattr(self, name))
        if self.control_n:
            Parameter(2, "The number of control samples", "", low=2).check(self.control_n)
        if not 1 <= self.periods <= MOST_PERIODS:
            raise InputError(
                f"The crediting period of {self.crediting_years:g} years must hold from 1 to "
                f"{MOST_PERIODS} intervals, and there are {self.years:g} years between campaigns."
            )
        for name in DOUBTED:
            low, high = self.ends(name)
            if low is not None and high is not None and low > high:
                label = INPUTS[f"{name}_low"].label
                raise InputError(f"{label} is {low:g}, above the high one of {high:g}. Swap them.")

    @property
    def map_cost(self) -> float:
        return self.map_price + self.map_price_per_ha * self.area

    @property
    def yearly_farmer_pay(self) -> float:
        return (self.farmer_payment or 0) * self.area

    @property
    def has_controls(self) -> bool:
        return bool(self.control_n) or self.standard.needs_controls

    def across(self, **values: ArrayLike | None) -> Self:
        """An unchecked copy whose inputs may be arrays, to work out many scenarios at once."""
        many = copy.copy(self)
        vars(many).update(values)
        return many

    def in_effect(self) -> dict[str, Any]:
        """The inputs that bear on a result."""
        idle = set() if self.has_controls else {"control_variance", "control_cost"}
        if self.rule != "custom":
            idle |= {"custom_quantile", "custom_allowance", "custom_floor"}
        values = {name: getattr(self, name) for name in INPUTS if name not in idle}
        return {name: value for name, value in values.items() if value not in (None, "")}

    def changed(self) -> dict[str, Any]:
        """The inputs that differ from their defaults."""
        return {name: v for name, v in vars(self).items() if v != INPUTS[name].default}


INPUTS: dict[str, Parameter] = {item.name: item.metadata["parameter"] for item in fields(Scenario)}
