"""Designs, estimators and standard errors, on NumPy and SciPy alone."""

from mrvcore.estimation.design import Design
from mrvcore.estimation.estimator import estimate
from mrvcore.estimation.results import Estimate, Fit, difference

__all__ = ["Design", "Estimate", "Fit", "difference", "estimate"]
