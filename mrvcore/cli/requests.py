"""The flags of `estimate` and `change`, and the request that they make."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from mrvcore.analysis.request import (
    OPTION_GROUPS,
    OPTIONS,
    CampaignTable,
    MapOptions,
    RasterChoice,
    Request,
)
from mrvcore.analysis.request.lab_sheet import describes_lab_sheet
from mrvcore.analysis.request.rasters import RASTER_FLAGS, parse_nodata
from mrvcore.cli.campaigns import add_campaign_flags, campaign_tables, shared_strata
from mrvcore.cli.declared import add_flags, flag_values
from mrvcore.cli.reading import InOrder, add_reading_options, addressed, file_opener
from mrvcore.errors import InputError
from mrvcore.numerals import flag_number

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
    add_reading_options(parser)


def request_of(arguments: argparse.Namespace) -> Request:
    if arguments.seed is not None and not arguments.learner:
        raise InputError("The seed fixes a learned model, and none is chosen.", remedy="model")
    campaigns = campaign_tables(arguments)
    values = flag_values(arguments, OPTIONS.values())
    if not (arguments.target or describes_lab_sheet(values)):
        raise InputError("Give --target, or the columns of a lab sheet.")
    return Request.of(
        campaigns,
        strata=shared_strata(arguments),
        rasters=raster_choices(arguments),
        layer=_boundary_layer(arguments, campaigns),
        **values,
    )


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
