"""A checked sample: the rows that are complete, with their design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mrvcore.analysis.covariates import Term, terms_of
from mrvcore.analysis.request import ROLES, Request
from mrvcore.analysis.strata import Strata
from mrvcore.errors import InputError
from mrvcore.estimation import Design
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.wording import counted, listing, quoted

if TYPE_CHECKING:
    from mrvcore.analysis.maps import Located, Maps


@dataclass(frozen=True, eq=False)
class Sample:
    """One campaign, or the differences at revisited points. Series are by row number."""

    role: str
    sign: int  # in the result
    table: Table
    values: pd.Series
    terms: list[Term]
    labels: pd.Series | None  # the stratum
    weights: pd.Series | None
    ids: pd.Series | None
    located: Located | None
    omissions: list[Omission]
    warnings: list[str] = field(default_factory=list)
    before: pd.Series | None = None  # the first visit's values, when `values` are differences

    @property
    def is_control(self) -> bool:
        return self.role.startswith("control")

    def design(self, request: Request, strata: Strata | None) -> Design:
        rows = self.values.index
        if len(rows) < 2:
            usable = f"{self.table.name} has {counted(len(rows), 'usable row')}"
            reasons = map(str, self.omissions)
            raise InputError(" ".join([f"{usable}, and an estimate needs 2.", *reasons]))
        weights = None if self.weights is None else self.weights[rows].to_numpy()
        if strata is None or self.labels is None:
            return Design.simple(len(rows)) if weights is None else Design.weighted(weights)
        try:
            return Design.stratified(
                respelled(self.labels[rows].tolist(), strata.areas),
                strata.areas,
                merge=[respelled(group, strata.areas) for group in request.merge],
                weights=weights,
            )
        except InputError as error:
            said = [f"In {self.table.name}: {error}", *map(str, self.omissions)]
            raise InputError(" ".join(said), remedy=error.remedy) from None


def read_table(request: Request, role: str) -> Table:
    wanted = [request.target, request.pair_by]
    if role in ("samples", "before") or (role == "after" and not request.pair_by):
        wanted += [covariate.column for covariate in request.covariates]
        wanted += [request.x, request.y, request.weight, request.probability]
    return request.campaigns[role].table([name for name in wanted if name])


def read_samples(request: Request, strata: Strata | None, maps: Maps | None) -> list[Sample]:
    samples = {role: _sample(request, role, strata, maps) for role in request.campaigns}
    if not request.pair_by:
        return list(samples.values())
    sites = ["", "control-"] if request.controls else [""]
    return [_paired(samples[f"{site}before"], samples[f"{site}after"]) for site in sites]


def _sample(request: Request, role: str, strata: Strata | None, maps: Maps | None) -> Sample:
    table, control = read_table(request, role), role.startswith("control")
    # On a second visit only the measurement counts: the design was fixed at the first.
    revisit = bool(request.pair_by) and role.endswith("after")

    def column(name: str | None) -> str | None:
        """Control sites use only the parts of the design that their table has."""
        return (
            table.column(name)
            if name and not revisit and (table.has(name) or not control)
            else None
        )

    target = table.column(request.target)
    covariates = () if revisit else request.control_covariates if control else request.covariates
    terms = [t for c in covariates for t in terms_of(c, table, None if control else strata)]
    if any(term.column == target for term in terms):
        raise InputError(f"{quoted([target])} cannot be both the target and a covariate.")
    needed = {target: table.numbers(target)} | {term.column or "": term.values for term in terms}
    numeric = [name for name in needed if not any(t.is_class and t.column == name for t in terms)]

    located = maps.locate(table) if maps and request.x and not (control or revisit) else None
    labels = weights = ids = None
    if maps and located:
        terms += [
            Term(name, located.values[name], raster.means if maps.attribute else raster.overall)
            for name, raster in maps.rasters.items()
        ]
    if maps and located and maps.attribute and not table.has(maps.attribute):
        labels = located.zones
    elif name := column(request.stratum):
        labels = needed[name] = table.labels(name)
    if name := column(request.weight or request.probability):
        weights = needed[name] = _weights(table, name, inverse=bool(request.probability))
    if request.pair_by:
        ids = needed[table.column(request.pair_by)] = table.labels(request.pair_by)

    rows, omissions = complete_rows(table, needed, located)
    warnings = [
        f"In row {listing(found)} of {table.name}, {name} is below the detection limit and was "
        f"replaced by {table.below_limit:g}."
        for name in numeric
        if (found := table.replaced(name))
    ]
    values = needed[target][rows]
    return Sample(
        role, ROLES[role], table, values, terms, labels, weights, ids, located, omissions, warnings
    )


def complete_rows(
    table: Table, needed: Mapping[str, pd.Series], located: Located | None = None
) -> tuple[pd.Index, list[Omission]]:
    rows, omissions = table.cells.index, list(table.omissions)
    for name, values in needed.items():
        missing = values[rows].isna()
        omissions += table.gaps(name, rows[missing])
        rows = rows[~missing]
    if located:
        reasons = located.reasons[rows]
        for reason, found in reasons.groupby(reasons, sort=False).groups.items():
            omissions += [Omission(table.name, tuple(found), reason)] if reason else []
        rows = rows[reasons == ""]
    return rows, omissions


def _weights(table: Table, name: str, *, inverse: bool) -> pd.Series:
    given = table.numbers(name)
    if len(bad := given.index[given <= 0]):
        raise InputError(f"In row {listing(bad)} of {table.name}, {name} is not above zero.")
    return 1 / given if inverse else given


def _paired(before: Sample, after: Sample) -> Sample:
    first, second = _ids(before), _ids(after)
    second = pd.Series(respelled(second.tolist(), first.tolist()), index=second.index, dtype="str")
    warnings = before.warnings + after.warnings
    omissions = before.omissions + after.omissions
    for own, ids, other, partners in (
        (before, first, after, second),
        (after, second, before, first),
    ):
        if len(alone := ids[~ids.isin(partners)]):
            reason = f"point {listing(alone, most=50)} has no partner in {other.table.name}"
            omissions.append(Omission(own.table.name, tuple(alone.index), reason))
    first = first[first.isin(second)]
    later = after.values.set_axis(second)[first].to_numpy()
    return replace(
        before,
        role="control change" if before.is_control else "change",
        sign=-1 if before.is_control else 1,
        values=np.subtract(later, before.values[first.index]),
        before=before.values[first.index],
        omissions=omissions,
        warnings=warnings,
    )


def _ids(sample: Sample) -> pd.Series:
    assert sample.ids is not None
    ids = sample.ids[sample.values.index]
    if len(repeated := ids[ids.duplicated(keep=False)]):
        raise InputError(
            f"Point {quoted(repeated.unique())} has more than one row in {sample.table.name} "
            f"(rows {listing(repeated.index)}), so it cannot be paired. Keep one row for each."
        )
    return ids
