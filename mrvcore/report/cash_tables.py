"""A plan's credits and money as tables."""

from mrvcore.economics import Proposal, Scenario
from mrvcore.economics.assumptions.units import STOCK
from mrvcore.economics.sensitivity.intervals import IntervalPlan, by_interval
from mrvcore.report.advice_tables import figure_rows
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import about, level, money, percent, years

# By their names in a CashYear. All but the sales are costs.
CASH_COLUMNS = {
    "sales": "Sales",
    "farmer_share": "Farmers' share",
    "farmer_payment": "Farmers' pay",
    "sampling": "Sampling",
    "verification": "Verification",
    "setup": "Map and fixed costs",
}


def ledger_table(proposal: Proposal) -> Rows:
    """Each period as the ledger books it, if its change is as expected."""
    scenario = proposal.model.scenario
    units = scenario.units
    ledger = proposal.ledger
    rows = []
    for period in range(scenario.periods):
        start = period * scenario.years
        rows.append(
            {
                "Years": f"{start:g} to {start + scenario.years:g}",
                f"Change, {units.label(STOCK)}": units.number(scenario.change, STOCK),
                "Standard error": units.number(proposal.outcome.se, STOCK),
                "Deduction": percent(ledger.deduction[period], 1),
                "Running total, t CO2e": money(ledger.running[period]),
                "Issued, t CO2e": money(ledger.issued[period]),
            }
        )
    return rows


def cash_summary(proposal: Proposal) -> Rows:
    scenario = proposal.model.scenario
    currency = scenario.currency
    cash = proposal.cash_flow
    payback = "never"
    if cash.payback_year is not None:
        payback = f"{cash.payback_year:g}"
    figures = {
        f"Net present value at {level(scenario.discount)}": money(cash.npv, currency),
        "Payback year": payback,
        "Most money at risk": money(cash.most_at_risk, currency),
        "Credits": money(cash.credits, "t CO2e"),
        "Cost per credit": _per_credit(cash.cost_per_credit, currency),
        "Break-even credit price": _per_credit(proposal.break_even_price, currency),
    }
    return figure_rows(f"Over {years(scenario.life)}", figures)


def _per_credit(amount: float | None, currency: str) -> str:
    if amount is None:
        return "no credits are kept"
    return f"{amount:,.2f} {currency}"


def cash_table(proposal: Proposal) -> Rows:
    """The years and the columns in which money moves. Costs are negative."""
    cash = proposal.cash_flow
    in_use = [name for name in CASH_COLUMNS if any(getattr(year, name) for year in cash.years)]
    rows = []
    for year, balance in zip(cash.years, cash.balances, strict=True):
        amounts = {name: -getattr(year, name) for name in in_use}
        if "sales" in amounts:
            amounts["sales"] = year.sales
        if not any(amounts.values()):
            continue
        row = {"Year": f"{year.year:g}"}
        row |= {CASH_COLUMNS[name]: money(amount) for name, amount in amounts.items()}
        row["Net"] = money(year.net)
        row["Running total"] = money(balance)
        row["Present value"] = money(year.discounted)
        rows.append(row)
    return rows


def intervals_table(scenario: Scenario) -> Rows:
    headings = ["Re-measure every", "Plan", "Samples", "Deduction", "Years credited"]
    headings += [f"Value, {scenario.currency}", f"Most at risk, {scenario.currency}"]
    cells = [_interval_cells(interval) for interval in by_interval(scenario)]
    return [dict(zip(headings, row, strict=True)) for row in cells]


def _interval_cells(interval: IntervalPlan) -> list[str]:
    proposal = interval.proposal
    if proposal is None:
        return [years(interval.years), interval.obstacle, "", "", "", "", ""]
    return [
        years(interval.years),
        proposal.title,
        f"{proposal.n:,}",
        percent(proposal.outcome.deduction),
        f"{proposal.model.scenario.life:g}",
        about(proposal.npv),
        about(proposal.cash_flow.most_at_risk),
    ]
