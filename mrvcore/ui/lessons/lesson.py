"""What a lesson is made of, and the land and controls that the lessons share."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from mrvcore.explain.simulation.lesson_methods import LessonMethod
from mrvcore.simulation import Population
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.ui import controls, settings

Say = Callable[[str], object]  # shows the lesson's finding above its charts


@dataclass(frozen=True)
class Lesson:
    """The reader meets the setting, guesses at the question, and then sees the answer."""

    name: str  # in the row of lessons
    title: str
    setting: str
    question: str
    guesses: tuple[str, ...]
    right: str  # one of the guesses
    reason: str
    method: LessonMethod
    ask: Callable[[], None]  # draws the controls
    answer: Callable[[Say], None]  # says the finding, and draws the charts


def population() -> Population:
    return experiments.lesson_population(settings.get("lesson_r2"))


def colour_span() -> tuple[float, float]:
    """The stocks at the two ends of every map's colours."""
    mean = population().mean
    reach = 3 * experiments.STANDARD_DEVIATION
    return mean - reach, mean + reach


def axis_reach(n: int) -> float:
    """Five standard errors. It holds still from 40 samples on, so that the gain can be seen."""
    return 5 * experiments.standard_error(min(n, 40))


def ask_n() -> None:
    controls.slider("lesson_n", [5, 10, 20, 40, 80, 160, 320, 640])


def ask_r2() -> None:
    controls.slider("lesson_r2", controls.steps(0.05, 0.95, 0.05))


def _draws_key() -> str:
    """Each lesson counts its own draws, so that it opens on the one that its question describes."""
    return f"lesson-draws-{settings.get('lesson')}"


def draws() -> int:
    """How many campaigns the reader has drawn in this lesson. It is the last one's seed."""
    return int(st.session_state.get(_draws_key(), 1))


def draw_more(count: int) -> None:
    st.session_state[_draws_key()] = draws() + count


def ask_draw() -> None:
    st.button("Draw again", type="primary", icon=":material/casino:", on_click=draw_more, args=(1,))
