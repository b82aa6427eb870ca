"""Moved."""

from mrvcore.analysis.preparation.scale import Scale, common_scale, unit_doubts

__all__ = ["Scale", "common_scale", "unit_doubts"]
