"""`simulate`: draw campaigns, estimate from each, and sum up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from mrvcore import limits
from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.estimation.intervals import INTERVALS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.learning import LEARNERS
from mrvcore.learning.estimator import require_learnable
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation.campaigns.blocks import Block, blocks
from mrvcore.simulation.campaigns.checks import require_enough, require_feasible
from mrvcore.simulation.campaigns.learned import LearnerTrial, is_quick
from mrvcore.simulation.campaigns.results import SKEW_AWARE, Campaigns, Changes
from mrvcore.simulation.campaigns.running import in_order
from mrvcore.simulation.campaigns.strata import (
    SAMPLINGS,
    StratifiedCells,
    simulated_design,
    stratify,
)
from mrvcore.simulation.campaigns.two_stage import FIELD_SHARE, FieldSampling
from mrvcore.simulation.populations.population import Population
from mrvcore.simulation.studies.performance import Performance
from mrvcore.simulation.studies.tally import Tally


def simulate(
    population: Population,
    sizes: Sequence[int],
    *,
    replicates: int = 10_000,
    seed: int = 1,
    sampling: str = "simple",
    strata: int | None = None,
    points_per_field: int | None = None,
    field_share: float | None = None,
    se_method: str | None = None,
    confidence: float = 0.95,
    quantile: str = "t",
    interval: str = "t",
    change: bool = False,
    model: str | None = None,
    splits: int = 1,
    threads: int | None = None,
) -> list[Performance]:
    """Repeat a random sample of each size, and judge three estimators on the same draws.

    They are the design's plain estimate ("HTE"), the regression on the map ("SRE-corr"), and the
    regression on a useless covariate ("SRE-uncorr").

    Args:
        population: The truth, from `make_population` or `resampled_population`.
        sizes: The sample sizes. The rows of one size do not depend on the others.
        replicates: The number of campaigns at each size.
        seed: Picks the draws.
        sampling: The design: "simple", "map-strata", "compact", "hot-spots" or "fields". The last
            adds a row "HTE-independent", whose standard error wrongly ignores the fields.
        strata: The number of map strata or compact patches. By default there are 5 map strata, or
            a patch for every three samples, up to 100.
        points_per_field: For "fields"; 4 by default. Each size must be a multiple of it.
        field_share: For "fields": the share of the variance that lies between them; 0.3 by default.
        se_method: "residual", "g-weight", "linearized" or "jackknife". The default is "g-weight"
            for a simple random sample, and otherwise "linearized". "all" gives the regression
            estimators a row for each one that the design allows.
        confidence: The level of the intervals.
        quantile: "t" or "normal".
        interval: "t" or "skew-aware". With `se_method="all"`, "skew-aware" gives rows for both.
        change: Judge the difference between two independent campaigns of n samples each.
        model: The name of a learner. It adds a row "learned", which is cross-fitted and takes the
            jackknife, and a row "naive", which is judged on its own training points.
        splits: The number of splits into folds that the learner is averaged over.
        threads: How many threads to use. The results do not depend on it.

    Returns:
        A `Performance` for each size, standard error and estimator, in that order.

    >>> from mrvcore.simulation import make_population
    >>> rows = simulate(make_population(900, 0.3), [40])
    >>> [(row.estimator, round(row.variance_ratio, 1)) for row in rows]
    [('HTE', 1.0), ('SRE-corr', 0.7), ('SRE-uncorr', 1.0)]
    """
    require_feasible(population, sizes, replicates, seed)
    designs = {int(n): simulated_design(sampling, strata, int(n), points_per_field) for n in sizes}
    for n, design in designs.items():
        require_enough(n, design, population.covariates)
    fields = _field_sampling(population, designs[int(sizes[0])], points_per_field, field_share)
    formulas = _formulas(se_method, interval, SAMPLINGS[sampling])
    if model is not None:
        _require_trainable(model, population, designs, replicates, splits)
    study = _MonteCarlo(population, formulas, confidence, quantile, change, model, fields)

    totals: dict[tuple[int, tuple[str, ...]], Tally] = {}
    for design, its_sizes in groupby(designs, key=designs.__getitem__):
        trial = LearnerTrial(population, stratify(population, design), splits)
        jobs = blocks(list(its_sizes), replicates, seed)
        for tallies in in_order(partial(study.tally, trial), jobs, threads):
            for tally in tallies:
                key = (tally.n, tally.estimators)
                if key in totals:
                    tally = totals[key] + tally
                totals[key] = tally

    rows = []
    for total in totals.values():
        rows += _rows(total, population)
    return rows


@dataclass(frozen=True)
class _MonteCarlo:
    """What is estimated from each block, and which intervals are judged."""

    population: Population
    formulas: tuple[str, ...]
    confidence: float
    quantile: str
    change: bool
    model: str | None
    fields: FieldSampling | None

    def tally(self, trial: LearnerTrial, block: Block) -> list[Tally]:
        """The tally of the three estimators, and then that of any learner."""
        tallies = [self._tally(partial(self._run_lines, trial.strata), block, self.formulas)]
        if self.model is not None:
            formula = SKEW_AWARE if SKEW_AWARE in self.formulas else "jackknife"
            tallies.append(self._tally(partial(trial.run, self.model), block, (formula,)))
        return tallies

    def _run_lines(self, strata: StratifiedCells | None, block: Block) -> Campaigns:
        needs_jackknife = "jackknife" in self.formulas or SKEW_AWARE in self.formulas
        if self.fields is not None:
            return self.fields.run(block, jackknife=needs_jackknife)
        return block.run(self.population, strata, jackknife=needs_jackknife)

    def _tally(
        self, run: Callable[[Block], Campaigns], block: Block, formulas: tuple[str, ...]
    ) -> Tally:
        if self.change:
            changes = Changes(after=run(block), before=run(block.earlier))
            return Tally.of(changes, formulas, self.confidence, self.quantile)
        return Tally.of(run(block), formulas, self.confidence, self.quantile)


def _rows(total: Tally, population: Population) -> list[Performance]:
    rows = total.performance(population.variance)
    is_of_learner = "learned" in total.estimators
    if is_of_learner:  # its plain mean is in the table already
        return [row for row in rows if row.estimator != "HTE"]
    return rows


def _field_sampling(
    population: Population,
    design: SurveyDesign,
    points_per_field: int | None,
    field_share: float | None,
) -> FieldSampling | None:
    if design.points_per_field is None:
        if points_per_field is not None or field_share is not None:
            raise InputError(
                "Points per field and a field share apply only to the design 'fields'.",
                remedy="sampling",
            )
        return None
    if field_share is None:
        field_share = FIELD_SHARE
    require_between("The share between fields", field_share, 0, 1, "Type 30 % as 0.3.")
    return FieldSampling(population, design.points_per_field, field_share)


def _require_trainable(
    model: str,
    population: Population,
    designs: dict[int, SurveyDesign],
    replicates: int,
    splits: int,
) -> None:
    require_choice("The model", model, LEARNERS)
    require_whole("The number of splits", splits, 1, limits.SPLITS)
    for n, design in designs.items():
        if design.draws_fields:
            raise InputError("Learned models are not simulated with fields.", remedy="model")
        require_learnable(n, population.covariates)
    most = limits.LEARNER_RUNS
    if all(is_quick(model, population, design) for design in designs.values()):
        most = limits.QUICK_LEARNER_RUNS
    runs = replicates * len(designs) * splits
    if runs > most:
        raise InputError(
            f"Replicates times sample sizes times splits comes to {runs:,}, and this model is "
            f"limited to {most:,}. Use fewer.",
            remedy="replicates",
        )


def _formulas(se_method: str | None, interval: str, design: SurveyDesign) -> tuple[str, ...]:
    """The intervals to judge."""
    require_choice("The interval", interval, INTERVALS)
    methods = _se_methods(se_method, design)
    if interval != SKEW_AWARE:
        return methods
    if se_method == "all":
        return (*methods, SKEW_AWARE)
    if se_method not in (None, "jackknife"):
        raise InputError(
            f"The skew-aware interval takes the jackknife, not the {se_method} standard error.",
            remedy="se-method",
        )
    return (SKEW_AWARE,)


def _se_methods(se_method: str | None, design: SurveyDesign) -> tuple[str, ...]:
    allowed = list(SE_METHODS)
    default = "g-weight"
    if design.is_stratified or design.draws_fields:
        allowed.remove("g-weight")
        default = "linearized"

    if se_method is None:
        return (default,)
    require_choice("The standard error", se_method, (*SE_METHODS, "all"))
    if se_method == "all":
        return tuple(allowed)
    if se_method not in allowed:
        raise InputError(
            "The g-weight standard error is for simple random samples only. "
            "With strata or fields use linearized or jackknife.",
            remedy="se-method",
        )
    return (se_method,)
