"""A checked sample: the rows that are complete, with their design."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

import pandas as pd

from mrvcore.analysis.preparation.clusters import PointClusters
from mrvcore.analysis.preparation.covariates import Term
from mrvcore.analysis.preparation.cover import Cover
from mrvcore.analysis.preparation.strata import LandDivision
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.estimation import Design
from mrvcore.inputs.cells import key, respelled
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.sampling.design import SurveyDesign
from mrvcore.wording import counted

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.locating import LocatedPoints


@dataclass(frozen=True, eq=False)
class WholeSample:
    """The stratified sample from which the rows of a domain were selected."""

    design: Design  # the selected points come first
    strata: LandDivision


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckedSample:
    """One campaign, or the differences at revisited points. Series are by row of `table`."""

    visit: Visit  # at which the points were drawn
    role: str
    sign: int  # with which it enters the change from first to last
    values: pd.Series  # of the usable rows alone
    omissions: list[Omission]
    warnings: list[str]
    ids: pd.Series | None = None  # the points' names

    # The design
    strata: LandDivision | None = None
    labels: pd.Series | None = None  # each point's stratum
    stratum_column: str | None = None
    merge: tuple[tuple[str, ...], ...] = ()  # strata that are analysed as one
    weights: pd.Series | None = None
    clusters: PointClusters | None = None  # the fields that were drawn first, or the control sites
    is_restratified: bool = False  # its strata are not those of the first campaign and the maps
    selected_from: WholeSample | None = None

    # The working model and the domains
    terms: list[Term] = field(default_factory=list)
    cover: Cover | None = None
    located: LocatedPoints | None = None
    parts: pd.Series | None = None  # each point's domain, such as its farm
    domain_column: str | None = None

    # Revisited points
    revisit: Visit | None = None  # the later visit at which the values were measured
    strangers: list[Omission] = field(default_factory=list)  # its points that the first lacks
    before: pd.Series | None = None  # the earlier values, when `values` are differences

    @property
    def table(self) -> Table:
        return self.visit.table

    @property
    def measured_at(self) -> Visit:
        return self.revisit or self.visit

    @property
    def is_control(self) -> bool:
        return self.visit.campaign.is_control

    @cached_property
    def usable_ids(self) -> pd.Series:
        """The names of the points that have a value, where the points have names."""
        assert self.ids is not None
        return self.ids.loc[self.values.index]

    @property
    def cluster_noun(self) -> str:
        return "site" if self.is_control else "field"

    @property
    def survey_design(self) -> SurveyDesign:
        """How the points were drawn and visited, in the terms that plans and simulations use."""
        design = SurveyDesign(revisits=self.revisit is not None)
        if self.strata is None or self.labels is None:
            return design
        return replace(design, stratification="known", strata=len(self.strata.areas))

    @cached_property
    def strata_with_one_site(self) -> list[str]:
        """Standards ask for only one control site in a stratum, which has no variance alone."""
        if not (self.is_control and self.clusters) or self.labels is None:
            return []
        rows = self.values.index
        sites = self.clusters.labels[rows].groupby(self.labels[rows], sort=False).nunique()
        merged = {key(label) for group in self.merge for label in group}
        return [label for label in sites.index[sites == 1] if key(label) not in merged]

    @cached_property
    def design(self) -> Design:
        """Each usable point's weight and stratum, as the estimators take them."""
        rows = self.values.index
        if len(rows) < 2:
            usable = f"{self.table.name} has {counted(len(rows), 'usable row')}"
            reasons = [*map(str, self.omissions), *self.warnings]
            raise InputError(" ".join([f"{usable}, and an estimate needs 2.", *reasons]))

        try:
            return self._weigh(rows)
        except InputError as error:
            sentences = [f"{self._whereabouts()}: {error}"]
            if self._may_be_restratified(rows):
                sentences.append(
                    "If the land was stratified afresh, give this campaign its own table of "
                    f"strata: --strata {self.visit.campaign.role}:FILE."
                )
            if self.clusters and error.remedy == "merge":
                noun = self.cluster_noun
                sentences.append(f"Or sample another {noun} there: each {noun} is one cluster.")
            sentences += map(str, self.omissions)
            remedy = error.remedy
            if self.is_control and remedy == "cluster":
                remedy = "control-cluster"
            raise InputError(" ".join(sentences), remedy=remedy) from None

    def _whereabouts(self) -> str:
        if self.revisit is None:
            return f"In {self.table.name}"
        return f"Among the points of {self.table.name} that {self.revisit.name} revisits"

    def _may_be_restratified(self, rows: pd.Index) -> bool:
        """Whether a later draw of the project, with no areas of its own, names other strata."""
        campaign = self.visit.campaign
        if self.strata is None or self.labels is None:
            return False
        if campaign.visit in ("samples", "before") or campaign.is_control or campaign.strata:
            return False
        labels = respelled(self.labels[rows].tolist(), self.strata.areas)
        return not set(labels) <= self.strata.areas.keys()

    def _weigh(self, rows: pd.Index) -> Design:
        def numbers(column: pd.Series | None) -> Floats | None:
            return None if column is None else column[rows].to_numpy()

        weigh = partial(self.survey_design.weigh, len(rows), weights=numbers(self.weights))
        if self.clusters:
            weigh = partial(
                weigh,
                clusters=self.clusters.labels[rows].tolist(),
                cluster_areas=numbers(self.clusters.areas),
                clusters_cross_strata=self.is_control,  # a site may be split into the strata
            )
        if self.strata is None or self.labels is None:
            return weigh()
        areas = self.strata.areas
        labels = respelled(self.labels[rows].tolist(), areas)
        merge = [respelled(group, areas) for group in self.merge]
        if self.strata_with_one_site:  # collapsed strata: the weights stay, and the variance grows
            merge.append(list(dict.fromkeys(labels)))
        return weigh(labels=labels, areas=areas, merge=merge)

    def at_rows(self, rows: pd.Index) -> Self:
        """The same sample, with only those of its points that are among these rows."""
        return replace(self, values=self.values[self.values.index.isin(rows)])
