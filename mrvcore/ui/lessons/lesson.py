"""What a lesson is made of, and the field that all of them use."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from mrvcore.simulation import Population
from mrvcore.ui import controls, runs, settings

VARIANCE = 225.0
SD = math.sqrt(VARIANCE)


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    setting: str
    question: str
    guesses: tuple[str, ...]
    right: str
    reason: str
    ask: Callable[[], None]  # draws the controls
    answer: Callable[[Callable[[str], object]], None]  # is given the way to say its sentence


def field() -> Population:
    return runs.population(runs.recipe(r2=settings.get("lesson_r2")), VARIANCE)


def colour_span(truth: Population) -> tuple[float, float]:
    return truth.mean - 3 * SD, truth.mean + 3 * SD


def ask_n() -> None:
    controls.slider("lesson_n", [5, 10, 20, 40, 80, 160, 320, 640])


def ask_r2() -> None:
    controls.slider("lesson_r2", controls.steps(0.05, 0.95, 0.05))


def draws() -> int:
    """How many campaigns the reader has drawn. The last one's seed is this number."""
    return int(st.session_state.get("lesson-draws", 1))


def ask_draw() -> None:
    def draw_again() -> None:
        st.session_state["lesson-draws"] = draws() + 1

    st.button("Draw again", type="primary", icon=":material/casino:", on_click=draw_again)
