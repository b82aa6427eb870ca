"""What is known of the domains, such as farms: their areas, their means, and who lies in which.

The options, the JSON and the library call a domain a "part".
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrvcore.analysis.estimates.fitting import FittedSample, population_rows
from mrvcore.analysis.preparation.campaigns import PreparedCampaigns
from mrvcore.analysis.preparation.covariates import Term
from mrvcore.analysis.preparation.setting import Setting
from mrvcore.analysis.preparation.strata import LandDivision
from mrvcore.errors import InputError, ModelError
from mrvcore.estimation import Grid
from mrvcore.inputs.cells import key, respelled
from mrvcore.wording import listing, quoted

DomainMeans = Mapping[Term, Mapping[str, float]]  # each term's population mean in each domain


@dataclass(frozen=True, eq=False)
class DomainFrame:
    """Looks up the domains in whichever input describes them."""

    by: str  # the column, or the boundary's attribute, that names the domains
    stratum_column: str | None
    prepared: PreparedCampaigns

    @property
    def setting(self) -> Setting:
        return self.prepared.setting

    @property
    def are_strata(self) -> bool:
        return key(self.by) == key(self.stratum_column or "")

    @property
    def were_redrawn(self) -> bool:
        """Whether the domains are strata that differ from one campaign to another."""
        return self.are_strata and any(sample.is_restratified for sample in self.prepared.project)

    @property
    def attribute(self) -> str | None:
        """The boundary's attribute that marks the domains, if there is one."""
        maps = self.setting.maps
        if maps and maps.boundary:
            return maps.boundary.attribute(self.by)
        return None

    def division(self, fitted: FittedSample) -> LandDivision | None:
        """The domains' areas: from their table, the strata, the boundary, or else the grid."""
        setting = self.setting
        if setting.parts:
            return setting.parts
        if self.were_redrawn:
            return None
        if setting.strata and self.are_strata:
            return setting.strata
        if setting.maps and self.attribute:
            from mrvcore.inputs.maps.boundary import hectares  # slow to import

            return LandDivision(hectares(setting.maps.flat_zones(self.attribute)))
        return _division_of_rows(fitted)

    def labels(self, fitted: FittedSample, names: list[str]) -> list[str]:
        """Each point's domain, spelled as in `names` where it is among them."""
        sample = fitted.sample
        assert sample.parts is not None
        labels = sample.parts[sample.values.index]
        blank_rows = labels.index[labels.isna()]
        if len(blank_rows):
            raise InputError(
                f"Row {listing(blank_rows)} of {sample.table.name} has no {self.by}. Give it one."
            )
        return respelled(labels, names)

    def term_means(
        self, term: Term, fitted: FittedSample, division: LandDivision | None
    ) -> Mapping[str, float] | None:
        """The term's mean in each domain, from the first input that has it."""
        cover = fitted.sample.cover
        has_first_phase = cover is not None and cover.is_sample
        listed_means = self._listed_means(term, division)
        if listed_means and not has_first_phase:
            return listed_means
        if cover and cover.parts is not None and term.over_area is not None:
            return cover.means_by(term.over_area, cover.parts)
        if division is self.setting.strata and isinstance(term.mean, Mapping):
            return term.mean
        return self._raster_means(term)

    def labels_and_population(self, fitted: FittedSample) -> tuple[list[str], Grid]:
        """What the mixed model needs. It is linear, so each domain's means will do for its rows."""
        division = self.division(fitted)
        if division is None:
            raise ModelError(f"The mixed model needs the area of each {self.by}.")
        names = list(division.areas)
        labels = self.labels(fitted, names)

        cover = fitted.sample.cover
        if cover and cover.is_sample:
            if cover.parts is None:
                raise ModelError(f"The mixed model needs the {self.by} of every scanned point.")
            first_phase = population_rows(fitted.terms, cover, fitted.design)
            return labels, with_domains_spelled(first_phase, names)

        by_term = {term: self.term_means(term, fitted, division) or {} for term in fitted.terms}
        means = means_by_domain(by_term, names)
        lacking = [name for name in names if name not in means]
        if lacking:
            raise ModelError(
                f"The mixed model needs every covariate's mean in {self.by} {quoted(lacking)}."
            )
        areas = list(division.areas.values())
        return labels, Grid(list(means.values()), parts=names, weights=areas)

    def _listed_means(
        self, term: Term, division: LandDivision | None
    ) -> Mapping[str, float] | None:
        """They are converted to the unit of the first campaign's column, if it has one."""
        if division is None:
            return None
        first_table = self.setting.first
        if first_table.has(term.name):
            return division.means(term.name, first_table)
        return division.means(term.name, None)

    def _raster_means(self, term: Term) -> Mapping[str, float] | None:
        maps = self.setting.maps
        if not (maps and self.attribute and term.origin in maps.uses):
            return None
        mean = maps.covariates(maps.means_over(self.attribute))[term.origin]
        if isinstance(mean, dict):  # a share for each class
            return mean[term.label or ""].by_zone
        return mean.by_zone


def means_by_domain(means: DomainMeans, names: list[str]) -> dict[str, list[float]]:
    """A row of the terms' means for each domain that has them all."""
    columns = []
    for term_means in means.values():
        spelled_names = respelled(term_means, names)
        columns.append(dict(zip(spelled_names, term_means.values(), strict=True)))
    rows = {}
    for name in names:
        if all(name in column for column in columns):
            rows[name] = [column[name] for column in columns]
    return rows


def with_domains_spelled(population: Grid, names: list[str]) -> Grid:
    labels = np.asarray(population.parts).tolist()
    return replace(population, parts=respelled(labels, names))


def _division_of_rows(fitted: FittedSample) -> LandDivision | None:
    """The domains' shares among the rows of a grid table or a first phase."""
    cover = fitted.sample.cover
    if cover is None or cover.parts is None:
        return None
    weights = cover.weights
    if cover.strata is not None:  # the rows may be denser in some strata
        stratum_shares = fitted.design.label_shares
        strata = pd.Series(respelled(cover.strata, stratum_shares), cover.rows)
        share_of_stratum = weights / weights.groupby(strata).transform("sum")
        weights = share_of_stratum * strata.map(stratum_shares)
    shares = replace(cover, weights=weights).shares(cover.parts)
    return LandDivision(shares, in_hectares=False)
