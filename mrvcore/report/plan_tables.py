"""The paper's comparison as tables: a simple random sample, with the map and without it."""

from collections.abc import Mapping

from mrvcore.economics import Option, Outcome, Plan, Scenario
from mrvcore.economics.assumptions.units import STOCK
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import level, money, percent, rounded

COLUMNS = {"hte": "Without the map", "regression": "With the map"}
_NOT_REACHED = "not reached"


def size_text(n: int | None) -> str:
    if n is None:
        return _NOT_REACHED
    return f"{n:,}"


def side_by_side(corner: str, columns: Mapping[str, Mapping[str, str]]) -> Rows:
    """A column for each estimator, and a row for each of its figures."""
    rows = []
    for figure in columns["hte"]:
        cells = {COLUMNS[estimator]: column[figure] for estimator, column in columns.items()}
        rows.append({corner: figure} | cells)
    return rows


def optimum_table(result: Plan) -> Rows:
    columns = {}
    for estimator, option in result.options.items():
        figures = _outcome_figures(option.optimum, result.scenario)
        if option.smallest_n is None:
            figures = dict.fromkeys(figures, "no n is precise enough")
        columns[estimator] = figures
    return side_by_side("At the optimum", columns)


def at_n_table(result: Plan) -> Rows:
    columns = {}
    for estimator, option in result.options.items():
        columns[estimator] = _outcome_figures(option.at_n, result.scenario)
    return side_by_side("At your n", columns)


def _outcome_figures(outcome: Outcome, scenario: Scenario) -> dict[str, str]:
    currency = scenario.currency
    units = scenario.units
    return {
        "Samples per campaign": f"{outcome.n:,}",
        f"Standard error of the change, {units.label(STOCK)}": units.number(outcome.se, STOCK),
        "Deduction": percent(outcome.deduction, 1),
        "Credits, t CO2e": money(outcome.credits),
        f"Sampling cost, {currency}": money(outcome.sampling_cost),
        f"Profit, {currency}": money(outcome.profit),
    }


def solved_table(result: Plan, n_for_targets: Mapping[str, Mapping[str, int | None]]) -> Rows:
    """What each estimator needs and detects, and its n for any margin and budget."""
    columns = {}
    for estimator, option in result.options.items():
        figures = _solved_figures(option, result.scenario)
        for target, n in n_for_targets[estimator].items():
            figures[f"Samples for the {target}"] = size_text(n)
        columns[estimator] = figures
    return side_by_side("Solved for", columns)


def _solved_figures(option: Option, scenario: Scenario) -> dict[str, str]:
    units = scenario.units
    price = _NOT_REACHED
    if option.break_even_price is not None:
        price = f"{option.break_even_price:,.2f}"
    area = _NOT_REACHED
    if option.break_even_area is not None:
        area = units.number(option.break_even_area, "ha")
    detectable = units.number(option.detectable_change, STOCK)
    return {
        f"Samples for {level(scenario.power)} power": size_text(option.n_for_power),
        f"Smallest detectable change at n = {scenario.n:,}, {units.label(STOCK)}": detectable,
        f"Years until detectable at n = {scenario.n:,}": rounded(option.years_to_detect),
        f"Break-even price, {scenario.currency} per t CO2e": price,
        f"Break-even area, {units.label('ha')}": area,
    }
