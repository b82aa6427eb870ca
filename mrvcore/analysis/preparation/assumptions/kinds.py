"""Rows of different kinds, such as layers, dates or fractions, told with no heading's words.

A random sample falls into the classes of a column by chance. Kinds are laid out on purpose, so
they divide the rows evenly. Such a column matters if the measurements go with it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mrvcore.analysis.preparation.assumptions import group_tests
from mrvcore.analysis.preparation.assumptions.group_tests import RARE, RARE_AMONG_MANY
from mrvcore.analysis.preparation.assumptions.groupings import MOST_KINDS, Grouping, other_columns
from mrvcore.analysis.preparation.assumptions.measurements import (
    FEWEST_OF_A_KIND,
    Measurements,
    renumbered,
)
from mrvcore.arrays import Ints
from mrvcore.errors import Doubt
from mrvcore.wording import quoted, rounded

_GAP_RATIO = 4  # between neighbouring values, in the middle of their range
_KINDS_RATIO = 6  # more than fields, land uses or mineral soils usually differ by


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
    also = other_columns(others, but=first)
    if also:
        sentences.append(f"They also differ by {quoted(also)}.")
    sentences.append(
        "All were pooled. If the kinds are layers, dates, treatments or materials, select the rows "
        "of one. If they are sites with a set number of points each, make them strata, or clusters "
        "if the sites were drawn."
    )
    if first.is_part:
        sentences.append("For that, first put that part in a column of its own.")
    yield Doubt(" ".join(sentences), "where")


def _extremes(measurements: Measurements, kinds: Grouping) -> str:
    medians = measurements.medians(kinds)
    return (
        f"the typical value is {rounded(medians.max(), digits=3)} for {quoted([medians.idxmax()])} "
        f"and {rounded(medians.min(), digits=3)} for {quoted([medians.idxmin()])}"
    )


def two_heaps(measurements: Measurements) -> Iterator[Doubt]:
    """Warn of a wide gap in the values, as between litter and soil, or between two units."""
    values = np.sort(measurements.values[measurements.values > 0].to_numpy())
    fewest = max(FEWEST_OF_A_KIND + 1, len(values) // 10)
    if measurements.strata.any() or len(values) < 3 * fewest:
        return
    inner = values[fewest - 1 : len(values) - fewest + 1]
    steps = inner[1:] / inner[:-1]
    if steps.max() < _GAP_RATIO:
        return
    below = inner[steps.argmax()]
    above = inner[steps.argmax() + 1]
    yield Doubt(
        f"The values of {measurements.table.name} fall into two heaps: {(values <= below).sum():,} "
        f"are at most {rounded(below, digits=3)}, and {(values >= above).sum():,} at least "
        f"{rounded(above, digits=3)}. If they are different materials or units, select the rows "
        "of one. If they are different land, make them strata.",
        "where",
    )


def telling_classes(measurements: Measurements, suspects: Sequence[Grouping]) -> Iterator[str]:
    """Remark on classes, such as land uses, that go with the values but may have come by chance."""
    few_labels = [kinds for kinds in suspects if _are_few(kinds) and not kinds.is_quantity]
    p_values = {kinds: measurements.likeness(kinds).p_value for kinds in few_labels}
    telling = [kinds for kinds in few_labels if p_values[kinds] < RARE]
    telling = [kinds for kinds in telling if len(measurements.medians(kinds)) > 1]
    if not telling:
        return
    first, *others = sorted(telling, key=p_values.__getitem__)
    sentences = [f"The target differs by {first.name}: {_extremes(measurements, first)}."]
    also = other_columns(others, but=first)
    if also:
        sentences.append(f"It also differs by {quoted(also)}.")
    sentences.append(
        "That is harmless if the points fell there by chance. If you chose how many points each "
        "got, make them the strata. If they are layers or dates, select one."
    )
    yield " ".join(sentences)


def _are_few(kinds: Grouping) -> bool:
    return kinds.count <= MOST_KINDS and kinds.mean_size >= FEWEST_OF_A_KIND


def _are_kinds(measurements: Measurements, kinds: Grouping, everything: Sequence[Grouping]) -> bool:
    """Whether the labels were laid out on purpose and the values differ, or differ very much."""
    if not _are_few(kinds):
        return False
    if not kinds.is_quantity and _differ_manyfold(measurements, kinds):
        return True
    values_differ = measurements.likeness(kinds).p_value < RARE
    if values_differ and (_has_even_sizes(kinds) or _come_in_blocks(kinds)):
        return True
    for blocks in _crossed_blocks(kinds, everything):
        if values_differ or _differ_within(measurements, kinds, blocks):
            return True
    return False


def _differ_manyfold(measurements: Measurements, kinds: Grouping) -> bool:
    medians = measurements.medians(kinds)
    medians = medians[medians > 0]
    is_manyfold = medians.max() > _KINDS_RATIO * medians.min()
    return bool(is_manyfold) and measurements.likeness(kinds).p_value < RARE


def _differ_within(measurements: Measurements, kinds: Grouping, blocks: Ints) -> bool:
    """A small step from year to year shows only beside the same point's other rows."""
    has_strata = measurements.strata.any()
    return not has_strata and measurements.likeness(kinds, within=blocks).p_value < RARE_AMONG_MANY


def _come_in_blocks(kinds: Grouping) -> bool:
    """Whether each label has one run of rows, though it is no class by which one would sort."""
    return kinds.runs == kinds.count and not (kinds.is_quantity or kinds.names_classes)


def _has_even_sizes(grouping: Grouping) -> bool:
    """Equal sizes count even where the groups are too few for the test to call them rare."""
    are_equal = np.ptp(np.bincount(grouping.groups)) == 0
    return bool(are_equal) or group_tests.even_sizes(grouping.groups) < RARE


def _crossed_blocks(kinds: Grouping, everything: Sequence[Grouping]) -> Iterator[Ints]:
    """The divisions of the rows, such as into cores, in which each part has its share of each kind.

    The order of the rows is one of them, since the kinds may come in turn.
    """
    turns = np.arange(len(kinds.codes)) // kinds.count
    for blocks in (turns, *(other.codes for other in everything if other is not kinds)):
        rows = kinds.is_labelled & (blocks >= 0)
        if not rows.any():
            continue
        chance = group_tests.even_crossing(renumbered(kinds.codes, rows), renumbered(blocks, rows))
        if chance < RARE_AMONG_MANY:
            yield blocks
