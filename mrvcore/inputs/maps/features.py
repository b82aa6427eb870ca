"""Moved."""

from mrvcore.inputs.maps.layers.opening import read_layers

__all__ = ["read_layers"]
