"""Lesson 7: going back to the same points cancels what has stayed the same."""

import math
from collections.abc import Callable

import numpy as np

from mrvcore.charts.designs import errors_chart
from mrvcore.charts.fields import field_chart
from mrvcore.simulation.comparison import drawn_cells
from mrvcore.simulation.teaching import remeasured
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import SD, Lesson, ask_n, colour_span, field
from mrvcore.wording import chance

_GAIN, _CAMPAIGNS = 2.0, 10_000


def _ask() -> None:
    controls.slider("lesson_correlation", [*controls.steps(0, 0.9, 0.1), 0.95])
    ask_n()


def _answer(say: Callable[[str], object]) -> None:
    truth, n, correlation = field(), *settings.several("lesson_n", "lesson_correlation").values()
    again = remeasured(truth, n, correlation=correlation, gain=_GAIN, replicates=_CAMPAIGNS)
    errors = {"New points": again.new_points, "Same points": again.same_points}
    new, same = (float(misses.std()) for misses in errors.values())
    losses = [chance(float(np.mean(misses < -_GAIN))) for misses in errors.values()]
    say(
        f"The soil gained {_GAIN:g} t C/ha. With {n} new points the estimate typically misses by "
        f"{new:.1f}, and shows a loss {losses[0]} of the time. With the same points it misses by "
        f"{same:.1f}, and shows a loss {losses[1]} of the time."
    )
    span, cells = colour_span(truth), drawn_cells(truth, n, None, seed=1)
    visits = {"At the start": truth.stock, "Five years later": again.later}
    fields = [
        field_chart(title, stock, span, cells, scale=False) for title, stock in visits.items()
    ]
    spread = errors_chart(errors, _GAIN, 5 * SD / math.sqrt(min(n, 40)), "Estimated gain")
    show.charts([*fields, spread], across=3)


LESSON = Lesson(
    name="Revisiting",
    title="Should the second campaign go back to the same points?",
    setting="Credits are paid for the change between two campaigns, which is small beside the "
    "differences from place to place. The second campaign can draw new points, or revisit the old.",
    question="Rich spots stay fairly rich: the two visits correlate by 0.7. How many revisited "
    "points match 100 new ones?",
    guesses=("About 100", "About 70", "About 30"),
    right="About 30",
    reason="Each point is compared with itself, so what stayed the same cancels. That includes "
    "most of what a map knows.",
    ask=_ask,
    answer=_answer,
)
