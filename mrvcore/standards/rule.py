"""What a standard is: a deduction, a treatment of losses, conditions and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.estimation.theory import t_quantile
from mrvcore.sampling.allocation import FEWEST
from mrvcore.standards import conditions
from mrvcore.standards.survey import Condition, Finding, Provision, Survey

USUAL_IN_STRATUM = 3  # samples


@dataclass(frozen=True)
class Rule:
    """A standard. Its deduction is max(floor, t(quantile) · SE / change - allowance), up to 1."""

    title: str
    quantile: float
    source: str
    allowance: float = 0.0
    floor: float = 0.0
    usual_buffer: float | None = None
    second_hand: str = ""  # what was not read in the standard itself
    enlarges_losses: str = ""  # the source, if t(quantile) · SE is added to a loss
    life: tuple[float, float] | None = None  # the fewest and the most years of crediting
    # The share that is withheld beside the buffer, by the years of permanence that are promised.
    permanence_discounts: Mapping[int, float] = field(default_factory=dict, hash=False)
    conditions: tuple[Condition, ...] = ()
    provisions: tuple[Provision, ...] = ()

    def limit(self, topic: str) -> float | None:
        """The figure in the condition on this topic, if there is one."""
        for condition in self.conditions:
            if condition.topic == topic:
                return condition.limit
        return None

    @property
    def fewest_strata(self) -> int:
        return int(self.limit(conditions.STRATA) or 1)

    @property
    def fewest_in_stratum(self) -> int:
        """The standard's own minimum, and never fewer than a standard error needs."""
        return max(int(self.limit(conditions.STRATUM_SIZE) or 0), FEWEST)

    @property
    def planned_in_stratum(self) -> int:
        """The fewest that a plan gives a stratum: the usual number, unless the standard has one."""
        if self.limit(conditions.STRATUM_SIZE) is None:
            return USUAL_IN_STRATUM
        return self.fewest_in_stratum

    @property
    def fewest_control_sites(self) -> int:
        return int(self.limit(conditions.CONTROLS) or 0)

    @property
    def needs_controls(self) -> bool:
        return self.fewest_control_sites > 0

    @property
    def precision_horizon(self) -> float | None:
        """If set, a plan's 90 % half-width may not exceed the change over this many years."""
        return self.limit(conditions.PRECISION)

    @property
    def eligibility_years(self) -> float | None:
        """The name of `precision_horizon` in release 0.1."""
        return self.precision_horizon

    @property
    def longest_interval(self) -> float | None:
        """In years between campaigns."""
        return self.limit(conditions.INTERVAL)

    def assess(self, survey: Survey) -> tuple[Finding, ...]:
        """Each condition that applies, as met, not met or unknown."""
        findings = []
        for condition in self.conditions:
            if condition.only_for_fields and not survey.draws_fields:
                continue
            met, fact = condition.test(survey)
            findings.append(Finding(self.title, condition, met, fact))
        return tuple(findings)

    @property
    def formula(self) -> str:
        text = f"t({self.quantile:.3g}) × SE / change"
        if self.allowance:
            text += f" − {self.allowance:g}"
        if self.floor:
            return f"max({self.floor:g}, {text})"
        return text

    def uncapped(self, relative_error: ArrayLike, df: ArrayLike) -> Floats:
        """The deduction for SE / change, if it could pass 100 %."""
        share = t_quantile(self.quantile, df) * np.asarray(relative_error) - self.allowance
        return np.asarray(np.maximum(share, self.floor))

    def deduction(self, change: ArrayLike, standard_error: ArrayLike, df: ArrayLike) -> Floats:
        """The share of the change that is withheld: all of it, if there is no gain.

        >>> round(float(Rule("Example", 2 / 3, "").deduction(100_000, 20_000, 1e9)), 3)
        0.086
        """
        is_gain = np.greater(change, 0)
        relative_error = np.divide(standard_error, np.where(is_gain, change, 1))
        share = np.minimum(self.uncapped(relative_error, df), 1)
        return np.where(is_gain, share, 1.0)

    def counted_loss(self, change: ArrayLike, standard_error: ArrayLike, df: ArrayLike) -> Floats:
        """What a negative change counts as: change - t(quantile) · SE, or else just the change."""
        if not self.enlarges_losses:
            return np.asarray(change, dtype=float)
        margin = t_quantile(self.quantile, df) * np.asarray(standard_error)
        return np.asarray(change - margin)
