"""A flag of `mrvcore sample` takes effect or is refused. This says what each one depends on."""

import argparse
from dataclasses import dataclass

from mrvcore.analysis.request.idle_map_options import NO_FRAME
from mrvcore.cli.reading import READING_FLAGS, split_role
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.request import FieldRequest

_FOR_READING = [flag.removeprefix("--") for flag in READING_FLAGS]
_FOR_BOUNDARY = ("where", "layer")
_FOR_TABLES = [flag for flag in _FOR_READING if flag not in _FOR_BOUNDARY]
_FOR_PILOT = ("target", "x", "y", "crs", "join", "on", "join-sheet", *_FOR_TABLES)


@dataclass(frozen=True)
class FlagPrerequisite:
    flags: tuple[str, ...]
    is_met: bool
    description: str  # completes "It has no effect ..."


def refuse_idle_flags(
    arguments: argparse.Namespace, request: FieldRequest, *, has_saved_strata: bool
) -> None:
    prerequisites = [
        *_of_strata(request, has_saved_strata),
        *_of_allocation(request, has_saved_strata),
        *_of_output(arguments, request),
        *_of_frames(request),
        _of_standard(arguments, request, has_saved_strata),
    ]
    for prerequisite in prerequisites:
        for flag in prerequisite.flags:
            if not prerequisite.is_met and _was_typed(arguments, flag):
                raise InputError(f"--{flag} has no effect {prerequisite.description}.")
    for flag in _FOR_READING:
        for text in getattr(arguments, flag.replace("-", "_")):
            role, _ = split_role(text)
            if role and not _is_read(role, flag, arguments):
                raise InputError(f"--{flag} has no effect on {role}: no such table is read.")


def _is_read(role: str, flag: str, arguments: argparse.Namespace) -> bool:
    if role == "boundary":
        return flag in _FOR_BOUNDARY
    if role.startswith("join"):
        return bool(arguments.joining)
    return role == "samples" and bool(arguments.pilot)


def _was_typed(arguments: argparse.Namespace, flag: str) -> bool:
    in_order = [*(arguments.mapping or ()), *(arguments.joining or ())]
    if any(name == f"--{flag}" for name, _ in in_order):
        return True
    return bool(getattr(arguments, flag.replace("-", "_"), None))


def _of_strata(request: FieldRequest, has_saved_strata: bool) -> list[FlagPrerequisite]:
    design = request.design
    maps = request.maps
    reads_layers = bool(request.pilot) or not has_saved_strata
    has_classes = design.cuts_map or bool(maps.classes)
    return [
        FlagPrerequisite(("boundary-crs", "frame"), not has_saved_strata, "on saved strata"),
        FlagPrerequisite(("layer",), reads_layers, "on saved strata"),
        FlagPrerequisite(("edge-of",), request.division.edge > 0, "without --edge"),
        FlagPrerequisite(("cut",), design.cuts_map, "without --map-strata"),
        FlagPrerequisite(
            ("smallest",), has_classes and not has_saved_strata, "unless a raster gives new strata"
        ),
        FlagPrerequisite(("raster-crs",), bool(maps.for_strata), "without --raster or --classes"),
        FlagPrerequisite(("draw",), not design.draws_fields, "with --points-per-field"),
    ]


def _of_allocation(request: FieldRequest, has_saved_strata: bool) -> list[FlagPrerequisite]:
    is_neyman = request.design.allocation == "neyman"
    map_gives_spreads = is_neyman and not request.pilot
    map_divides_sites = has_saved_strata and bool(request.control)
    map_is_used = request.design.cuts_map or map_gives_spreads or map_divides_sites
    return [
        FlagPrerequisite(("pilot",), is_neyman, "without --allocation neyman"),
        FlagPrerequisite(_FOR_PILOT, bool(request.pilot), "without --pilot"),
        FlagPrerequisite(
            ("raster",), map_is_used, "without --map-strata, or --allocation neyman and no pilot"
        ),
        FlagPrerequisite(
            ("r2",),
            map_gives_spreads and bool(request.maps.raster),
            "unless --allocation neyman takes the spread from --raster",
        ),
    ]


def _of_output(arguments: argparse.Namespace, request: FieldRequest) -> list[FlagPrerequisite]:
    writes_points = not arguments.pack or bool(arguments.control_output)
    of_control = ("control-crs", "control-layer", "control-frame", "control-n")
    return [
        FlagPrerequisite(of_control, bool(request.control), "without --control"),
        FlagPrerequisite(("cores", "depths"), bool(arguments.pack), "without --pack"),
        FlagPrerequisite(("format",), writes_points, "on a pack, which holds every format"),
    ]


def _of_frames(request: FieldRequest) -> list[FlagPrerequisite]:
    from mrvcore.fieldwork.drawing.campaign import frame_in_force  # slow to import

    return [
        FlagPrerequisite(("frame",), bool(frame_in_force(request.boundary)), NO_FRAME),
        FlagPrerequisite(("control-frame",), bool(frame_in_force(request.control)), NO_FRAME),
    ]


def _of_standard(
    arguments: argparse.Namespace, request: FieldRequest, has_saved_strata: bool
) -> FlagPrerequisite:
    """A standard limits the points in a stratum, the control sites, and the depth in a pack."""
    has_strata = request.design.is_stratified or has_saved_strata
    sets_minimum = has_strata and request.minimum_follows_standard
    return FlagPrerequisite(
        ("rule",),
        bool(sets_minimum or request.control or arguments.pack),
        "without --pack, --control, or strata that have no --minimum",
    )
