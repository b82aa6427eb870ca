"""How block kriging fares, on the draws that `simulate` makes with the same seed."""

from collections.abc import Sequence
from dataclasses import replace

from mrvcore import limits
from mrvcore.errors import InputError, require_between
from mrvcore.simulation.campaigns.blocks import Block, blocks
from mrvcore.simulation.campaigns.checks import require_enough, require_feasible
from mrvcore.simulation.campaigns.kriged import KRIGING, KrigingTrial
from mrvcore.simulation.campaigns.results import Campaigns, Changes
from mrvcore.simulation.campaigns.strata import StratifiedCells, simulated_design, stratify
from mrvcore.simulation.studies.performance import Performance
from mrvcore.simulation.studies.tally import Tally
from mrvcore.spatial.fitting import FEWEST_POINTS

_FORMULA = "residual"  # kriging has one variance, which stands under every formula's name
_LONGEST_ASSUMED_RANGE = 10_000


def simulate_kriging(
    trial: KrigingTrial,
    sizes: Sequence[int],
    *,
    replicates: int,
    seed: int = 1,
    sampling: str = "simple",
    strata: int | None = None,
    confidence: float = 0.95,
    quantile: str = "t",
    change: bool = False,
) -> list[Performance]:
    """A row for each size. The keywords are those of `simulate`.

    The interval is the estimate ± t √(kriging variance), with n − 2 degrees of freedom.
    """
    population = trial.population
    require_feasible(population, sizes, replicates, seed)
    _require_krigeable(trial, sizes, replicates)
    rows = []
    for n in dict.fromkeys(sizes):
        design = simulated_design(sampling, strata, n)
        require_enough(n, design, population.covariates)
        cells = stratify(population, design)
        tallies = [
            Tally.of(_campaigns(trial, cells, block, change), (_FORMULA,), confidence, quantile)
            for block in blocks([n], replicates, seed)
        ]
        total = sum(tallies[1:], start=tallies[0])
        kriged = total.performance(population.variance)[-1]
        rows.append(replace(kriged, se_method=KRIGING))
    return rows


def _campaigns(
    trial: KrigingTrial, strata: StratifiedCells | None, block: Block, change: bool
) -> Campaigns | Changes:
    def run(draws: Block) -> Campaigns:
        # Kriging ignores the design and any useless covariates, so neither costs it a degree.
        return replace(trial.run(strata, draws), strata=None, covariates=1)

    if change:
        return Changes(after=run(block), before=run(block.earlier))
    return run(block)


def _require_krigeable(trial: KrigingTrial, sizes: Sequence[int], replicates: int) -> None:
    if trial.assumed:
        require_between("The assumed nugget", trial.assumed.nugget, 0, 1, "Type 30 % as 0.3.")
        require_between("The assumed range", trial.assumed.range, 1, _LONGEST_ASSUMED_RANGE)
    elif min(sizes) < FEWEST_POINTS:
        raise InputError(
            f"A variogram cannot be fitted to {min(sizes)} samples. Take at least {FEWEST_POINTS}, "
            "or assume a nugget and a range.",
            remedy="n",
        )
    if max(sizes) > limits.KRIGED_SAMPLES:
        raise InputError(
            f"Kriging is limited to {limits.KRIGED_SAMPLES:,} samples, not {max(sizes):,}.",
            remedy="n",
        )
    runs = replicates * len(sizes)
    if runs > limits.KRIGING_RUNS:
        raise InputError(
            f"Replicates times sample sizes comes to {runs:,}, and kriging is limited to "
            f"{limits.KRIGING_RUNS:,}. Use fewer.",
            remedy="replicates",
        )
