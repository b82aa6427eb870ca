"""From a saved request back to the page's widgets.

A declared option needs nothing here. This file restores what has no plain widget: the roles of the
files, the campaigns, and the lists of covariates and merged strata.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mrvcore.analysis.request import CampaignTable, Covariate, RasterChoice, Request, roles
from mrvcore.analysis.request.roles import FileItem
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables.keys import key_columns
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table
from mrvcore.numerals import spelled
from mrvcore.ui.declared import COLUMN_KINDS, has_widget, widget_value
from mrvcore.ui.samples.candidates import campaign_label, controls_turn_too, year_of
from mrvcore.ui.samples.widget_names import (
    CONTROL_SITES,
    PROJECT_AREA,
    RASTER_USES,
    SHARE_COLUMN,
    mean_widget,
    shares_widget,
)

Widgets = dict[str, object]  # what each holds, by its name


def widget_values(request: Request) -> Widgets:
    """What the widgets must hold for the page to make this request again."""
    table = request.campaigns[0].source.table(_measured_columns(request))
    widgets: Widgets = {}
    _restore_declared(widgets, request, table)
    _restore_lab_sheet(widgets, request)
    _restore_lists(widgets, request, table)

    for _, file in request.main_files:
        for item in roles.items_in(file):
            widgets[f"role/{item.label}"] = "unused"
    _restore_campaigns(widgets, request)
    if request.breakdown.parts:
        _restore_table(widgets, request.breakdown.parts, "parts", ["area"])
    if request.model.grid:
        _restore_table(widgets, request.model.grid, "grid")
    for raster in request.geography.rasters:
        _restore_raster(widgets, raster)
    _restore_boundary(widgets, request)
    return widgets


def _measured_columns(request: Request) -> list[str]:
    """The columns by which the right sheet of a workbook is found."""
    if request.measurement.lab:
        return key_columns(request.measurement.lab.columns)
    return [request.measurement.target or ""]


def _text(value: object) -> str:
    return "" if value is None else spelled(value)


def _as_headed(table: Table, name: str) -> str:
    """A column's name as the table spells it. A name that it lacks is a boundary's attribute."""
    return table.column(name) if table.has(name) else name


# Options


def _restore_declared(widgets: Widgets, request: Request, table: Table) -> None:
    for option, value in request.declared_values():
        if option.kind in COLUMN_KINDS and value:
            widgets[option.flag] = _as_headed(table, value)
        elif has_widget(option):
            widgets[option.flag] = widget_value(option, value)
    if request.sampling.control_cluster:
        controls = request.control_campaigns[0].source.table(_measured_columns(request))
        widgets["control-cluster"] = _as_headed(controls, request.sampling.control_cluster)
    if table.position and not request.geography.x:  # a layer of points
        widgets["x"] = table.position.x
        widgets["y"] = table.position.y


def _restore_lab_sheet(widgets: Widgets, request: Request) -> None:
    recipe = request.measurement.lab
    widgets["lab"] = recipe is not None
    if recipe:
        widgets["layering"] = recipe.depth_layout
        widgets["lab-basis"] = "mass" if recipe.reference_mass else "depth"


def _restore_lists(widgets: Widgets, request: Request, table: Table) -> None:
    merges = request.sampling.merge
    widgets["merge/codes"] = "; ".join(",".join(group) for group in merges)
    for number, group in enumerate(merges):
        widgets[f"merge/{number}"] = list(group)

    model = request.model
    widgets["covariate"] = [table.column(covariate.column) for covariate in model.covariates]
    for covariate in model.covariates:
        _restore_mean(widgets, table, covariate, PROJECT_AREA)
    for covariate in model.control_covariates:
        _restore_mean(widgets, table, covariate, CONTROL_SITES)


def _restore_mean(widgets: Widgets, table: Table, covariate: Covariate, place: str) -> None:
    column = _as_headed(table, covariate.column)
    if not isinstance(covariate.mean, Mapping):
        widgets[mean_widget(column, place)] = _text(covariate.mean)
        return
    classes = list(table.labels(column).dropna().unique()) if table.has(column) else []
    widgets[f"codes/{column}"] = True
    widgets[shares_widget(column, place)] = {
        (_as_spelled(label, classes), SHARE_COLUMN): share
        for label, share in covariate.mean.items()
    }


def _as_spelled(label: str, spellings: Sequence[str]) -> str:
    """Labels match whatever their case and spacing, but a widget offers only the table's."""
    return next((spelling for spelling in spellings if key(spelling) == key(label)), label)


# Campaigns


def _restore_campaigns(widgets: Widgets, request: Request) -> None:
    columns = _measured_columns(request)
    labels = []
    groups_of_batches = 0
    for campaign in request.campaigns:
        label = _restore_samples(widgets, campaign.source, columns)
        labels.append(label)
        widgets[f"dates/{label}"] = _text(campaign.date)
        if campaign.appended:
            batches = [_restore_samples(widgets, batch, columns) for batch in campaign.appended]
            widgets[f"append/{groups_of_batches}"] = [label, *batches]
            groups_of_batches += 1
    for label, campaign in zip(labels, request.campaigns, strict=True):
        _restore_strata(widgets, label, campaign.strata or request.sampling.strata)
        _restore_drawn_points(widgets, label, campaign)

    project = labels[: len(request.project)]
    controls = labels[len(request.project) :]
    widgets["goal"] = "change" if request.is_change else "stock"
    widgets["campaign"] = project[0]
    widgets["campaigns"] = project
    widgets["control"] = controls

    is_dated = all(year_of(campaign.source, campaign.date) for campaign in request.project)
    project_is_turned = not is_dated and _is_against_names(project)
    turns_with_project = project_is_turned and controls_turn_too(project, controls)
    widgets["reverse"] = project_is_turned
    widgets["reverse-control"] = bool(controls) and (
        _is_against_names(controls) != turns_with_project
    )


def _is_against_names(labels: list[str]) -> bool:
    return labels != sorted(labels, key=roles.likely_order)


def _restore_samples(widgets: Widgets, source: Source, columns: list[str]) -> str:
    """Returns the label of the campaign or the batch."""
    all_rows = replace(source, reading=replace(source.reading, where=()))
    item = _restore_table(widgets, all_rows, "samples", columns)
    table = source.table(columns)
    where = []
    for column, value in source.reading.where:
        spelling = _as_spelled(value, roles.split_values(table, column))
        where.append((_as_headed(table, column), spelling))
    widgets[f"where/{item.label}"] = [column for column, _ in where]

    for join in source.joins:
        _, _, id_column = join.on.rpartition("=")
        joined = _restore_table(widgets, Source(join.file, join.reading), "join", [id_column])
        widgets[f"on/{joined.label}"] = join.on
    return campaign_label(item, where)


def _restore_strata(widgets: Widgets, label: str, strata: Source | None) -> None:
    widgets[f"strata/{label}"] = ""
    if strata:
        widgets[f"strata/{label}"] = _restore_table(widgets, strata, "strata", ["area"]).label


def _restore_drawn_points(widgets: Widgets, label: str, campaign: CampaignTable) -> None:
    widgets[f"drawn/{label}"] = ""
    if not campaign.drawn:
        return
    packs = [item for item in roles.items_in(campaign.drawn.file) if item.kind == "pack"]
    item = packs[0] if packs else _item_of(campaign.drawn, ())
    widgets[f"drawn/{label}"] = item.label
    if widgets[f"role/{item.label}"] == "unused":  # a joined table may be the drawn points too
        widgets[f"role/{item.label}"] = "drawn"
        _restore_reading(widgets, item, campaign.drawn)


# Files


def _restore_table(
    widgets: Widgets, source: Source, role: str, columns: Sequence[str] = ()
) -> FileItem:
    item = _item_of(source, columns)
    widgets[f"role/{item.label}"] = role
    _restore_reading(widgets, item, source)
    return item


def _item_of(source: Source, columns: Sequence[str]) -> FileItem:
    """The sheet or layer that the source reads, if it is asked for these columns."""
    sheet = source.reading.sheet
    if sheet is None:
        sheet = replace(source, joins=()).table(columns).sheet
    tables = [item for item in roles.items_in(source.file) if item.kind == "table"]
    return _named(tables, sheet)


def _named(items: Sequence[FileItem], part: str | None) -> FileItem:
    """The item with that name, or else the first: a file's only item goes by no name."""
    return next((item for item in items if key(item.part or "") == key(part or "")), items[0])


def _restore_reading(widgets: Widgets, item: FileItem, source: Source) -> None:
    reading = source.reading
    widgets[f"decimal/{item.label}"] = _text(reading.decimal)
    widgets[f"below-limit/{item.label}"] = _text(reading.below_limit)
    widgets[f"encoding/{item.label}"] = _text(reading.encoding)
    widgets[f"header-row/{item.label}"] = reading.header_row
    widgets[f"keep-rows/{item.label}"] = ", ".join(map(str, reading.keep_rows))
    widgets[f"analyte/{item.label}"] = _text(reading.analyte)
    widgets[f"result/{item.label}"] = _text(reading.result)


def _restore_raster(widgets: Widgets, raster: RasterChoice) -> None:
    from mrvcore.inputs.maps.raster_files.bands import band_titles, chosen_bands

    name = raster.file.name
    role_by_use = {use: role for role, use in RASTER_USES.items()}
    bands = chosen_bands(name, band_titles(raster.file), raster.bands)
    widgets[f"role/{name}"] = role_by_use[raster.use]
    widgets[f"band/{name}"] = [str(band) for band in bands]
    widgets[f"nodata/{name}"] = _text(raster.nodata)


def _restore_boundary(widgets: Widgets, request: Request) -> None:
    maps = request.geography
    widgets["layer"] = _text(maps.layer)
    if maps.boundary:
        polygons = [item for item in roles.items_in(maps.boundary) if item.kind == "polygons"]
        widgets[f"role/{_named(polygons, maps.layer).label}"] = "boundary"
