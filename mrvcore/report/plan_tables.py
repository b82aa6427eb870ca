"""The paper's comparison as tables: a simple random sample, with the map and without it."""

from collections.abc import Callable, Mapping

from mrvcore.economics import Option, Outcome, Plan
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import level, money, percent, rounded

COLUMNS = {"hte": "Without the map", "regression": "With the map"}


def reached(value: float | None, show: Callable[[float], str] = "{:,}".format) -> str:
    return "not reached" if value is None else show(value)


def side_by_side(corner: str, columns: Mapping[str, Mapping[str, str]]) -> Rows:
    """A column for each estimator, and a row for each of its figures."""
    first = next(iter(columns.values()))
    return [
        {corner: figure} | {COLUMNS[name]: own[figure] for name, own in columns.items()}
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
    for name, option in result.options.items():
        if at_optimum and option.smallest_n is None:
            columns[name] = dict.fromkeys(columns[name], "no n is precise enough")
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


def targets_table(solved: Mapping[str, Mapping[str, int | None]]) -> Rows:
    """From `n_for_targets`."""
    columns = {
        estimator: {f"Samples for the {target}": reached(n) for target, n in sizes.items()}
        for estimator, sizes in solved.items()
    }
    return side_by_side("Solved for", columns)
