"""Each standard's deduction and conditions. To add a standard, add an entry to RULES."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.estimation.theory import t_quantile
from mrvcore.standards import conditions as demands
from mrvcore.standards.survey import Condition, Finding, Survey
from mrvcore.wording import rounded

CO2E_PER_C = 44 / 12


@dataclass(frozen=True)
class Loss:
    """What a standard makes of a fall in the stock."""

    counted: float  # t C/ha, not above 0: the change as the standard books it
    sentence: str


@dataclass(frozen=True)
class Rule:
    """Deduction = max(floor, t(quantile) · SE / change - allowance), and at most everything."""

    title: str
    quantile: float
    source: str
    allowance: float = 0.0
    floor: float = 0.0
    usual_buffer: float | None = None
    second_hand: str = ""  # what was not read in the standard itself
    enlarges_losses: str = ""  # the source, if the deduction is added to a loss
    conditions: tuple[Condition, ...] = ()

    def limit(self, topic: str) -> float | None:
        """The figure in the condition on this topic, if there is one."""
        return next((c.limit for c in self.conditions if c.topic == topic), None)

    @property
    def eligibility_years(self) -> float | None:
        """If set, the 90 % half-width may not exceed the change over at least this many years."""
        return self.limit(demands.PRECISION)

    @property
    def longest_interval(self) -> float | None:
        """In years between campaigns."""
        return self.limit(demands.INTERVAL)

    @property
    def needs_controls(self) -> bool:
        return self.limit(demands.CONTROLS) is not None

    def assess(self, survey: Survey) -> tuple[Finding, ...]:
        """Each condition as met, not met or unknown.

        >>> print(RULES["vm0042"].assess(Survey(strata=1))[0].sentence)
        Verra VM0042 demands a stratified random sample; this survey has no strata.
        """
        return tuple(Finding(self.title, c, *c.test(survey)) for c in self.conditions)

    def loss(self, change: float, standard_error: float, df: float) -> Loss:
        """For a change that is not above 0."""
        lost = f"loss of {rounded(-change, standard_error)} t C/ha"
        if not self.enlarges_losses:
            unknown = f"What {self.title} does to a loss was not established"
            return Loss(change, f"{unknown}, so the {lost} stands as measured.")
        counted = change - float(t_quantile(self.quantile, df)) * standard_error
        return Loss(
            counted,
            f"{self.title} enlarges a loss by its uncertainty, so the {lost} counts as "
            f"{rounded(-counted, standard_error)} ({self.enlarges_losses}).",
        )

    @property
    def formula(self) -> str:
        text = f"t({self.quantile:.3g}) × SE / change"
        text += f" − {self.allowance:g}" if self.allowance else ""
        return f"max({self.floor:g}, {text})" if self.floor else text

    def uncapped(self, relative_error: ArrayLike, df: ArrayLike) -> Floats:
        share = t_quantile(self.quantile, df) * np.asarray(relative_error) - self.allowance
        return np.asarray(np.maximum(share, self.floor))

    def deduction(self, change: ArrayLike, standard_error: ArrayLike, df: ArrayLike) -> Floats:
        """The share of the change that is withheld: all of it, if there is no gain.

        >>> round(float(RULES["vm0042"].deduction(100_000, 20_000, 1e9)), 3)
        0.086
        """
        gained = np.greater(change, 0)
        share = self.uncapped(np.divide(standard_error, np.where(gained, change, 1)), df)
        return np.where(gained, np.minimum(share, 1), 1.0)


def credits(area: float, change: ArrayLike, deduction: ArrayLike, buffer: float) -> Floats:
    """In t CO2e, from an area in ha and a change in t C/ha."""
    kept = (1 - np.asarray(deduction)) * (1 - buffer)
    return np.asarray(area * np.maximum(change, 0) * CO2E_PER_C * kept)


_ADMITS = "admits model-assisted estimates"
_AUSTRALIA = "Australia's soil carbon method of 2021"
_EUROPE = "The EU carbon-farming act of 2026"

RULES = {
    "vm0042": Rule(
        "Verra VM0042",
        quantile=2 / 3,
        usual_buffer=0.12,
        source="VM0042 v2.2, equation 74; the floor on n is from the VCS Methodology "
        "Requirements v5.0, section 2.4.",
        enlarges_losses="equations 44 and 45, second-hand",
        conditions=(
            demands.stratified(2, "VM0042 v2.2, section 8.2.1.2"),
            demands.stratum_size(3, "VM0042 v2.2, which says 'should'"),
            demands.control_sites(3, "VM0042 v2.2, section 8.2"),
            demands.controls_in_strata("VM0042 v2.2, section 8.2 and equation 70"),
            demands.equivalent_mass("VM0042 v2.2, section 8.2.1.3"),
            demands.depth(30, "VM0042 v2.2, section 8.2.1.3"),
            demands.increments(2, "VM0042 v2.2, section 8.2.1.3"),
            demands.model_assisted(
                None,
                "does not mention model-assisted estimates, which only a draft handbook endorses",
                "VM0042 v2.2; Verra's draft sampling handbook of March 2026",
            ),
            demands.interval(5, "VM0042 v2.2"),
            demands.precision(10, "VCS Methodology Requirements v5.0, section 2.4"),
        ),
    ),
    "gold-standard": Rule(
        "Gold Standard",
        quantile=0.95,
        allowance=0.20,
        usual_buffer=0.20,
        source="Soil Organic Carbon Framework v1.0, equations 10 and 11; the buffer is from the "
        "Product Requirements v3.2, section 11.1.1.",
        conditions=(
            demands.stratified(2, "SOC Framework v1.0, 6-7", by="soil, climate and management"),
            demands.stratum_size(3, "SOC Framework v1.0: 'adequate', and its t table starts at 3"),
            demands.model_assisted(True, _ADMITS, "SOC Model Requirements 402.7"),
        ),
    ),
    "accu": Rule(
        "Australia (ACCU)",
        quantile=0.60,
        usual_buffer=0.05,
        source="The Australian soil carbon method of 2021. A 25-year permanence period adds "
        "20 % to the 5 % buffer.",
        second_hand="the 60 % quantile",
        conditions=(
            demands.stratified(3, _AUSTRALIA, second_hand=True),
            demands.stratum_size(3, _AUSTRALIA, second_hand=True),
            demands.model_assisted(True, _ADMITS, "Awad and Scharwächter", second_hand=True),
            demands.not_established("Other", "control sites and soil mass", _AUSTRALIA),
        ),
    ),
    "crcf": Rule(
        "EU CRCF",
        quantile=0.70,
        floor=0.08,
        source="The EU carbon-farming act of 2026. No usual buffer was found.",
        second_hand="the whole rule, and the 70 % quantile has a single source",
        conditions=(
            demands.not_established(demands.STRATA, "strata", _EUROPE),
            demands.not_established("Other", "control sites, soil mass and maps", _EUROPE),
        ),
    ),
}
