"""How many samples an honest interval takes: Stress test's verdicts."""

from dataclasses import dataclass

from mrvcore.explain.simulation.interval_faults import Fault, faults_in
from mrvcore.explain.simulation.interval_titles import interval_title
from mrvcore.simulation import Performance
from mrvcore.simulation.campaigns.results import SKEW_AWARE
from mrvcore.simulation.experiments.lands import SyntheticLand
from mrvcore.simulation.experiments.stress import StressInputs, StressTest
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.simulation.studies import safe_sizes
from mrvcore.wording import NAMES, level, listing, percent, simulated_share

PLAIN = NAMES["hte"]
USUAL = "With the map"
WITH_SKEW = "With the map, skew-aware"

CHANGE_NOTE = (
    "**A patchy gain is not tested here.** All the land gains alike, and each campaign has n new "
    "points. Both then tend to miss the same high stocks, and share any error in the map's mean, "
    "so these largely cancel. Overfitting does not. For a gain that lies in hot spots, or for "
    "revisited points, estimate a stock and treat the differences as the stocks."
)


@dataclass(frozen=True)
class IntervalResult:
    """How one kind of interval fared."""

    rows: list[Performance]  # by sample size
    at_n: Performance  # at the size that the visitor looks at


IntervalResults = dict[str, IntervalResult]  # by the interval's title


def every_interval(test: StressTest) -> IntervalResults:
    """The plain mean's usual interval, and each of the regression's."""
    intervals = {}
    for at_n in test.rows_at_n:
        title = interval_title(at_n)
        if title == PLAIN or at_n.estimator == "SRE-corr":
            rows = [row for row in test.rows if interval_title(row) == title]
            intervals[title] = IntervalResult(rows, at_n)
    return intervals


def main_intervals(test: StressTest) -> IntervalResults:
    """The plain mean's, the regression's with the chosen standard error, and the skew-aware one."""
    intervals = every_interval(test)
    return {
        PLAIN: intervals[PLAIN],
        USUAL: intervals[f"Regression, {test.inputs.se_method}"],
        WITH_SKEW: intervals[f"Regression, {SKEW_AWARE}"],
    }


def sentence(test: StressTest) -> str:
    """The samples that it takes, the coverage at the visitor's n, and any cure."""
    intervals = main_intervals(test)
    uses_skew_aware = test.inputs.interval == SKEW_AWARE
    chosen = intervals[WITH_SKEW if uses_skew_aware else USUAL]
    sentences = [
        f"With {_case(test)}, {_samples_it_takes(chosen, intervals[PLAIN], test.inputs)}",
        _coverage_at_n(chosen.at_n, test.inputs),
    ]
    falls_short = _is_too_narrow(chosen.at_n, test.inputs)
    if falls_short and not uses_skew_aware and _skew_aware_may_cure(test):
        sentences.append(_effect_of_skew_aware(intervals[WITH_SKEW].at_n, test.inputs))
    return " ".join(sentences)


def _shape(test: StressTest) -> str:
    """That of synthetic land which departs from a bell shape, and else "gaussian"."""
    if isinstance(test.land, SyntheticLand) and test.land.strength:
        return test.land.shape
    return "gaussian"


def _case(test: StressTest) -> str:
    """What is being tested, such as "skewed stocks and a wrong map mean"."""
    population = test.population
    traits = []
    if not isinstance(test.land, SyntheticLand):
        traits.append("your table")
    if _shape(test) != "gaussian":
        traits.append(SHAPES[_shape(test)].title.lower())
    if population.covariates > 1:
        traits.append(f"{population.covariates} covariates")
    if population.mean_error:
        traits.append("a wrong map mean")
    case = listing(traits) or "bell-shaped stocks"
    if test.inputs.is_change:
        return f"{case}, on land that all gains alike"
    return case


def _safe_sizes(interval: IntervalResult, inputs: StressInputs) -> str | None:
    """Such as "80 to 240": from the n that may be safe to the one that surely is."""
    span = safe_sizes.safe_range(interval.rows, inputs.confidence, inputs.tolerance)
    if span is None:
        return None
    possible, certain = span
    if certain is None:
        return f"{possible:,} or more"
    if certain == possible:
        return f"{certain:,}"
    return f"{possible:,} to {certain:,}"


def _samples_it_takes(chosen: IntervalResult, plain: IntervalResult, inputs: StressInputs) -> str:
    samples = "samples in each campaign" if inputs.is_change else "samples"
    needed = _safe_sizes(chosen, inputs)
    if needed:
        return f"take {needed} {samples} for an honest interval."
    never = f"even {safe_sizes.STRESS_SIZES[-1]:,} {samples} give no honest interval."
    without_map = _safe_sizes(plain, inputs)
    if without_map:
        return f"{never} Without the map, it takes {without_map}."
    return never


def _is_too_narrow(row: Performance, inputs: StressInputs) -> bool:
    return safe_sizes.verdict(row, inputs.confidence, inputs.tolerance) == "too narrow"


def _coverage_at_n(row: Performance, inputs: StressInputs) -> str:
    size = f"{row.n:,}"
    if row.n > inputs.at_n:
        size += ", the fewest that this model is tried at"
    interval = f"{level(inputs.confidence)} interval for the {inputs.judge}"
    if inputs.interval == SKEW_AWARE:
        interval = f"skew-aware {interval}"

    if row.coverage < 0.001:
        outcome = "almost never holds the truth"
    elif _is_too_narrow(row, inputs):
        outcome = f"holds the truth only {percent(row.coverage, 1)} of the time"
    else:
        outcome = f"holds the truth {percent(row.coverage, 1)} of the time"
    return f"At {size}, the {interval} {outcome}."


def _skew_aware_may_cure(test: StressTest) -> bool:
    """It cannot see hot spots that the samples missed, nor mend a fault of the model."""
    population = test.population
    model_is_sound = population.covariates == 1 and not population.mean_error
    return model_is_sound and population.hot_spots is None


def _effect_of_skew_aware(row: Performance, inputs: StressInputs) -> str:
    coverage = percent(row.coverage, 1)
    if _is_too_narrow(row, inputs):
        return f"The skew-aware one does not mend that: it reaches {coverage}."
    return (
        f"If you cannot take more, report the skew-aware interval, which lifts that to {coverage}."
    )


def faults(test: StressTest) -> list[Fault]:
    """Those of this case. In a change, the land's shape and a wrong mean largely cancel."""
    population = test.population
    if test.inputs.is_change:
        return faults_in(covariates=population.covariates, mean_error=0)
    return faults_in(
        _shape(test), covariates=population.covariates, mean_error=population.mean_error
    )


def verdict_table(intervals: IntervalResults, inputs: StressInputs) -> list[dict[str, object]]:
    plain_margin = intervals[PLAIN].at_n.margin
    lines: list[dict[str, object]] = []
    for title, interval in intervals.items():
        row = interval.at_n
        coverage = simulated_share(row.coverage, row.coverage_mcse)
        lines.append(
            {
                "Interval": title,
                "Samples needed": _safe_sizes(interval, inputs) or "not reached",
                f"Holds the truth at n = {row.n:,}": coverage,
                "Too high (over-credits)": percent(row.missed_above, 1),
                "Too low": percent(row.missed_below, 1),
                "Width over the plain mean's": f"{row.margin / plain_margin:.2f}",
            }
        )
    return lines


def range_note(intervals: IntervalResults, inputs: StressInputs) -> str:
    """How to read the ranges, and whether one is long only because its interval is too wide."""
    sentences = [
        "A range is the simulation's own doubt, which more replicates narrow. Plan for its top.",
        "An interval that is too wide also fails.",
    ]
    rows = intervals[WITH_SKEW].rows
    never_short_from = _size_from_which_never_short(rows, inputs)
    (safe_from,) = safe_sizes.smallest_safe_n(rows, inputs.confidence, inputs.tolerance).values()
    if never_short_from not in (None, safe_from):
        sentences.append(
            f"From {never_short_from:,} samples on, that is the skew-aware one's only fault."
        )
    sentences.append("Precision may need more samples than honesty.")
    return " ".join(sentences)


def _size_from_which_never_short(rows: list[Performance], inputs: StressInputs) -> int | None:
    size = None
    for row in reversed(rows):
        if safe_sizes.may_fall_short(row, inputs.confidence, inputs.tolerance):
            break
        size = row.n
    return size
