"""The whole request, and the checks that span its groups of options."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, Self, TypeVar

from mrvcore import limits
from mrvcore.analysis.request.campaigns import CampaignTable, visits
from mrvcore.analysis.request.declaring import DeclaredOption, OptionGroup
from mrvcore.analysis.request.lab_sheet import (
    RECIPE_FIELDS,
    LabSheetOptions,
    describes_lab_sheet,
    lab_recipe,
)
from mrvcore.analysis.request.options import (
    CreditingOptions,
    DesignOptions,
    DomainOptions,
    MapOptions,
    MeasurementOptions,
    ModelOptions,
    ReportOptions,
)
from mrvcore.errors import InputError, require_whole
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.learning import LEARNERS

Group = TypeVar("Group", bound=OptionGroup)

OPTION_GROUPS: tuple[type[OptionGroup], ...] = (
    MeasurementOptions,
    LabSheetOptions,
    DesignOptions,
    ModelOptions,
    MapOptions,
    CreditingOptions,
    DomainOptions,
    ReportOptions,
)
OPTIONS = {option.name: option for group in OPTION_GROUPS for option in group.declared()}


@dataclass(frozen=True)
class Request:
    campaigns: tuple[CampaignTable, ...]
    measurement: MeasurementOptions
    sampling: DesignOptions = field(default_factory=DesignOptions)
    model: ModelOptions = field(default_factory=ModelOptions)
    geography: MapOptions = field(default_factory=MapOptions)
    crediting: CreditingOptions = field(default_factory=CreditingOptions)
    breakdown: DomainOptions = field(default_factory=DomainOptions)
    about: ReportOptions = field(default_factory=ReportOptions)

    @classmethod
    def of(cls, campaigns: tuple[CampaignTable, ...], **values: object) -> Self:
        """Give each value to the group that has a field of its name. None leaves the default."""
        stated = {name: value for name, value in values.items() if value is not None}
        known = {item.name for group in OPTION_GROUPS for item in fields(group)}
        if not known.issuperset(stated):
            raise TypeError(f"A request has no option {sorted(stated.keys() - known)}.")
        if describes_lab_sheet(stated):
            recipe = lab_recipe(stated)
            stated = {name: stated[name] for name in stated if name not in RECIPE_FIELDS}
            stated["lab"] = recipe

        def group(kind: type[Group]) -> Group:
            names = [item.name for item in fields(kind) if item.name in stated]
            return kind(**{name: stated[name] for name in names})

        return cls(
            campaigns,
            measurement=group(MeasurementOptions),
            sampling=group(DesignOptions),
            model=group(ModelOptions),
            geography=group(MapOptions),
            crediting=group(CreditingOptions),
            breakdown=group(DomainOptions),
            about=group(ReportOptions),
        )

    def declared_values(self) -> Iterator[tuple[DeclaredOption, Any]]:
        """Every declared option, with its value in this request."""
        groups = [getattr(self, item.name) for item in fields(self) if item.name != "campaigns"]
        recipe = self.measurement.lab
        holders = [recipe, *groups] if recipe else groups
        for name, option in OPTIONS.items():
            values = [getattr(holder, name) for holder in holders if hasattr(holder, name)]
            yield option, next(iter(values), option.default)

    @property
    def project(self) -> list[CampaignTable]:
        return [campaign for campaign in self.campaigns if not campaign.is_control]

    @property
    def control_campaigns(self) -> list[CampaignTable]:
        """None, the first and the last, or one for each of the project's campaigns."""
        return [campaign for campaign in self.campaigns if campaign.is_control]

    @property
    def is_change(self) -> bool:
        return len(self.project) > 1

    @property
    def controls(self) -> bool:
        return bool(self.control_campaigns)

    @property
    def tables(self) -> dict[str, Source]:
        """Every table by its role, which is the name that flags and the report give it."""
        tables: dict[str, Source | None] = {}
        batches: list[Source] = []
        for campaign in self.campaigns:
            tables[campaign.role] = campaign.source
            batches += campaign.appended
        for number, batch in enumerate(batches, start=1):
            tables[f"append-{number}"] = batch
        for campaign in self.campaigns:
            tables[f"strata-{campaign.role}"] = campaign.strata
            tables[f"drawn-{campaign.role}"] = campaign.drawn
        tables["strata"] = self.sampling.strata
        tables["grid"] = self.model.grid
        tables["parts"] = self.breakdown.parts
        return {role: source for role, source in tables.items() if source}

    @property
    def main_files(self) -> Iterator[tuple[str, InputFile]]:
        """Every input with its role, but for side files such as a shapefile's .prj."""
        for role, source in self.tables.items():
            yield role, source.file
            for join in source.joins:
                yield "join", join.file
        for raster in self.geography.rasters:
            yield "raster", raster.file
        if self.geography.boundary:
            yield "boundary", self.geography.boundary

    @property
    def files(self) -> list[tuple[str, InputFile]]:
        """Every input with its role, side files too."""
        pairs = [(role, part) for role, file in self.main_files for part in file.parts]
        return list(dict.fromkeys(pairs))

    def __post_init__(self) -> None:
        self._check_campaigns()
        self._check_strata_tables()
        self._check_strata()
        self._check_covariates()
        self._check_domains()

    def _check_campaigns(self) -> None:
        campaigns = len(self.project)
        controls = len(self.control_campaigns)
        require_whole("The number of campaigns", campaigns, 1, limits.CAMPAIGNS)
        if controls == 1 or (controls and not self.is_change):
            raise InputError(
                "Control sites need an earlier and a later campaign, as the project does."
            )
        if controls not in (0, 2, campaigns):
            raise InputError(
                f"There are {campaigns} campaigns, but {controls} tables of control sites. Give "
                "one for each campaign.",
                remedy="control",
            )
        roles_in_order = visits(campaigns) + [f"control-{visit}" for visit in visits(controls)]
        if [campaign.role for campaign in self.campaigns] != roles_in_order:
            raise InputError("The campaigns must run from the earliest, with the project's first.")
        if self.sampling.pair_by and not self.is_change:
            raise InputError("Pairs need two campaigns.")
        if self.sampling.control_cluster and not controls:
            raise InputError("A column of control sites needs their samples.", remedy="control")

    def _check_strata(self) -> None:
        sampling = self.sampling
        rasters = self.geography.strata_rasters
        is_stratified = sampling.stratum or rasters
        if (sampling.merge or self.model.separate) and not is_stratified:
            raise InputError("Merging and separate slopes need strata.")
        if rasters > 1 or (rasters and sampling.stratum):
            raise InputError("Give the strata once: as one raster, or as a column or attribute.")

    def _check_strata_tables(self) -> None:
        sampling = self.sampling
        has_table = sampling.strata or any(campaign.strata for campaign in self.campaigns)
        if has_table and not sampling.stratum:
            raise InputError("Strata need the stratum column.", remedy="stratum")
        if sampling.pair_by and any(campaign.strata for campaign in self.project[1:]):
            raise InputError(
                "Revisited points keep the strata in which they were drawn, so a later campaign "
                "cannot have strata of its own.",
                remedy="strata",
            )

    def _check_covariates(self) -> None:
        model = self.model
        mapped = len(self.geography.rasters) - self.geography.strata_rasters
        count = len(model.covariates) + mapped
        require_whole("The number of covariates", count, 0, limits.COVARIATES)
        if model.same_units and count != 1:
            raise InputError("The difference estimator takes exactly one covariate.")
        if model.control_covariates and not self.controls:
            raise InputError("Means over control sites need their samples.")
        if self.sampling.two_phase and not model.covariates:
            raise InputError(
                "Two phases need a covariate: what was measured at every point.", remedy="covariate"
            )
        if model.grid and not model.covariates:
            raise InputError("A grid needs the covariates that are in it.", remedy="covariate")

    def _check_domains(self) -> None:
        if self.breakdown.by:
            return
        learner = self.model.learner
        if learner and LEARNERS[learner].needs_parts:
            raise InputError(
                "The mixed model needs the column that names each point's farm.", remedy="by"
            )
        if self.breakdown.parts:
            raise InputError(
                "A table of parts needs the column that names each point's part.", remedy="by"
            )
