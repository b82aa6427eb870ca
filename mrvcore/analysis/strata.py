"""Moved."""

from mrvcore.analysis.preparation.strata import (
    AREA_COLUMN,
    Division,
    label_column,
    listed_division,
    read_strata,
)

__all__ = ["AREA_COLUMN", "Division", "label_column", "listed_division", "read_strata"]
