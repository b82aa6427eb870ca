"""`mrvcore stocks`, and the options that describe a lab sheet."""

import argparse
from dataclasses import fields

from mrvcore.cli.output import print_warnings
from mrvcore.cli.reading import add_reading_options, number, source
from mrvcore.errors import InputError
from mrvcore.inputs.soil.lab_sheet import (
    CARBON_UNITS,
    COLUMN_ROLES,
    FAULTS,
    REFERENCE_CORES,
    SHORT_CORES,
    LabRecipe,
)
from mrvcore.inputs.soil.stocks import core_stocks, with_reference_mass
from mrvcore.inputs.tables.proposals import propose_lab_columns
from mrvcore.report.commands import command
from mrvcore.report.spreadsheets import csv_text

_NEEDED = ("id", "carbon", "density", "depth")


def define_stocks(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layers", help="a table with a row for each layer")
    parser.add_argument("--id", metavar="COL", help="the core's name")
    add_lab_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=_stocks)


def add_lab_options(parser: argparse.ArgumentParser) -> None:
    note = (
        "Needs --id, --carbon, --density, --depth and the layers' depths. Headings may state units."
    )
    add = parser.add_argument_group("a lab sheet of layers", note).add_argument
    add("--top", metavar="COL", help="in cm")
    add("--bottom", metavar="COL", help="in cm")
    add("--thickness", metavar="COL", help="in cm, in place of --bottom")
    add("--depths", metavar="COL", help="labels such as 0-10, in place of --top and --bottom")
    add("--carbon", metavar="COL")
    add("--carbon-unit", choices=CARBON_UNITS, help="unless the heading states it")
    add("--organic-matter-factor", type=float, metavar="SHARE", help="its carbon, such as 0.58")
    add("--density", metavar="COL", help="bulk density of the fine earth, g/cm³")
    add("--coarse", metavar="COL", help="coarse fragments, percent by volume")
    add("--depth", type=float, metavar="CM", help="down to which the stock is counted")
    add("--reference-mass", metavar="T/HA|lightest|heaviest", help="for equivalent soil mass")
    add(
        "--faulty-cores", choices=FAULTS, help="with a gap or impossible value; refuse unless given"
    )
    add("--short-cores", choices=SHORT_CORES, help="that end too soon; drop unless given")


def lab_recipe(options: argparse.Namespace) -> LabRecipe:
    stated = {item.name: getattr(options, item.name) for item in fields(LabRecipe)}
    if absent := [f"--{name}" for name in _NEEDED if stated[name] is None]:
        raise InputError(f"A lab sheet also needs {', '.join(absent)}.")
    if options.reference_mass not in (None, *REFERENCE_CORES):
        stated["reference_mass"] = number("--reference-mass", options.reference_mass)
    return LabRecipe(**{name: value for name, value in stated.items() if value is not None})


def _stocks(options: argparse.Namespace) -> None:
    sheet, notes = source(options.layers, options), []
    if not any(getattr(options, name) for name in COLUMN_ROLES):
        columns = {role: name for role, name in propose_lab_columns(sheet.table()).items() if name}
        vars(options).update(columns)
        notes = [
            f"No columns were named, so it took {command(**columns).removeprefix('mrvcore ')}."
        ]
    asked = lab_recipe(options)
    table = asked.table(sheet)
    recipe = with_reference_mass([table], asked)
    stocks = core_stocks(table, recipe)
    print(csv_text(stocks.frame.to_dict("records")), end="")
    note = f"The reference mass is {recipe.reference_mass} t/ha. Use it for both campaigns."
    print_warnings([*notes, *stocks.warnings, *[note] * (recipe != asked)])
