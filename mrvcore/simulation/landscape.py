"""Moved."""

from mrvcore.simulation.populations.landscape import ROLES, Landscape

__all__ = ["ROLES", "Landscape"]
