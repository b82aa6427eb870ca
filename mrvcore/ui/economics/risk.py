"""The "Risk" tab: the one part of Economics that needs a simulation."""

from functools import lru_cache

import numpy as np
import streamlit as st

from mrvcore.charts.economics import risk_chart
from mrvcore.economics import Plan
from mrvcore.economics.model import Model
from mrvcore.economics.risk import REPLICATES, Risk, simulate_risk
from mrvcore.errors import InputError
from mrvcore.report.plan_tables import side_by_side
from mrvcore.ui import show
from mrvcore.wording import money, percent, simulated_share


def draw(result: Plan) -> None:
    scenario = result.scenario
    places = ["At each optimum", f"At your n of {scenario.n:,}"]
    place = st.radio("Simulate", places, horizontal=True, label_visibility="collapsed")
    planned = {
        name: option.optimum if place == places[0] else option.at_n
        for name, option in result.options.items()
    }
    try:
        with st.spinner("Simulating both campaigns"):
            risks = {name: _risk(Model(scenario, name), o.n) for name, o in planned.items()}
    except InputError as error:
        st.info(show.escaped(str(error)))
        return
    without, with_map = (percent(risk.chance_of_over_crediting[0]) for risk in risks.values())
    st.markdown(
        f"The chance of crediting more than was stored is **{without}** without the map and "
        f"**{with_map}** with it. The standard sets that chance, and the map does not: a smaller "
        "error earns a smaller deduction, in step."
    )
    columns = {name: _figures(risk, planned[name].credits) for name, risk in risks.items()}
    show.table(side_by_side(f"Over {REPLICATES:,} simulated projects", columns), "risk.csv")
    st.caption(
        "Both campaigns are sampled from bell-shaped fields and estimated as a project would. "
        "Credits cannot fall below zero, which can lift their average above the plan's. "
        "Over-crediting is judged before the buffer. Figures after ± are Monte Carlo errors."
    )
    show.chart(risk_chart(risks))


def _figures(risk: Risk, planned_credits: float) -> dict[str, str]:
    low, high = np.quantile(risk.credits, [0.05, 0.95])
    error = risk.credits.std() / np.sqrt(len(risk.credits))
    return {
        "Samples per campaign": f"{risk.n:,}",
        "Credits by the planning formula, t CO2e": money(planned_credits),
        "Credits on average, t CO2e": f"{money(risk.credits.mean())} ± {money(error)}",
        "Credits in nine projects of ten, t CO2e": f"{money(low)} to {money(high)}",
        "Chance of a loss": simulated_share(*risk.chance_of_loss),
        "Chance of crediting more than was stored": simulated_share(*risk.chance_of_over_crediting),
    }


@lru_cache(maxsize=16)
def _risk(model: Model, n: int) -> Risk:
    return simulate_risk(model, n)
