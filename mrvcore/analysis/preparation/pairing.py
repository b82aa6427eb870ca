"""Revisited points: the differences between two visits."""

from dataclasses import replace

import pandas as pd

from mrvcore.analysis.preparation.repeats import places, revisited_by
from mrvcore.analysis.preparation.samples import Sample
from mrvcore.analysis.request import Geography
from mrvcore.errors import InputError
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.table import Omission
from mrvcore.wording import listing, quoted


def paired(before: Sample, after: Sample, geography: Geography) -> Sample:
    first, second = _ids(before), _ids(after)
    second = pd.Series(respelled(second.tolist(), first.tolist()), index=second.index, dtype="str")
    omissions = before.omissions + after.omissions
    for sample, ids, other, partners in (
        (before, first, after, second),
        (after, second, before, first),
    ):
        if len(alone := ids[~ids.isin(partners)]):
            reason = f"point {listing(alone, most=50)} has no partner in {other.visit.name}"
            omissions.append(Omission(sample.table.name, tuple(alone.index), reason))
    later = revisited_values(before, after)
    return replace(
        before,
        role="control change" if before.is_control else "change",
        sign=-1 if before.is_control else 1,
        values=later - before.values[later.index],
        before=before.values[later.index],
        omissions=omissions,
        warnings=before.warnings + after.warnings + _moved(before, after, geography),
    )


def revisited_values(first: Sample, later: Sample) -> pd.Series:
    """The later visit's values, by the row of each point in the first."""
    ids = _ids(first)
    values = later.values.set_axis(respelled(_ids(later).tolist(), ids.tolist()))
    return ids.map(values).dropna().astype(float)


def _ids(sample: Sample) -> pd.Series:
    assert sample.ids is not None
    ids = sample.ids[sample.values.index]
    if len(repeated := ids[ids.duplicated(keep=False)]):
        raise InputError(
            f"Point {quoted(repeated.unique())} has more than one row in {sample.table.name} "
            f"(rows {listing(repeated.index)}), so it cannot be paired. Keep one row for each, or "
            "average them if they are replicates.",
            remedy="average-replicates",
        )
    return ids


def _moved(before: Sample, after: Sample, geography: Geography) -> list[str]:
    tables, column = (before.table, after.table), str(_ids(before).name)
    unplaced = any(places(table, geography) is None for table in tables)
    if unplaced or revisited_by(*tables, geography, column)[0]:
        return []
    return [
        f"Most points with the same {column} have other coordinates in {after.visit.name}. If they "
        "are new points with old names, do not pair them."
    ]
