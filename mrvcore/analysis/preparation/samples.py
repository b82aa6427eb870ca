"""A checked sample: the rows that are complete, with their design."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from mrvcore.analysis.preparation import covariates, repeats
from mrvcore.analysis.preparation.covariates import Term
from mrvcore.analysis.preparation.cover import Cover, covariate_cells
from mrvcore.analysis.preparation.strata import AREA_COLUMN, Division
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.analysis.request import Covariate, Request, Sampling
from mrvcore.errors import Doubt, InputError
from mrvcore.estimation import Design
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Omission, Table, complete_rows
from mrvcore.wording import counted, listing, quoted

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.locating import Located
    from mrvcore.analysis.preparation.maps import Maps


@dataclass(frozen=True, eq=False)
class Setting:
    """What is known of the project area, apart from any one campaign."""

    strata: Division | None
    maps: Maps | None
    grid: Cover | None
    parts: Division | None  # as a table lists them
    first: Table  # the earliest campaign's, whose units the covariates' means are in


@dataclass(frozen=True, eq=False)
class Sample:
    """One campaign, or the differences at revisited points. Series are by row number."""

    visit: Visit
    role: str
    sign: int  # in the result
    values: pd.Series
    terms: list[Term]
    labels: pd.Series | None  # the stratum
    weights: pd.Series | None
    parts: pd.Series | None  # such as the farm
    ids: pd.Series | None
    located: Located | None
    cover: Cover | None
    omissions: list[Omission]
    warnings: list[str]
    before: pd.Series | None = None  # the first visit's values, when `values` are differences

    @property
    def table(self) -> Table:
        return self.visit.table

    @property
    def is_control(self) -> bool:
        return self.visit.campaign.is_control

    def design(self, sampling: Sampling, strata: Division | None) -> Design:
        rows = self.values.index
        if len(rows) < 2:
            usable = f"{self.table.name} has {counted(len(rows), 'usable row')}"
            reasons = [*map(str, self.omissions), *self.warnings]
            raise InputError(" ".join([f"{usable}, and an estimate needs 2.", *reasons]))
        weights = None if self.weights is None else self.weights[rows].to_numpy()
        if strata is None or self.labels is None:
            return Design.simple(len(rows)) if weights is None else Design.weighted(weights)
        try:
            return Design.stratified(
                respelled(self.labels[rows].tolist(), strata.areas),
                strata.areas,
                merge=[respelled(group, strata.areas) for group in sampling.merge],
                weights=weights,
            )
        except InputError as error:
            said = [f"In {self.table.name}: {error}", *map(str, self.omissions)]
            raise InputError(" ".join(said), remedy=error.remedy) from None


class _Columns:
    """The columns that a sample is built from. A row needs a value in each."""

    def __init__(self, visit: Visit) -> None:
        self.table, self.needed = visit.table, dict[str, pd.Series]()

    def labels(self, name: str) -> pd.Series:
        return self.needed.setdefault(self.table.column(name), self.table.labels(name))

    def weights(self, sampling: Sampling) -> pd.Series | None:
        if not (name := sampling.weight or sampling.probability):
            return None
        numbers = self.table.numbers(name)
        if len(bad := numbers.index[numbers <= 0]):
            raise InputError(
                f"In row {listing(bad)} of {self.table.name}, {name} is not above zero."
            )
        self.needed[self.table.column(name)] = numbers
        return 1 / numbers if sampling.probability else numbers

    def covariates(self, chosen: tuple[Covariate, ...], target: str) -> None:
        for covariate in chosen:
            if (name := self.table.column(covariate.column)) == target:
                raise InputError(f"{quoted([target])} cannot be both the target and a covariate.")
            worded = covariates.is_categorical(covariate, self.table)
            self.needed[name] = (
                self.table.labels(name) if worded else covariate_cells(self.table, name)
            )


def project_sample(request: Request, visit: Visit, setting: Setting) -> Sample:
    table, sampling, columns = visit.table, request.sampling, _Columns(visit)
    columns.covariates(request.model.covariates, visit.target)
    located = None
    if setting.maps:
        from mrvcore.analysis.preparation.locating import (
            locate,  # the map libraries are slow to import
        )

        located = locate(setting.maps, table)
    labels = _zone_labels(columns, sampling.stratum, located)
    labels = located.strata if located and labels is None else labels
    parts = _zone_labels(columns, request.breakdown.by, located, needed=False)
    weights = columns.weights(sampling)
    cover = setting.grid
    if sampling.two_phase and not cover:
        cover = _first_phase(visit, columns, located, labels, parts)
    terms = [
        term
        for covariate in request.model.covariates
        for term in covariates.terms_of(
            covariate, table, setting.first, setting.strata, cover, setting.parts
        )
    ]
    terms += _raster_terms(located, cover, table) if located else []
    design = {"labels": labels, "weights": weights, "parts": parts, "located": located}
    doubts = [*_unused_design(table, request), *_odd_probabilities(table, sampling)]
    return _sample(request, visit, columns, terms, cover, doubts, **design)


def control_sample(request: Request, visit: Visit, setting: Setting) -> Sample:
    """Control sites use those parts of the design that their table has."""
    table, sampling, columns = visit.table, request.sampling, _Columns(visit)
    chosen = request.model.control_covariates
    columns.covariates(chosen, visit.target)
    terms = [term for own in chosen for term in covariates.terms_of(own, table, table)]
    stratum, doubts = sampling.stratum or "stratum", []
    labels = columns.labels(stratum) if setting.strata and table.has(stratum) else None
    if setting.strata and labels is None:
        doubts.append(
            f"The control sites in {table.name} have no column {quoted([stratum])}, so they are "
            "not weighted by the project's strata. Their plain mean is subtracted, which can be "
            "far from the project's own baseline. Add that column."
        )
    column = sampling.weight or sampling.probability
    weights = columns.weights(sampling) if column and table.has(column) else None
    return _sample(request, visit, columns, terms, None, doubts, labels=labels, weights=weights)


def revisit_sample(request: Request, visit: Visit) -> Sample:
    """On a later visit only the measurement counts: the design was fixed at the first."""
    return _sample(request, visit, _Columns(visit), [], None, [])


def _sample(
    request: Request,
    visit: Visit,
    columns: _Columns,
    terms: list[Term],
    cover: Cover | None,
    doubts: list[str],
    *,
    labels: pd.Series | None = None,
    weights: pd.Series | None = None,
    parts: pd.Series | None = None,
    located: Located | None = None,
) -> Sample:
    table, pair_by = visit.table, request.sampling.pair_by
    numeric = dict.fromkeys(t.origin for t in terms if t.label is None and t.origin in table.cells)
    warnings = [*visit.warnings, *doubts, *(w for c in numeric for w in table.replacements(c))]
    if pair_by:
        columns.labels(pair_by)
    # With two phases, most rows are meant to have no measurement.
    scanned = request.sampling.two_phase and not request.model.grid
    measured = {} if scanned else {visit.target: visit.values}
    rows, omissions = _usable_rows(table, measured | columns.needed, located)
    values = visit.values[rows].dropna()
    lab = request.measurement.lab
    names = repeats.point_names(table, pair_by or (lab.id if lab else request.measurement.id))
    spots = repeats.places(table, request.geography)
    if request.measurement.average_replicates:
        values, notes = repeats.averaged(table, values, names, spots)
        warnings += notes
    warnings += repeats.repeat_doubts(table, values.index, None if pair_by else names, spots)
    campaign, design = visit.campaign, (terms, labels, weights, parts, names, located, cover)
    return Sample(visit, campaign.role, campaign.sign, values, *design, omissions, warnings)


def _usable_rows(
    table: Table, needed: Mapping[str, pd.Series], located: Located | None
) -> tuple[pd.Index, list[Omission]]:
    rows, omissions = complete_rows(table, needed)
    if located is None:
        return rows, omissions
    reasons = located.reasons[rows]
    return rows[reasons == ""], omissions + table.left_out(reasons)


def _zone_labels(
    columns: _Columns, name: str | None, located: Located | None, *, needed: bool = True
) -> pd.Series | None:
    """From the table's column, checked against the boundary, or else from the boundary."""
    if name is None:
        return None
    table, boundary = columns.table, located and located.maps.boundary
    attribute = boundary.attribute(name) if boundary else None
    if located and attribute and not table.has(name):
        return located.zones(attribute)
    labels = columns.labels(name) if needed else table.labels(name)
    if located and attribute:
        located.require_agreement(table, labels, attribute)
    return labels


def _first_phase(
    visit: Visit,
    columns: _Columns,
    located: Located | None,
    labels: pd.Series | None,
    parts: pd.Series | None,
) -> Cover:
    rows, _ = _usable_rows(visit.table, columns.needed, located)
    if visit.values[rows].notna().all():
        raise InputError(
            f"Every row of {visit.table.name} has a {visit.target}, so there is no first phase. "
            "Add the points that were only scanned, or give them as a grid."
        )
    labels, parts = (None if own is None else own[rows] for own in (labels, parts))
    return Cover(visit.table, pd.Series(1.0, rows), labels, parts, True, [])


def _raster_terms(located: Located, cover: Cover | None, table: Table) -> Iterator[Term]:
    maps = located.maps
    zoned, scanned = bool(maps.strata_areas), cover is not None and cover.table is table
    if cover and cover.is_sample and maps.covariates() and not scanned:
        raise InputError("With rasters, the first phase must be rows of the table of samples.")
    for name, mean in maps.covariates().items():
        values = located.values[name]
        over_area = values if scanned else None
        if isinstance(mean, dict):
            shares = {k: share.by_zone if zoned else share.overall for k, share in mean.items()}
            yield from covariates.class_terms(name, values, shares, over_area)
        else:
            yield Term(name, values, mean.by_zone if zoned else mean.overall, name, None, over_area)


def _unused_design(table: Table, request: Request) -> Iterator[str]:
    sampling = request.sampling
    taken = [table.column(covariate.column) for covariate in request.model.covariates]
    areas = table.column(AREA_COLUMN) if table.has(AREA_COLUMN) else None
    stratified = sampling.stratum or request.geography.strata_rasters
    weighted = stratified or sampling.weight or sampling.probability
    unused = {
        "the points were drawn by stratum": not stratified and (propose(table, "stratum") or areas),
        "it holds design weights": not weighted and propose(table, "weight"),
        "it holds the points' chances": not weighted and propose(table, "probability"),
    }
    for case, column in unused.items():
        if column and column not in taken and table.cells[column].nunique() > 1:
            yield Doubt(
                f"{table.name} has a column {quoted([column])} that was not used. If {case}, say "
                "so: as a simple random sample, the estimate may be biased.",
                "strata" if "stratum" in case else "weights",
            )


def _odd_probabilities(table: Table, sampling: Sampling) -> Iterator[str]:
    if sampling.probability and (chances := table.numbers(sampling.probability)).max() > 1:
        yield (
            f"{quoted([sampling.probability])} is above 1 in row "
            f"{listing(chances.index[chances > 1], most=8)} of {table.name}, which no probability "
            "is. Only its proportions were used. If it holds weights, give it as weights."
        )
