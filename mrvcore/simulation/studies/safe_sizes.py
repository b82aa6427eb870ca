"""From which n an interval can be trusted: its coverage, judged against a tolerance."""

import math
from collections.abc import Sequence
from typing import Literal

from mrvcore.errors import require_between
from mrvcore.simulation.studies.performance import Performance

TOLERANCE = 0.015
STRESS_SIZES = (5, 10, 15, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 640, 1280)
_Z = 1.96  # for a 95 % Monte Carlo interval

CoverageVerdict = Literal["holds", "too narrow", "too wide", "unclear"]


def verdict(row: Performance, confidence: float, tolerance: float = TOLERANCE) -> CoverageVerdict:
    """Place coverage's 95 % Monte Carlo interval inside, outside or across the tolerance."""
    require_between("The tolerance", tolerance, 0.001, 0.2, "Type 1.5 points as 0.015.")
    low, high = _wilson_interval(row.coverage, row.replicates)
    if low >= confidence - tolerance and high <= confidence + tolerance:
        return "holds"
    if high < confidence - tolerance:
        return "too narrow"
    if low > confidence + tolerance:
        return "too wide"
    return "unclear"


def may_fall_short(row: Performance, confidence: float, tolerance: float) -> bool:
    low, _ = _wilson_interval(row.coverage, row.replicates)
    return low < confidence - tolerance


def interval_name(row: Performance) -> str:
    """The regression's intervals go by their formula, and the others by their estimator."""
    if row.estimator == "SRE-corr":
        return row.formula
    if row.interval == "t":
        return row.estimator
    return f"{row.estimator}, {row.interval}"


def smallest_safe_n(
    rows: Sequence[Performance], confidence: float, tolerance: float = TOLERANCE
) -> dict[str, int | None]:
    """For each interval, by `interval_name`, the n from which coverage always holds."""
    safe_from: dict[str, int | None] = {}
    for row in sorted(rows, key=lambda row: row.n):
        if row.estimator == "SRE-uncorr":
            continue
        name = interval_name(row)
        if verdict(row, confidence, tolerance) != "holds":
            safe_from[name] = None
        elif safe_from.get(name) is None:
            safe_from[name] = row.n
    return safe_from


def safe_range(
    rows: Sequence[Performance], confidence: float, tolerance: float = TOLERANCE
) -> tuple[int, int | None] | None:
    """For one interval: the smallest n that may be safe, and the smallest that surely is.

    Coverage nears its level so slowly that the Monte Carlo error spans several sizes. The result is
    None if even the largest n surely fails.
    """
    possibly_safe = None
    for row in sorted(rows, key=lambda row: row.n):
        if verdict(row, confidence, tolerance) in ("too narrow", "too wide"):
            possibly_safe = None
        elif possibly_safe is None:
            possibly_safe = row.n
    if possibly_safe is None:
        return None
    (surely_safe,) = smallest_safe_n(rows, confidence, tolerance).values()
    return possibly_safe, surely_safe


def replicates_to_judge(confidence: float, tolerance: float) -> int:
    """The R at which z √(c (1 - c) / R), the Monte Carlo margin, is half of the tolerance."""
    return math.ceil(confidence * (1 - confidence) * (2 * _Z / tolerance) ** 2)


def _wilson_interval(p: float, replicates: int) -> tuple[float, float]:
    """Wilson's score interval: (p + k/2 ± √(k p (1 - p) + k²/4)) / (1 + k), with k = z² / R.

    Unlike p ± z errors, it has a width at 0 and 1 too.
    """
    k = _Z**2 / replicates
    centre = p + k / 2
    half_width = math.sqrt(k * p * (1 - p) + k**2 / 4)
    return (centre - half_width) / (1 + k), (centre + half_width) / (1 + k)
