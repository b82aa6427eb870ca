"""`mrvcore stocks`."""

import argparse

from mrvcore.analysis.request import OPTIONS
from mrvcore.analysis.request.lab_sheet import RECIPE_FIELDS, lab_recipe
from mrvcore.cli.declared import add_flags, flag_values
from mrvcore.cli.output import print_warnings
from mrvcore.cli.reading import add_reading_options, require_roles, source
from mrvcore.inputs.soil import columns
from mrvcore.inputs.soil.lab_sheet import require_one_core
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.soil.stocks import core_stocks, with_reference_mass
from mrvcore.inputs.tables.table import Table
from mrvcore.report.commands import command
from mrvcore.report.spreadsheets import csv_text

_CORE_COLUMN = "core"  # for a sheet that has none
_RECIPE_OPTIONS = [OPTIONS[name] for name in RECIPE_FIELDS]


def define_stocks(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layers", help="a table with a row for each layer")
    note = "Needs --depth. A column that is not named is taken if only one could be meant."
    add_flags(parser.add_argument_group("the lab sheet", note), _RECIPE_OPTIONS)
    add_reading_options(parser)
    parser.set_defaults(run=_stocks)


def _stocks(arguments: argparse.Namespace) -> None:
    sheet = source(arguments.layers, arguments)
    require_roles(arguments, ["samples"])
    values = flag_values(arguments, _RECIPE_OPTIONS)
    warnings = []
    is_one_core = "id" not in values and not columns.rivals(sheet.table(), "id")
    if is_one_core:
        values["id"] = _CORE_COLUMN
    taken = {}
    if not columns.names_all_needed(values):
        taken = columns.unnamed_columns(sheet.table(), values)
    if taken:
        values.update(taken)
        flags = command(**taken).removeprefix("mrvcore ")
        warnings.append(f"For the columns that were not named, it took {flags}.")

    asked = lab_recipe(values)
    if is_one_core:
        table = _as_one_core(sheet.table(), asked)
        warnings.append(f"No column of {table.name} names the cores, so it was read as one core.")
    else:
        table = asked.table(sheet)
    recipe = with_reference_mass([table], asked)
    stocks = core_stocks(table, recipe)
    print(csv_text(stocks.frame.to_dict("records")), end="")

    warnings += stocks.warnings
    if recipe != asked:
        mass = recipe.reference_mass
        warnings.append(f"The reference mass is {mass} t/ha. Use it for both campaigns.")
    print_warnings(warnings)


def _as_one_core(table: Table, recipe: LabRecipe) -> Table:
    table = table.with_constant(recipe.id, "1")
    require_one_core(table, recipe)
    return table
