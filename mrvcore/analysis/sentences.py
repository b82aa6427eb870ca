"""Moved."""

from mrvcore.analysis.estimates.description import compared
from mrvcore.explain.analysis.sentences import summary, verdict

__all__ = ["compared", "summary", "verdict"]
