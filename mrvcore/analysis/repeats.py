"""Moved."""

from mrvcore.analysis.preparation.repeats import (
    averaged,
    pairing_doubts,
    places,
    point_names,
    repeat_doubts,
    revisited_by,
)

__all__ = ["averaged", "pairing_doubts", "places", "point_names", "repeat_doubts", "revisited_by"]
