"""Moved."""

from mrvcore.analysis.preparation.samples import (
    Sample,
    Setting,
    control_sample,
    project_sample,
    revisit_sample,
)

__all__ = ["Sample", "Setting", "control_sample", "project_sample", "revisit_sample"]
