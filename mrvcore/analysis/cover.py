"""Moved."""

from mrvcore.analysis.preparation.cover import Cover, covariate_cells, read_grid

__all__ = ["Cover", "covariate_cells", "read_grid"]
