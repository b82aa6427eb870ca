"""The design that Economics recommends, as the starting point of every control."""

from dataclasses import replace

import streamlit as st

from mrvcore.explain.fieldwork.plan import StartingPlan, other_area_warning, starting_plan
from mrvcore.ui import settings
from mrvcore.ui.form import Form
from mrvcore.ui.where import chosen_design
from mrvcore.wording import hectares

_WIDGETS_OF_THE_PLAN = (
    "n",
    "strata",
    "count",
    "control-n",
    "cores",
    "fields-first",
    "points-per-field",
)


def ask_plan(form: Form, area: float) -> StartingPlan:
    """The plan, made again for a boundary of this area if the visitor wants that."""
    scenario = settings.scenario()
    if abs(area / scenario.area - 1) <= 0.01:
        return starting_plan(scenario)

    purpose = (
        f"Economics plans for {scenario.area:,.10g} ha. This works out its advice again for "
        "the boundary, on this page only: what you typed there stays as it is."
    )
    if form.toggle("resize", f"Plan for this area: {hectares(area)}", help=purpose):
        rounded_area = max(float(f"{area:.5g}"), 0.01)
        return starting_plan(replace(scenario, area=rounded_area))

    plan = starting_plan(scenario)
    if form.example:
        return plan
    return replace(plan, warnings=(other_area_warning(scenario.area, area), *plan.warnings))


def offer_return(form: Form) -> None:
    """A way back to the plan, for as long as the visitor has departed from it."""

    def forget() -> None:
        chosen_design.forget()
        for name in _WIDGETS_OF_THE_PLAN:
            form.values.pop(name, None)

    has_departed = any(form.values.get(name) is not None for name in _WIDGETS_OF_THE_PLAN)
    if has_departed or chosen_design.recall():
        st.button("Back to the plan", icon=":material/undo:", type="tertiary", on_click=forget)
