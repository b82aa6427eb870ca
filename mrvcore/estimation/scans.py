"""The cheapest mix of cheap scans and lab samples that reaches a standard error."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.errors import require_between, require_whole
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION

_CANDIDATES = 100_000  # numbers of lab samples; every one is tried up to this many


@dataclass(frozen=True)
class Mix:
    """A survey in two phases, beside the one with lab samples alone that is as precise."""

    scans: int  # points scanned, the lab's among them; 0 where scanning does not pay
    lab_samples: int
    cost: float
    lab_only_samples: int
    lab_only_cost: float

    @property
    def saving(self) -> float:
        """As a share of the cost with lab samples alone."""
        return 1 - self.cost / self.lab_only_cost


def two_phase_variance(
    r2: float, scans: ArrayLike, lab_samples: ArrayLike, covariates: int = 1
) -> Floats:
    """The estimate's variance over the population's, for Gaussian values.

    With k = p/(n - p - 2) for fitting p slopes, it is r²/n₁ + (1 - r²)(1/n + k (1/n - 1/n₁)).

    >>> float(two_phase_variance(0.8, 100, 100).round(6))
    0.01
    """
    n = np.asarray(lab_samples, dtype=float)
    n1 = np.asarray(scans, dtype=float)
    k = covariates / (n - covariates - 2)
    return np.asarray(r2 / n1 + (1 - r2) * (1 / n + k * (1 / n - 1 / n1)))


def cheapest_mix(
    variance: float,
    r2: float,
    standard_error: float,
    *,
    scan_cost: float,
    lab_cost: float,
    covariates: int = 1,
) -> Mix:
    """The numbers of scans and lab samples that reach `standard_error` at the least cost.

    `variance` is that of the measured values, and `r2` the share of it that the scans explain:
    both within strata, if there are any. A lab sample costs `lab_cost`, and its scan besides.
    Scans go with 40 lab samples or more, since regression is not reported below that.

    >>> mix = cheapest_mix(400, 0.8, 1.0, scan_cost=5, lab_cost=80)
    >>> mix.scans, mix.lab_samples, mix.lab_only_samples, round(mix.saving, 2)
    (975, 120, 400, 0.55)
    """
    require_between("The variance", variance, 1e-150, 1e150)
    require_between("r²", r2, 0, 1)
    smallest = math.sqrt(variance / limits.PLANNED_SAMPLE_SIZE)
    require_between("The standard error", standard_error, smallest, 1e75)
    require_between("The cost of a scan", scan_cost, 1e-6, 1e12)
    require_between("The cost of a lab sample", lab_cost, 1e-6, 1e12)
    require_whole("The number of covariates", covariates, 1, limits.COLUMNS)
    allowed = standard_error**2 / variance * (1 + 1e-12)
    alone = max(math.ceil(1 / allowed), 2)
    lab_only = Mix(0, alone, alone * lab_cost, alone, alone * lab_cost)

    fewest = max(MINIMUM_FOR_REGRESSION, covariates + 3)
    n = np.arange(fewest, alone, math.ceil(alone / _CANDIDATES))
    # The variance is linear in 1/n₁: its floor, plus a term that more scans shrink.
    floor = two_phase_variance(r2, math.inf, n, covariates)
    is_reachable = floor < allowed
    n = n[is_reachable]
    floor = floor[is_reachable]
    per_scan = two_phase_variance(r2, 1, n, covariates) - floor
    scans = np.maximum(np.ceil(per_scan / (allowed - floor)), n)
    costs = scans * scan_cost + n * lab_cost
    if not len(n) or costs.min() >= lab_only.cost:
        return lab_only
    best = costs.argmin()
    return Mix(int(scans[best]), int(n[best]), float(costs[best]), alone, lab_only.cost)
