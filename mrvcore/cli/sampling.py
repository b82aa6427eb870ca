"""`mrvcore sample`. Its plain flags are declared in `fieldwork.asking.options`.

The map libraries are slow to import, so they are imported only once there is something to draw.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from mrvcore.analysis.request.declaring import OptionGroup
from mrvcore.cli.declared import add_flags, flag_values
from mrvcore.cli.idle_sample_flags import refuse_idle_flags
from mrvcore.cli.output import print_table, print_warnings, require_distinct, save
from mrvcore.cli.reading import (
    InOrder,
    add_reading_options,
    addressed,
    file_opener,
    selection,
    source,
    split_role,
)
from mrvcore.cli.requests import raster_choices
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import (
    Coring,
    DesignFlags,
    DrawSettings,
    PilotChoice,
    StrataMaps,
    ZoneDivision,
)
from mrvcore.fieldwork.asking.request import USUAL_RULE, BoundaryChoice, FieldRequest
from mrvcore.report.points import POINT_FORMATS, point_rows
from mrvcore.standards.rules import RULES

if TYPE_CHECKING:
    from mrvcore.fieldwork.drawing.campaign import FieldCampaign

Group = TypeVar("Group", bound=OptionGroup)
_FRAMES = ("keep", "drop")
_RASTER_FLAGS = {
    "--classes": ("FILE", "A raster of classes."),
    "--raster": ("FILE", "A map; repeatable."),
    "--band": ("NAME|NUMBER|all", "Of the raster before it; repeatable."),
    "--nodata": ("NUMBER|none", "Of the raster before it."),
}


def define_sample(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("boundary", help="GeoJSON, zipped shapefile, GeoPackage or KML; or saved strata or a pack.")
    add("--n", required=True, type=int, help="The number of points, without spares and controls.")
    add(
        "--rule",
        choices=RULES,
        help=f"The standard whose limits apply. It is {USUAL_RULE} unless given.",
    )
    _add_group(parser, DesignFlags)
    _add_group(parser, DrawSettings)

    add = _add_group(parser, ZoneDivision).add_argument
    add("--boundary-crs", metavar="CRS", help="For a boundary that states none, or a wrong one.")
    add("--frame", choices=_FRAMES, help="For a polygon that is drawn around all the others.")

    add = _add_group(parser, StrataMaps).add_argument
    for flag, (metavar, purpose) in _RASTER_FLAGS.items():
        add(flag, action=InOrder, dest="mapping", metavar=metavar, help=purpose)

    add = _add_group(parser, PilotChoice).add_argument
    add("--pilot", metavar="FILE", help="The samples whose spread Neyman allocation takes.")

    add = parser.add_argument_group("control sites").add_argument
    add("--control", metavar="BOUNDARY")
    add("--control-crs", metavar="CRS")
    add("--control-layer", metavar="NAME")
    add("--control-frame", choices=_FRAMES)
    add("--control-output", metavar="FILE", help="For their points, unless they go into a pack.")

    add = _add_group(parser, Coring).add_argument
    add("--format", choices=POINT_FORMATS, help="Of the points. It is csv unless given.")
    add("--save-strata", metavar="FILE.zip", help="For the next campaign and for a verifier.")
    add("--pack", metavar="FILE.zip", help="The field pack, in place of the printed points.")
    add_reading_options(parser)
    parser.set_defaults(run=_sample)


def _add_group(
    parser: argparse.ArgumentParser, group: type[OptionGroup]
) -> argparse._ArgumentGroup:
    flags = parser.add_argument_group(group.TITLE)
    add_flags(flags, group.declared())
    return flags


def _read_group(group: type[Group], arguments: argparse.Namespace, **undeclared: object) -> Group:
    make: Callable[..., Group] = group
    return make(**flag_values(arguments, group.declared()), **undeclared)


def _request(arguments: argparse.Namespace) -> FieldRequest:
    division = _read_group(ZoneDivision, arguments)
    maps = _maps(arguments)
    design_flags = _read_group(DesignFlags, arguments)
    boundary = _boundary(arguments)
    pilot = None
    if arguments.pilot:
        pilot = _pilot(arguments, boundary)
    return FieldRequest(
        design=design_flags.design(has_known_strata=bool(division.stratum or maps.classes)),
        boundary=boundary,
        settings=_read_group(DrawSettings, arguments, n=arguments.n),
        division=division,
        maps=maps,
        pilot=pilot,
        control=_control(arguments),
        coring=_read_group(Coring, arguments),
        standard=RULES[arguments.rule or USUAL_RULE],
        minimum_follows_standard=design_flags.minimum is None,
    )


def _boundary(arguments: argparse.Namespace) -> BoundaryChoice:
    file = file_opener(arguments)(arguments.boundary)
    layers = addressed(arguments.layer, "layer", "boundary")
    last_layer = next(reversed(layers), None)
    choice = BoundaryChoice(file, arguments.boundary_crs, last_layer, arguments.frame)
    return replace(choice, where=_boundary_selections(arguments, choice))


def _boundary_selections(
    arguments: argparse.Namespace, boundary: BoundaryChoice
) -> tuple[tuple[str, str], ...]:
    """A --where with no role is for the boundary, unless it lacks what a pilot may have."""
    selections = []
    for text in arguments.where:
        role, condition = split_role(text)
        if role not in (None, "boundary"):
            continue
        attribute, value = selection(condition)
        may_be_for_pilot = role is None and arguments.pilot
        if not may_be_for_pilot or _has_attribute(boundary, attribute):
            selections.append((attribute, value))
    return tuple(selections)


def _has_attribute(boundary: BoundaryChoice, attribute: str) -> bool:
    from mrvcore.fieldwork.dividing.saved import read_saved
    from mrvcore.fieldwork.drawing.campaign import boundary_of

    if read_saved(boundary.file):
        return False
    return boundary_of(boundary).attribute(attribute) is not None


def _pilot(arguments: argparse.Namespace, boundary: BoundaryChoice) -> PilotChoice:
    """The pilot needs no column for a --where that the boundary has taken."""
    samples = source(arguments.pilot, arguments)
    where = samples.reading.where
    if boundary.where and where:
        whole = replace(samples, reading=replace(samples.reading, where=())).table()
        where = tuple(pair for pair in where if whole.has(pair[0]) or pair not in boundary.where)
    samples = replace(samples, reading=replace(samples.reading, where=where))
    return _read_group(PilotChoice, arguments, source=samples)


def _control(arguments: argparse.Namespace) -> BoundaryChoice | None:
    if not arguments.control:
        return None
    return BoundaryChoice(
        file_opener(arguments)(arguments.control),
        crs=arguments.control_crs,
        layer=arguments.control_layer,
        frame=arguments.control_frame,
    )


def _maps(arguments: argparse.Namespace) -> StrataMaps:
    rasters = raster_choices(arguments)
    maps = tuple(raster for raster in rasters if raster.use != "classes")
    classes = [raster for raster in rasters if raster.use == "classes"]
    if len(classes) > 1:
        raise InputError("Strata come from one raster of classes.")
    return _read_group(StrataMaps, arguments, raster=maps, classes=next(iter(classes), None))


def _sample(arguments: argparse.Namespace) -> None:
    from mrvcore.fieldwork.dividing.saved import read_saved
    from mrvcore.fieldwork.drawing.campaign import draw

    request = _request(arguments)
    refuse_idle_flags(arguments, request, has_saved_strata=bool(read_saved(request.boundary.file)))
    _check_outputs(arguments, request)
    campaign = draw(request)

    write = POINT_FORMATS[arguments.format or "csv"]
    if arguments.control_output and campaign.control:
        save(arguments.control_output, write(point_rows(campaign.control, always_strata=True)))
    if arguments.save_strata:
        from mrvcore.report.field_pack import strata_archive

        save(arguments.save_strata, strata_archive(campaign))
    if arguments.pack:
        _save_pack(arguments.pack, campaign)
    else:
        print(write(point_rows(campaign.project)), end="")
    _print_warnings(campaign, has_pack=bool(arguments.pack))


def _check_outputs(arguments: argparse.Namespace, request: FieldRequest) -> None:
    outputs = [arguments.pack, arguments.save_strata, arguments.control_output]
    require_distinct(outputs, [file.name for file in request.files])
    if request.control and not (arguments.pack or arguments.control_output):
        raise InputError("Control points go in a file of their own.", remedy="control-output")
    if arguments.control_output and not request.control:
        raise InputError("Control points need the control sites' boundary.", remedy="control")


def _save_pack(path: str, campaign: FieldCampaign) -> None:
    from mrvcore.explain.fieldwork.summaries import sample_summary
    from mrvcore.report.field_pack import field_pack, strata_rows

    save(path, field_pack(campaign))
    print_table(strata_rows(campaign.project))
    print(*map(sample_summary, campaign.samples), f"The pack is {path}.")


def _print_warnings(campaign: FieldCampaign, *, has_pack: bool) -> None:
    from mrvcore.explain.fieldwork.standard import control_site_notes, shallow_core_warnings
    from mrvcore.explain.fieldwork.summaries import edge_notes
    from mrvcore.explain.fieldwork.warnings import campaign_warnings

    print_warnings(edge_notes(campaign.project.strata.land))
    print_warnings(campaign_warnings(campaign))
    if has_pack:  # only a pack says how deep the cores go
        print_warnings(shallow_core_warnings(campaign.request))
    print_warnings(control_site_notes(campaign.request))
