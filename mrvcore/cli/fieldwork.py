"""`mrvcore stocks` and `mrvcore sample`."""

import argparse
from dataclasses import fields, replace

from mrvcore.cli.output import print_warnings
from mrvcore.cli.reading import add_reading_options, number, source
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.lab_sheet import CARBON_UNITS, FAULTS, SHORT_CORES, LabSheet
from mrvcore.inputs.stocks import core_stocks, lightest_mass
from mrvcore.report.points import POINT_FORMATS
from mrvcore.report.spreadsheets import csv_text


def define_stocks(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("layers", help="a table with a row for each layer")
    add("--id", required=True, metavar="COL", help="the core's name")
    add("--top", metavar="COL", help="in cm")
    add("--bottom", metavar="COL", help="in cm")
    add("--depths", metavar="COL", help="labels such as 0-10, in place of --top and --bottom")
    add("--carbon", required=True, metavar="COL")
    add("--carbon-unit", required=True, choices=CARBON_UNITS)
    add("--density", required=True, metavar="COL", help="bulk density of the fine earth, g/cm³")
    add("--coarse", metavar="COL", help="coarse fragments, percent by volume")
    add("--depth", required=True, type=float, metavar="CM")
    add("--reference-mass", metavar="T/HA|lightest", help="read stocks at equivalent soil mass")
    add("--faulty-cores", choices=FAULTS, default=FAULTS[0], help="with a gap or impossible value")
    add("--short-cores", choices=SHORT_CORES, default=SHORT_CORES[0], help="that end too soon")
    add_reading_options(parser)
    parser.set_defaults(run=_stocks)


def _stocks(options: argparse.Namespace) -> None:
    given = vars(options).copy()
    given.update(source=source(options.layers, options), reference_mass=None)
    sheet, notes = LabSheet(**{item.name: given[item.name] for item in fields(LabSheet)}), []
    if options.reference_mass == "lightest":
        sheet = replace(sheet, reference_mass=lightest_mass([sheet]))
        notes = [f"The reference mass is {sheet.reference_mass} t/ha. Use it for both campaigns."]
    elif options.reference_mass:
        sheet = replace(sheet, reference_mass=number("--reference-mass", options.reference_mass))
    stocks = core_stocks(sheet)
    print(csv_text(stocks.table.to_dict("records")), end="")
    print_warnings([*stocks.warnings, *notes])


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
    from mrvcore.analysis.placement import draw_points
    from mrvcore.inputs.boundary import read_boundary

    boundary = read_boundary(InputFile.at(options.boundary), options.boundary_crs)
    points = draw_points(boundary, options.n, stratum=options.stratum, seed=options.seed)
    print(POINT_FORMATS[options.format](points.to_dict("records")), end="")
    print_warnings(boundary.warnings)
