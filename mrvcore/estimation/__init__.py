"""Designs, estimators, standard errors and intervals, on NumPy and SciPy alone."""

from mrvcore.estimation.area import FirstPhase, Grid
from mrvcore.estimation.design import Design
from mrvcore.estimation.domains import Part, estimate_parts
from mrvcore.estimation.estimator import estimate
from mrvcore.estimation.results import Estimate, Fit, difference
from mrvcore.estimation.scans import Mix, cheapest_mix
from mrvcore.estimation.standard_errors import cluster_design_effect

__all__ = [
    "Design",
    "Estimate",
    "FirstPhase",
    "Fit",
    "Grid",
    "Mix",
    "Part",
    "cheapest_mix",
    "cluster_design_effect",
    "difference",
    "estimate",
    "estimate_parts",
]
