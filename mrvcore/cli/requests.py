"""The flags of `estimate` and `change`, and the request that they make."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mrvcore.analysis.request import (
    OPTION_GROUPS,
    OPTIONS,
    CampaignTable,
    MapOptions,
    RasterChoice,
    Request,
)
from mrvcore.analysis.request.idle_map_options import idle_map_options
from mrvcore.analysis.request.lab_sheet import (
    ONLY_WITH_TARGET,
    LabSheetOptions,
    describes_lab_sheet,
)
from mrvcore.analysis.request.rasters import RASTER_FLAGS, parse_nodata
from mrvcore.cli.campaigns import add_campaign_flags, campaign_tables, shared_strata
from mrvcore.cli.declared import add_flags, flag_values
from mrvcore.cli.reading import InOrder, add_reading_options, addressed, file_opener, require_roles
from mrvcore.errors import InputError
from mrvcore.inputs.soil import columns as lab_columns
from mrvcore.numerals import flag_number

_LAB_SHEET_OPTIONS = [option.name for option in LabSheetOptions.declared()]
_RASTER_USES = {f"--{flag}": use for use, flag in RASTER_FLAGS.items()}
_RASTER_HELPS = {
    "--raster": ("FILE", "A covariate: GeoTIFF, ASCII grid, Erdas or classic NetCDF."),
    "--classes": ("FILE", "A raster of classes, as a covariate."),
    "--strata-raster": ("FILE", "A raster of classes, as the strata."),
    "--band": ("NAME|NUMBER|all", "A band of the raster before it; repeatable."),
    "--nodata": ("NUMBER|none", "The no-data value of the raster before it."),
}


def add_request_flags(parser: argparse.ArgumentParser, *, is_change: bool) -> None:
    add_campaign_flags(parser, is_change=is_change)
    for options in OPTION_GROUPS:
        group = parser.add_argument_group(options.TITLE)
        if options is MapOptions:
            for flag, (metavar, help) in _RASTER_HELPS.items():
                group.add_argument(flag, action=InOrder, dest="mapping", metavar=metavar, help=help)
        add_flags(
            group, [option for option in options.declared() if is_change or not option.change_only]
        )
    if not is_change:  # release 0.1 took it, so its refusal says why
        parser.add_argument("--increments", help=argparse.SUPPRESS)
    add_reading_options(parser)


def request_of(arguments: argparse.Namespace) -> Request:
    if arguments.seed is not None and not arguments.learner:
        raise InputError("The seed fixes a learned model, and none is chosen.", remedy="model")
    campaigns = campaign_tables(arguments)
    values = flag_values(arguments, OPTIONS.values())
    is_lab_sheet = not arguments.target and ("depth" in values or describes_lab_sheet(values))
    if is_lab_sheet and not lab_columns.names_all_needed(values):
        values |= lab_columns.unnamed_columns(campaigns[0].source.table(), values)
    if not (arguments.target or describes_lab_sheet(values)):
        raise InputError("Give --target, or for a lab sheet of layers --depth and its columns.")
    _require_prerequisites(values, raster_choices(arguments), campaigns)
    request = Request.of(
        campaigns,
        strata=shared_strata(arguments),
        rasters=raster_choices(arguments),
        layer=_boundary_layer(arguments, campaigns),
        **values,
    )
    for name, condition in idle_map_options(request.geography).items():
        raise InputError(f"--{OPTIONS[name].flag} has no effect {condition}.")
    has_boundary = request.geography.boundary is not None
    require_roles(arguments, request.tables, has_boundary=has_boundary)
    return request


def _require_prerequisites(
    values: Mapping[str, object],
    rasters: Sequence[RasterChoice],
    campaigns: Sequence[CampaignTable],
) -> None:
    """Refuse a flag that could have no effect, since what it is about was not given."""
    stated = {**values, "rasters": rasters}
    is_lab_sheet = describes_lab_sheet(values)
    for name in values:
        option = OPTIONS[name]
        if option.change_only and len(campaigns) == 1:
            raise InputError(f"--{option.flag} has no effect on one campaign: leave it out.")
        if is_lab_sheet and name in ONLY_WITH_TARGET:
            raise InputError(f"--{option.flag} is for ready-made stocks, not for a lab sheet.")
        if not is_lab_sheet and name in _LAB_SHEET_OPTIONS:
            raise InputError(f"--{option.flag} is for a lab sheet, and not for --target.")
        needed = option.shown_with
        if needed and needed != "target" and not stated.get(needed):
            flag = OPTIONS[needed].flag if needed in OPTIONS else "raster"
            raise InputError(f"--{option.flag} has no effect without --{flag}.")
    if "control_sites" in values and not any(campaign.is_control for campaign in campaigns):
        raise InputError("--control-sites has no effect without --control.")


def raster_choices(arguments: argparse.Namespace) -> tuple[RasterChoice, ...]:
    """The rasters, each with the bands and the no-data value that follow it."""
    rasters: list[RasterChoice] = []
    for flag, text in arguments.mapping or ():
        if flag in _RASTER_USES:
            file = file_opener(arguments)(text)
            rasters.append(RasterChoice(file, use=_RASTER_USES[flag]))
        elif not rasters:
            raise InputError(f"Put {flag} after the raster that it belongs to.")
        elif flag == "--band":
            rasters[-1] = replace(rasters[-1], bands=(*rasters[-1].bands, text))
        else:
            rasters[-1] = replace(rasters[-1], nodata=parse_nodata(text, flag_number))
    return tuple(rasters)


def _boundary_layer(
    arguments: argparse.Namespace, campaigns: Sequence[CampaignTable]
) -> str | None:
    """A layer named with no role is the boundary's, unless a table of samples took it."""
    taken = {campaign.source.reading.sheet for campaign in campaigns}
    names = []
    for name in addressed(arguments.layer, "layer", "boundary"):
        if name not in taken or f"boundary:{name}" in arguments.layer:
            names.append(name)
    if not names:
        return None
    if not arguments.boundary:
        raise InputError(f"No input has a layer {names[0]!r}. For a workbook, use --sheet.")
    return names[-1]
