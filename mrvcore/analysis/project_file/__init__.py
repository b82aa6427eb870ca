"""Saving a request with its results, opening it again, and verifying it."""

from mrvcore.analysis.project_file.archive import (
    SavedProject,
    dump_project,
    is_project,
    load_project,
)
from mrvcore.analysis.project_file.verifying import Verification, verify

__all__ = ["SavedProject", "Verification", "dump_project", "is_project", "load_project", "verify"]
