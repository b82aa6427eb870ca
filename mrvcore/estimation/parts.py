"""Moved."""

from mrvcore.estimation.domains import FEWEST_TO_STAND_ALONE, Part, estimate_parts

__all__ = ["FEWEST_TO_STAND_ALONE", "Part", "estimate_parts"]
