"""Scenarios, and a synthetic soil that is sampled with the real estimators."""

from itertools import pairwise

import numpy as np
from scipy import stats

import mrvcore
from mrvcore.economics import Scenario
from mrvcore.economics.assumptions.scenario import INPUTS

NUMBERS = [name for name, parameter in INPUTS.items() if parameter.kind is not str]
LONG_LIFE = {
    **{"crediting_years": 20, "discount": 0.08, "verification_cost": 25_000},
    **{"farmer_payment": 10, "farmer_share": 0.3, "fixed_costs": 60_000},
}


def at_the_ends(name):
    parameter = INPUTS[name]
    for value in (parameter.low, parameter.high):
        inputs = {"rule": "custom"} if "custom" in name else {}
        inputs |= {"rule": "accu"} if name == "permanence" else {}
        inputs |= {"fields": 50, "field_cost": 100} if "field" in name else {}
        inputs |= {"fix": name} if name in ("n", "cores") else {}
        inputs |= {"years": max(value / 100, 0.1)} if name == "crediting_years" else {}
        yield Scenario(**inputs | {name: parameter.kind(value)})


def random_scenario(seed, **inputs):
    rng = np.random.default_rng(seed)
    drawn = {
        "area": 10 ** rng.uniform(2, 3.7),
        "variance": 10 ** rng.uniform(1.5, 2.7),
        "r2": rng.uniform(0, 0.8),
        "rule": str(rng.choice(["vm0042", "vm0042", "gold-standard", "accu", "crcf"])),
        "design": str(rng.choice(["paired", "independent"])),
        "strata": int(rng.integers(3, 8)),
        "control_cost": rng.uniform(50, 200),
        "lab_error": rng.uniform(0, 3),
        "budget": 10 ** rng.uniform(4, 5) if rng.random() < 0.5 else None,
    }
    return Scenario(**drawn | inputs)


class Soil:
    """Stock = what the strata and the map know + a wide pattern + a pattern between cores.

    It uses none of the planning formulas. Its map knows all that its strata do: an overlap of 1.
    """

    def __init__(self, scenario, sampling, rng):
        self.s, self.sampling, self.rng = scenario, sampling, rng
        self.strata = 1 if sampling in ("simple", "regression") else scenario.strata

    def campaign(self, n, *, control=False):
        """The estimate of one campaign's mean, or for revisited points of the change, about 0."""
        s, rng, count = self.s, self.rng, self.strata
        variance = s.variance * (2 * (1 - s.correlation) if s.paired else 1)
        zoned, mapped = (0, s.r2_change) if s.paired else (s.strata_r2, s.r2)
        labels = np.arange(n) % count
        if self.sampling == "map-strata" and not control:
            signal = np.sqrt(mapped) * stats.norm.ppf((labels + rng.random(n)) / count)
        else:
            zones = labels if count > 1 else rng.integers(s.strata, size=n)
            signal = np.sqrt(zoned) * stats.zscore(np.arange(s.strata))[zones]
            signal += rng.normal(0, np.sqrt(mapped - zoned), n)
        visits = 2 if s.paired else 1
        wide = rng.normal(0, np.sqrt(variance * (1 - mapped) - visits * s.core_sd**2), n)
        noise = rng.normal(0, s.core_sd, (visits, s.cores, n)).mean(axis=1)
        noise += rng.normal(0, s.lab_error, (visits, n))
        values = np.sqrt(variance) * signal + wide + noise.sum(axis=0)
        design = mrvcore.Design.stratified(labels, {str(h): 1 for h in range(count)})
        if "regression" in self.sampling and not control:
            return mrvcore.estimate(values, covariates=signal, population_means=0, design=design)
        return mrvcore.estimate(values, design=design)

    def change(self, n, control_n):
        def measured(size, control):
            first = self.campaign(size, control=control)
            if self.s.paired:
                return first
            return mrvcore.difference(self.campaign(size, control=control), first)

        return mrvcore.difference(measured(n, False), measured(control_n, True))


def monitored_project(scenario, n, control_n, rng):
    """Each period's change net of the controls, from stratified samples at every campaign."""

    def changes(size, rate):
        strata = np.arange(size) % scenario.strata
        design = mrvcore.Design.stratified(strata, {str(h): 1 for h in range(scenario.strata)})
        campaigns = np.arange(scenario.periods + 1)[:, np.newaxis]
        stocks = rate * scenario.years * campaigns + 10 * strata
        if scenario.paired:
            lasting = rng.normal(0, np.sqrt(scenario.variance * scenario.correlation), size)
            passing_sd = np.sqrt(scenario.variance * (1 - scenario.correlation))
            stocks = stocks + lasting + rng.normal(0, passing_sd, stocks.shape)
            return [mrvcore.estimate(gains, design=design) for gains in np.diff(stocks, axis=0)]
        within_sd = np.sqrt(scenario.variance * (1 - scenario.strata_r2))
        stocks = stocks + rng.normal(0, within_sd, stocks.shape)
        means = [mrvcore.estimate(campaign, design=design) for campaign in stocks]
        return [mrvcore.difference(later, earlier) for earlier, later in pairwise(means)]

    both = zip(changes(n, scenario.rate), changes(control_n, 0), strict=True)
    return [mrvcore.difference(project, controls) for project, controls in both]
