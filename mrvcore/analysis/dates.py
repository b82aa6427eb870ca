"""Moved."""

from mrvcore.analysis.preparation.dates import (
    When,
    date_doubts,
    require_order,
    when,
    years_between,
    years_in,
)

__all__ = ["When", "date_doubts", "require_order", "when", "years_between", "years_in"]
