"""The page's steps. Each says what it understood, asks what it must, and folds the rest away."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore.ui import show

_TITLES = {  # of each step, and of its fold
    "1 · What do you want to know?": "Name, dates, batches, farms and standard",
    "2 · Your files": "Roles, sheets and how they are read",
    "3 · What was understood": "Change how it was understood",
    "4 · How the points were drawn": "Areas, weights and the standard error",
}


@dataclass(frozen=True)
class FormStep:
    main: DeltaGenerator
    summary: DeltaGenerator
    fold: DeltaGenerator

    def say(self, text: str) -> None:
        self.summary.caption(show.escaped(text))

    def place(self, *, in_view: bool) -> DeltaGenerator:
        """For a question that is in view only when it is likely to matter."""
        return self.main if in_view else self.fold


def lay_out() -> list[FormStep]:
    """All places come first, since some questions depend on answers further down."""
    steps = []
    for number, (title, fold_title) in enumerate(_TITLES.items(), start=1):
        with st.container(border=True, key=f"step-{number}"):
            st.markdown(f"**{title}**")
            main = st.container()
            summary = st.container()
            fold = st.expander(fold_title, type="compact")
        steps.append(FormStep(main, summary, fold))
    return steps
