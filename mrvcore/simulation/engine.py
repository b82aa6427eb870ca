"""The Monte Carlo engine: draw campaigns, estimate, and sum up."""

from collections.abc import Collection, Sequence
from itertools import groupby

from mrvcore import limits
from mrvcore.errors import InputError, require_choice, require_whole
from mrvcore.estimation.intervals import INTERVALS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.learning import LEARNERS
from mrvcore.learning.estimator import require_learnable
from mrvcore.simulation.campaigns import ESTIMATORS, SKEW_AWARE, Changes
from mrvcore.simulation.designs import strata_count, stratify
from mrvcore.simulation.diagnostics import Performance, Tally
from mrvcore.simulation.learned import Trial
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
    interval: str = "t",
    change: bool = False,
    model: str | None = None,
    splits: int = 1,
    threads: int | None = None,
) -> list[Performance]:
    """Repeat a random sample of each size, and judge the three estimators on it.

    `sampling` is "simple", "map-strata", "compact" or "hot-spots". The middle two take a number of
    `strata`: unless given, 5 cut from the map, or a patch for every three samples, up to 100.
    HTE is then the design's own plain estimate.

    A size's rows depend on the seed, and not on the other sizes or the number of threads.
    `se_method` is "g-weight" for a simple sample and "linearized" with strata, unless given; "all"
    gives the regression estimators a row for each standard error that the design allows.

    `interval` is "t" or "skew-aware". With `se_method` "all", the second adds rows to the first's.
    `change` judges the difference between two independent campaigns of n samples each.
    `model` names a learner. It adds a row "learned", cross-fitted over `splits` splits with the
    jackknife, and a row "naive", judged on its own training points.

    >>> from mrvcore.simulation import make_population
    >>> rows = simulate(make_population(900, 0.3), [40])
    >>> [(row.estimator, round(row.variance_ratio, 1)) for row in rows]
    [('HTE', 1.0), ('SRE-corr', 0.7), ('SRE-uncorr', 1.0)]
    """
    require_feasible(population, sizes, replicates, seed)
    counts = {int(n): strata_count(sampling, strata, int(n)) for n in sizes}
    for n, count in counts.items():
        require_enough(n, count, population.covariates)
    formulas = _formulas(se_method, interval, stratified=sampling != "simple")
    if model is not None:
        _require_trainable(model, population, counts, replicates, splits, sampling)
    totals: dict[tuple[int, tuple[str, ...]], Tally] = {}
    for count, alike in groupby(counts, counts.__getitem__):
        trial = Trial(population, stratify(population, sampling, count), splits)

        def tally(block: Block, trial: Trial = trial) -> list[Tally]:
            jackknife = not {"jackknife", SKEW_AWARE}.isdisjoint(formulas)
            sides = [block, block.earlier] if change else [block]
            runs = [
                (
                    [side.run(population, trial.strata, jackknife=jackknife) for side in sides],
                    formulas,
                )
            ]
            if model is not None:
                formula = SKEW_AWARE if interval == SKEW_AWARE else "jackknife"
                runs.append(([trial.run([model], side)[model] for side in sides], (formula,)))
            return [
                Tally.of(
                    Changes(*campaigns) if change else campaigns[0], names, confidence, quantile
                )
                for campaigns, names in runs
            ]

        for parts in in_order(tally, blocks(list(alike), replicates, seed), threads):
            for part in parts:
                key = part.n, part.estimators
                totals[key] = totals[key] + part if key in totals else part
    return [
        row
        for total in totals.values()
        for row in total.performance(population.variance)
        if row.estimator != "HTE" or total.estimators == ESTIMATORS
    ]


def _require_trainable(
    model: str,
    population: Population,
    sizes: Collection[int],
    replicates: int,
    splits: int,
    sampling: str,
) -> None:
    require_choice("The model", model, LEARNERS)
    require_whole("The number of splits", splits, 1, limits.SPLITS)
    for n in sizes:
        require_learnable(n, population.covariates)
    quick = sampling == "simple" and Trial(population).is_quick(model)
    most = limits.QUICK_LEARNER_RUNS if quick else limits.LEARNER_RUNS
    if (runs := replicates * len(sizes) * splits) > most:
        raise InputError(
            f"Replicates times sample sizes times splits comes to {runs:,}, and this model is "
            f"limited to {most:,}. Use fewer.",
            remedy="replicates",
        )


def _formulas(se_method: str | None, interval: str, *, stratified: bool) -> tuple[str, ...]:
    require_choice("The interval", interval, INTERVALS)
    methods = _se_methods(se_method, stratified=stratified)
    if interval != SKEW_AWARE:
        return methods
    if se_method not in (None, "jackknife", "all"):
        raise InputError(
            f"The skew-aware interval takes the jackknife, not the {se_method} standard error.",
            remedy="se-method",
        )
    return (*methods, SKEW_AWARE) if se_method == "all" else (SKEW_AWARE,)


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
