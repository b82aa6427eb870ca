"""Which design is most precise: the advice, and the table behind it."""

from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.sampling.design import STRATIFICATIONS, SurveyDesign
from mrvcore.simulation import Performance
from mrvcore.simulation.campaigns.strata import has_free_strata
from mrvcore.simulation.studies.design_comparison import DesignResult, most_precise, samples_saved
from mrvcore.simulation.studies.safe_sizes import verdict
from mrvcore.spatial.random_fields import SIDE
from mrvcore.wording import NAMES, metres, percent, rounded, simulated_share

# Both are by the design's stratification.
_IN_WORDS = {
    "none": "a simple random sample",
    "map": "{strata} strata cut from the map",
    "compact": "{strata} compact patches",
    "hot-spots": "a stratum for the hot spots",
}
HOW_POINTS_FALL = {
    "none": "Any point, anywhere. Darker land is richer.",
    "map": "Equal numbers in each shade of the map.",
    "compact": "A few points in every patch.",
    "hot-spots": "The hot spots get points of their own.",
}


def design_title(design: SurveyDesign) -> str:
    if not design.is_stratified:
        return "Simple random"
    return STRATIFICATIONS[design.stratification].title


def in_words(design: SurveyDesign) -> str:
    """
    >>> in_words(SurveyDesign(stratification="compact", strata=33))
    '33 compact patches'
    """
    if design.strata == 1:
        return _IN_WORDS["none"]
    return _IN_WORDS[design.stratification].format(strata=design.strata)


def scale(cell_metres: float, range_cells: float, nugget: float, patches: int) -> str:
    """The simulated field, its patterns and a compact patch, in metres."""
    side = SIDE * cell_metres
    missed = f"The patterns that the map misses reach {metres(range_cells * cell_metres)}"
    if nugget == 1:
        missed = "What the map misses is pure noise"
    return (
        f"The land is a square of {metres(side)} a side. {missed}, and a compact patch is about "
        f"{metres(side / patches**0.5)} across."
    )


def gains(row: Performance) -> bool:
    """Whether it beats a simple random sample's plain mean by three Monte Carlo errors."""
    return row.design_effect < 1 - 3 * row.design_effect_mcse


def design_to_draw(results: list[DesignResult]) -> SurveyDesign | None:
    """The advised design, if it has strata that can be cut on real land."""
    best, estimator = most_precise(results)[0]
    can_be_cut = has_free_strata(best.design) and best.design.strata > 1
    if can_be_cut and gains(best.by_estimator[estimator]):
        return best.design
    return None


def advice(results: list[DesignResult]) -> str:
    """The first of the results is the simple random sample's."""
    sentences = _recommendation(results)
    if _regression_is_passed_over(results):
        sentences.append(
            f"Regression does better, but is advised only from {MINIMUM_FOR_REGRESSION} samples."
        )
    return " ".join(sentences)


def _recommendation(results: list[DesignResult]) -> list[str]:
    (best, estimator), *tied = most_precise(results)
    row = best.by_estimator[estimator]
    if not gains(row):
        return [
            f"With {row.n:,} samples, no design beats a simple random sample here: the samples are "
            "too few, or the map and the lie of the land say too little about the stock."
        ]

    design = in_words(best.design)
    if estimator == "regression":
        design += ", with regression"
    gain = _gain(row, results[0].plain)
    saved = samples_saved(row)
    if saved > 0:
        gain = (
            f"{row.n:,} samples then do the work of {row.n + saved:,} simple random ones, "
            f"and {gain}"
        )

    sentences = [f"Take {design}: {gain}."]
    if verdict(row, 0.95) == "too narrow":
        sentences.append("But its intervals miss too often.")
    elif any(other.design != best.design for other, _ in tied):
        sentences.append("Any bar below that is about as short will do as well.")
    return sentences


def _gain(row: Performance, simple: Performance) -> str:
    """In the margin of error, if that falls by enough to show."""
    before = rounded(simple.margin)
    after = rounded(row.margin, min(simple.margin, 10 * row.margin))
    if row.margin < simple.margin and after != before:
        return f"the margin of error falls from ±{before} to ±{after} t C/ha"
    return f"the variance falls by {percent(1 - row.design_effect)}"


def _regression_is_passed_over(results: list[DesignResult]) -> bool:
    """Then the chart's shortest bar is not the advice, which needs a word."""
    if results[0].plain.n >= MINIMUM_FOR_REGRESSION:
        return False
    best_plain = min(result.plain.design_effect for result in results)
    regressions = [result.regression for result in results]
    return any(gains(row) and row.design_effect < best_plain for row in regressions)


def comparison_table(results: list[DesignResult]) -> list[dict[str, object]]:
    lines: list[dict[str, object]] = []
    for result in results:
        for estimator, row in result.by_estimator.items():
            lines.append(
                {
                    "Design": design_title(result.design),
                    "Estimator": NAMES[estimator],
                    "Variance, (t C/ha)²": rounded(row.mc_variance),
                    "Share, simulated": simulated_share(row.design_effect, row.design_effect_mcse),
                    "Share, by formula": percent(result.planned_variance(estimator), 1),
                    "95 % intervals that hold": simulated_share(row.coverage, row.coverage_mcse),
                    "Worth in extra samples": f"{samples_saved(row):,}",
                }
            )
    return lines
