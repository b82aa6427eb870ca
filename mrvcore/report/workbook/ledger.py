"""The sheet Ledger: the formulas of `standards.ledger`, a row for each period."""

from mrvcore.economics import Proposal
from mrvcore.report.workbook.credits import deduction_formula
from mrvcore.report.workbook.sheets import DECIMAL, SHARE, FormulaColumn, FormulaTable

_BOOKED_PER_HECTARE = "IF({change}<0,{change}-enlarges_losses*margin,{change}*(1-{deduction}))"
_BOUGHT_BACK = "IF({period}=periods,(1-withheld)*MIN({mark}-{running},{mark}),0)"
_COLUMNS = {
    "period": FormulaColumn("Period", "{period_}+1", "General"),
    "typed": FormulaColumn("Another change, t C/ha", "", DECIMAL),
    "change": FormulaColumn("Change, t C/ha", "IF(ISNUMBER({typed}),{typed},change)", DECIMAL),
    "deduction": FormulaColumn("Deduction", deduction_formula("{change}"), SHARE),
    "booked": FormulaColumn("Booked, t CO2e", f"{_BOOKED_PER_HECTARE}*area*44/12"),
    "running": FormulaColumn("Running total", "N({running_})+{booked}"),
    "mark": FormulaColumn("Its highest so far", "MAX(N({mark_}),{running})"),
    "issued": FormulaColumn("Issued", "(1-withheld)*({mark}-N({mark_}))"),
    "bought_back": FormulaColumn("Bought back at the end", _BOUGHT_BACK),
    "sold": FormulaColumn("Sold", "{issued}-{bought_back}"),
}


def ledger_sheet(proposal: Proposal) -> FormulaTable:
    scenario = proposal.model.scenario
    ledger = proposal.ledger
    figures = [
        {
            "period": period + 1,
            "change": scenario.change,
            "deduction": ledger.deduction[period],
            "booked": ledger.booked[period],
            "running": ledger.running[period],
            "mark": ledger.mark[period],
            "issued": ledger.issued[period],
            "bought_back": ledger.issued[period] - ledger.sold[period],
            "sold": ledger.sold[period],
        }
        for period in range(scenario.periods)
    ]
    has_ended = 'OR({period_}="",N({period_})>=periods)'
    return FormulaTable("Ledger", _COLUMNS, figures, has_ended)
