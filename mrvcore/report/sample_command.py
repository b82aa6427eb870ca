"""The `sample` command that repeats a draw."""

from dataclasses import replace

from mrvcore.analysis.request.declaring import OptionGroup, OptionKind
from mrvcore.fieldwork.asking.options import DesignFlags
from mrvcore.fieldwork.asking.request import USUAL_RULE, FieldRequest
from mrvcore.report.commands import as_path, command, raster_flags, reading_options
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES

PACK_NAME = "field-pack.zip"


def sample_command(request: FieldRequest) -> str:
    """It reads files of the same names, and writes a new pack."""
    from mrvcore.fieldwork.drawing.campaign import frame_in_force  # slow to import

    boundary = request.boundary
    words = ["sample", as_path(boundary.file.name)]
    for raster in (*request.maps.raster, request.maps.classes):
        if raster:
            words += raster_flags(raster)

    design = DesignFlags.of(request.design)
    if request.minimum_follows_standard:
        design = replace(design, minimum=None)
    flags: dict[str, object] = {"n": request.settings.n, "seed": request.settings.seed}
    for group in (design, request.settings, request.division, request.maps, request.coring):
        flags |= _chosen_flags(group)
    flags["rule"] = _rule_flag(request.standard)
    flags["boundary_crs"] = boundary.crs
    flags["frame"] = frame_in_force(boundary)

    if request.pilot:
        flags["pilot"] = request.pilot.source.file.name
        flags |= _chosen_flags(request.pilot)
        flags |= reading_options(request.pilot.source.reading)
    flags["where"] = _selections(request)
    if request.control:
        flags["control"] = request.control.file.name
        flags["control_crs"] = request.control.crs
        flags["control_layer"] = request.control.layer
        flags["control_frame"] = frame_in_force(request.control)
    flags["layer"] = boundary.layer
    flags["pack"] = f"new-{PACK_NAME}"
    return command(*words, **flags)


def _selections(request: FieldRequest) -> list[str]:
    """The values of --where. Each has its role, so that it reaches one file alone."""
    selections = [f"boundary:{name}={value}" for name, value in request.boundary.where]
    if request.pilot:
        selections += reading_options(request.pilot.source.reading, "samples").get("where", [])
    return selections


def _chosen_flags(group: OptionGroup) -> dict[str, object]:
    """The options that differ from their defaults, as `command` takes them."""
    flags: dict[str, object] = {}
    for option in group.declared():
        value = getattr(group, option.name)
        if value == option.default:
            continue
        if option.kind is OptionKind.SWITCH:
            flags[option.flag] = True
        else:
            flags[option.flag] = option.speller(value)
    return flags


def _rule_flag(standard: Rule) -> str | None:
    """None for the usual standard, and for a custom one, which has no limits on a draw."""
    for name, rule in RULES.items():
        if rule == standard and name != USUAL_RULE:
            return name
    return None
