"""Lesson 8: kriging can beat the regression, but only as far as its variogram is right."""

from mrvcore.charts.fields import field_chart
from mrvcore.charts.kriging import honesty_chart, precision_chart
from mrvcore.explain.simulation import kriging as explain
from mrvcore.explain.simulation import lesson_methods
from mrvcore.simulation.experiments.kriging import SMOOTH, kriging_rivalry
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, colour_span
from mrvcore.wording import level


def _ask() -> None:
    controls.slider("lesson_nugget", controls.steps(SMOOTH.nugget, 0.9, 0.1), level)


def _answer(say: Say) -> None:
    nugget = settings.get("lesson_nugget")
    smooth = kriging_rivalry(SMOOTH.nugget)
    contrast = kriging_rivalry(explain.nugget_to_contrast(nugget))
    say(explain.both_halves(smooth, contrast))

    chosen = kriging_rivalry(nugget)
    title = f"Land of {level(nugget)} noise"
    land = field_chart(title, chosen.population.stock, colour_span(), scale=False)
    show.charts([land, precision_chart(chosen), honesty_chart(chosen)], across=3)


LESSON = Lesson(
    name="Kriging",
    title="Why not let a model give the answer?",
    setting="Kriging fills in the land between 100 samples, with the map and a variogram: a model "
    "of how alike neighbours are. Ours was measured on smooth land. We now take it to other land.",
    question="The other land is noisier. Whose 95 % intervals still hold?",
    guesses=("Both", "Only kriging's", "Only the regression's"),
    right="Only the regression's",
    reason="The regression's interval rests on the random draw, and kriging's on the model. That "
    "is why Verra has a model-based estimate validated. Kriging earns no credits here.",
    method=lesson_methods.KRIGING,
    ask=_ask,
    answer=_answer,
)
