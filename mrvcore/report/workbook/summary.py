"""The sheet Summary: the key figures, and checks that a typed survey is still allowed."""

from mrvcore.economics import Proposal
from mrvcore.report.workbook.sheets import DECIMAL, MONEY, SHARE, FormulaTable, NamedCell

_FEWEST = "fewest_in_stratum*strata"
_CHECKS = {
    "Meets any floor on the samples": "precise=1",
    "Has the strata that the standard demands": "strata>=fewest_strata",
    "Has enough samples in each stratum": f"draws>={_FEWEST}",
    "Has any controls that it demands": f"OR(fewest_sites=0,control_samples>={_FEWEST})",
    "Has enough control sites": "OR(control_sites=0,control_sites>=fewest_sites)",
    "Re-measures often enough": "IF(ISNUMBER(longest_interval),years<=longest_interval,TRUE)",
    "Keeps to the budget": "IF(ISNUMBER(budget),ROUND(2*campaign+setup_cost-budget,2)<=0,TRUE)",
}


def summary_cells(proposal: Proposal, cash_flow: FormulaTable) -> list[NamedCell]:
    """In the formulas here, {x} is the whole of the cash flow's column x."""

    def cell(label: str, value: object, formula: str, number_format: str = "General") -> NamedCell:
        table_holds_the_life = "AND(life>0,MAX({year})=life)"
        guarded = f'IF({table_holds_the_life},{formula},"see the years on Inputs")'
        formula = guarded.format(**cash_flow.ranges)
        return NamedCell("", label, value, formula, number_format=number_format)

    cash = proposal.cash_flow
    payback = 'IF(SUM({net})<0,"never",MAX({recovery}))'
    per_credit = 'IF(SUM({credits})>0,(SUM({sales})-SUM({net}))/SUM({credits}),"none")'
    figures = [
        cell("Net present value", cash.npv, "SUM({discounted})", MONEY),
        cell("Payback year", cash.payback_year or "never", payback),
        cell("Most money at risk", cash.most_at_risk, "-MIN({low})", MONEY),
        cell("Credits, t CO2e", cash.credits, "SUM({credits})", MONEY),
        cell("Cost per credit", cash.cost_per_credit or "none", per_credit, DECIMAL),
        cell("Deduction", proposal.outcome.deduction, "deduction", SHARE),
    ]
    checks = [cell(label, "yes", f'IF({test},"yes","NO")') for label, test in _CHECKS.items()]
    return figures + checks
