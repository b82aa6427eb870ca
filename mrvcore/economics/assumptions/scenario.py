"""The assumptions of a project. Flags, controls, links and files all follow this one list."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self, cast

from numpy.typing import ArrayLike

from mrvcore.economics.assumptions.choices import SurveyChoices
from mrvcore.economics.assumptions.fields import FieldInputs
from mrvcore.economics.assumptions.money import MoneyInputs
from mrvcore.economics.assumptions.project import PERMANENCE_PERIODS, ProjectInputs
from mrvcore.economics.assumptions.ranges import UNCERTAIN_INPUTS, InputRanges
from mrvcore.economics.assumptions.soil import SoilInputs
from mrvcore.economics.assumptions.units import UnitChoices, Units
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter
from mrvcore.wording import listing

MOST_PERIODS = 100
InputValue = float | int | str | None


@dataclass(frozen=True, kw_only=True)
class Scenario(
    UnitChoices, InputRanges, SurveyChoices, FieldInputs, MoneyInputs, SoilInputs, ProjectInputs
):
    """A project that is sampled every few years. The defaults are starting points.

    Every argument is a keyword, named like its flag of `mrvcore plan`, whose `--help` gives each
    one's unit and meaning. The main ones are:

    Args:
        area: The land that earns credits, in ha.
        rate: The carbon stored each year beyond the baseline, in t C/ha.
        years: The years between campaigns.
        crediting_years: The project's life. Without it, figures are for the first interval.
        variance: The variance of the stock between points, in (t C/ha)².
        r2: The share of that variance which the map explains.
        correlation: The correlation between two visits to one point.
        rule: The standard: "vm0042", "gold-standard", "accu", "crcf" or "custom".
        buffer: The share of the credits that is held back. It does not follow `rule`.
        price: What a credit sells for.
        cost: What one sample costs in one campaign.
        fields: The number of fields, if they are drawn first and then points in each.
        field_cost: What it costs to enter a field or a control site.
        budget: The most to spend on the first two campaigns, the map and the fixed costs.

    Raises:
        InputError: If a value is out of its range.

    >>> farm = Scenario(area=300, variance=150, crediting_years=20)
    >>> farm.change, farm.periods
    (2.0, 4)
    """

    def __post_init__(self) -> None:
        for name, parameter in INPUTS.items():
            parameter.check(getattr(self, name))
        if self.control_n:
            Parameter(2, "The number of control samples", "", low=2).check(self.control_n)
        if self.permanence not in PERMANENCE_PERIODS:
            periods = listing(PERMANENCE_PERIODS, "or")
            raise InputError(f"Permanence must be {periods} years, not {self.permanence}.")
        if not 1 <= self.periods <= MOST_PERIODS:
            raise InputError(
                f"The crediting period of {self.crediting_years:g} years must hold from 1 to "
                f"{MOST_PERIODS} intervals, and there are {self.years:g} years between campaigns."
            )
        self._check_clusters()
        self._check_ranges()

    def _check_clusters(self) -> None:
        if self.control_sites == 1:
            raise InputError("One control site cannot show how sites differ. Give two or more.")
        if 0 < self.control_n < self.control_sites:
            raise InputError(
                f"{self.control_n:,} control samples cannot cover {self.control_sites:,} sites."
            )
        fixes_both = "n" in self.fixed and self.fields and self.points_per_field
        if fixes_both and self.n % self.points_per_field:
            raise InputError(
                f"{self.n:,} samples do not make whole fields of {self.points_per_field} points. "
                "Change one of the two."
            )

    def _check_ranges(self) -> None:
        for name in UNCERTAIN_INPUTS:
            low, high = self.ends(name)
            if low is not None and high is not None and low > high:
                label = INPUTS[f"{name}_low"].label
                raise InputError(f"{label} is {low:g}, above the high one of {high:g}. Swap them.")

    @property
    def units(self) -> Units:
        """In which its results are shown. Its own values are always in ha and t C."""
        return Units(self.area_unit, self.carbon_unit)

    @property
    def map_cost(self) -> float:
        return self.map_price + self.map_price_per_ha * self.area

    @property
    def yearly_farmer_pay(self) -> float:
        return (self.farmer_payment or 0) * self.area

    @property
    def has_controls(self) -> bool:
        return bool(self.control_n or self.control_sites) or self.standard.needs_controls

    def across(self, **values: ArrayLike | None) -> Self:
        """An unchecked copy whose inputs may be arrays. Only users' own programs call this."""
        many = copy.copy(self)
        vars(many).update(values)
        return many

    def in_effect(self) -> dict[str, InputValue]:
        """The inputs that bear on a result."""
        idle = set()
        if not self.has_controls:
            idle |= {"control_variance", "control_cost"}
        if self.rule != "custom":
            idle |= {"custom_quantile", "custom_allowance", "custom_floor"}
        if not self.standard.permanence_discounts:
            idle.add("permanence")
        if not self.has_clusters:
            idle |= {"field_cost", "field_sd", "field_share"}
        if not self.fields:
            idle |= {"fields", "points_per_field"}
        idle |= {name for name in ("points_per_field", "control_sites") if not getattr(self, name)}
        values = {name: getattr(self, name) for name in INPUTS if name not in idle}
        return {name: value for name, value in values.items() if value not in (None, "")}

    def changed(self) -> dict[str, InputValue]:
        """The inputs that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != INPUTS[name].default}


INPUTS: dict[str, Parameter] = {item.name: item.metadata["parameter"] for item in fields(Scenario)}


def with_inputs(scenario: Scenario, changes: Mapping[str, InputValue]) -> Scenario:
    """A checked copy with other values for inputs that are named at run time."""
    return replace(scenario, **cast(Mapping[str, Any], changes))


def within_bounds(name: str, value: float) -> float:
    """The nearest value that the input of this name may take."""
    return min(max(value, INPUTS[name].low), INPUTS[name].high)
