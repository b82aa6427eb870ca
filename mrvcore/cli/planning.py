"""`mrvcore plan`."""

import argparse
from dataclasses import replace
from typing import Any

from mrvcore import limits
from mrvcore.cli.output import (
    print_json,
    print_lines,
    print_table,
    print_warnings,
    require_distinct,
    save,
)
from mrvcore.economics import Advice, Proposal, Scenario, advise, plan
from mrvcore.economics.assumptions.choices import FIXABLE
from mrvcore.economics.assumptions.quantities import are_one_currency, flag_quantity
from mrvcore.economics.assumptions.scenario import INPUTS, InputValue, with_inputs
from mrvcore.economics.assumptions.scenario_file import load_scenarios
from mrvcore.economics.assumptions.soil import SPREAD
from mrvcore.economics.optimum.paper import n_for_targets
from mrvcore.errors import InputError
from mrvcore.explain.planning.notes import on_idle_inputs
from mrvcore.explain.planning.risk import risk_findings
from mrvcore.inputs.files import InputFile
from mrvcore.parameters import Parameter
from mrvcore.report import advice_tables, cash_tables, plan_tables
from mrvcore.report.commands import flag
from mrvcore.report.plan_json import plan_json

_FLAGS = INPUTS | {"sd": SPREAD}
# Flags that count only beside another.
_REFUSED_WITHOUT = {
    "permanence": "--rule accu",
    "points_per_field": "--fields",
    **dict.fromkeys(["field_cost", "field_sd", "field_share"], "--fields or --control-sites"),
}
# The same for flags that programs already pass, which must keep working.
_IGNORED_WITHOUT = {
    **dict.fromkeys(["control_variance", "control_cost"], "control samples"),
    **dict.fromkeys(["custom_quantile", "custom_allowance", "custom_floor"], "--rule custom"),
}


def define_plan(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A bare number is in ha and t C. An input may carry its unit or currency, as in --area "
        '"20,000 acres" --rate "0.5 t CO2e/acre" --price "A$35", and the answer then uses them.'
    )
    add = parser.add_argument
    for name, parameter in _FLAGS.items():
        metavar = "|".join(parameter.choices or ["X"])
        add(flag(name), metavar=metavar, help=_help(name, parameter).replace("%", "%%"))
    add("--scenario", metavar="FILE", help="start from a saved scenario; flags override it")
    add("--margin", type=float, help="also find n for this 95 %% margin on the change, in t C/ha")
    add("--paper", action="store_true", help="also compare simple random samples, as in the paper")
    add("--report", metavar="FILE.html", help="write the brief")
    add("--workbook", metavar="FILE.xlsx", help="write the cash flow as live formulas")
    add("--json", action="store_true")
    parser.set_defaults(run=_plan)


def _help(name: str, parameter: Parameter) -> str:
    text = f"{parameter.caption}. {parameter.help}"
    if name == "buffer":
        text += " Default: the rule's usual one."
    elif parameter.default not in (None, "") and not parameter.blank:
        text += f" Default: {parameter.default}."
    if name in FIXABLE:
        text += f" The recommendation keeps it only with --fix {name}."
    return text


def _plan(options: argparse.Namespace) -> None:
    scenario, pinned = _scenarios(options)
    advice = advise(scenario)
    sizes = n_for_targets(scenario, margin=options.margin)
    _save_documents(options, advice, pinned)
    for name in _idle(_flagged_inputs(options), scenario):
        print_warnings([f"{flag(name)} has no effect without {_IGNORED_WITHOUT[name]}."])
    if options.json:
        print_json(plan_json(scenario, options.margin))
        return

    print_lines(advice.summary)
    if advice.proviso:
        print_lines(advice.proviso)
    print()
    print_warnings([*advice.warnings, *_overruled_flags(options, advice)])
    if advice.proposal:
        _print_reasons(advice, advice.proposal)
    if options.paper or options.margin is not None:
        simple = plan(scenario)
        print("A simple random sample over one interval, as in the paper, admitted or not:\n")
        print_table(plan_tables.optimum_table(simple))
        print_table(plan_tables.at_n_table(simple))
        print_table(plan_tables.solved_table(simple, sizes))
        print_warnings(text for text in simple.warnings if text not in advice.warnings)


def _scenarios(options: argparse.Namespace) -> tuple[Scenario, dict[str, Scenario]]:
    """The one to plan, and any that were pinned beside it."""
    flagged = _flagged_inputs(options)
    start = Scenario()
    pinned: dict[str, Scenario] = {}
    if options.scenario:
        start, pinned = load_scenarios(InputFile.at(options.scenario).read(limits.SCENARIO_BYTES))
        currency = str(flagged.get("currency", start.currency))
        if options.currency is None and not are_one_currency(currency, start.currency):
            raise InputError(f"The scenario is in {start.currency}, and nothing is converted.")
    scenario = with_inputs(start, flagged)

    _require_effect(flagged, scenario)
    rule = scenario.standard
    has_buffer = options.scenario or "buffer" in flagged
    if rule.usual_buffer and not has_buffer:
        scenario = replace(scenario, buffer=rule.usual_buffer)
    return scenario, pinned


def _require_effect(flagged: dict[str, InputValue], scenario: Scenario) -> None:
    for name in _idle(flagged, scenario):
        if name in _REFUSED_WITHOUT:
            raise InputError(
                f"{flag(name)} has no effect without {_REFUSED_WITHOUT[name]}. Add that, or leave "
                "it out."
            )


def _idle(flagged: dict[str, InputValue], scenario: Scenario) -> list[str]:
    in_effect = scenario.in_effect()
    return [name for name, value in flagged.items() if value and name not in in_effect]


def _flagged_inputs(options: argparse.Namespace) -> dict[str, InputValue]:
    """With the units and the currency that their texts name, unless flags choose others."""
    flagged: dict[str, Any] = {}
    stated: list[tuple[str, str]] = []
    for name, parameter in _FLAGS.items():
        text = getattr(options, name)
        if text is not None:
            quantity = flag_quantity(parameter, text)
            flagged[name] = quantity.value
            stated += quantity.stated.items()
    if "sd" in flagged:
        if "variance" in flagged:
            raise InputError("Give --sd or --variance, not both.")
        flagged["variance"] = flagged.pop("sd") ** 2

    for name, value in stated:
        chosen = flagged.setdefault(name, value)
        if name == "currency" and not are_one_currency(chosen, value):
            raise InputError(
                f"The amounts are in {chosen} and in {value}, and nothing is converted. Give all "
                "of them in one currency."
            )
    return flagged


def _save_documents(
    options: argparse.Namespace, advice: Advice, pinned: dict[str, Scenario]
) -> None:
    inputs = filter(None, [options.scenario])
    require_distinct([options.report, options.workbook], inputs)
    # Their libraries are slow to import.
    if options.workbook:
        from mrvcore.report.workbook import workbook

        save(options.workbook, workbook(advice))
    if options.report:
        from mrvcore.report.brief import brief

        save(options.report, brief(advice.asked, pinned))


def _overruled_flags(options: argparse.Namespace, advice: Advice) -> list[str]:
    """Warnings of flags that the recommendation was free to overrule, and did."""
    proposal = advice.proposal
    if proposal is None:
        return []
    texts = []
    chosen = {"design": proposal.model.scenario.design, "cores": proposal.cores, "n": proposal.n}
    for name, value in chosen.items():
        asked = getattr(advice.asked, name)
        was_flagged = getattr(options, name) is not None
        if was_flagged and asked != value and not advice.remedies:
            texts.append(
                f"The recommendation did not keep --{name} {asked}. To keep it, add --fix {name}."
            )
    asked_for_no_controls = options.control_n is not None and not advice.asked.control_n
    if asked_for_no_controls and proposal.control_n:
        standard = advice.asked.standard.title
        texts.append(f"--control-n 0 was not kept: {standard} demands control sites.")
    return texts


def _print_reasons(advice: Advice, proposal: Proposal) -> None:
    print_lines(*advice.notes, *on_idle_inputs(proposal, advice.asked.changed()), "")
    print_table(advice_tables.alternatives_table(advice))
    if advice.scenario.periods > 1:
        print_table(cash_tables.ledger_table(proposal))
    print_table(cash_tables.cash_summary(proposal))
    print_lines(*risk_findings(advice.scenario, proposal), "")
