"""`mrvcore plan`."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

from mrvcore import limits
from mrvcore.cli.output import print_json, print_table, print_warnings, require_distinct, save
from mrvcore.economics import Advice, Scenario, advise, plan
from mrvcore.economics.assumptions.choices import FIXABLE
from mrvcore.economics.assumptions.soil import SPREAD
from mrvcore.economics.planning import n_for_targets
from mrvcore.economics.scenario import INPUTS
from mrvcore.economics.scenario_file import load_scenarios
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.report import advice_tables, business_case, plan_tables
from mrvcore.report.commands import flag
from mrvcore.report.plan_json import plan_json


def define_plan(parser: argparse.ArgumentParser) -> None:
    for name, parameter in (INPUTS | {"sd": SPREAD}).items():
        default = "the rule's usual one" if name == "buffer" else parameter.default
        purpose = f"{parameter.caption}. {parameter.help}"
        purpose += "" if default in (None, "") else f" Default: {default}."
        purpose += f" The recommendation keeps it only with --fix {name}." * (name in FIXABLE)
        metavar = "|".join(parameter.choices) if parameter.choices else "X"
        parser.add_argument(flag(name), metavar=metavar, help=purpose.replace("%", "%%"))
    add = parser.add_argument
    add("--scenario", metavar="FILE", help="start from a saved scenario; flags override it")
    add("--margin", type=float, help="also find n for this 95 %% margin on the change, in t C/ha")
    add("--paper", action="store_true", help="also compare simple random samples, as in the paper")
    add("--report", metavar="FILE.html", help="write the brief")
    add("--workbook", metavar="FILE.xlsx", help="write the cash flow as live formulas")
    add("--json", action="store_true")
    parser.set_defaults(run=_plan)


def _scenarios(options: argparse.Namespace) -> tuple[Scenario, dict[str, Scenario]]:
    """The one to plan, and any that were pinned beside it."""
    texts = {name: getattr(options, name) for name in INPUTS}
    flagged = {name: INPUTS[name].parse(text) for name, text in texts.items() if text is not None}
    if options.sd is not None:
        if "variance" in flagged:
            raise InputError("Give --sd or --variance, not both.")
        flagged["variance"] = SPREAD.parse(options.sd) ** 2
    if options.scenario:
        saved, pinned = load_scenarios(InputFile.at(options.scenario).read(limits.SCENARIO_BYTES))
        return replace(saved, **flagged), pinned
    scenario = Scenario(**flagged)
    if "buffer" not in flagged and (usual := scenario.standard.usual_buffer):
        scenario = replace(scenario, buffer=usual)
    return scenario, {}


def _plan(options: argparse.Namespace) -> None:
    scenario, pinned = _scenarios(options)
    advice, inputs = advise(scenario), [options.scenario] if options.scenario else []
    solved = n_for_targets(scenario, margin=options.margin)
    require_distinct([path for path in (options.report, options.workbook) if path], inputs)
    if options.workbook:
        from mrvcore.report.workbook import workbook

        save(options.workbook, workbook(advice))
    if options.report:
        from mrvcore.report.brief import brief

        save(options.report, brief(scenario, pinned))
    if options.json:
        print_json(plan_json(scenario, options.margin))
        return
    print(*filter(None, [advice.summary, advice.proviso]), sep="\n", end="\n\n")
    print_warnings([*advice.warnings, *_unkept(options, advice)])
    _print_reasons(advice)
    if options.paper or options.margin is not None:
        simple = plan(scenario)
        print("A simple random sample over one interval, as in the paper, admitted or not:\n")
        print_table(plan_tables.outcome_table(simple, at_optimum=True))
        print_table(plan_tables.outcome_table(simple, at_optimum=False))
        print_table([*plan_tables.solved_table(simple), *plan_tables.targets_table(solved)])
        print_warnings(text for text in simple.warnings if text not in advice.warnings)


def _unkept(options: argparse.Namespace, advice: Advice) -> Iterator[str]:
    """Flags that the recommendation was free to overrule, and did."""
    if (proposal := advice.proposal) is None:
        return
    chosen = {"design": proposal.model.scenario.design, "cores": proposal.cores, "n": proposal.n}
    for name, value in chosen.items():
        asked = getattr(advice.asked, name)
        if getattr(options, name) is not None and asked != value and not advice.remedies:
            yield f"The recommendation did not keep --{name} {asked}. To keep it, add --fix {name}."
    if options.control_n is not None and not advice.asked.control_n and proposal.control_n:
        yield f"--control-n 0 was not kept: {advice.asked.standard.title} demands control sites."


def _print_reasons(advice: Advice) -> None:
    if proposal := advice.proposal:
        print(*advice.notes, sep="\n", end="\n\n")
        print_table(advice_tables.alternatives_table(advice))
        print_table(business_case.cash_summary(proposal))
        print(*business_case.risk_findings(advice.scenario, proposal), sep="\n", end="\n\n")
