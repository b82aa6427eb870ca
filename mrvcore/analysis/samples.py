"""Moved."""

from mrvcore.analysis.preparation.samples import CheckedSample as Sample
from mrvcore.analysis.preparation.setting import Setting

__all__ = ["Sample", "Setting"]
