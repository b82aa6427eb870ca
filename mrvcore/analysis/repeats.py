"""Moved."""

from mrvcore.analysis.preparation.repeats import pairing_warnings as pairing_doubts
from mrvcore.analysis.preparation.repeats import places, revisited_by

__all__ = ["pairing_doubts", "places", "revisited_by"]
