"""Moved."""

from mrvcore.explain.simulation.interval_faults import FAULTS, faults_in

__all__ = ["FAULTS", "faults_in"]
