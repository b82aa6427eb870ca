"""Signs in the measurements themselves that rows are not alike. They need no heading's words.

A random sample falls into the classes of a column by chance. Layers, dates, replicates and
clusters are laid out on purpose, so they divide the rows evenly or in runs. Such a column matters
if the measurements go with it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.assumptions import group_tests
from mrvcore.analysis.preparation.assumptions.group_tests import Likeness
from mrvcore.analysis.preparation.assumptions.groupings import Grouping
from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.errors import Doubt
from mrvcore.inputs.cells import as_words, read_roughly
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted, rounded

_RARE = 0.01  # of one test
_RARE_AMONG_MANY = 0.001  # of a test that is made with each other column
_MOST_KINDS = 12
_MOST_NAMED = 4  # columns in one warning
_FEWEST_OF_A_KIND = 3
_KINDS_RATIO = 6  # more than fields, land uses or mineral soils usually differ by
_FEWEST_CLUSTERS = 4
_FEWEST_RUNS = 5
_FEWEST_ROWS_A_RUN = 1.5
_HARMFUL_ERROR_RATIO = 1.1
_CLASSES = re.compile(r"\b(soil|type|class|(land)?use|cover|texture|crop|veg\w*|geolog\w*)\b")
_SORTED = 0.95  # the rank correlation of a column with the order of the rows
FEW_ROWS = 4  # in a group: the classes of a map are seldom so fine
_LARGE_DESIGN_EFFECT = 1.5
_REPLICATES_CORRELATION = 0.95
_FEWEST_STEPS = 20  # by chance, 16 of 20 steps fall in fewer than one table in a hundred
_FALLING_SHARE = 0.8
_MOST_LAYERS = 10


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

    def likeness(self, grouping: Grouping, within: Ints | None = None) -> Likeness:
        """How alike a group's rows are, beyond sharing their stratum or their group of `within`."""
        blocks = self.strata if within is None else within
        rows = grouping.is_labelled & (blocks >= 0)
        blocks = _renumbered(blocks, rows)
        scores = group_tests.centred(self.ranks[rows], blocks)
        groups = _renumbered(grouping.codes, rows)
        # Groups that lie inside the blocks have already spent the blocks' degrees of freedom.
        lost_df = 0 if within is None else int(blocks.max())
        return group_tests.likeness(scores, groups, lost_df)

    def clustered_error_ratio(self, grouping: Grouping) -> float:
        rows = grouping.is_labelled
        values = self.values.to_numpy(dtype=float)[rows]
        residuals = group_tests.centred(values, _renumbered(self.strata, rows))
        return group_tests.clustered_error_ratio(residuals, grouping.groups)

    def medians(self, grouping: Grouping) -> pd.Series:
        """The median of each group with a few rows, by its label."""
        by_group = self.values[grouping.is_labelled].groupby(grouping.groups)
        medians = by_group.median()[by_group.size() >= _FEWEST_OF_A_KIND]
        return medians.rename(grouping.labels.__getitem__)


def _renumbered(codes: Ints, rows: Mask) -> Ints:
    return np.unique(codes[rows], return_inverse=True)[1]


# Rows of different kinds


def unlike_kinds(
    measurements: Measurements, suspects: Sequence[Grouping], everything: Sequence[Grouping]
) -> Iterator[Doubt]:
    """Warn of a few labels, such as layers or fractions, whose rows measure different things."""
    kinds = [grouping for grouping in suspects if _are_kinds(measurements, grouping, everything)]
    kinds.sort(key=lambda kind: (kind.is_quantity, -measurements.likeness(kind).correlation))
    if not kinds:
        return
    first, *others = kinds
    sentences = [
        f"The rows of {measurements.table.name} come in kinds, going by {first.name}: "
        f"{_extremes(measurements, first)}."
    ]
    other_columns = _columns_of(others, but=first)
    if other_columns:
        sentences.append(f"They also differ by {quoted(other_columns)}.")
    sentences.append(
        "All were pooled. If the kinds are layers, dates, treatments or materials, select the rows "
        "of one. If they are different land with a set number of points each, make them strata."
    )
    yield Doubt(" ".join(sentences), "where")


def _extremes(measurements: Measurements, kinds: Grouping) -> str:
    medians = measurements.medians(kinds)
    return (
        f"the typical value is {rounded(medians.max(), digits=3)} for {quoted([medians.idxmax()])} "
        f"and {rounded(medians.min(), digits=3)} for {quoted([medians.idxmin()])}"
    )


def telling_classes(measurements: Measurements, suspects: Sequence[Grouping]) -> Iterator[str]:
    """Remark on classes, such as land uses, that go with the values but may have come by chance."""
    few_labels = [kinds for kinds in suspects if _are_few(kinds) and not kinds.is_quantity]
    p_values = {kinds: measurements.likeness(kinds).p_value for kinds in few_labels}
    telling = [kinds for kinds in few_labels if p_values[kinds] < _RARE]
    telling = [kinds for kinds in telling if len(measurements.medians(kinds)) > 1]
    if not telling:
        return
    first, *others = sorted(telling, key=p_values.__getitem__)
    sentences = [f"The target differs by {first.name}: {_extremes(measurements, first)}."]
    other_columns = _columns_of(others, but=first)
    if other_columns:
        sentences.append(f"It also differs by {quoted(other_columns)}.")
    sentences.append(
        "That is harmless if the points fell there by chance. If you chose how many points each "
        "got, make them the strata. If they are layers or dates, select one."
    )
    yield " ".join(sentences)


def _are_few(kinds: Grouping) -> bool:
    return kinds.count <= _MOST_KINDS and kinds.mean_size >= _FEWEST_OF_A_KIND


def _columns_of(groupings: Sequence[Grouping], *, but: Grouping) -> list[str]:
    columns = dict.fromkeys(grouping.column for grouping in groupings)
    return [column for column in columns if column != but.column][: _MOST_NAMED - 1]


def _are_kinds(measurements: Measurements, kinds: Grouping, everything: Sequence[Grouping]) -> bool:
    """Whether the labels were laid out on purpose and the values differ, or differ very much."""
    if not _are_few(kinds):
        return False
    if not kinds.is_quantity and _differ_manyfold(measurements, kinds):
        return True
    values_differ = measurements.likeness(kinds).p_value < _RARE
    if values_differ and _has_even_sizes(kinds):
        return True
    for blocks in _crossed_blocks(kinds, everything):
        if values_differ or _differ_within(measurements, kinds, blocks):
            return True
    return False


def _differ_manyfold(measurements: Measurements, kinds: Grouping) -> bool:
    medians = measurements.medians(kinds)
    medians = medians[medians > 0]
    is_manyfold = medians.max() > _KINDS_RATIO * medians.min()
    return bool(is_manyfold) and measurements.likeness(kinds).p_value < _RARE


def _differ_within(measurements: Measurements, kinds: Grouping, blocks: Ints) -> bool:
    """A small step from year to year shows only beside the same point's other rows."""
    has_strata = measurements.strata.any()
    return not has_strata and measurements.likeness(kinds, within=blocks).p_value < _RARE_AMONG_MANY


def _has_even_sizes(grouping: Grouping) -> bool:
    """Equal sizes count even where the groups are too few for the test to call them rare."""
    are_equal = np.ptp(np.bincount(grouping.groups)) == 0
    return bool(are_equal) or group_tests.even_sizes(grouping.groups) < _RARE


def _crossed_blocks(kinds: Grouping, everything: Sequence[Grouping]) -> Iterator[Ints]:
    """The divisions of the rows, such as into cores, in which each part has its share of each kind.

    The order of the rows is one of them, since the kinds may come in turn.
    """
    turns = np.arange(len(kinds.codes)) // kinds.count
    for blocks in (turns, *(other.codes for other in everything if other is not kinds)):
        rows = kinds.is_labelled & (blocks >= 0)
        if not rows.any():
            continue
        chance = group_tests.even_crossing(
            _renumbered(kinds.codes, rows), _renumbered(blocks, rows)
        )
        if chance < _RARE_AMONG_MANY:
            yield blocks


# Rows that belong together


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
    other_columns = _columns_of(others, but=first)
    if other_columns:
        sentences.append(f"So do rows with the same {quoted(other_columns, 'or')}.")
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
    return matters and likeness.p_value < _RARE


def are_many_and_small(grouping: Grouping) -> bool:
    """Whether the groups are more like clusters than like kinds, and are tiny or equally large."""
    if grouping.count < max(_FEWEST_CLUSTERS, min(grouping.mean_size, _MOST_KINDS)):
        return False
    if grouping.mean_size <= FEW_ROWS and not grouping.is_quantity:
        return True
    return grouping.mean_size >= 2 and group_tests.even_sizes(grouping.groups) < _RARE_AMONG_MANY


def _stands_in_runs(grouping: Grouping) -> bool:
    """Sites that are numbered from 1 do, and so does a quantity by which the table was sorted."""
    if grouping.count < _FEWEST_RUNS or grouping.mean_size < _FEWEST_ROWS_A_RUN:
        return False
    new_runs = grouping.runs - grouping.count
    rows_to_place = len(grouping.groups) - grouping.count
    if new_runs > min(grouping.count, rows_to_place) / 4 or _names_classes(grouping):
        return False
    return not grouping.is_quantity or "1" in grouping.labels[:2] or not _is_sorted(grouping)


def _names_classes(grouping: Grouping) -> bool:
    """A random sample may have been sorted by a few classes, such as its soil types."""
    return grouping.count <= _MOST_KINDS and bool(_CLASSES.search(as_words(grouping.column)))


def _is_sorted(grouping: Grouping) -> bool:
    numbers = pd.Series(read_roughly(pd.Series(grouping.labels)))
    return bool(abs(numbers.rank().corr(numbers.index.to_series())) > _SORTED)


# Rows that go down a core


def falling_runs(table: Table, values: pd.Series, columns: Sequence[str]) -> Iterator[Doubt]:
    """Carbon falls with depth, so layers show as short runs of one name with falling values."""
    steps = values.diff()
    if (steps <= 0).mean() > 0.95:  # the table is only sorted
        return
    for column in columns:
        cells = table.cells[column]
        labels = cells.mask(cells == "").ffill()  # a core may be named on its first layer only
        continues_run = (labels == labels.shift()).fillna(False)
        is_short = (~continues_run).sum() * _MOST_LAYERS >= len(labels)
        if not is_short or continues_run.sum() < _FEWEST_STEPS:
            continue
        if (steps[continues_run] < 0).mean() >= _FALLING_SHARE:
            yield Doubt(
                f"Within each {quoted([column])} of {table.name}, the values fall from row to "
                "row. If the rows are depth layers, the mean is that of a layer, and not of a "
                "whole core: select the rows of one.",
                "where",
            )
            return
