"""Moved."""

from mrvcore.simulation.studies.learner_comparison import (
    CONFIDENCE,
    FEWEST_COVERED,
    LANDS,
    REPLICATES,
    best_learner,
    too_narrow,
)
from mrvcore.simulation.studies.learner_comparison import LearnerComparison as Contest
from mrvcore.simulation.studies.learner_comparison import LearnerResult as Entry

__all__ = [
    "CONFIDENCE",
    "FEWEST_COVERED",
    "LANDS",
    "REPLICATES",
    "Contest",
    "Entry",
    "best_learner",
    "too_narrow",
]
