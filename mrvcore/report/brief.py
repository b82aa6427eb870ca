"""The brief that a scoping workshop hands out."""

from mrvcore.charts.economics import PLAN_CHARTS
from mrvcore.economics import Plan
from mrvcore.report import plan_tables as tables
from mrvcore.report.commands import command
from mrvcore.report.document import Section, html_document

MODEL = (
    "change = rate × years, in t C/ha",
    "credits = area × change × 44/12 × (1 − deduction) × (1 − buffer), in t CO2e",
    "profit = credits × price − 2 × n × cost − other costs",
)
LEFT_OUT = (
    "This is a plan, not a forecast: it takes the change to come out exactly as expected. It "
    "leaves out discounting, the cost of changing farm practice, other greenhouse gases, leakage "
    "and any gain from strata."
)


def brief(plan: Plan) -> str:
    answer = [tables.outcome_table(plan, at_optimum=at) for at in (True, False)]
    scenario = plan.scenario
    return html_document(
        "Soil carbon sampling brief",
        plan.summary,
        [
            Section("The answer", tables=[*answer, tables.solved_table(plan)], items=plan.warnings),
            Section("Assumptions", tables=[tables.assumptions_table(scenario)]),
            Section("Charts", charts=[chart(plan) for chart in PLAN_CHARTS]),
            Section(
                "The rule and the model", [*tables.rule_notes(scenario), LEFT_OUT], items=MODEL
            ),
            Section("To reproduce this", code=[command("plan", **scenario.in_effect())]),
        ],
    )
