"""A plan as tables, the same on the page, in the brief and on the command line."""

from collections.abc import Callable, Mapping
from dataclasses import asdict

from mrvcore.economics import Option, Outcome, Plan, Scenario, plan
from mrvcore.economics.scenario import INPUTS
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import NAMES, level, money, percent, rounded


def reached(value: float | None, show: Callable[[float], str] = "{:,}".format) -> str:
    return "not reached" if value is None else show(value)


def side_by_side(corner: str, columns: Mapping[str, Mapping[str, str]]) -> Rows:
    """A column for each estimator, and a row for each of its figures."""
    first = next(iter(columns.values()))
    return [
        {corner: figure} | {NAMES[name]: own[figure] for name, own in columns.items()}
        for figure in first
    ]


def outcome_table(result: Plan, *, at_optimum: bool) -> Rows:
    currency = result.scenario.currency

    def figures(outcome: Outcome) -> dict[str, str]:
        return {
            "Samples per campaign": f"{outcome.n:,}",
            "Standard error of the change, t C/ha": rounded(outcome.se, digits=3),
            "Deduction": percent(outcome.deduction, 1),
            "Credits, t CO2e": money(outcome.credits),
            f"Sampling cost, {currency}": money(outcome.sampling_cost),
            f"Profit, {currency}": money(outcome.profit),
        }

    columns = {k: figures(o.optimum if at_optimum else o.at_n) for k, o in result.options.items()}
    return side_by_side("At the optimum" if at_optimum else "At your n", columns)


def solved_table(result: Plan) -> Rows:
    s = result.scenario

    def figures(option: Option) -> dict[str, str]:
        return {
            f"Samples for {level(s.power)} power": reached(option.n_for_power),
            f"Smallest detectable change at n = {s.n:,}, t C/ha": rounded(
                option.detectable_change, digits=3
            ),
            f"Years until detectable at n = {s.n:,}": rounded(option.years_to_detect),
            f"Break-even price, {s.currency} per t CO2e": reached(
                option.break_even_price, "{:,.2f}".format
            ),
            "Break-even area, ha": reached(option.break_even_area, lambda v: rounded(v, digits=3)),
        }

    return side_by_side("Solved for", {name: figures(o) for name, o in result.options.items()})


def assumptions_table(scenario: Scenario) -> Rows:
    return [
        {"Input": INPUTS[name].label, "Value": INPUTS[name].show(value), "Unit": INPUTS[name].unit}
        for name, value in scenario.in_effect().items()
    ]


def comparison_table(scenarios: Mapping[str, Scenario]) -> Rows:
    """A row for each scenario: the inputs that differ, then the answer."""
    differing = [n for n in INPUTS if len({getattr(s, n) for s in scenarios.values()}) > 1]
    rows = []
    for name, scenario in scenarios.items():
        result = plan(scenario)
        best = result.options[result.best].optimum
        inputs = {INPUTS[n].label: INPUTS[n].show(getattr(scenario, n)) for n in differing}
        answer = {
            "Optimum n": f"{best.n:,}",
            "Deduction": percent(best.deduction, 1),
            "Profit": money(best.profit, scenario.currency),
            "The map adds": money(result.map_adds, scenario.currency),
        }
        rows.append({"Scenario": name} | inputs | answer)
    return rows


def plan_numbers(result: Plan) -> Rows:
    """Unrounded, for a spreadsheet."""
    units = {"se": "se_t_c_per_ha", "credits": "credits_t_co2e"}
    return [
        {"estimator": name, "at": at} | {units.get(k, k): v for k, v in asdict(outcome).items()}
        for name, option in result.options.items()
        for at, outcome in (("optimum", option.optimum), ("your n", option.at_n))
    ]


def rule_notes(scenario: Scenario) -> list[str]:
    rule = scenario.standard
    notes = [
        f"{rule.title}: deduction = {rule.formula}, held between 0 and 1.",
        f"Source: {rule.source}",
    ]
    notes += [f"Second-hand: {rule.second_hand}."] if rule.second_hand else []
    return [*notes, rule.admits_maps] if rule.admits_maps else notes
