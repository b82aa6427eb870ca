"""The design that Economics recommends, as the starting point of every control."""

from dataclasses import dataclass, replace

import streamlit as st

from mrvcore.economics.advice import advise
from mrvcore.ui import settings
from mrvcore.ui.form import Form
from mrvcore.ui.where import chosen_design
from mrvcore.wording import hectares


@dataclass(frozen=True)
class Planned:
    n: int
    words: str
    strata: int = 1
    cuts_map: bool = False
    control_n: int = 0
    cores: int = 1
    notes: tuple[str, ...] = ()  # for the reader, once the points are drawn


def ask_plan(form: Form, area: float) -> Planned:
    """Planning for another area changes nothing on Economics."""
    scenario, doubts = settings.scenario(), []
    if abs(area / scenario.area - 1) > 0.01:
        purpose = (
            f"Economics plans for {scenario.area:,.10g} ha. This works out its advice again for "
            "the boundary, on this page only: what you typed there stays as it is."
        )
        if form.toggle("resize", f"Plan for this area: {hectares(area)}", help=purpose):
            scenario = replace(scenario, area=max(float(f"{area:.5g}"), 0.01))
        elif not form.example:
            doubts = [
                f"The plan is for {scenario.area:,.10g} ha; this boundary has {hectares(area)}."
            ]
    advice = advise(scenario)
    if not (proposal := advice.recommendation):
        words = "Economics has no plan that works, so this starts from your own n."
        return Planned(scenario.n, words, notes=(advice.summary,))
    if proposal.npv <= 0:
        doubts.append("By Economics, no survey makes this project pay. This one loses least.")
    words = f"Economics advises, for {scenario.area:,.10g} ha: {proposal.instruction}."
    design = proposal.strata, proposal.model.design.cuts_map, proposal.control_n, proposal.cores
    return Planned(proposal.n, words, *design, notes=tuple(doubts))


def offer_return(form: Form, names: tuple[str, ...]) -> None:
    """A way back, for as long as one of these choices is the visitor's own."""

    def forget() -> None:
        chosen_design.forget()
        for name in names:
            form.values.pop(name, None)

    if chosen_design.recall() or any(form.values.get(name) is not None for name in names):
        st.button("Back to the plan", icon=":material/undo:", type="tertiary", on_click=forget)
