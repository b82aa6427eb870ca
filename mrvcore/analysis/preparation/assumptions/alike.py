"""Rows that belong together, such as replicates or the points of one field.

Their groups are many, and are tiny, equally large, or each in one run of rows. Such a column
matters if the measurements within a group are alike.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.assumptions import group_tests
from mrvcore.analysis.preparation.assumptions.group_tests import RARE, RARE_AMONG_MANY
from mrvcore.analysis.preparation.assumptions.groupings import MOST_KINDS, Grouping, other_columns
from mrvcore.analysis.preparation.assumptions.measurements import (
    Measurements,
)
from mrvcore.errors import Doubt
from mrvcore.inputs.cells import read_roughly
from mrvcore.wording import quoted

_FEWEST_CLUSTERS = 4
_FEWEST_RUNS = 5
_FEWEST_ROWS_A_RUN = 1.5
_HARMFUL_ERROR_RATIO = 1.1
_SORTED = 0.95  # the rank correlation of a column with the order of the rows
FEW_ROWS = 4  # in a group: the classes of a map are seldom so fine
_LARGE_DESIGN_EFFECT = 1.5
_REPLICATES_CORRELATION = 0.95


def alike_groups(measurements: Measurements, suspects: Sequence[Grouping]) -> Iterator[Doubt]:
    """Warn of many small groups, such as replicates or fields, whose rows resemble each other."""
    clusters = [grouping for grouping in suspects if _are_clusters(measurements, grouping)]
    if not clusters:
        return
    first, *others = clusters
    largest = first.labels[np.bincount(first.groups).argmax()]
    sentences = [
        f"Rows of {measurements.table.name} with the same {first.name}, such as "
        f"{quoted([largest])}, resemble each other, but each counted as a sample of its own."
    ]
    also = other_columns(others, but=first)
    if also:
        sentences.append(f"So do rows with the same {quoted(also, 'or')}.")
    sentences.append(
        "If they are replicates or layers of one point, keep one row for each point. If their "
        "field or site was drawn first, name the clusters. Otherwise the interval is too narrow."
    )
    if first.is_part:
        sentences.append("To name them, first put that part in a column of its own.")
    yield Doubt(" ".join(sentences), "cluster")


def _are_clusters(measurements: Measurements, grouping: Grouping) -> bool:
    if _stands_in_runs(grouping):  # so they were sampled together, and only the harm is in doubt
        return measurements.clustered_error_ratio(grouping) > _HARMFUL_ERROR_RATIO
    if not are_many_and_small(grouping):
        return False
    likeness = measurements.likeness(grouping)
    are_replicates = likeness.correlation > _REPLICATES_CORRELATION and not grouping.is_quantity
    matters = are_replicates or likeness.design_effect > _LARGE_DESIGN_EFFECT
    return matters and likeness.p_value < RARE


def are_many_and_small(grouping: Grouping) -> bool:
    """Whether the groups are more like clusters than like kinds, and are tiny or equally large."""
    if grouping.count < max(_FEWEST_CLUSTERS, min(grouping.mean_size, MOST_KINDS)):
        return False
    if grouping.mean_size <= FEW_ROWS and not grouping.is_quantity:
        return True
    return grouping.mean_size >= 2 and group_tests.even_sizes(grouping.groups) < RARE_AMONG_MANY


def _stands_in_runs(grouping: Grouping) -> bool:
    """Sites that are numbered from 1 do, and so does a quantity by which the table was sorted."""
    if grouping.count < _FEWEST_RUNS or grouping.mean_size < _FEWEST_ROWS_A_RUN:
        return False
    new_runs = grouping.runs - grouping.count
    rows_to_place = len(grouping.groups) - grouping.count
    if new_runs > min(grouping.count, rows_to_place) / 4 or grouping.names_classes:
        return False
    return not grouping.is_quantity or "1" in grouping.labels[:2] or not _is_sorted(grouping)


def _is_sorted(grouping: Grouping) -> bool:
    numbers = pd.Series(read_roughly(pd.Series(grouping.labels)))
    return bool(abs(numbers.rank().corr(numbers.index.to_series())) > _SORTED)
