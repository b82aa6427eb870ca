"""`mrvcore estimate` and `mrvcore change`."""

import argparse
import csv
from dataclasses import fields

from mrvcore.analysis.request import ROLES, Covariate, Request
from mrvcore.analysis.result import ASSUMPTION, Analysis, analyse
from mrvcore.cli.output import print_json, print_table, print_warnings, save
from mrvcore.cli.reading import add_reading_options, number, source
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.inputs.files import InputFile
from mrvcore.report import analysis_tables as tables
from mrvcore.report.spreadsheets import csv_bytes
from mrvcore.standards.rules import RULES


def define_estimate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("samples", help="a table with a row for each point")
    _add_shared(parser)


def define_change(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("before")
    add("after")
    add("--pair-by", metavar="COL", help="the name of each revisited point")
    add("--control", nargs=2, metavar=("BEFORE", "AFTER"), help="samples from control sites")
    add("--control-covariate", action="append", metavar="COL=MEAN", help="over the control sites")
    add("--rule", choices=RULES, help="for the deduction; vm0042 unless given")
    add("--buffer", type=float, help="a share; the rule's usual one unless given")
    _add_shared(parser)


def _add_shared(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--target", required=True, metavar="COL", help="the stock, or whatever was measured")
    add(
        "--covariate",
        action="append",
        metavar="COL[=MEAN]",
        help="with its mean over the area, or its classes' shares: soil=clay:0.6,sand:0.4",
    )
    add("--same-units", action="store_true", help="as the target: adds the difference estimator")
    add("--unit", help="of the target, as a label; t C/ha unless given")
    add("--area", type=float, metavar="HA", help="for totals, if no strata or maps give it")
    add("--se-method", choices=SE_METHODS)
    add("--confidence", type=float)

    add = parser.add_argument_group("design").add_argument
    add("--stratum", metavar="COL", help="a column of the samples, or an attribute of the boundary")
    add("--strata", metavar="FILE", help="label, area in ha, and optionally each covariate's mean")
    add("--merge", action="append", metavar="A,B", help="strata to treat as one")
    add("--separate", action="store_true", help="a slope for each stratum")
    add("--weight", metavar="COL", help="proportional to the area that each point stands for")
    add("--probability", metavar="COL", help="inclusion probabilities, in place of weights")

    add = parser.add_argument_group("maps").add_argument
    add("--raster", action="append", metavar="FILE", help="a GeoTIFF to use as a covariate")
    add("--boundary", metavar="FILE", help="GeoJSON, zipped shapefile, GeoPackage or KML")
    add("--x", metavar="COL", help="longitude or easting")
    add("--y", metavar="COL", help="latitude or northing")
    add("--crs", help="of the points; longitude and latitude unless given")
    add("--raster-crs", metavar="CRS", help="if the rasters' own is missing or wrong")
    add("--boundary-crs", metavar="CRS", help="if the boundary's own is missing or wrong")
    add_reading_options(parser)

    add = parser.add_argument_group("output").add_argument
    add("--report", metavar="FILE.html", help="the report for a verifier")
    add("--export", metavar="FILE", help="per-point weights as .csv, or with the results as .xlsx")
    add("--json", action="store_true")
    parser.set_defaults(run=_run)


def _listed(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in next(csv.reader([text.replace("\n", " ")])))


def _covariate(text: str) -> Covariate:
    column, _, mean = text.rpartition("=") if "=" in text else (text, "", "")
    if ":" in mean:
        classes = (item.rpartition(":") for item in _listed(mean))
        return Covariate(column, {k: number(f"The share of {k}", v) for k, _, v in classes})
    return Covariate(column, number(f"The mean of {column}", mean) if mean else None)


def _request(options: argparse.Namespace) -> Request:
    given = {name: value for name, value in vars(options).items() if value is not None}
    paths = {role: given[role] for role in ROLES if role in given}
    paths |= dict(zip(("control-before", "control-after"), given.get("control", []), strict=False))
    given |= {
        "campaigns": {role: source(path, options, role) for role, path in paths.items()},
        "covariates": tuple(map(_covariate, given.get("covariate", []))),
        "control_covariates": tuple(map(_covariate, given.get("control_covariate", []))),
        "strata": options.strata and source(options.strata, options, "strata"),
        "merge": tuple(map(_listed, given.get("merge", []))),
        "rasters": tuple(map(InputFile.at, given.get("raster", []))),
        "boundary": options.boundary and InputFile.at(options.boundary),
    }
    return Request(**{f.name: given[f.name] for f in fields(Request) if f.name in given})


def _run(options: argparse.Namespace) -> None:
    analysis = analyse(_request(options))
    if options.report or options.export:
        _save(analysis, options)
    if options.json:
        print_json(analysis.as_json())
        return
    print(analysis.summary, analysis.advice, end="\n\n")
    for table in (
        tables.results_table,
        tables.credits_table,
        tables.design_table,
        tables.rasters_table,
    ):
        print_table(table(analysis))
    print(*[f"Area: {analysis.area:,.2f} ha."] if analysis.area else [], ASSUMPTION)
    print_warnings(analysis.warnings)


def _save(analysis: Analysis, options: argparse.Namespace) -> None:
    from mrvcore.report.verification import report, workbook

    inputs = [file.name for _, file in analysis.request.files]
    if options.report:
        save(options.report, report(analysis), inputs)
    if options.export:
        as_workbook = options.export.lower().endswith(".xlsx")
        content = workbook(analysis) if as_workbook else csv_bytes(tables.point_weights(analysis))
        save(options.export, content, inputs)
