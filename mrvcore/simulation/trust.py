"""Moved."""

from mrvcore.explain.simulation.interval_titles import interval_title
from mrvcore.simulation.studies.safe_sizes import (
    STRESS_SIZES,
    TOLERANCE,
    interval_name,
    may_fall_short,
    replicates_to_judge,
    safe_range,
    smallest_safe_n,
    verdict,
)

__all__ = [
    "STRESS_SIZES",
    "TOLERANCE",
    "interval_name",
    "interval_title",
    "may_fall_short",
    "replicates_to_judge",
    "safe_range",
    "smallest_safe_n",
    "verdict",
]
