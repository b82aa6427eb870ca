"""Moved."""

from mrvcore.explain.simulation.paper_findings import claims, headlines, summary
from mrvcore.simulation.studies.paper import R2, REPLICATES, SIZES, VARIANCES, Study, run_study

__all__ = [
    "R2",
    "REPLICATES",
    "SIZES",
    "VARIANCES",
    "Study",
    "claims",
    "headlines",
    "run_study",
    "summary",
]
