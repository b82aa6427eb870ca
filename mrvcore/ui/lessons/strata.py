"""Lesson 6: strata use the map before the sampling, and regression after it."""

import math
from collections.abc import Callable

from mrvcore.charts.designs import design_field, errors_chart
from mrvcore.simulation.teaching import with_and_without_strata
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import SD, Lesson, ask_draw, ask_r2, draws, field

_N, _CAMPAIGNS = 40, 10_000


def _ask() -> None:
    controls.slider("lesson_strata", [2, 3, 5, 10])
    ask_r2()
    ask_draw()


def _answer(say: Callable[[str], object]) -> None:
    truth, count = field(), settings.get("lesson_strata")
    simple, stratified = with_and_without_strata(truth, _N, count, replicates=_CAMPAIGNS)
    (plain, assisted, _), (cut, both, _) = simple.std(axis=1), stratified.std(axis=1)
    say(
        f"With {_N} samples, {count} strata cut the plain mean's typical miss from {plain:.1f} to "
        f"{cut:.1f} t C/ha. Regression alone gets {assisted:.1f}, and both together {both:.1f}: "
        "they use the same map."
    )
    fields = [design_field(truth, _N, name, count, draws()) for name in ("simple", "map-strata")]
    errors = {"Simple random": simple[0], "Map strata": stratified[0]}
    spread = errors_chart(errors, truth.mean, 4 * SD / math.sqrt(_N), "Plain mean")
    show.charts([*fields, spread], across=3)


LESSON = Lesson(
    name="Strata",
    title="What do strata do?",
    setting="Cut the land into parts of low, middle and high map values, and give each its fair "
    "share of random points. No campaign can then land mostly on rich or on poor soil.",
    question="Strata cut from the map help, and so does regression on it. What do both give?",
    guesses=("Twice the gain", "About the gain of one", "Less than either"),
    right="About the gain of one",
    reason="Strata prevent the bad luck that regression would have corrected.",
    ask=_ask,
    answer=_answer,
)
