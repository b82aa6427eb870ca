"""`mrvcore estimate`, `mrvcore change` and `mrvcore verify`."""

import argparse
from pathlib import Path

from mrvcore import limits
from mrvcore.analysis.estimates.description import compared
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.result import Analysis, analyse
from mrvcore.cli.output import (
    print_json,
    print_lines,
    print_table,
    print_warnings,
    require_distinct,
    save,
)
from mrvcore.cli.requests import add_request_flags, request_of
from mrvcore.errors import InputError
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.columns import column_account
from mrvcore.explain.analysis.credits import about_periods
from mrvcore.explain.analysis.learners import about_predicted_map
from mrvcore.explain.analysis.remarks import about_domains, remarks
from mrvcore.inputs.files import InputFile
from mrvcore.report import analysis_tables as tables
from mrvcore.report.spreadsheets import csv_bytes


def define_estimate(parser: argparse.ArgumentParser) -> None:
    add_request_flags(parser, is_change=False)
    _add_output_flags(parser)
    parser.set_defaults(run=_estimate)


def define_change(parser: argparse.ArgumentParser) -> None:
    add_request_flags(parser, is_change=True)
    _add_output_flags(parser)
    parser.set_defaults(run=_estimate)


def define_verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="FILE.mrv")
    parser.add_argument("--report", metavar="FILE.html", help="Write the report again.")
    parser.add_argument("--json", action="store_true")
    parser.epilog = (
        "Exits with 0 if every saved figure follows from the inputs, even one that mrvcore has "
        "since corrected; with 1 if not, or if a question must be answered first; and with 2 if "
        "the file cannot be read."
    )
    parser.set_defaults(run=_verify)


def _add_output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--report", metavar="FILE.html", help="The report for a verifier.")
    add("--export", metavar="FILE", help="Each point's weights as .csv, or with results as .xlsx.")
    add("--predicted", metavar="FILE.tif", help="The learned model's map, from rasters.")
    add("--save", metavar="FILE.mrv", help="A project file, with the inputs, choices and results.")
    add("--plan", metavar="FILE", help="A scenario file from Economics, to keep in the project.")
    add("--json", action="store_true")


def _estimate(arguments: argparse.Namespace) -> None:
    request = request_of(arguments)
    inputs = [file.source for _, file in request.files if isinstance(file.source, Path)]
    if arguments.plan:
        inputs.append(Path(arguments.plan))
    outputs = [arguments.report, arguments.export, arguments.predicted, arguments.save]
    require_distinct(outputs, inputs)
    if arguments.predicted and not arguments.predicted.lower().endswith((".tif", ".tiff")):
        raise InputError("The predicted map is a GeoTIFF: end its name in .tif.")

    analysis = analyse(request)
    if any(outputs):
        for path, content in _outputs(analysis, arguments).items():
            save(path, content)
    if arguments.json:
        print_json(as_json(analysis))
        return
    _print(analysis)
    if arguments.predicted:
        print_lines(f"Wrote {arguments.predicted}. {about_predicted_map(analysis)}")


def _outputs(analysis: Analysis, arguments: argparse.Namespace) -> dict[str, str | bytes]:
    """Each file's content, by its path. All are made before any is written."""
    from mrvcore.analysis.project_file import dump_project
    from mrvcore.report.analysis_export import point_weights, workbook
    from mrvcore.report.verification import report

    outputs: dict[str, str | bytes] = {}
    if arguments.report:
        outputs[arguments.report] = report(analysis)
    if arguments.export and arguments.export.lower().endswith(".xlsx"):
        outputs[arguments.export] = workbook(analysis)
    elif arguments.export:
        outputs[arguments.export] = csv_bytes(point_weights(analysis))
    if arguments.predicted:
        from mrvcore.report.predicted_map import predicted_map

        outputs[arguments.predicted] = predicted_map(analysis)
    if arguments.save:
        outputs[arguments.save] = dump_project(analysis, _plan(arguments.plan))
    return outputs


def _plan(path: str | None) -> str | None:
    """The scenario file at this path, checked and in today's format."""
    from mrvcore.economics.assumptions.scenario_file import dump_scenarios, load_scenarios

    if not path:
        return None
    scenario, pinned = load_scenarios(InputFile.at(path).read(limits.SCENARIO_BYTES))
    return dump_scenarios(scenario, pinned)


def _print(analysis: Analysis) -> None:
    verdict = sentences.verdict(analysis)
    print_lines(f"{sentences.summary(analysis)} {verdict}")
    print_lines(" ".join([compared(analysis), *sentences.context(analysis)]))
    advice = sentences.advice(analysis)
    if advice != verdict:
        print_lines(advice)
    print_lines(*remarks(analysis), "")
    for table in (tables.results_table, tables.campaigns_table, tables.credits_table):
        print_table(table(analysis))
    if analysis.has_several_periods:
        print_lines(" ".join(about_periods(analysis)))
        print_table(tables.periods_table(analysis))
    conditions = tables.conditions_table(analysis)
    if conditions:
        print_lines(*(f"{row['Status']:>7}  {row['Why']}" for row in conditions), "")
    if analysis.domains:
        print_lines(" ".join(about_domains(analysis)))
    for table in (tables.domains_table, tables.design_table, tables.rasters_table):
        print_table(table(analysis))
    print_lines(column_account(analysis.prepared))
    area = f"Area: {analysis.area:,.2f} ha. " if analysis.area else ""
    print(area + sentences.ASSUMPTION)
    print_warnings(analysis.warnings)


def _verify(arguments: argparse.Namespace) -> int:
    from mrvcore.analysis.project_file import load_project, verify
    from mrvcore.analysis.project_file.verifying import unanswered

    require_distinct([arguments.report], [arguments.project])
    project = load_project(InputFile.at(arguments.project))
    analysis = None
    try:
        analysis = analyse(project.request)
        verdict = verify(project, analysis)
    except InputError as error:
        verdict = unanswered(project, error)

    if arguments.report and analysis:
        from mrvcore.report.verification import report

        save(arguments.report, report(analysis, verdict))
    if arguments.json:
        document = {
            "agrees": not verdict.differences,
            "differences": verdict.differences,
            "corrections": verdict.corrections,
            "needs_answer": verdict.needs_answer,
            "compared": verdict.compared,
            "results": as_json(analysis) if analysis else None,
        }
        print_json(document)
    else:
        print_lines(f"{verdict.sentence} It was saved by mrvcore {project.written_by[:20]}.")
        for finding in verdict.findings:
            print_lines(finding)
        if analysis:
            print_lines(sentences.summary(analysis), compared(analysis))
    return 1 if verdict.differences else 0
