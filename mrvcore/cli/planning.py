"""`mrvcore plan`."""

import argparse
from dataclasses import asdict, replace

from mrvcore import limits
from mrvcore.cli.output import print_json, print_table, print_warnings, save
from mrvcore.economics import Scenario, plan, solve
from mrvcore.economics.model import ESTIMATORS, Model
from mrvcore.economics.scenario import INPUTS
from mrvcore.economics.scenario_file import load_scenarios
from mrvcore.inputs.files import InputFile
from mrvcore.report import plan_tables as tables
from mrvcore.report.commands import flag


def define_plan(parser: argparse.ArgumentParser) -> None:
    for name, parameter in INPUTS.items():
        default = "the rule's usual one" if name == "buffer" else parameter.default
        purpose = f"{parameter.caption}. {parameter.help}"
        purpose += "" if default is None else f" Default: {default}."
        metavar = "|".join(parameter.choices) if parameter.choices else "X"
        parser.add_argument(flag(name), metavar=metavar, help=purpose.replace("%", "%%"))
    add = parser.add_argument
    add("--scenario", metavar="FILE", help="start from a saved scenario; flags override it")
    add("--margin", type=float, help="also find n for this 95 %% margin on the change, in t C/ha")
    add("--budget", type=float, help="also find the n that this buys")
    add("--report", metavar="FILE.html", help="write the brief")
    add("--json", action="store_true")
    parser.set_defaults(run=_plan)


def _scenario(options: argparse.Namespace) -> Scenario:
    texts = {name: getattr(options, name) for name in INPUTS}
    given = {name: INPUTS[name].parse(text) for name, text in texts.items() if text is not None}
    if options.scenario:
        saved, _ = load_scenarios(InputFile.at(options.scenario).read(limits.SCENARIO_BYTES))
        return replace(saved, **given)
    scenario = Scenario(**given)
    usual = scenario.standard.usual_buffer
    return scenario if "buffer" in given or usual is None else replace(scenario, buffer=usual)


def _plan(options: argparse.Namespace) -> None:
    scenario = _scenario(options)
    result = plan(scenario)
    targets = {"margin": solve.n_for_margin, "budget": solve.n_for_budget}
    solved = {
        estimator: {
            name: find(Model(scenario, estimator), value)
            for name, find in targets.items()
            if (value := getattr(options, name)) is not None
        }
        for estimator in ESTIMATORS
    }
    if options.report:
        from mrvcore.report.brief import brief

        save(options.report, brief(result), filter(None, [options.scenario]))
    if options.json:
        document = {
            name: asdict(option) | {f"n_for_{target}": n for target, n in solved[name].items()}
            for name, option in result.options.items()
        }
        print_json(document | {"map_adds": result.map_adds, "warnings": result.warnings})
        return
    print(result.summary, end="\n\n")
    print_table(tables.outcome_table(result, at_optimum=True))
    print_table(tables.outcome_table(result, at_optimum=False))
    asked = {
        name: {f"Samples for the {target}": tables.reached(n) for target, n in own.items()}
        for name, own in solved.items()
    }
    print_table([*tables.solved_table(result), *tables.side_by_side("Solved for", asked)])
    print_warnings(result.warnings)
