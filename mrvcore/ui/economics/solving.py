"""The "Solve for" tab."""

import streamlit as st

from mrvcore.economics import Plan, solve
from mrvcore.economics.model import Model
from mrvcore.report import plan_tables as tables
from mrvcore.ui import controls, settings, show
from mrvcore.wording import money


def draw(result: Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.number("margin", 0.1)
        controls.number("budget", 5000)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.number("power", 0.05)
        controls.number("alpha", 0.01)
        controls.choice("test")
    settings.require_accepted()
    scenario, margin, budget = result.scenario, settings.get("margin"), settings.get("budget")

    def figures(model: Model) -> dict[str, str]:
        return {
            f"Samples for a margin of ±{margin:g} t C/ha": tables.reached(
                solve.n_for_margin(model, margin)
            ),
            f"Samples that {money(budget, scenario.currency)} buys": tables.reached(
                solve.n_for_budget(model, budget)
            ),
        }

    asked = {name: figures(Model(scenario, name)) for name in result.options}
    show.table(
        [*tables.side_by_side("Solved for", asked), *tables.solved_table(result)], "solved.csv"
    )
    st.caption("Sample sizes are per campaign.")
    show.table(tables.outcome_table(result, at_optimum=False), "at-your-n.csv")
