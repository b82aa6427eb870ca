"""From a campaign's table to its checked sample."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from mrvcore.analysis.preparation import covariates, repeats
from mrvcore.analysis.preparation.clusters import (
    lone_point_warnings,
    read_clusters,
    shared_name_warnings,
    split_cluster_warnings,
    undeclared_cluster_warnings,
)
from mrvcore.analysis.preparation.covariates import AreaMean, MeanSources, Term
from mrvcore.analysis.preparation.cover import Cover, NeededColumns, at_rows, read_weights
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.setting import Setting
from mrvcore.analysis.preparation.strata import AREA_COLUMN, LandDivision, is_undivided
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.analysis.request import Covariate, DesignOptions
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Omission, Table, complete_rows
from mrvcore.wording import listing, quoted

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.locating import LocatedPoints
    from mrvcore.inputs.maps.zonal import Mean


@dataclass(frozen=True, eq=False)
class SampleBuilder:
    """What all campaigns of one analysis have in common."""

    design: DesignOptions
    setting: Setting
    id_column: str | None  # names the points; it is sought unless given
    coordinates: repeats.CoordinateColumns
    average_replicates: bool

    def project_sample(
        self,
        visit: Visit,
        strata: LandDivision | None,
        chosen: Sequence[Covariate],
        domain_column: str | None,
    ) -> CheckedSample:
        """A campaign with a design of its own: the first, or a later one at new points."""
        table = visit.table
        columns = NeededColumns(table)
        _read_covariates(columns, chosen, visit.target)
        located = self._locate(table)
        is_restratified = strata is not self.setting.strata
        labels = self._stratum_labels(columns, located, is_restratified=is_restratified)
        domains = _zone_labels(table, domain_column, located)
        weights = read_weights(columns, self.design.weight, self.design.probability)
        clusters = read_clusters(columns, self.design.cluster, self.design.cluster_area)

        cover = self.setting.grid
        if cover and is_restratified:
            cover = replace(cover, strata=None)  # its rows name the first campaign's strata
        if cover is None and self.design.two_phase:
            cover = _first_phase(visit, columns, located, labels, domains)

        divisions = [self.setting.parts, self.setting.strata]
        sources = MeanSources(self.setting.first, strata, cover, list(filter(None, divisions)))
        terms = _column_terms(chosen, table, sources)
        if located:
            terms += _raster_terms(located, cover, table, is_restratified=is_restratified)

        warnings = list(_unused_design(table, self.design, chosen, is_stratified=bool(strata)))
        if clusters:
            warnings += split_cluster_warnings(table, clusters, labels)
            warnings += lone_point_warnings(table, clusters)
            warnings += shared_name_warnings(table, clusters)
        else:
            warnings += self._undeclared_clusters(visit)
        warnings += _odd_probabilities(table, self.design.probability)
        warnings += _replacements(table, terms)
        return replace(
            self._usable_points(visit, columns, warnings, located),
            strata=strata,
            labels=labels,
            weights=weights,
            clusters=clusters,
            is_restratified=is_restratified,
            terms=terms,
            cover=cover,
            parts=domains,
            domain_column=domain_column,
        )

    def control_sample(
        self, visit: Visit, strata: LandDivision | None, chosen: Sequence[Covariate]
    ) -> CheckedSample:
        """Control sites use those parts of the project's design that their table has."""
        table = visit.table
        columns = NeededColumns(table)
        _read_covariates(columns, chosen, visit.target)
        terms = _column_terms(chosen, table, MeanSources(table))

        stratum_column = self.design.stratum or "stratum"
        labels = None
        warnings = []
        if strata and is_undivided(table, stratum_column, strata):
            warnings.append(_unweighted_controls(table, stratum_column))
        elif strata:
            labels = columns.labels_if_present(stratum_column)
        warnings += _replacements(table, terms)

        sites = read_clusters(columns, self._site_column(table))
        if sites is None:
            warnings += self._undeclared_clusters(visit)

        weights = None
        weight_column = self.design.weight or self.design.probability
        if weight_column and table.has(weight_column):
            weights = read_weights(columns, self.design.weight, self.design.probability)
        sample = self._usable_points(visit, columns, warnings)
        return replace(
            sample, strata=strata, labels=labels, weights=weights, clusters=sites, terms=terms
        )

    def revisit_sample(self, visit: Visit) -> CheckedSample:
        """On a later visit only the measurement counts: the design was fixed at the first."""
        return self._usable_points(visit, NeededColumns(visit.table), [])

    def _names_clusters(self, table: Table, names: pd.Series | None) -> bool:
        column = self.design.cluster
        if names is None or column is None or not table.has(column):
            return False
        return bool(names.name == table.column(column))

    def _site_column(self, controls: Table) -> str | None:
        if self.design.control_cluster:
            return self.design.control_cluster
        if self.design.cluster and controls.has(self.design.cluster):
            return self.design.cluster
        return None

    def _undeclared_clusters(self, visit: Visit) -> Iterator[str]:
        return undeclared_cluster_warnings(
            visit.table,
            self.design.stratum,
            self.design.pair_by or self.id_column,
            is_control=visit.campaign.is_control,
        )

    def _locate(self, table: Table) -> LocatedPoints | None:
        if self.setting.maps is None:
            return None
        # The map libraries are slow to import.
        from mrvcore.analysis.preparation.locating import locate

        return locate(self.setting.maps, table)

    def _stratum_labels(
        self, columns: NeededColumns, located: LocatedPoints | None, *, is_restratified: bool
    ) -> pd.Series | None:
        column = self.design.stratum
        if column is None:
            return located.strata if located else None
        if is_restratified:  # the boundary marks the first campaign's strata
            return columns.labels(column)
        labels = _zone_labels(columns.table, column, located)
        columns.labels_if_present(column)
        return labels

    def _usable_points(
        self,
        visit: Visit,
        columns: NeededColumns,
        design_warnings: Sequence[str],
        located: LocatedPoints | None = None,
    ) -> CheckedSample:
        """The points that have a value in every needed column, as yet without a design."""
        table = visit.table
        pair_by = self.design.pair_by
        if pair_by:
            columns.labels(pair_by)
        needed = columns.by_name
        # With two phases in one table, most rows are meant to have no measurement.
        holds_first_phase = self.design.two_phase and self.setting.grid is None
        if not holds_first_phase:
            needed = {visit.target: visit.values} | needed
        rows, omissions = _usable_rows(table, needed, located)
        values = visit.values[rows].dropna()

        warnings = [*visit.warnings, *design_warnings]
        if located:
            warnings += located.warnings
        names = repeats.point_names(table, pair_by or self.id_column)
        places = repeats.places(table, self.coordinates)
        if self.average_replicates:
            values, notes = repeats.averaged(table, values, names, places)
            warnings += notes
        # Pairing refuses repeated names, and clusters allow for them, so they need no warning.
        warned_names = None if pair_by or self._names_clusters(table, names) else names
        warnings += repeats.repeat_warnings(table, values.index, warned_names, places)
        return CheckedSample(
            visit=visit,
            role=visit.campaign.role,
            sign=visit.campaign.sign,
            values=values,
            omissions=omissions,
            warnings=warnings,
            ids=names,
            stratum_column=self.design.stratum,
            merge=self.design.merge,
            located=located,
        )


def _read_covariates(columns: NeededColumns, chosen: Sequence[Covariate], target: str) -> None:
    table = columns.table
    for covariate in chosen:
        name = table.column(covariate.column)
        if name == target:
            raise InputError(f"{quoted([target])} cannot be both the target and a covariate.")
        if covariates.is_categorical(covariate, table):
            columns.add(name, table.labels(name))
        else:
            columns.covariate(name)


def _usable_rows(
    table: Table, needed: Mapping[str, pd.Series], located: LocatedPoints | None
) -> tuple[pd.Index, list[Omission]]:
    """The rows that are complete and lie on the maps, and why the others were left out."""
    rows, omissions = complete_rows(table, needed)
    if located is None:
        return rows, omissions
    reasons = located.reasons[rows]
    return rows[reasons == ""], omissions + table.left_out(reasons)


def _zone_labels(
    table: Table, column: str | None, located: LocatedPoints | None
) -> pd.Series | None:
    """Each point's label: from the table, checked against the boundary, or from the boundary."""
    if column is None:
        return None
    if located is None or located.maps.boundary is None:
        return table.labels(column)
    attribute = located.maps.boundary.attribute(column)
    if not attribute:
        return table.labels(column)
    if not table.has(column):
        return located.zones(attribute)
    labels = table.labels(column)
    located.require_agreement(table, labels, attribute)
    return labels


def _first_phase(
    visit: Visit,
    columns: NeededColumns,
    located: LocatedPoints | None,
    strata: pd.Series | None,
    domains: pd.Series | None,
) -> Cover:
    """All the points that were scanned, whether or not they also went to the lab."""
    rows, _ = _usable_rows(visit.table, columns.by_name, located)
    if visit.values[rows].notna().all():
        raise InputError(
            f"Every row of {visit.table.name} has a {visit.target}, so there is no first phase. "
            "Add the points that were only scanned, or give them as a grid."
        )
    return Cover(
        table=visit.table,
        weights=pd.Series(1.0, rows),
        strata=at_rows(strata, rows),
        parts=at_rows(domains, rows),
        is_sample=True,
        omissions=[],
    )


def _column_terms(chosen: Sequence[Covariate], table: Table, sources: MeanSources) -> list[Term]:
    terms = []
    for covariate in chosen:
        terms += covariates.terms_of(covariate, table, sources)
    return terms


def _raster_terms(
    located: LocatedPoints, cover: Cover | None, table: Table, *, is_restratified: bool
) -> Iterator[Term]:
    band_means = located.maps.covariates()
    holds_first_phase = cover is not None and cover.table is table
    if band_means and cover and cover.is_sample and not holds_first_phase:
        raise InputError("With rasters, the first phase must be rows of the table of samples.")
    zones_are_strata = bool(located.maps.strata_areas) and not is_restratified

    def area_mean(mean: Mean) -> AreaMean:
        return mean.by_zone if zones_are_strata else mean.overall

    for name, mean in band_means.items():
        values = located.values[name]
        over_area = values if holds_first_phase else None
        if isinstance(mean, dict):
            shares = {label: area_mean(share) for label, share in mean.items()}
            yield from covariates.class_terms(name, values, shares, over_area)
        else:
            yield Term(name, values, area_mean(mean), origin=name, over_area=over_area)


def _replacements(table: Table, terms: Sequence[Term]) -> Iterator[str]:
    """Warn of covariates in which a number stands in for a value below the detection limit."""
    for term in terms:
        if term.label is None and term.origin in table.cells:
            yield from table.replacements(term.origin)


def _unused_design(
    table: Table, design: DesignOptions, chosen: Sequence[Covariate], *, is_stratified: bool
) -> Iterator[str]:
    """Warn of columns that suggest a design which the user has not declared."""
    if is_stratified:
        return
    stratum_column = propose(table, "stratum")
    if stratum_column is None and table.has(AREA_COLUMN):
        stratum_column = table.column(AREA_COLUMN)
    suspects = [(stratum_column, "the points were drawn by stratum", "stratum")]
    if not (design.weight or design.probability):
        suspects.append((propose(table, "weight"), "it holds design weights", "weight"))
        suspects.append(
            (propose(table, "probability"), "it holds the points' chances", "probability")
        )

    covariate_columns = [table.column(covariate.column) for covariate in chosen]
    for column, case, remedy in suspects:
        if column and column not in covariate_columns and table.cells[column].nunique() > 1:
            yield Doubt(
                f"{table.name} has a column {quoted([column])} that was not used. If {case}, say "
                "so: as a simple random sample, the estimate may be biased.",
                remedy,
            )


def _odd_probabilities(table: Table, column: str | None) -> Iterator[str]:
    if column is None:
        return
    probabilities = table.numbers(column)
    rows = probabilities.index[probabilities > 1]
    if len(rows):
        yield (
            f"{quoted([column])} is above 1 in row {listing(rows, most=8)} of {table.name}, which "
            "no probability is. Only its proportions were used. If it holds weights, give it as "
            "weights."
        )


def _unweighted_controls(table: Table, column: str) -> str:
    fault = f"have no column {quoted([column])}"
    remedy = "Add that column."
    if table.has(column):
        fault = "were drawn without strata"
        remedy = f"If you know the project's stratum for each point, put it in {quoted([column])}."
    return (
        f"The control sites in {table.name} {fault}, so they are not weighted by the project's "
        "strata. Their plain mean is subtracted, which can be far from the project's own "
        f"baseline. {remedy}"
    )
