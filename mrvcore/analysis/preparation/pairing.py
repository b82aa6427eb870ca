"""Revisited points: a later visit on the first one's design, and the differences between two."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mrvcore.analysis.preparation.repeats import CoordinateColumns, places, revisited_by
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.errors import InputError
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.replicates import differing_place
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.wording import listing, quoted


def on_first_design(first: CheckedSample, later: CheckedSample) -> CheckedSample:
    """The later visit's values, each in the row that its point has in the first visit's table."""
    first_ids = _unique_ids(first)
    later_ids = _unique_ids(later)
    spellings = respelled(later_ids.tolist(), first_ids.tolist())
    later_ids = pd.Series(spellings, index=later_ids.index, dtype="str")
    values = first_ids.map(later.values.set_axis(spellings)).dropna().astype(float)
    is_stranger = pd.Index(first_ids).get_indexer(later_ids) < 0
    strangers = later_ids[is_stranger]
    return replace(
        first,
        role=later.role,
        sign=later.sign,
        values=values,
        omissions=later.omissions,
        warnings=later.warnings,
        revisit=later.visit,
        strangers=_without_partner(later.table, strangers, first.visit.name),
    )


def require_shared_points(earlier: CheckedSample, later: CheckedSample) -> None:
    """Refuse two visits that each measured points of the first design, but never the same one."""
    if earlier.values.empty or later.values.empty:
        return
    if earlier.values.index.intersection(later.values.index).empty:
        raise InputError(
            f"{earlier.measured_at.name} and {later.measured_at.name} have no point in common, so "
            "they cannot be paired. If they are batches of one campaign, append the one to the "
            "other.",
            remedy="append",
        )


def differences(
    earlier: CheckedSample, later: CheckedSample, coordinates: CoordinateColumns
) -> CheckedSample:
    """d = later - earlier, at the points that both visits measured.

    Both samples must be on the first visit's design, as `on_first_design` leaves them.
    """
    rows = later.values.index[later.values.index.isin(earlier.values.index)]
    omissions = earlier.omissions + later.omissions
    for sample, other in ((earlier, later), (later, earlier)):
        alone = _unique_ids(sample).drop(rows)
        omissions += _without_partner(sample.table, alone, other.measured_at.name)
    omissions += earlier.strangers + later.strangers

    role = "change"
    sign = 1
    if earlier.is_control:
        role = "control change"
        sign = -1
    before = earlier.values.loc[rows]
    return replace(
        earlier,
        role=role,
        sign=sign,
        values=later.values.loc[rows] - before,
        before=before,
        revisit=later.revisit,
        strangers=[],
        omissions=omissions,
        warnings=[*earlier.warnings, *later.warnings, *_moved(earlier, later, coordinates)],
    )


def _unique_ids(sample: CheckedSample) -> pd.Series:
    ids = sample.usable_ids
    if ids.is_unique:
        return ids
    repeated = ids[ids.duplicated(keep=False)]
    names = repeated.unique()
    where = f"more than one row in {sample.table.name} (rows {listing(repeated.index)})"
    fault = f"Point {quoted(names)} has {where}, so it cannot be paired."
    if len(names) > 1:
        fault = f"Points {quoted(names)} each have {where}, so they cannot be paired."
    place = differing_place(sample.table, repeated)
    if place:
        cure = f"The rows differ in {quoted([place])}: pair by that column and {ids.name} together."
        raise InputError(f"{fault} {cure}", remedy="pair-by")
    cure = "Keep one row for each, or average them if they are replicates."
    raise InputError(f"{fault} {cure}", remedy="average-replicates")


def _without_partner(table: Table, ids: pd.Series, other_visit: str) -> list[Omission]:
    if ids.empty:
        return []
    reason = f"point {listing(ids, most=50)} has no partner in {other_visit}"
    if len(ids) > 1:
        reason = f"points {listing(ids, most=50)} have no partner in {other_visit}"
    return [Omission(table.name, tuple(ids.index), reason)]


def _moved(
    earlier: CheckedSample, later: CheckedSample, coordinates: CoordinateColumns
) -> Iterator[str]:
    """Warn if the points share their names but not their places."""
    before = earlier.measured_at.table
    after = later.measured_at.table
    if places(before, coordinates) is None or places(after, coordinates) is None:
        return
    column = str(earlier.usable_ids.name)
    if revisited_by(before, after, coordinates, column).column is None:
        yield (
            f"Most points with the same {column} have other coordinates in "
            f"{later.measured_at.name}. If they are new points with old names, do not pair them."
        )
