"""Moved."""

from mrvcore.analysis.preparation.pairing import paired, revisited_values

__all__ = ["paired", "revisited_values"]
