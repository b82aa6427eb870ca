"""The one call that turns a request into checked samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from mrvcore.analysis.preparation import drawn, pairing, repeats
from mrvcore.analysis.preparation.assumed_unit import check_assumed_stock
from mrvcore.analysis.preparation.assumptions.depth import check_same_depth
from mrvcore.analysis.preparation.assumptions.label_checks import check_labels
from mrvcore.analysis.preparation.assumptions.value_checks import check_values, remarks
from mrvcore.analysis.preparation.batches import AppendedTable
from mrvcore.analysis.preparation.building import SampleBuilder
from mrvcore.analysis.preparation.clusters import shared_cluster_warnings
from mrvcore.analysis.preparation.column_roles import ColumnRoles, column_roles
from mrvcore.analysis.preparation.land_changes import AREA_TOLERANCE, SampledLand, settle_land
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.selection import settle_selection
from mrvcore.analysis.preparation.setting import Setting, read_setting, strata_of_campaigns
from mrvcore.analysis.preparation.starting_carbon import compare_starting_carbon
from mrvcore.analysis.preparation.strata import (
    LandDivision,
    coarser_strata,
    is_undivided,
    listed_division,
)
from mrvcore.analysis.preparation.visits import (
    CampaignSheet,
    Visit,
    Visits,
    read_sheet,
    read_visits,
    with_measured_columns,
)
from mrvcore.analysis.request import CampaignTable, Covariate, Request
from mrvcore.analysis.request.declaring import OptionKind
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import key
from mrvcore.standards.rules import RULES
from mrvcore.standards.survey import StartingCarbon


@dataclass(frozen=True, eq=False)
class PreparedCampaigns:
    """Every campaign as a checked sample, from the earliest to the latest.

    Where points are revisited, every sample has the rows and the design of the first visit.
    """

    read: Visits
    setting: Setting
    project: list[CheckedSample]
    controls: list[CheckedSample]
    areas: dict[str, float]  # ha, by where each comes from; the first one holds
    coordinates: repeats.CoordinateColumns
    columns: list[ColumnRoles]  # of each campaign, with those of the control sites
    warnings: list[str]  # apart from each sample's own

    @property
    def area(self) -> float | None:
        return next(iter(self.areas.values()), None)

    def changes(self, earlier: CheckedSample, later: CheckedSample) -> CheckedSample:
        """The differences between any two visits of one site, at the points that both measured."""
        return pairing.differences(earlier, later, self.coordinates)

    def among(self, pairs: CheckedSample, sample: CheckedSample) -> CheckedSample:
        """One visit's values, at only those points that were paired."""
        return sample.at_rows(pairs.values.index)

    @property
    def unused_columns(self) -> list[str]:
        """The columns of the samples that had no part in the estimate."""
        return list(dict.fromkeys(name for columns in self.columns for name in columns.unused))

    @property
    def column_remarks(self) -> list[str]:
        """What the unused columns of a single campaign show, short of a warning."""
        if len(self.columns) > 1:
            return []
        (sample,) = self.project
        return remarks(self.columns[0], sample, [*self.warnings, *sample.warnings])

    @cached_property
    def starting_carbon(self) -> StartingCarbon | None:
        if not self.controls:
            return None
        return compare_starting_carbon(self.project[0], self.controls[0], self.read.scale)


def prepare(request: Request) -> PreparedCampaigns:
    """Read, place and check every campaign. Each step gets only its own part of the request."""
    sheets = [_read_campaign(request, campaign) for campaign in request.campaigns]
    try:
        return _prepare_sheets(request, sheets)
    except InputError as error:
        raise _with_row_numbering(error, sheets) from None


def _prepare_sheets(request: Request, sheets: Sequence[CampaignSheet]) -> PreparedCampaigns:
    design = request.sampling
    model = request.model
    measurement = request.measurement
    domains = request.breakdown

    read = read_visits(sheets, measurement)
    setting = read_setting(read.project[0], design, model, request.geography, domains)
    areas = _stated_areas(design.area, setting)
    named_columns = _named_columns(request)
    columns = [column_roles(visit, named_columns, request.geography) for visit in read.visits]
    warnings = list(read.warnings)
    warnings += _assumption_warnings(columns, read, _area_in_question(areas, setting))

    builder = SampleBuilder(
        design=design,
        setting=setting,
        id_column=measurement.lab.id if measurement.lab else measurement.id,
        coordinates=request.geography,
        average_replicates=measurement.average_replicates and not measurement.lab,
    )
    project = _project_samples(builder, read.project, model.covariates, domains.by)
    controls = _control_samples(builder, read.controls, project, model.control_covariates)

    if request.geography.crs and project[0].located is None:
        warnings.append("The points' coordinate system was not used: no point is put on a map.")
    warnings += _land_warnings([*project, *controls], setting)
    project, domain_area, notes = settle_selection(project, setting, has_controls=bool(controls))
    warnings += notes
    if setting.strata and project[0].strata is None:  # the rows are a domain within the strata
        setting = replace(setting, strata=None)
        areas = _stated_areas(design.area, setting)
        if domain_area:
            areas["of the selected rows" if areas else "given"] = domain_area
    warnings += _attrition_warnings(project, controls)
    if design.pair_by:
        project = _on_first_design(project)
        controls = _on_first_design(controls)
    else:
        warnings += _pairing_warnings(read, request.geography)
        warnings += shared_cluster_warnings([sample.clusters for sample in project], "field")
        warnings += shared_cluster_warnings([sample.clusters for sample in controls], "site")
        project, controls = _with_merges_that_apply(project, controls)

    for site in (project, controls):
        warnings += _value_warnings(site, columns, warnings, is_paired=bool(design.pair_by))
    warnings += _area_warnings(areas)
    whole = SampledLand(project, controls, setting, _area_in_question(areas, setting))
    rule = RULES[request.crediting.rule]
    land, land_warnings = settle_land(whole, design.area_holds, rule)
    if land.area and land.area != whole.area:
        areas = {"that remains": land.area}
    return PreparedCampaigns(
        read=read,
        setting=land.setting,
        project=land.project,
        controls=land.controls,
        areas=areas,
        coordinates=request.geography,
        columns=columns,
        warnings=list(dict.fromkeys([*warnings, *land_warnings])),
    )


def _read_campaign(request: Request, campaign: CampaignTable) -> CampaignSheet:
    """The more columns are named, the surer the reader finds the sheet and its header."""
    design = request.sampling
    label_columns = [design.stratum, request.breakdown.by, request.measurement.id, design.pair_by]
    label_columns += [design.cluster, design.cluster_area, design.control_cluster]
    sought = [request.measurement.target, design.pair_by]
    is_revisit = design.pair_by and campaign != request.campaigns[0]
    if request.measurement.lab:
        sought = list(request.measurement.lab.columns)
    elif not (campaign.is_control or is_revisit):
        sought += [covariate.column for covariate in request.model.covariates]
        sought += [request.geography.x, request.geography.y, design.weight, design.probability]
    sheet = read_sheet(campaign, list(filter(None, sought)), list(filter(None, label_columns)))
    return with_measured_columns(sheet, _measured_columns(request))


def _measured_columns(request: Request) -> list[str]:
    """Covariates and labels are not among them, since a coordinate may well serve as one."""
    lab = request.measurement.lab
    names = [request.measurement.target, request.sampling.weight, request.sampling.probability]
    if lab:
        names += [column for column in lab.columns if column != lab.id]
    return list(filter(None, names))


def _named_columns(request: Request) -> dict[str, str]:
    """Each column that the request names, with the flag that names it."""
    named = {}
    for covariate in (*request.model.covariates, *request.model.control_covariates):
        named[covariate.column] = "covariate"
    for option, column in request.declared_values():
        if column and option.kind in (OptionKind.COLUMN, OptionKind.NUMERIC_COLUMN):
            named.setdefault(column, option.flag)
    return named


def _assumption_warnings(
    columns: Sequence[ColumnRoles], read: Visits, area: float | None
) -> Iterator[str]:
    for campaign_columns in columns:
        yield from check_labels(campaign_columns, area)
    if read.scale.is_assumed and not read.measurement.lab:
        yield from check_assumed_stock(columns, read.depth)
    if not (read.measurement.lab or read.by_mass):
        yield from check_same_depth(columns, read.depth)


def _value_warnings(
    site: Sequence[CheckedSample],
    columns: Sequence[ColumnRoles],
    warnings: Sequence[str],
    *,
    is_paired: bool,
) -> list[str]:
    """Revisited points have the design of their first visit, so only that is checked."""
    roles_of_visit = {roles.visit: roles for roles in columns}
    value_warnings: list[str] = []
    for sample in site[:1] if is_paired else site:
        estimated = sample.values
        if is_paired:
            estimated = (site[-1].values - sample.values).dropna()
        said = [*warnings, *sample.warnings]
        value_warnings += check_values(roles_of_visit[sample.visit], sample, estimated, said)
    return value_warnings


def _with_row_numbering(error: InputError, sheets: Sequence[CampaignSheet]) -> InputError:
    """A refusal that names rows of appended batches also says how those are numbered."""
    message = str(error)
    for sheet in sheets:
        table = sheet.table
        names_its_rows = table.name in message and "row" in message.lower()
        if isinstance(table, AppendedTable) and names_its_rows and table.numbering not in message:
            return InputError(f"{message} {table.numbering}", remedy=error.remedy)
    return error


def _project_samples(
    builder: SampleBuilder,
    visits: Sequence[Visit],
    covariates: Sequence[Covariate],
    domain_column: str | None,
) -> list[CheckedSample]:
    all_strata = strata_of_campaigns(visits, builder.design, builder.setting)
    samples: list[CheckedSample] = []
    for visit, strata in zip(visits, all_strata, strict=True):
        if samples and builder.design.pair_by:
            samples.append(builder.revisit_sample(visit))
        else:
            samples.append(builder.project_sample(visit, strata, covariates, domain_column))
    return samples


def _control_samples(
    builder: SampleBuilder,
    visits: Sequence[Visit],
    project: Sequence[CheckedSample],
    covariates: Sequence[Covariate],
) -> list[CheckedSample]:
    samples: list[CheckedSample] = []
    for visit in visits:
        if samples and builder.design.pair_by:
            samples.append(builder.revisit_sample(visit))
        else:
            strata = _control_strata(visit, project, builder.design.stratum)
            samples.append(builder.control_sample(visit, strata, covariates))
    return samples


def _same_campaign(visit: Visit, project: Sequence[CheckedSample]) -> CheckedSample:
    """The project's sample of the campaign in which the control sites had this visit."""
    by_campaign = {sample.visit.campaign.visit: sample for sample in project}
    return by_campaign[visit.campaign.visit]


def _control_strata(
    visit: Visit, project: Sequence[CheckedSample], column: str | None
) -> LandDivision | None:
    """Control points are weighted by the project's strata of the same campaign.

    Where the project was stratified afresh and the controls kept the old labels, they keep the
    old strata too.
    """
    if visit.campaign.strata and column:
        return listed_division(visit.campaign.strata, column, visit.sheet, None)
    strata = _same_campaign(visit, project).strata
    if not (strata and column) or is_undivided(visit.table, column, strata):
        return strata
    labels = {key(label) for label in visit.table.labels(column).dropna().unique()}
    if labels & _label_keys(strata):
        return strata
    if labels & _label_keys(project[0].strata):
        return project[0].strata
    return coarser_strata(visit.table, column, strata) or project[0].strata


def _label_keys(strata: LandDivision | None) -> set[str]:
    return {key(label) for label in strata.areas} if strata else set()


def _with_merges_that_apply(
    project: list[CheckedSample], controls: list[CheckedSample]
) -> tuple[list[CheckedSample], list[CheckedSample]]:
    """A sample passes over strata to merge that only another campaign has."""
    all_labels = set().union(*(_label_keys(sample.strata) for sample in project))

    def with_its_merges(sample: CheckedSample) -> CheckedSample:
        others_labels = all_labels - _label_keys(sample.strata)
        merge = [group for group in sample.merge if others_labels.isdisjoint(map(key, group))]
        return replace(sample, merge=tuple(merge))

    return list(map(with_its_merges, project)), list(map(with_its_merges, controls))


def _on_first_design(site: Sequence[CheckedSample]) -> list[CheckedSample]:
    revisits = [pairing.on_first_design(site[0], later) for later in site[1:]]
    for earlier, later in pairwise(revisits):
        pairing.require_shared_points(earlier, later)
    return [*site[:1], *revisits]


def _land_warnings(samples: Sequence[CheckedSample], setting: Setting) -> Iterator[str]:
    for sample in samples:
        if sample.strata:
            yield from sample.strata.warnings
    if setting.maps:
        yield from setting.maps.warnings


def _attrition_warnings(
    project: Sequence[CheckedSample], controls: Sequence[CheckedSample]
) -> Iterator[str]:
    for sample in (*project, *controls):
        source = sample.visit.campaign.drawn
        if source is None and sample.is_control:
            project_source = _same_campaign(sample.visit, project).visit.campaign.drawn
            if project_source and drawn.has_control_points(project_source):
                source = project_source
        if source:
            points = drawn.read_drawn(source, is_control=sample.is_control)
            yield from drawn.attrition_warnings(points, sample)


def _pairing_warnings(read: Visits, coordinates: repeats.CoordinateColumns) -> Iterator[str]:
    for site in (read.project, read.controls):
        if len(site) > 1:
            first = site[0]
            last = site[-1]
            values = (first.values.dropna(), last.values.dropna())
            for warning in repeats.pairing_warnings(first.table, last.table, values, coordinates):
                yield _of_control_sites(warning) if first.campaign.is_control else warning


def _of_control_sites(warning: str) -> str:
    text = f"On the control sites, {warning}"
    if isinstance(warning, Doubt):
        return Doubt(text, warning.remedy)
    return text


def _stated_areas(typed_area: float | None, setting: Setting) -> dict[str, float]:
    areas = {}
    if typed_area:
        areas["given"] = float(typed_area)
    if setting.strata and setting.strata.hectares:
        areas["of the strata"] = float(setting.strata.hectares)
    if setting.maps and setting.maps.area:
        areas["of the maps"] = float(setting.maps.area)
    return areas


def _area_in_question(areas: dict[str, float], setting: Setting) -> float | None:
    """The area that totals would use: the first that is stated, or else that of the domains."""
    if areas:
        return next(iter(areas.values()))
    return setting.parts.hectares if setting.parts else None


def _area_warnings(areas: dict[str, float]) -> Iterator[str]:
    if areas and max(areas.values()) > (1 + AREA_TOLERANCE) * min(areas.values()):
        stated = "; ".join(f"{origin}, {area:,.1f} ha" for origin, area in areas.items())
        yield (
            f"The areas disagree: {stated}. Totals use the first. Areas and means should "
            "describe the same land."
        )
