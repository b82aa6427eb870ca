"""A plan as a workbook in which every result is a live formula over the Inputs sheet.

Formulas also carry the figures that mrvcore found, for viewers that do not calculate.
"""

import io
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from mrvcore.economics import Advice, Proposal
from mrvcore.economics.designs import FEWEST_IN_STRATUM
from mrvcore.economics.scenario import INPUTS
from mrvcore.errors import InputError
from mrvcore.report.business_case import CASH_COLUMNS, left_out
from mrvcore.standards.conditions import STRATA

SPARE_ROWS = 60  # of the cash flow, for a longer life or more campaigns
_MONEY, _SHARE, _DECIMAL = "#,##0", "0.0%", "#,##0.00"


class Cell(NamedTuple):
    name: str  # by which formulas know it
    label: str
    value: object
    formula: str = ""
    note: str = ""
    look: str = "General"


def workbook(advice: Advice) -> bytes:
    proposal, s, out = advice.proposal, advice.scenario, io.BytesIO()
    if proposal is None:
        raise InputError(f"There is no plan to put in a workbook. {advice.summary}")
    notes = [
        f"As exported: {advice.decision}",
        *(remedy.obstacle for remedy in advice.remedies),
        f"Money is in {s.currency}. Change the blue cells on Inputs, and every figure follows.",
        "The survey stays as typed there: only mrvcore chooses it afresh and simulates risk.",
        "Where a check above says NO, the value is not one that you can earn.",
        *left_out(s),
    ]
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        title = s.name or "Soil carbon project"
        _write_cells(book, "Summary", title, _summary(proposal), notes)
        _write_cells(book, "Inputs", "Inputs", _inputs(proposal))
        _write_cells(book, "Credits", "From the survey to credits", _credits(proposal))
        _write_cash_flow(book, proposal)
        alarm = {"type": "cell", "criteria": "==", "value": '"NO"'}
        alarm["format"] = book.add_format({"bold": True, "bg_color": "#ffc7ce"})
        book.get_worksheet_by_name("Summary").conditional_format("B3:B20", alarm)
    return out.getvalue()


def _inputs(proposal: Proposal) -> list[Cell]:
    model = proposal.model
    s, rule = model.scenario, model.scenario.standard

    def declared(name: str, value: object = None) -> Cell:
        parameter = INPUTS[name]
        value = getattr(s, name) or 0 if value is None else value
        return Cell(name, parameter.caption, value, note=parameter.help)

    explained = float(np.asarray(model.design.explains(model.knowledge)))
    switch = "1 or 0. The shares below do not follow it: change them to match."
    return [
        *map(declared, ("area", "rate", "years")),
        declared("crediting_years", s.crediting_years or s.years),
        *map(declared, ("price", "buffer", "discount", "farmer_payment", "farmer_share")),
        *map(declared, ("verification_cost", "fixed_costs", "map_price", "map_price_per_ha")),
        *map(declared, ("cost", "core_cost")),
        declared("control_cost", "same" if s.control_cost is None else None),
        Cell("samples", "Samples per campaign", proposal.n),
        Cell("control_samples", "Control samples per campaign", proposal.control_n),
        declared("cores"),
        declared("strata", proposal.strata),
        Cell("revisits", "Points are revisited", int(proposal.revisits), note=switch),
        Cell("buys_map", "The map is bought", int(proposal.uses_map), note="1 or 0."),
        Cell("slopes", "The map is in the estimate", model.design.slopes, note=switch),
        Cell("explained", "Share of variance that the design removes", explained, note=model.title),
        Cell("control_explained", "The same on control sites", model.knowledge.strata_r2),
        *map(declared, ("variance", "correlation", "core_sd", "lab_error")),
        declared("control_variance", "same" if s.control_variance is None else None),
        Cell("budget", "Budget", s.budget or "none", note=INPUTS["budget"].help),
        Cell("fewest_strata", "Fewest strata", rule.limit(STRATA) or 1, note=rule.title),
        Cell("needs_controls", "Control sites are demanded", int(rule.needs_controls)),
        Cell("longest_interval", "Most years between campaigns", rule.longest_interval or "any"),
        Cell("quantile_level", "Quantile of the deduction", rule.quantile, note=rule.title),
        Cell("allowance", "Allowance of the deduction", rule.allowance),
        Cell("least_deduction", "Smallest deduction", rule.floor),
        Cell(
            "horizon", "Years in the precision test", rule.precision_horizon or 0, note="0: none."
        ),
    ]


def _t(level: str) -> str:
    """Spreadsheets drop the fraction of the degrees of freedom, so it is interpolated in 1/df."""
    below, above = (f"_xlfn.T.INV({level},INT(freedom){more})" for more in ("", "+1"))
    return f"({below}+({above}-{below})*(freedom-INT(freedom))*(INT(freedom)+1)/freedom)"


def _credits(proposal: Proposal) -> list[Cell]:
    model, outcome = proposal.model, proposal.outcome
    s, (project, control) = model.scenario, map(float, model.point_variances)
    df = float(model.precision(proposal.n, proposal.control_n)[1])
    control_part = control / proposal.control_n if proposal.control_n else 0

    def pair(unexplained: str) -> str:
        left = f"{unexplained}*(1-revisits*correlation)"
        return f"2*({left}-MIN(core_sd^2,{left})*(1-1/cores)+lab_error^2)"

    on_controls = "IF(ISNUMBER(control_variance),control_variance,variance*(1-control_explained))"
    spare, further = "(samples-strata-slopes)", "(cores-1)*core_cost"
    formulas = {
        "change": ("Change per interval, t C/ha", s.change, "rate*years"),
        "project_pair": ("Variance of one point's change", project, pair("variance*(1-explained)")),
        "control_pair": ("The same on control sites", control, pair(on_controls)),
        "project_part": (
            "Variance of the project's mean change",
            outcome.se**2 - control_part,
            f"project_pair/samples*IF(slopes=1,{spare}/({spare}-1),1)",
        ),
        "control_part": (
            "The same on control sites",
            control_part,
            "IF(control_samples>0,control_pair/control_samples,0)",
        ),
        "standard_error": ("Standard error, t C/ha", outcome.se, "SQRT(project_part+control_part)"),
        "freedom": (
            "Degrees of freedom (Welch-Satterthwaite)",
            df,
            f"MAX(1,(2-revisits)*standard_error^4/(project_part^2/{spare}"
            "+control_part^2/MAX(control_samples-strata,1)))",
        ),
        "precise": (
            "Passes the precision test (1 or 0)",
            1,
            f"IF(OR(horizon=0,{_t('0.95')}*standard_error<=rate*MAX(years,horizon)),1,0)",
        ),
        "deduction": (
            "Deduction, as a share",
            outcome.deduction,
            "IF(change>0,MIN(1,MAX(least_deduction,"
            f"{_t('quantile_level')}*standard_error/change-allowance)),1)",
        ),
        "credits": (
            "Credits per interval, t CO2e",
            outcome.credits,
            "precise*area*MAX(change,0)*44/12*(1-deduction)*(1-buffer)",
        ),
        "campaign": (
            "Cost of a campaign",
            proposal.campaign_cost,
            f"samples*(cost+{further})"
            f"+control_samples*(IF(ISNUMBER(control_cost),control_cost,cost)+{further})",
        ),
        "setup_cost": (
            "The map and the fixed costs",
            s.fixed_costs + model.map_cost,
            "fixed_costs+buys_map*(map_price+map_price_per_ha*area)",
        ),
        "life": (
            "Years until the last campaign",
            s.life,
            "ROUND(INT(crediting_years/years+1E-9)*years,9)",
        ),
    }
    return [Cell(name, *entry, look="#,##0.000") for name, entry in formulas.items()]


# The heading and the formula of each column. {x} is column x in this row, and {x_} in the last.
_CASH_FLOW = {
    "year": ("Year", "MIN(INT({year_})+1,ROUND((INT({year_}/years+1E-6)+1)*years,9),life)"),
    "sale": ("Interval ends", "IF(AND({year}>0,ABS({year}/years-ROUND({year}/years,0))<1E-6),1,0)"),
    "credits": ("Credits, t CO2e", "{sale}*credits"),
    **{
        name: (CASH_COLUMNS[name], formula)
        for name, formula in {
            "sales": "{credits}*price",
            "farmer_share": "{sales}*farmer_share",
            "farmer_payment": "area*farmer_payment*IF({year}=INT({year}),MIN({year},1),"
            "IF({year}=life,life-INT(life),0))",
            "sampling": "IF({year}=0,1,{sale})*campaign",
            "verification": "{sale}*verification_cost",
            "setup": "IF({year}=0,setup_cost,0)",
        }.items()
    },
    "net": ("Net", "{sales}-SUM({farmer_share}:{setup})"),
    "discounted": ("Present value", "{net}/(1+discount)^{year}"),
    "balance": ("Running total", "N({balance_})+{net}"),
    "low": ("The same before sales", "{balance}-{sales}+{farmer_share}"),
    "recovery": ("Year, if the total recovers", "IF(AND({balance}>=0,N({balance_})<0),{year},0)"),
}
_LETTERS = {name: xl_col_to_name(position) for position, name in enumerate(_CASH_FLOW)}


def _write_cash_flow(book: Any, proposal: Proposal) -> None:
    sheet, cash = book.add_worksheet("Cash flow"), proposal.cash_flow
    heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "align": "right"})
    sheet.write_row(0, 0, [title for title, _ in _CASH_FLOW.values()], heading)
    sheet.set_column(0, 1, 9)
    sheet.set_column(2, len(_CASH_FLOW) - 2, 13, book.add_format({"num_format": _MONEY}))
    sheet.set_column(len(_CASH_FLOW) - 1, len(_CASH_FLOW) - 1, 15)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    earlier = [0, *cash.balances]
    figures = [
        asdict(year)
        | {"sale": int(year.year > 0 and year.sampling > 0), "balance": balance, "low": low}
        | {"recovery": year.year * (before < 0 <= balance)}
        for year, balance, low, before in zip(
            cash.years, cash.balances, cash.lows, earlier, strict=False
        )
    ]
    for row, values in enumerate([*figures, *[{}] * SPARE_ROWS], 1):
        cells = {name: f"{letter}{row + 1}" for name, letter in _LETTERS.items()}
        cells |= {f"{name}_": f"{letter}{row}" for name, letter in _LETTERS.items()}
        for column, (name, (_, formula)) in enumerate(_CASH_FLOW.items()):
            ended = '{year}=""' if column else 'OR({year_}="",N({year_})>=life)'
            text = f'=IF({ended},"",{formula})'.format(**cells)
            sheet.write_formula(row, column, text, None, values.get(name, ""))
    sheet.write_number(1, 0, 0)


_FEWEST = f"{FEWEST_IN_STRATUM}*strata"
_CHECKS = {
    "Passes any precision test": "precise=1",
    "Has the strata that the standard demands": "strata>=fewest_strata",
    "Has enough samples in each stratum": f"samples>={_FEWEST}",
    "Has any controls that it demands": f"control_samples>=needs_controls*{_FEWEST}",
    "Re-measures often enough": "IF(ISNUMBER(longest_interval),years<=longest_interval,TRUE)",
    "Keeps to the budget": "IF(ISNUMBER(budget),ROUND(2*campaign+setup_cost-budget,2)<=0,TRUE)",
}


def _summary(proposal: Proposal) -> list[Cell]:
    cash = proposal.cash_flow
    last = 1 + len(cash.years) + SPARE_ROWS
    columns = {name: f"'Cash flow'!{letter}2:{letter}{last}" for name, letter in _LETTERS.items()}
    per_credit = "(SUM({sales})-SUM({net}))/SUM({credits})"
    figures = [
        ("Net present value", cash.npv, "SUM({discounted})", _MONEY),
        (
            "Payback year",
            cash.payback_year or "never",
            'IF(SUM({net})<0,"never",MAX({recovery}))',
            "General",
        ),
        ("Most money at risk", cash.most_at_risk, "-MIN({low})", _MONEY),
        ("Credits, t CO2e", cash.credits, "SUM({credits})", _MONEY),
        (
            "Cost per credit",
            cash.cost_per_credit or "none",
            f'IF(credits>0,{per_credit},"none")',
            _DECIMAL,
        ),
        ("Deduction", proposal.outcome.deduction, "deduction", _SHARE),
    ]
    figures += [
        (check, "yes", f'IF({test},"yes","NO")', "General") for check, test in _CHECKS.items()
    ]
    complete = 'IF(AND(life>0,MAX({year})=life),{figure},"see the years on Inputs")'
    return [
        Cell("", label, value, complete.format(figure=text.format(**columns), **columns), look=look)
        for label, value, text, look in figures
    ]


def _write_cells(
    book: Any, name: str, title: str, cells: list[Cell], notes: Iterable[str] = ()
) -> None:
    """Text is written as a string, so that a user's never becomes a formula."""
    sheet = book.add_worksheet(name)
    sheet.set_column(0, 0, 42)
    sheet.set_column(1, 1, 22)
    sheet.set_column(2, 2, 90)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    typed = book.add_format({"font_color": "#0000ff", "bg_color": "#eef5fb", "align": "right"})
    for row, cell in enumerate(cells, 2):
        sheet.write_string(row, 0, cell.label)
        sheet.write_string(row, 2, cell.note, book.add_format({"italic": True, "indent": 1}))
        if cell.formula:
            look = book.add_format({"num_format": cell.look, "align": "right"})
            sheet.write_formula(row, 1, f"={cell.formula}", look, cell.value)
        else:
            sheet.write(row, 1, cell.value, typed)
        if cell.name:
            book.define_name(cell.name, f"={name}!$B${row + 1}")
    for row, note in enumerate(notes, len(cells) + 3):
        sheet.write_string(row, 0, note)
