"""Moved."""

from mrvcore.inputs.maps.landscape import landscape_in

__all__ = ["landscape_in"]
