"""Moved."""

from mrvcore.simulation.populations.shapes import SHAPES

__all__ = ["SHAPES"]
