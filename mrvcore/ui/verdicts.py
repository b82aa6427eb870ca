"""Stress test's verdicts on each interval, as a sentence and as a table."""

from mrvcore.simulation import Performance, trust
from mrvcore.simulation.campaigns import SKEW_AWARE
from mrvcore.ui import settings, show
from mrvcore.wording import NAMES, level, percent, simulated_share

USUAL, MENDED = "With the map", "With the map, skew-aware"
Intervals = dict[str, list[Performance]]


def by_interval(rows: list[Performance]) -> Intervals:
    """The plain mean's usual interval, and each of the regression's."""
    intervals: Intervals = {}
    for row in rows:
        if row.estimator == "SRE-corr" or trust.interval_name(row) == "HTE":
            intervals.setdefault(trust.interval_title(row), []).append(row)
    return intervals


def main_three(intervals: Intervals) -> Intervals:
    formulas = {USUAL: settings.get("se_method"), MENDED: SKEW_AWARE}
    regressions = {name: intervals[f"Regression, {formula}"] for name, formula in formulas.items()}
    return {NAMES["hte"]: intervals[NAMES["hte"]]} | regressions


def samples_needed(rows: list[Performance]) -> str | None:
    span = trust.safe_range(rows, settings.get("confidence"), settings.get("tolerance"))
    if span is None:
        return None
    possible, certain = span
    if certain is None:
        return f"{possible:,} or more"
    return f"{certain:,}" if possible == certain else f"{possible:,} to {certain:,}"


def sentence(
    case: str, intervals: Intervals, close: dict[str, Performance], *, curable: bool
) -> str:
    """The skew-aware interval is offered only for a fault that it can cure."""
    confidence, tolerance = settings.get("confidence"), settings.get("tolerance")
    chosen = MENDED if settings.get("interval") == SKEW_AWARE else USUAL
    row, mended, needed = close[chosen], close[MENDED], samples_needed(intervals[chosen])
    each = " in each campaign" * row.change
    answer = f"an honest interval takes {needed} samples{each}."
    if not needed:
        answer = f"even {trust.STRESS_SIZES[-1]:,} samples{each} give no honest interval."
        if without := samples_needed(intervals[NAMES["hte"]]):
            answer += f" Without the map, it takes {without}."
    answer = f"With {case}{', on land that all gains alike' * row.change}, {answer}"
    short = trust.verdict(row, confidence, tolerance) == "too narrow"
    raised = ", the fewest that this model is tried at" * (row.n > settings.get("at_n"))
    holds = f"holds the truth {'only ' * short}{percent(row.coverage, 1)} of the time"
    words = (
        f"{answer} At {row.n:,}{raised}, the {'skew-aware ' * (chosen == MENDED)}"
        f"{level(confidence)} interval for the {settings.get('judge')} "
        f"{holds if row.coverage >= 0.001 else 'almost never holds the truth'}."
    )
    if chosen == MENDED or not (short and curable):
        return words
    enough = trust.verdict(mended, confidence, tolerance) != "too narrow"
    effect = "lifts that to" if enough else "does not mend that: it reaches"
    return f"{words} The skew-aware one {effect} {percent(mended.coverage, 1)}."


def verdicts(intervals: Intervals, close: dict[str, Performance], file_name: str) -> None:
    plain = close[NAMES["hte"]]
    lines = [
        {
            "Interval": name,
            "Samples needed": samples_needed(intervals[name]) or "not reached",
            f"Holds the truth at n = {row.n:,}": simulated_share(row.coverage, row.coverage_mcse),
            "Too high (over-credits)": percent(row.missed_above, 1),
            "Too low": percent(row.missed_below, 1),
            "Width over the plain mean's": f"{row.margin / plain.margin:.2f}",
        }
        for name, row in close.items()
    ]
    show.table(lines, file_name)


def range_note(intervals: Intervals) -> str:
    """How to read the ranges, and which of them are long only because an interval is wide."""
    confidence, tolerance = settings.get("confidence"), settings.get("tolerance")
    note = "A range is the simulation's own doubt, which more replicates narrow. Plan for its top."
    rows = intervals[MENDED]
    short = [row.n for row in rows if trust.may_fall_short(row, confidence, tolerance)]
    honest = next((row.n for row in rows if row.n > max(short, default=0)), None)
    (safe,) = trust.smallest_safe_n(rows, confidence, tolerance).values()
    note += " An interval that is too wide also fails."
    if honest in (None, safe):
        return note
    return f"{note} From {honest:,} samples on, that is the skew-aware one's only fault."


def at_one_size(intervals: Intervals) -> dict[str, Performance]:
    return {name: row for name, (row,) in intervals.items()}
