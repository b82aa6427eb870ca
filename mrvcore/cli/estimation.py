"""`mrvcore estimate`, `mrvcore change` and `mrvcore verify`."""

import argparse
from pathlib import Path

from mrvcore import limits
from mrvcore.analysis.estimates.description import compared
from mrvcore.analysis.figures import as_json
from mrvcore.analysis.learned_notes import about_predicted_map
from mrvcore.analysis.result import Analysis, analyse
from mrvcore.cli.output import (
    print_json,
    print_lines,
    print_table,
    print_warnings,
    require_distinct,
    save,
)
from mrvcore.cli.requests import add_change_options, add_request_options, request_of
from mrvcore.errors import InputError
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.credits import about_periods
from mrvcore.explain.analysis.remarks import about_domains, remarks
from mrvcore.inputs.files import InputFile
from mrvcore.report import analysis_tables as tables
from mrvcore.report.spreadsheets import csv_bytes


def define_estimate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("samples", help="a table with a row for each point, or a layer of points")
    _add_shared(parser)
    parser.set_defaults(run=lambda options: _run(options, [options.samples]))


def define_change(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("before")
    parser.add_argument("after")
    parser.add_argument("later", nargs="*", help="more campaigns; the change runs to the last")
    add_change_options(parser)
    _add_shared(parser)
    parser.set_defaults(run=lambda given: _run(given, [given.before, given.after, *given.later]))


def define_verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="FILE.mrv")
    parser.add_argument("--report", metavar="FILE.html", help="write the report again")
    parser.add_argument("--json", action="store_true")
    parser.epilog = "Exits with 0 if every figure agrees, 1 if not, and 2 if it cannot be read."
    parser.set_defaults(run=_verify)


def _add_shared(parser: argparse.ArgumentParser) -> None:
    add_request_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("--report", metavar="FILE.html", help="the report for a verifier")
    add("--name", help="of the project, for the report")
    add("--author", help="of the report")
    add("--export", metavar="FILE", help="per-point weights as .csv, or with the results as .xlsx")
    add("--predicted", metavar="FILE.tif", help="the learned model's map, from rasters")
    add("--save", metavar="FILE.mrv", help="a project file, with the inputs, choices and results")
    add("--plan", metavar="FILE", help="a scenario file from Economics, to keep in the project")
    add("--json", action="store_true")


def _run(options: argparse.Namespace, paths: list[str]) -> None:
    request = request_of(options, paths)
    inputs = [file.source for _, file in request.files if isinstance(file.source, Path)]
    outputs = [options.report, options.export, options.predicted, options.save]
    require_distinct(outputs, [*inputs, *filter(None, [options.plan])])
    if options.predicted and not options.predicted.lower().endswith((".tif", ".tiff")):
        raise InputError("The predicted map is a GeoTIFF: end its name in .tif.")
    analysis = analyse(request)
    if any(outputs):
        for path, content in _outputs(analysis, options).items():
            save(path, content)
    if options.json:
        print_json(as_json(analysis))
    else:
        _print(analysis)
        if options.predicted:
            print_lines(f"Wrote {options.predicted}. {about_predicted_map(analysis)}")


def _outputs(analysis: Analysis, options: argparse.Namespace) -> dict[str, str | bytes]:
    """All are made before any is written."""
    from mrvcore.analysis.project_file import dump_project
    from mrvcore.economics.scenario_file import dump_scenarios, load_scenarios
    from mrvcore.report.analysis_export import point_weights, workbook
    from mrvcore.report.verification import report

    outputs: dict[str, str | bytes] = {}
    if options.report:
        outputs[options.report] = report(analysis)
    if options.export:
        as_workbook = options.export.lower().endswith(".xlsx")
        content = workbook(analysis) if as_workbook else csv_bytes(point_weights(analysis))
        outputs[options.export] = content
    if options.predicted:
        from mrvcore.report.predicted_map import predicted_map

        outputs[options.predicted] = predicted_map(analysis)
    if options.save:
        scenarios = InputFile.at(options.plan).read(limits.SCENARIO_BYTES) if options.plan else None
        plan = dump_scenarios(*load_scenarios(scenarios)) if scenarios else None
        outputs[options.save] = dump_project(analysis, plan)
    return outputs


def _print(analysis: Analysis) -> None:
    verdict = sentences.verdict(analysis)
    print_lines(
        f"{sentences.summary(analysis)} {verdict}",
        " ".join([compared(analysis), *sentences.context(analysis)]),
        *{sentences.advice(analysis)} - {verdict},
        *remarks(analysis),
        "",
    )
    for table in (tables.results_table, tables.campaigns_table, tables.credits_table):
        print_table(table(analysis))
    if analysis.has_several_periods:
        print_lines(" ".join(about_periods(analysis)))
        print_table(tables.periods_table(analysis))
    if conditions := tables.conditions_table(analysis):
        print_lines(*(f"{row['Status']:>7}  {row['Why']}" for row in conditions), "")
    if analysis.domains:
        print_lines(" ".join(about_domains(analysis)))
    for table in (tables.domains_table, tables.design_table, tables.rasters_table):
        print_table(table(analysis))
    print(*[f"Area: {analysis.area:,.2f} ha."] if analysis.area else [], sentences.ASSUMPTION)
    print_warnings(analysis.warnings)


def _verify(options: argparse.Namespace) -> int:
    from mrvcore.analysis.project_file import load_project
    from mrvcore.analysis.verifying import Verdict, verify

    require_distinct([options.report], [options.project])
    project, analysis = load_project(InputFile.at(options.project)), None
    try:
        analysis = analyse(project.request)
        verdict = verify(project, analysis)
    except InputError as error:
        verdict = Verdict(0, [f"It cannot be run again: {error}"])
    if options.report and analysis:
        from mrvcore.report.verification import report

        save(options.report, report(analysis, verdict))
    if options.json:
        agreement = {"agrees": not verdict.differences, "differences": verdict.differences}
        print_json(
            agreement | {"compared": verdict.compared, "results": analysis and as_json(analysis)}
        )
    else:
        result = [sentences.summary(analysis), compared(analysis)] if analysis else []
        saved = f"It was saved by mrvcore {project.written_by[:20]}."
        print_lines(f"{verdict.sentence} {saved}", *verdict.differences, *result)
    return 1 if verdict.differences else 0
