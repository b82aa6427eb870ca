"""Whether a cleverer model pays, and whether its interval stays honest."""

from collections.abc import Mapping

from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.explain.simulation.interval_faults import faults_in
from mrvcore.learning import LEARNERS
from mrvcore.simulation import Performance
from mrvcore.simulation.studies.learner_comparison import (
    LANDS,
    LearnerComparison,
    LearnerResult,
    best_learner,
    too_narrow,
)
from mrvcore.wording import listing, percent, simulated_share

LearnerResults = Mapping[str, LearnerResult]  # by model, with the straight line as "line"
LearnerRows = Mapping[str, Performance]

TITLES = {"line": "Straight line"} | {name: learner.title for name, learner in LEARNERS.items()}

_USEFUL_LINE = 0.95  # it leaves less than this share of the plain mean's variance
_COSTLY_LEARNER = 1.1  # it leaves more than this times the line's variance


def named(model: str) -> str:
    """
    >>> named("forest")
    'the random forest'
    """
    name = f"the {TITLES[model].lower()}"
    if model == "neighbours":
        return f"{name} model"
    return name


def payoff(comparison: LearnerComparison, results: LearnerResults) -> str:
    """The answer with cross-fitting."""
    model, pays = best_learner(results)
    learner = results[model].crossed
    line = results["line"].crossed
    where = LANDS[comparison.land].phrase
    n = comparison.n
    if not pays:
        return (
            f"No. {where}, no cleverer model clearly beats a straight line on {n} samples. The "
            f"line leaves {percent(line.variance_ratio)} of the plain mean's variance, and "
            f"{named(model)} {percent(learner.variance_ratio)}. {_instead_of_a_learner(line)}"
        )

    answer = "Yes"
    advice = "So choose it beforehand if you expect such land."
    coverage = percent(learner.coverage)
    if too_narrow(learner):
        answer = "In precision, but not in honesty"
        advice = "So do not rely on it here."
        coverage = f"only {coverage}"
    n_for_the_line = round(n * line.variance_ratio / learner.variance_ratio, -1)
    return (
        f"{answer}. {where}, {named(model)} makes {n} samples as precise as about "
        f"{n_for_the_line:,.0f} with a straight line. Its 95 % interval holds the truth "
        f"{coverage} of the time. {advice}"
    )


def _instead_of_a_learner(line: Performance) -> str:
    if line.n < MINIMUM_FOR_REGRESSION:
        return f"Below {MINIMUM_FOR_REGRESSION} samples, report the plain mean."
    if line.variance_ratio < _USEFUL_LINE:
        return "Keep the line."
    return "The plain mean will do."


def overfitting(results: LearnerResults) -> str:
    """The answer without cross-fitting: the learner whose interval fails worst."""
    learners = [model for model in results if model != "line"]
    worst = min(learners, key=lambda model: results[model].naive.coverage)
    return (
        f"Judged on the very samples it learned from, {named(worst)} looks better than it is: its "
        f"95 % interval holds the truth {percent(results[worst].naive.coverage)} of the time. "
        f"With cross-fitting that is {percent(results[worst].crossed.coverage)}."
    )


def narrow_interval_warning(comparison: LearnerComparison, cross_fitted: LearnerRows) -> str | None:
    models = [named(model) for model, row in cross_fitted.items() if too_narrow(row)]
    if not models:
        return None
    cure = "Take more samples, or use the skew-aware interval."
    if comparison.land == "hot-spots":
        (fault,) = faults_in("hot-spots", covariates=1, mean_error=0)
        cure = fault.cure
    return f"Here the interval of {listing(models)} is too narrow, even with cross-fitting. {cure}"


def lost_precision_note(rows: LearnerRows) -> str | None:
    """The learners that are worse than the line, by more than two Monte Carlo errors."""
    costly_from = _COSTLY_LEARNER * rows["line"].variance_ratio
    models = [
        named(model)
        for model, row in rows.items()
        if row.variance_ratio - 2 * row.variance_ratio_mcse > costly_from
    ]
    if not models:
        return None
    return (
        f"Here {listing(models)} would leave over a tenth more variance than the line. With few "
        "samples, even a model that chooses for itself can miss that the line is right."
    )


def learner_table(rows: LearnerRows) -> list[dict[str, object]]:
    return [
        {
            "Model": TITLES[model],
            "What it fits": "One slope." if model == "line" else LEARNERS[model].about,
            "Variance left": simulated_share(row.variance_ratio, row.variance_ratio_mcse),
            "Holds the truth": simulated_share(row.coverage, row.coverage_mcse),
            "Campaigns": f"{row.replicates:,}",
        }
        for model, row in rows.items()
    ]
