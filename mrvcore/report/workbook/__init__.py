"""A plan as a workbook in which every result is a live formula over the Inputs sheet.

Formulas also carry the figures that mrvcore found, for viewers that do not calculate.
"""

import io

import xlsxwriter

from mrvcore.economics import Advice
from mrvcore.errors import InputError
from mrvcore.explain.planning.business_case import left_out
from mrvcore.report.workbook.cash_flow import cash_flow_sheet
from mrvcore.report.workbook.credits import credit_cells
from mrvcore.report.workbook.inputs import input_cells
from mrvcore.report.workbook.ledger import ledger_sheet
from mrvcore.report.workbook.sheets import write_cells, write_columns
from mrvcore.report.workbook.summary import summary_cells


def workbook(advice: Advice) -> bytes:
    proposal = advice.proposal
    if proposal is None:
        raise InputError(f"There is no plan to put in a workbook. {advice.summary}")
    title = advice.scenario.name or "Soil carbon project"
    ledger = ledger_sheet(proposal)
    cash_flow = cash_flow_sheet(proposal, ledger)

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        summary = write_cells(
            book, "Summary", title, summary_cells(proposal, cash_flow), _notes(advice)
        )
        alarm = book.add_format({"bold": True, "bg_color": "#ffc7ce"})
        failed = {"type": "cell", "criteria": "==", "value": '"NO"', "format": alarm}
        summary.conditional_format("B3:B20", failed)
        write_cells(book, "Inputs", "Inputs", input_cells(proposal))
        write_cells(book, "Credits", "From the survey to credits", credit_cells(proposal))
        write_columns(book, ledger)
        write_columns(book, cash_flow)
    return content.getvalue()


def _notes(advice: Advice) -> list[str]:
    scenario = advice.scenario
    return [
        f"As exported: {advice.decision}",
        *(remedy.obstacle for remedy in advice.remedies),
        f"Money is in {scenario.currency}, areas in ha, and stocks in t C.",
        "Change the blue cells on Inputs, and every figure follows.",
        "To try a period that goes otherwise, type its change into the blue column on Ledger.",
        "The survey stays as typed on Inputs: only mrvcore chooses it afresh and simulates risk.",
        "Where a check above says NO, the value is not one that you can earn.",
        *left_out(scenario),
    ]
