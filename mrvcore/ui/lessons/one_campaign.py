"""Lesson 1: the mean of the samples misses the truth."""

import streamlit as st

from mrvcore.charts.fields import field_chart
from mrvcore.charts.lessons import draws_chart
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.simulation.campaigns.blocks import drawn_cells
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.ui import settings, show
from mrvcore.ui.lessons.lesson import (
    Lesson,
    Say,
    ask_draw,
    ask_n,
    colour_span,
    draw_more,
    draws,
    population,
)

_MANY = 25
_MOST_SHOWN = 1000


def _ask() -> None:
    ask_n()
    with st.container(horizontal=True):
        ask_draw()
        st.button(f"Draw {_MANY} more", on_click=draw_more, args=(_MANY,))


def _answer(say: Say) -> None:
    land = population()
    n = settings.get("lesson_n")
    seeds = range(1, draws() + 1)[-_MOST_SHOWN:]
    means = experiments.plain_means(land, n, seeds)
    say(explain.one_campaign(n, means))

    cells = drawn_cells(land, n, None, seeds[-1])
    points = field_chart("Where the last points fell", land.stock, colour_span(), cells)
    show.charts([points, draws_chart(means, experiments.STANDARD_DEVIATION)])


LESSON = Lesson(
    name="One campaign",
    title="How far off is one campaign?",
    setting="Nobody can dig up a whole field. A campaign samples points at random and takes their "
    "mean. Here we know the true mean, so we can see by how much it misses.",
    question="You take four times as many samples. What happens to the typical miss?",
    guesses=("It stays the same", "It halves", "It falls to a quarter"),
    right="It halves",
    reason="The miss shrinks with the square root of n. Compare 10, 40 and 160 samples.",
    method=lesson_methods.ONE_CAMPAIGN,
    ask=_ask,
    answer=_answer,
)
