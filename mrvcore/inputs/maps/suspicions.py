"""Moved."""

from mrvcore.inputs.maps.raster_warnings import ValueTally as Tally

__all__ = ["Tally"]
