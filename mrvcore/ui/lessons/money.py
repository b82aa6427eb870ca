"""Lesson 5: three different savings from one r²."""

import streamlit as st

from mrvcore.charts.lessons import savings_chart
from mrvcore.economics import Scenario, plan
from mrvcore.economics.sensitivity.what_ifs import map_savings
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.report.plan_tables import optimum_table
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say

_WHY = (
    "The map removes the share r² of the variance, which leaves 1 − r².",
    "A deduction follows the standard error, the square root of the variance: √(1 − r²).",
    "A smaller deduction makes each further sample worth less. Where its gain meets its cost, n "
    "has shrunk by the cube root: ∛(1 − r²).",
)


def _ask() -> None:
    controls.slider("r2", controls.R2)
    controls.slider("price", range(10, 151, 10))


def _answer(say: Say) -> None:
    scenario = Scenario(**settings.several("r2", "price", "currency"))
    savings = map_savings(scenario.r2)
    say(explain.money(scenario.r2, savings))

    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(savings_chart(savings))
    with right:
        show.table(optimum_table(plan(scenario)))
        example = (
            f"A simple random sample on {scenario.area:,.0f} ha, with the deduction of "
            f"{scenario.standard.title}. That standard also demands strata and control sites: "
            "Economics finds the survey that it admits."
        )
        st.caption(show.escaped(example))
    st.markdown(show.bullets(_WHY))


LESSON = Lesson(
    name="Variance to money",
    title="What is that worth in money?",
    setting="Standards withhold credits in step with the standard error. A better estimate earns "
    "more credits, or the same credits from fewer samples.",
    question="A map with r² = 0.3 removes 30 % of the variance. How much of the deduction?",
    guesses=("30 %", "16 %", "9 %"),
    right="16 %",
    reason="The deduction follows the square root of the variance, and √0.7 is 0.84.",
    method=lesson_methods.MONEY,
    ask=_ask,
    answer=_answer,
)
