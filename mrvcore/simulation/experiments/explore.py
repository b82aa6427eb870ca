"""Explore: the three estimators on bell-shaped land, over a range of sample sizes."""

from dataclasses import dataclass

from mrvcore.estimation.theory import margins
from mrvcore.simulation import Performance
from mrvcore.simulation.experiments.lands import RunOptions, SyntheticLand

SIZES = (5, 10, 20, 40, 80, 160, 320, 640)


@dataclass(frozen=True, kw_only=True)
class ExploreInputs:
    """Each has the name of its setting, and of its flag in `mrvcore simulate`."""

    variance: float
    n: int
    r2: float
    range_x: float
    range_delta: float
    seed: int
    replicates: int
    se_method: str
    confidence: float
    quantile: str

    @property
    def land(self) -> SyntheticLand:
        return SyntheticLand(
            variance=self.variance,
            r2=self.r2,
            range_x=self.range_x,
            range_delta=self.range_delta,
            seed=self.seed,
        )

    @property
    def options(self) -> RunOptions:
        return RunOptions(
            replicates=self.replicates,
            seed=self.seed,
            se_method=self.se_method,
            confidence=self.confidence,
            quantile=self.quantile,
        )


@dataclass(frozen=True)
class Exploration:
    inputs: ExploreInputs
    rows: list[Performance]  # at each of SIZES, and at the visitor's n
    regression: Performance  # at the visitor's n
    plain_margin: float  # by theory, as is the next
    regression_margin: float


def explore(inputs: ExploreInputs) -> Exploration:
    """An n between the usual sizes is run apart from them, so that its slider adds little work."""
    rows = inputs.land.simulate(SIZES, inputs.options)
    if inputs.n not in SIZES:
        rows = inputs.land.simulate((inputs.n,), inputs.options) + rows
    _, regression, _ = (row for row in rows if row.n == inputs.n)
    plain_margin, regression_margin = margins(
        inputs.variance, inputs.r2, inputs.n, inputs.confidence, inputs.quantile
    )
    return Exploration(inputs, rows, regression, plain_margin, regression_margin)
