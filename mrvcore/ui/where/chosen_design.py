"""The design that a visitor chose on Designs. Its strata take the place of the plan's."""

import streamlit as st

from mrvcore.sampling.design import SurveyDesign
from mrvcore.ui.form import Form

_KEY = "design-to-draw"


def keep(design: SurveyDesign) -> None:
    """Start Where to sample from this design, whatever strata were picked there before."""
    st.session_state[_KEY] = design
    for name in ("strata", "count"):
        Form.of("where").values.pop(name, None)


def recall() -> SurveyDesign | None:
    design: SurveyDesign | None = st.session_state.get(_KEY)
    return design


def forget() -> None:
    st.session_state.pop(_KEY, None)
