"""Pinned scenarios side by side with the current one."""

from collections.abc import Mapping

from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.economics.risk.input_uncertainty import ranges
from mrvcore.economics.risk.simulated_projects import simulate_risk
from mrvcore.parameters import Parameter
from mrvcore.report.advice_tables import assumptions
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import about, chance


def comparison_table(title: str, current: Scenario, pinned: Mapping[str, Scenario]) -> Rows:
    """A row for the current scenario under this title, then one for each that is pinned."""
    rows = []
    for name, scenario in [(title, current), *pinned.items()]:
        differences = "; ".join(_differences(scenario, current))
        rows.append({"Scenario": name, "Where it differs": differences} | _result(scenario))
    return rows


def _result(scenario: Scenario) -> dict[str, str]:
    proposal = advise(scenario).recommendation
    if proposal is None:
        return {"Plan": "None works", "Samples": "", "Value": "", "Chance of a loss": ""}
    return {
        "Plan": proposal.title,
        "Samples": f"{proposal.n:,}",
        "Value": about(proposal.npv, scenario.currency),
        "Chance of a loss": chance(simulate_risk(proposal).chance_of_loss),
    }


def _differences(scenario: Scenario, current: Scenario) -> list[str]:
    lacks_all_ranges = bool(ranges(current)) and not ranges(scenario)
    values = assumptions(scenario)
    current_values = assumptions(current)
    texts = []
    for name, parameter in INPUTS.items():
        is_end_of_range = name.endswith(("_low", "_high"))
        if values.get(name) == current_values.get(name) or (lacks_all_ranges and is_end_of_range):
            continue
        shown = _when_unset(parameter)
        if name in values:
            shown = current.units.show(parameter, values[name])
        texts.append(f"{current.units.parameter(parameter).caption}: {shown}")
    if lacks_all_ranges:
        texts.append("no ranges")
    return texts


def _when_unset(parameter: Parameter) -> str:
    if parameter.blank:
        return parameter.blank
    if parameter.default is None:
        return "none"
    return "left to the search"
