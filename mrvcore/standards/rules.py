"""The standards' uncertainty deductions. To add a standard, add an entry to RULES."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.estimation.theory import t_quantile

CO2E_PER_C = 44 / 12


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
    admits_maps: str = "Whether it admits model-assisted estimates was not established."
    # If set, the 90 % half-width may not exceed the change over at least this many years.
    eligibility_years: float | None = None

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


RULES = {
    "vm0042": Rule(
        "Verra VM0042",
        quantile=2 / 3,
        usual_buffer=0.12,
        eligibility_years=10,
        source="VM0042 v2.2, equation 74; the floor on n is from the VCS Methodology "
        "Requirements v5.0, section 2.4.",
        admits_maps="VM0042 v2.2 does not mention model-assisted estimates, and demands stratified "
        "sampling and equivalent soil mass. Verra's draft sampling handbook of March 2026 "
        "endorses them.",
    ),
    "gold-standard": Rule(
        "Gold Standard",
        quantile=0.95,
        allowance=0.20,
        usual_buffer=0.20,
        source="Soil Organic Carbon Framework v1.0, equations 10 and 11.",
        second_hand="the 20 % buffer",
        admits_maps="It admits model-assisted estimates (SOC Model Requirements 402.7).",
    ),
    "accu": Rule(
        "Australia (ACCU)",
        quantile=0.60,
        usual_buffer=0.05,
        source="The Australian soil carbon method of 2021. A 25-year permanence period adds "
        "20 % to the 5 % buffer.",
        second_hand="the 60 % quantile",
        admits_maps="It admits model-assisted estimates, according to Awad and Scharwächter.",
    ),
    "crcf": Rule(
        "EU CRCF",
        quantile=0.70,
        floor=0.08,
        source="The EU carbon-farming act of 2026. No usual buffer was found.",
        second_hand="the whole rule, and the 70 % quantile has a single source",
    ),
}
