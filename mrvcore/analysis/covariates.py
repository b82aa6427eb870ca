"""Moved."""

from mrvcore.analysis.preparation.covariates import (
    AreaMean,
    Term,
    class_terms,
    indicator,
    is_categorical,
    settled_classes,
    share_doubts,
    terms_of,
)

__all__ = [
    "AreaMean",
    "Term",
    "class_terms",
    "indicator",
    "is_categorical",
    "settled_classes",
    "share_doubts",
    "terms_of",
]
