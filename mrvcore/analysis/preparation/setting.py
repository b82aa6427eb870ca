"""What is known of the project's land: its maps, its strata and its domains."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from mrvcore.analysis.preparation.cover import Cover, NeededColumns, read_grid, read_weights
from mrvcore.analysis.preparation.strata import (
    AREA_COLUMN,
    LandDivision,
    listed_division,
    read_strata,
    strata_from_weights,
    strata_in_samples,
)
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.analysis.request import DesignOptions, DomainOptions, MapOptions, ModelOptions
from mrvcore.errors import InputError
from mrvcore.inputs.tables.table import Table

if TYPE_CHECKING:
    from mrvcore.analysis.preparation.maps import ProjectMaps


@dataclass(frozen=True, eq=False)
class Setting:
    """What is known of the project area, apart from any one campaign."""

    strata: LandDivision | None  # those of the first campaign
    maps: ProjectMaps | None
    grid: Cover | None
    parts: LandDivision | None  # the domains, as a table lists them
    first: Table  # the earliest campaign's, whose units the covariates' means are in


def read_setting(
    first: Visit,
    design: DesignOptions,
    model: ModelOptions,
    geography: MapOptions,
    domains: DomainOptions,
) -> Setting:
    maps = None
    if geography.rasters or geography.boundary:
        # The map libraries are slow to import.
        from mrvcore.analysis.preparation.maps import read_maps

        maps = read_maps(geography, design.stratum)

    grid = None
    if model.grid:
        grid = read_grid(
            model.grid,
            [covariate.column for covariate in model.covariates],
            stratum=design.stratum,
            domain=domains.by,
            is_first_phase=design.two_phase,
        )

    strata_table = first.campaign.strata or design.strata
    strata = read_strata(
        design.stratum, strata_table, first.sheet, maps, grid, _weights(first, design)
    )
    parts = None
    if domains.parts and domains.by:
        parts = listed_division(domains.parts, domains.by, first.sheet, maps)
    return Setting(strata, maps, grid, parts, first.table)


def _weights(visit: Visit, design: DesignOptions) -> pd.Series | None:
    return read_weights(NeededColumns(visit.table), design.weight, design.probability)


def strata_of_campaigns(
    project: Sequence[Visit], design: DesignOptions, setting: Setting
) -> list[LandDivision | None]:
    """Each campaign's strata. Campaigns that share their strata share one object."""
    all_strata = [setting.strata]
    for position, visit in enumerate(project[1:]):
        previous = all_strata[-1]
        if design.pair_by:
            _require_no_strata_table(visit)
        if design.pair_by or previous is None:
            all_strata.append(previous)
            continue
        stated = _stated_strata(visit, project[position], design, setting)
        if stated is None or previous.agrees_with(stated):
            all_strata.append(previous)
        else:
            all_strata.append(stated)
    return all_strata


def _require_no_strata_table(visit: Visit) -> None:
    if visit.campaign.strata:
        raise InputError(
            f"Revisited points keep the strata that they were drawn in, so {visit.name} cannot "
            "have strata of its own. Give those of the first campaign alone.",
            remedy="strata",
        )


def _stated_strata(
    visit: Visit, previous: Visit, design: DesignOptions, setting: Setting
) -> LandDivision | None:
    """The strata that are stated for a later campaign, or None if it keeps the previous ones."""
    column = design.stratum
    if column is None:
        return None
    if visit.campaign.strata:
        return listed_division(visit.campaign.strata, column, visit.sheet, setting.maps)

    in_samples = strata_in_samples(visit.sheet, column)
    if in_samples and not _repeats_column(in_samples, previous, column):
        note = (
            f"{visit.name} has other strata or areas than {previous.name}, going by its column "
            f"{AREA_COLUMN}. Each campaign is weighted by its own."
        )
        return replace(in_samples, warnings=[note])
    weights = _weights(visit, design)
    if setting.strata and setting.strata.is_from_weights and weights is not None:
        return strata_from_weights(visit.table.labels(column), weights)
    if previous.campaign.strata and design.strata:
        return listed_division(design.strata, column, visit.sheet, setting.maps)
    return None


def _repeats_column(strata: LandDivision, previous: Visit, column: str) -> bool:
    """A table of strata or a boundary overrules a column of areas that has not changed."""
    try:
        previous_strata = strata_in_samples(previous.sheet, column)
    except InputError:
        return False
    return previous_strata is not None and previous_strata.agrees_with(strata)
