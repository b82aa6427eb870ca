"""Moved."""

from mrvcore.explain.analysis.learners import about_predicted_map

__all__ = ["about_predicted_map"]
