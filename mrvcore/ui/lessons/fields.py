"""Lesson 9: points in one field are alike, so they count for less than their number."""

from mrvcore.explain.simulation import fields as explain
from mrvcore.explain.simulation import lesson_methods
from mrvcore.simulation.experiments.lands import SyntheticLand
from mrvcore.simulation.experiments.lessons import VARIANCE
from mrvcore.ui.designs import fields
from mrvcore.ui.lessons.lesson import Lesson, Say, ask_draw, draws

_POINTS = 100
_LAND = SyntheticLand(variance=VARIANCE, r2=0.6)


def _ask() -> None:
    fields.ask_points()
    fields.ask_share()
    ask_draw()


def _answer(say: Say) -> None:
    comparison = fields.compared(_LAND, _POINTS)
    say(explain.finding(comparison))
    fields.show_intervals(comparison, draws())


LESSON = Lesson(
    name="Fields",
    title="Are ten points in one field ten points?",
    setting="Entering a field costs money, so a crew draws some fields at random and takes several "
    "points in each. But the points of one field share its soil and its history.",
    question="30 % of the variance lies between fields. What are 10 points in each of 10 fields "
    "worth, in independent points?",
    guesses=("100", "About 70", "About 27"),
    right="About 27",
    reason="More points tell more of their own field, and nothing of the fields not visited.",
    method=lesson_methods.FIELDS,
    ask=_ask,
    answer=_answer,
)
