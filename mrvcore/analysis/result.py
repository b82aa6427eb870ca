"""Moved."""

from mrvcore.analysis.estimates.result import Analysis, analyse

__all__ = ["Analysis", "analyse"]
