"""Whether intervals can be trusted: coverage judged against a tolerance, with Monte Carlo error."""

import math
from collections.abc import Sequence
from typing import Literal

from mrvcore.errors import require_between
from mrvcore.simulation.diagnostics import Performance
from mrvcore.wording import NAMES, SIMULATED

TOLERANCE = 0.015
STRESS_SIZES = (5, 10, 15, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 640, 1280)

Verdict = Literal["holds", "too narrow", "too wide", "unclear"]


def verdict(row: Performance, confidence: float, tolerance: float = TOLERANCE) -> Verdict:
    """Place coverage's 95 % Monte Carlo interval inside, outside or across the tolerance."""
    require_between("The tolerance", tolerance, 0.001, 0.2, "Type 1.5 points as 0.015.")
    low, high = _wilson(row.coverage, row.replicates)
    if low >= confidence - tolerance and high <= confidence + tolerance:
        return "holds"
    if high < confidence - tolerance:
        return "too narrow"
    return "too wide" if low > confidence + tolerance else "unclear"


def may_fall_short(row: Performance, confidence: float, tolerance: float) -> bool:
    return _wilson(row.coverage, row.replicates)[0] < confidence - tolerance


def interval_name(row: Performance) -> str:
    """The regression's go by their formula, and the others' by their estimator."""
    if row.estimator == "SRE-corr":
        return row.formula
    return row.estimator if row.interval == "t" else f"{row.estimator}, {row.interval}"


def interval_title(row: Performance) -> str:
    if row.estimator == "SRE-corr":
        return f"Regression, {row.formula}"
    name = NAMES[(SIMULATED | {"learned": "learned", "naive": "naive"})[row.estimator]]
    return name if row.interval == "t" else f"{name}, {row.interval}"


def smallest_safe_n(
    rows: Sequence[Performance], confidence: float, tolerance: float = TOLERANCE
) -> dict[str, int | None]:
    """For each interval, by `interval_name`, the n from which coverage always holds."""
    safe: dict[str, int | None] = {}
    for row in sorted(rows, key=lambda row: row.n):
        if row.estimator != "SRE-uncorr":
            name = interval_name(row)
            holds = verdict(row, confidence, tolerance) == "holds"
            safe[name] = (safe.get(name) or row.n) if holds else None
    return safe


def safe_range(
    rows: Sequence[Performance], confidence: float, tolerance: float = TOLERANCE
) -> tuple[int, int | None] | None:
    """For one interval: the smallest n that may be safe, and the smallest that surely is.

    Coverage nears its level so slowly that Monte Carlo doubt spans several sizes. None if even the
    largest n surely fails.
    """
    possible = None
    for row in sorted(rows, key=lambda row: row.n):
        fails = verdict(row, confidence, tolerance) in ("too narrow", "too wide")
        possible = None if fails else possible or row.n
    (certain,) = smallest_safe_n(rows, confidence, tolerance).values()
    return None if possible is None else (possible, certain)


def replicates_to_judge(confidence: float, tolerance: float) -> int:
    """Enough replicates to keep the Monte Carlo interval within half of the tolerance."""
    return math.ceil(confidence * (1 - confidence) * (2 * 1.96 / tolerance) ** 2)


def _wilson(share: float, count: int) -> tuple[float, float]:
    """Wilson's interval, which unlike share ± 1.96 errors has width at 0 and 1 too."""
    pull = 1.96**2 / count
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4)
    return (share + pull / 2 - half) / (1 + pull), (share + pull / 2 + half) / (1 + pull)
