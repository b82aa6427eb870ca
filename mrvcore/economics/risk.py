"""What the planning formula leaves out: the luck of the draw, by simulating both campaigns."""

from dataclasses import dataclass

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.economics.model import Model
from mrvcore.errors import InputError
from mrvcore.estimation.results import welch_df
from mrvcore.simulation.diagnostics import share_mcse
from mrvcore.simulation.population import make_population
from mrvcore.simulation.replicates import Block, blocks, in_order, independent_seeds
from mrvcore.standards.rules import credits

REPLICATES = 5_000


@dataclass(frozen=True, eq=False)
class Risk:
    """One entry for each simulated project."""

    n: int
    changes: Floats  # estimated, t C/ha
    credits: Floats  # t CO2e
    profits: Floats
    over_credited: Floats  # 1 where the change after deduction, before the buffer, tops the truth

    @property
    def chance_of_loss(self) -> tuple[float, float]:
        """The share, and its Monte Carlo error."""
        return self._chance(float(np.mean(self.profits < 0)))

    @property
    def chance_of_over_crediting(self) -> tuple[float, float]:
        return self._chance(float(self.over_credited.mean()))

    def _chance(self, share: float) -> tuple[float, float]:
        return share, share_mcse(share, len(self.credits))


def simulate_risk(model: Model, n: int, *, replicates: int = REPLICATES, seed: int = 1) -> Risk:
    """Sample, estimate and deduct as a project would, from each estimate and its own error.

    Independent campaigns sample two fields. A paired design samples the field of differences.
    """
    s = model.scenario
    if max(n, s.control_n) > limits.SAMPLE_SIZE:
        raise InputError(f"Risk is simulated for up to {limits.SAMPLE_SIZE:,} samples.")
    campaigns = 1 if s.paired else 2
    surveys = [(n, model.point_variance(s.variance), model.r2, int(model.uses_map))] * campaigns
    if s.control_n:
        surveys += [(s.control_n, model.control_variance, 0, 0)] * campaigns

    change, variance, df = np.full(replicates, s.change), np.zeros(replicates), np.ones(replicates)
    seeds = independent_seeds(seed, len(surveys))
    for index, (size, spread, r2, estimator) in enumerate(surveys):
        errors, variances = _unit_survey(size, r2, estimator, replicates, seeds[index])
        scale = spread / campaigns
        change += (-1) ** index * np.sqrt(scale) * errors
        df = welch_df(variance, df, scale * variances, size - 1 - estimator)
        variance += scale * variances

    deduction = s.standard.deduction(change, np.sqrt(variance), df)
    issued = credits(s.area, change, deduction, s.buffer)
    too_much = (change * (1 - deduction) > s.change).astype(float)
    return Risk(n, change, issued, issued * s.price - model.cost(n), too_much)


def _unit_survey(n: int, r2: float, estimator: int, replicates: int, seed: int) -> Floats:
    """One estimator's errors and estimated variances on a field of variance 1."""
    population = make_population(1, r2, seed=seed)

    def run(block: Block) -> Floats:
        found = block.run(population, jackknife=False)
        return np.array(
            [found.errors[estimator], found.standard_errors("g-weight")[estimator] ** 2]
        )

    return np.hstack(list(in_order(run, blocks([n], replicates, seed))))
