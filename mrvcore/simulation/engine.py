"""The Monte Carlo engine: draw campaigns, estimate, and sum up."""

from collections.abc import Sequence

from mrvcore.errors import require_choice
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.simulation.diagnostics import Performance, Tally
from mrvcore.simulation.population import Population
from mrvcore.simulation.replicates import Block, blocks, in_order, require_feasible


def simulate(
    population: Population,
    sizes: Sequence[int],
    *,
    replicates: int = 10_000,
    seed: int = 1,
    se_method: str = "g-weight",
    confidence: float = 0.95,
    quantile: str = "t",
    threads: int | None = None,
) -> list[Performance]:
    """Repeat a simple random sample of each size, and judge the three estimators on it.

    A size's rows depend on the seed, and not on the other sizes or the number of threads.
    `se_method="all"` gives the regression estimators a row for each of the four standard errors.

    >>> from mrvcore.simulation import make_population
    >>> rows = simulate(make_population(900, 0.3), [40])
    >>> [(row.estimator, round(row.variance_ratio, 1)) for row in rows]
    [('HTE', 1.0), ('SRE-corr', 0.7), ('SRE-uncorr', 1.0)]
    """
    require_feasible(population, sizes, replicates, seed)
    require_choice("The standard error", se_method, (*SE_METHODS, "all"))
    methods = SE_METHODS if se_method == "all" else (se_method,)

    def tally(block: Block) -> Tally:
        campaigns = block.run(population, jackknife="jackknife" in methods)
        return Tally.of(campaigns, methods, confidence, quantile)

    totals: dict[int, Tally] = {}
    distinct = list(dict.fromkeys(map(int, sizes)))
    for part in in_order(tally, blocks(distinct, replicates, seed), threads):
        totals[part.n] = totals[part.n] + part if part.n in totals else part
    return [row for total in totals.values() for row in total.performance(population.variance)]
