"""`mrvcore sample`."""

import argparse
from dataclasses import fields
from typing import Any, TypeVar

from mrvcore.cli.output import print_table, print_warnings, require_distinct, save
from mrvcore.cli.reading import InOrder, add_reading_options, addressed, file_opener, source
from mrvcore.cli.requests import raster_choices
from mrvcore.errors import InputError
from mrvcore.explain.fieldwork.standard import control_site_notes, shallow_core_warnings
from mrvcore.fieldwork import request as asked
from mrvcore.fieldwork.request import Coring, Division, Effort, FieldRequest, Maps, Outline, Pilot
from mrvcore.report.points import POINT_FORMATS, point_rows
from mrvcore.sampling.allocation import ALLOCATIONS

Part = TypeVar("Part", Coring, Division, Effort, Maps, Pilot)


def define_sample(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("boundary", help="GeoJSON, zipped shapefile, GeoPackage or KML; or saved strata, or a pack")
    add("--n", required=True, type=int)
    add("--seed", type=int)
    add("--boundary-crs", metavar="CRS", help="if the boundary's own is missing or wrong")
    add("--frame", choices=("keep", "drop"), help="a polygon that is drawn around all the others")
    add("--edge", type=float, metavar="METRES", help="to keep from the edges of fields")
    add("--edge-of", choices=asked.EDGES, help="fields, unless each polygon is a whole stratum")
    add("--spare", type=int, metavar="K", help="reserve points in each stratum, in order")
    add("--draw", choices=asked.DRAWS, help="triangles repeat release 0.1 on any outline")

    add = parser.add_argument_group("strata").add_argument
    add("--stratum", metavar="ATTRIBUTE", help="of the boundary")
    mapping: dict[str, Any] = {"action": InOrder, "dest": "mapping"}
    add("--classes", **mapping, metavar="FILE", help="a raster of classes")
    add("--raster", **mapping, metavar="FILE", help="a map; repeatable")
    add("--band", **mapping, metavar="NAME|NUMBER|all", help="of the raster before it; repeatable")
    add("--nodata", **mapping, metavar="NUMBER|none", help="of the raster before it")
    add("--raster-crs", metavar="CRS", help="if the rasters' own is missing or wrong")
    add("--map-strata", type=int, metavar="H", help="cut this many strata from the maps")
    add("--cut", choices=asked.CUTS, help="equal areas for one map, and k-means for several")
    add("--compact", type=int, metavar="H", help="this many compact patches, which need no map")
    add("--farm", metavar="ATTRIBUTE", help=f"names the farms; {asked.EACH_POLYGON!r} numbers them")
    add("--cross-farms", action="store_true", help="give each farm strata of its own")
    add("--smallest", type=float, metavar="HA", help="a smaller class is merged; 0.01 unless given")

    add = parser.add_argument_group("allocation").add_argument
    add("--allocation", choices=ALLOCATIONS, help="by area, or by area times spread")
    add("--minimum", type=int, metavar="K", help="points in each stratum; most standards ask for 3")
    add("--r2", type=float, help="of the map whose spread Neyman takes; 1 unless given")
    add("--pilot", metavar="FILE", help="samples whose spread Neyman takes")
    add("--target", metavar="COL", help="the pilot's values; soc unless given")
    add("--x", metavar="COL", help="its longitude or easting, unless the name tells")
    add("--y", metavar="COL", help="its latitude or northing")
    add("--crs", help="of the pilot's coordinates")

    add = parser.add_argument_group("control sites").add_argument
    add("--control", metavar="BOUNDARY")
    add("--control-n", type=int, metavar="N")
    add("--control-crs", metavar="CRS")
    add("--control-layer", metavar="NAME")
    add("--control-frame", choices=("keep", "drop"))
    add("--control-output", metavar="FILE", help="for their points, unless they go into a pack")

    add = parser.add_argument_group("output").add_argument
    add("--format", choices=POINT_FORMATS, default="csv")
    add("--save-strata", metavar="FILE.zip", help="for the next campaign and for a verifier")
    add("--pack", metavar="FILE.zip", help="the field pack, in place of the printed points")
    add("--depths", metavar="CM,CM,...", help="of the pack's layers; 0,15,30 unless given")
    add("--cores", type=int, metavar="K", help="that the pack asks for at each point")
    add_reading_options(parser)
    parser.set_defaults(run=_sample)


def _request(options: argparse.Namespace) -> FieldRequest:
    def part(kind: type[Part], **read: Any) -> Part:
        values = vars(options) | read
        return kind(**{f.name: values[f.name] for f in fields(kind) if values[f.name] is not None})

    opened, rasters = file_opener(options), raster_choices(options)
    if len(classes := [raster for raster in rasters if raster.use == "classes"]) > 1:
        raise InputError("Strata come from one raster of classes.")
    layer = next(reversed(addressed(options.layer, "layer", "boundary")), None)
    reading = options.control_crs, options.control_layer, options.control_frame
    return FieldRequest(
        boundary=Outline(opened(options.boundary), options.boundary_crs, layer, options.frame),
        effort=part(Effort),
        division=part(Division),
        maps=part(
            Maps,
            raster=tuple(raster for raster in rasters if raster not in classes),
            classes=classes[0] if classes else None,
        ),
        pilot=part(Pilot, source=source(options.pilot, options)) if options.pilot else None,
        control=Outline(opened(options.control), *reading) if options.control else None,
        coring=part(Coring, depths=options.depths and asked.parse_depths(options.depths)),
    )


def _sample(options: argparse.Namespace) -> None:
    from mrvcore.fieldwork.campaign import draw

    request, write = _request(options), POINT_FORMATS[options.format]
    outputs = options.pack, options.save_strata, options.control_output
    require_distinct(outputs, [file.name for file in request.files])
    if request.control and not (options.pack or options.control_output):
        raise InputError("Control points go in a file of their own.", remedy="control-output")
    if options.control_output and not request.control:
        raise InputError("Control points need the control sites' boundary.", remedy="control")
    campaign = draw(request)
    if options.control_output and campaign.control:
        save(options.control_output, write(point_rows(campaign.control, whole=True)))
    if options.pack or options.save_strata:
        from mrvcore.report import field_pack

        if options.save_strata:
            save(options.save_strata, field_pack.strata_archive(campaign))
    if options.pack:
        save(options.pack, field_pack.field_pack(campaign))
        print_table(field_pack.strata_rows(campaign.project))
        print(*map(field_pack.summary, campaign.samples), f"The pack is {options.pack}.")
    else:
        print(write(point_rows(campaign.project)), end="")
    land = campaign.project.strata.land
    print_warnings([land.edge_note] * (land.edge > 0) + campaign.warnings)
    if options.pack:
        print_warnings(shallow_core_warnings(request))
    print_warnings(control_site_notes(request))
