"""Stress test: every kind of interval, over a range of sample sizes, on difficult land."""

from dataclasses import dataclass

from mrvcore import limits
from mrvcore.simulation import Performance, Population
from mrvcore.simulation.campaigns.results import SKEW_AWARE, Campaigns, Changes
from mrvcore.simulation.campaigns.running import run_campaigns, run_changes
from mrvcore.simulation.experiments.lands import RunOptions, SimulatedLand
from mrvcore.simulation.studies.performance import formula_name
from mrvcore.simulation.studies.safe_sizes import STRESS_SIZES, replicates_to_judge

_CAMPAIGNS_SHOWN = 1000


@dataclass(frozen=True, kw_only=True)
class StressInputs:
    """Each has the name of its setting."""

    at_n: int  # the sample size to look at closely
    judge: str  # "stock" or "change"
    interval: str
    se_method: str
    confidence: float
    tolerance: float  # on coverage
    replicates: int
    seed: int

    @property
    def is_change(self) -> bool:
        return self.judge == "change"

    @property
    def formula(self) -> str:
        """The chosen interval: the skew-aware one, or else the usual one's standard error."""
        return formula_name(self.interval, self.se_method)

    @property
    def options(self) -> RunOptions:
        """Every interval, with at least the replicates that a verdict at this tolerance needs."""
        needed = min(replicates_to_judge(self.confidence, self.tolerance), limits.PAGE_REPLICATES)
        return RunOptions(
            replicates=max(self.replicates, needed),
            seed=self.seed,
            se_method="all",
            confidence=self.confidence,
            interval=SKEW_AWARE,
            change=self.is_change,
        )


@dataclass(frozen=True, eq=False)
class StressTest:
    inputs: StressInputs
    land: SimulatedLand
    n: int  # the visitor's, or else the fewest that the model is tried at
    rows: list[Performance]  # at each of the usual sizes
    rows_at_n: list[Performance]

    @property
    def population(self) -> Population:
        return self.land.population

    def campaigns_at_n(self) -> Campaigns | Changes:
        """Single campaigns, few enough to draw each one's interval."""
        if self.inputs.is_change:
            return run_changes(self.population, self.n, _CAMPAIGNS_SHOWN, self.inputs.seed)
        return run_campaigns(self.population, self.n, _CAMPAIGNS_SHOWN, self.inputs.seed)


def stress_test(land: SimulatedLand, inputs: StressInputs) -> StressTest:
    # The regression's variance is finite only with three more samples than covariates.
    sizes = tuple(n for n in STRESS_SIZES if n >= land.population.covariates + 3)
    n = max(inputs.at_n, sizes[0])
    rows = land.simulate(sizes, inputs.options)
    if n in sizes:
        rows_at_n = [row for row in rows if row.n == n]
    else:
        rows_at_n = land.simulate((n,), inputs.options)
    return StressTest(inputs, land, n, rows, rows_at_n)
