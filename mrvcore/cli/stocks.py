"""`mrvcore stocks`."""

import argparse
from dataclasses import fields, replace

from mrvcore.cli.output import print_warnings
from mrvcore.cli.reading import add_reading_options, number, source
from mrvcore.inputs.soil.lab_sheet import CARBON_UNITS, FAULTS, SHORT_CORES, LabSheet
from mrvcore.inputs.soil.stocks import core_stocks, lightest_mass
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
