"""The kriging lesson: one variogram, on the smooth land that it fits and on noisier land."""

from dataclasses import dataclass

from mrvcore.caching import cached
from mrvcore.simulation import Population
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.kriged import AssumedVariogram, KrigingTrial
from mrvcore.simulation.experiments.lands import SyntheticLand
from mrvcore.simulation.experiments.lessons import VARIANCE, Estimates

SMOOTH = AssumedVariogram(nugget=0.1, range=60)
NOISY_NUGGET = 0.8
SAMPLES = 100
CAMPAIGNS = 1000
_R2 = 0.3


@dataclass(frozen=True, eq=False)
class KrigingRivalry:
    """Three estimators on the same campaigns. Kriging always assumes the smooth variogram."""

    nugget: float  # of the land
    population: Population
    plain: Estimates
    regression: Estimates
    kriging: Estimates


@cached(16)
def kriging_rivalry(nugget: float) -> KrigingRivalry:
    land = SyntheticLand(variance=VARIANCE, r2=_R2, range_delta=SMOOTH.range, nugget=nugget)
    population = land.population
    block = Block(seed=1, n=SAMPLES, index=0, size=CAMPAIGNS)
    campaigns = KrigingTrial(population, assumed=SMOOTH).run(None, block)
    margins = campaigns.margins("g-weight", confidence=0.95)
    plain, regression, kriging = (
        Estimates(population.mean, errors, its_margins)
        for errors, its_margins in zip(campaigns.errors, margins, strict=True)
    )
    return KrigingRivalry(nugget, population, plain, regression, kriging)
