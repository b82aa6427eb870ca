"""Moved."""

from mrvcore.analysis.preparation.dates import SamplingDate as When
from mrvcore.analysis.preparation.dates import when, years_between

__all__ = ["When", "when", "years_between"]
