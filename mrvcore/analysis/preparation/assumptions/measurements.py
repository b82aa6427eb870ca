"""A campaign's values, ready to be compared between groups of rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.assumptions import group_tests
from mrvcore.analysis.preparation.assumptions.group_tests import GroupLikeness
from mrvcore.analysis.preparation.assumptions.groupings import Grouping
from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.inputs.tables.table import Table

FEWEST_OF_A_KIND = 3


@dataclass(frozen=True, eq=False)
class Measurements:
    """A campaign's values, with what its design already accounts for."""

    table: Table  # with a row for each value
    values: pd.Series
    strata: Ints  # each row's stratum, which is 0 for all if there are none

    @property
    def fingerprint(self) -> int:
        """It is the same for the same rows, values and strata."""
        arrays = (self.values.index.to_numpy(), self.values.to_numpy(), self.strata)
        return hash(tuple(array.tobytes() for array in arrays))

    @cached_property
    def ranks(self) -> Floats:
        """Ranks keep one peat core from deciding a test."""
        return np.asarray(self.values.rank(), dtype=float)

    def likeness(self, grouping: Grouping, within: Ints | None = None) -> GroupLikeness:
        """How alike a group's rows are, beyond sharing their stratum or their group of `within`."""
        blocks = self.strata if within is None else within
        rows = grouping.is_labelled & (blocks >= 0)
        blocks = renumbered(blocks, rows)
        scores = group_tests.centred(self.ranks[rows], blocks)
        groups = renumbered(grouping.codes, rows)
        # Groups that lie inside the blocks have already spent the blocks' degrees of freedom.
        lost_df = 0 if within is None else int(blocks.max())
        return group_tests.likeness(scores, groups, lost_df)

    def clustered_error_ratio(self, grouping: Grouping) -> float:
        rows = grouping.is_labelled
        values = self.values.to_numpy(dtype=float)[rows]
        residuals = group_tests.centred(values, renumbered(self.strata, rows))
        return group_tests.clustered_error_ratio(residuals, grouping.groups)

    def medians(self, grouping: Grouping) -> pd.Series:
        """The median of each group with a few rows, by its label."""
        by_group = self.values[grouping.is_labelled].groupby(grouping.groups)
        medians = by_group.median()[by_group.size() >= FEWEST_OF_A_KIND]
        return medians.rename(grouping.labels.__getitem__)


def renumbered(codes: Ints, rows: Mask) -> Ints:
    return np.unique(codes[rows], return_inverse=True)[1]
