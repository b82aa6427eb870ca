"""The sheet Cash flow: a row for each moment at which money moves."""

from dataclasses import asdict

from mrvcore.economics import Proposal
from mrvcore.economics.formula.cash_flow import calendar
from mrvcore.report.cash_tables import CASH_COLUMNS
from mrvcore.report.workbook.sheets import FormulaColumn, FormulaTable

_NEXT_YEAR = "MIN(INT({year_})+1,ROUND((INT({year_}/years+1E-6)+1)*years,9),life)"
_PERIOD_ENDING = "IF(ABS({year}/years-ROUND({year}/years,0))<1E-6,ROUND({year}/years,0),0)"
_YEARS_FARMED = "IF({year}=INT({year}),MIN({year},1),IF({year}=life,life-INT(life),0))"
_MONEY_FORMULAS = {
    "sales": "{credits}*price",
    "farmer_share": "{sales}*farmer_share",
    "farmer_payment": f"area*farmer_payment*{_YEARS_FARMED}",
    "sampling": "IF(OR({year}=0,{period}>0),campaign,0)",
    "verification": "IF({period}>0,verification_cost,0)",
    "setup": "IF({year}=0,setup_cost,0)",
}


def cash_flow_sheet(proposal: Proposal, ledger: FormulaTable) -> FormulaTable:
    sold = f"IF({{period}}>0,INDEX({ledger.ranges['sold']},{{period}}),0)"
    columns = {
        "year": FormulaColumn("Year", _NEXT_YEAR, "General"),
        "period": FormulaColumn("Period that ends", _PERIOD_ENDING, "General"),
        "credits": FormulaColumn("Credits, t CO2e", sold),
    }
    for name, formula in _MONEY_FORMULAS.items():
        columns[name] = FormulaColumn(CASH_COLUMNS[name], formula)
    columns |= {
        "net": FormulaColumn("Net", "{sales}-SUM({farmer_share}:{setup})"),
        "discounted": FormulaColumn("Present value", "{net}/(1+discount)^{year}"),
        "balance": FormulaColumn("Running total", "N({balance_})+{net}"),
        "low": FormulaColumn("The same before sales", "{balance}-MAX({sales}-{farmer_share},0)"),
        "recovery": FormulaColumn(
            "Year, if the total recovers",
            "IF(AND({balance}>=0,N({balance_})<0),{year},0)",
            "General",
        ),
    }
    has_ended = 'OR({year_}="",N({year_})>=life)'
    return FormulaTable("Cash flow", columns, _figures(proposal), has_ended)


def _figures(proposal: Proposal) -> list[dict[str, object]]:
    cash = proposal.cash_flow
    is_sale = calendar(proposal.model.scenario).is_sale
    periods_ending = is_sale.cumsum() * is_sale
    rows = []
    earlier_balance = 0.0
    moments = zip(cash.years, periods_ending, cash.balances, cash.lows, strict=True)
    for year, period, balance, low in moments:
        row = asdict(year) | {"period": int(period), "balance": balance, "low": low, "recovery": 0}
        if earlier_balance < 0 <= balance:
            row["recovery"] = year.year
        rows.append(row)
        earlier_balance = balance
    return rows
