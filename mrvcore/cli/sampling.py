"""`mrvcore sample`."""

import argparse

from mrvcore.cli.output import print_warnings
from mrvcore.inputs.files import InputFile
from mrvcore.report.points import POINT_FORMATS


def define_sample(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("boundary", help="GeoJSON, zipped shapefile, GeoPackage or KML")
    add("--n", required=True, type=int)
    add("--stratum", metavar="ATTRIBUTE", help="of the boundary; n is shared out by area")
    add("--seed", type=int, default=1)
    add("--boundary-crs", metavar="CRS", help="if the boundary's own is missing or wrong")
    add("--format", choices=POINT_FORMATS, default="csv")
    parser.set_defaults(run=_sample)


def _sample(options: argparse.Namespace) -> None:
    from mrvcore.fieldwork.placement import draw_points
    from mrvcore.inputs.maps.boundary import read_boundary

    boundary = read_boundary(InputFile.at(options.boundary), options.boundary_crs)
    points = draw_points(boundary, options.n, stratum=options.stratum, seed=options.seed)
    print(POINT_FORMATS[options.format](points.to_dict("records")), end="")
    print_warnings(boundary.warnings)
