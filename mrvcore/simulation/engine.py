"""The Monte Carlo engine: draw campaigns, estimate, and sum up."""

from collections.abc import Sequence
from itertools import groupby

from mrvcore.errors import InputError, require_choice
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.simulation.designs import Stratified, strata_count, stratify
from mrvcore.simulation.diagnostics import Performance, Tally
from mrvcore.simulation.population import Population
from mrvcore.simulation.replicates import Block, blocks, in_order, require_enough, require_feasible


def simulate(
    population: Population,
    sizes: Sequence[int],
    *,
    replicates: int = 10_000,
    seed: int = 1,
    sampling: str = "simple",
    strata: int | None = None,
    se_method: str | None = None,
    confidence: float = 0.95,
    quantile: str = "t",
    threads: int | None = None,
) -> list[Performance]:
    """Repeat a random sample of each size, and judge the three estimators on it.

    `sampling` is "simple", "map-strata", "compact" or "hot-spots". The middle two take a number of
    `strata`: unless given, 5 cut from the map, or a patch for every three samples, up to 100.
    HTE is then the design's own plain estimate.

    A size's rows depend on the seed, and not on the other sizes or the number of threads.
    `se_method` is "g-weight" for a simple sample and "linearized" with strata, unless given; "all"
    gives the regression estimators a row for each standard error that the design allows.

    >>> from mrvcore.simulation import make_population
    >>> rows = simulate(make_population(900, 0.3), [40])
    >>> [(row.estimator, round(row.variance_ratio, 1)) for row in rows]
    [('HTE', 1.0), ('SRE-corr', 0.7), ('SRE-uncorr', 1.0)]
    """
    require_feasible(population, sizes, replicates, seed)
    counts = {int(n): strata_count(sampling, strata, int(n)) for n in sizes}
    for n, count in counts.items():
        require_enough(n, count, population.covariates)
    methods = _se_methods(se_method, stratified=sampling != "simple")
    totals: dict[int, Tally] = {}
    for count, alike in groupby(counts, counts.__getitem__):
        design = stratify(population, sampling, count)

        def tally(block: Block, design: Stratified | None = design) -> Tally:
            campaigns = block.run(population, design, jackknife="jackknife" in methods)
            return Tally.of(campaigns, methods, confidence, quantile)

        for part in in_order(tally, blocks(list(alike), replicates, seed), threads):
            totals[part.n] = totals[part.n] + part if part.n in totals else part
    return [row for total in totals.values() for row in total.performance(population.variance)]


def _se_methods(se_method: str | None, *, stratified: bool) -> tuple[str, ...]:
    allowed = tuple(name for name in SE_METHODS if not (stratified and name == "g-weight"))
    if se_method is None:
        return ("linearized" if stratified else "g-weight",)
    require_choice("The standard error", se_method, (*SE_METHODS, "all"))
    if se_method not in (*allowed, "all"):
        raise InputError(
            "The g-weight standard error is for simple random samples only. "
            "With strata use linearized or jackknife.",
            remedy="se-method",
        )
    return allowed if se_method == "all" else (se_method,)
