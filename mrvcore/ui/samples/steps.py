"""The page's steps. Each says what it understood, asks what it must, and folds the rest away."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore.ui import show

_TITLES = {
    "1 · What do you want to know?": "Name, dates, farms and standard",
    "2 · Your files": "Roles, sheets and how they are read",
    "3 · What was understood": "Change how it was understood",
    "4 · How the points were drawn": "Areas, weights and the standard error",
}


@dataclass(frozen=True)
class Step:
    main: DeltaGenerator
    summary: DeltaGenerator
    fold: DeltaGenerator

    def say(self, text: str) -> None:
        self.summary.caption(show.escaped(text))


def lay_out() -> list[Step]:
    """All places come first, since some questions depend on answers further down."""
    steps = []
    for number, (title, more) in enumerate(_TITLES.items()):
        with st.container(border=True, key=f"step-{number + 1}"):
            st.markdown(f"**{title}**")
            steps.append(Step(st.container(), st.container(), st.expander(more, type="compact")))
    return steps
