"""Fields, then points: the controls and charts that Designs and a lesson share."""

from dataclasses import replace

from mrvcore.charts.lessons import stack_chart
from mrvcore.explain.simulation import fields as explain
from mrvcore.simulation.experiments.fields import FieldComparison, compare_standard_errors
from mrvcore.simulation.experiments.lands import SyntheticLand
from mrvcore.ui import controls, settings, show
from mrvcore.wording import level


def ask_points() -> None:
    controls.slider("points_in_field", [1, 2, 4, 5, 10, 20])


def ask_share() -> None:
    controls.slider("between_fields", controls.steps(0, 0.9, 0.1), level)


def compared(land: SyntheticLand, n: int) -> FieldComparison:
    points_per_field = settings.get("points_in_field")
    return compare_standard_errors(land, n, points_per_field, settings.get("between_fields"))


def show_intervals(comparison: FieldComparison, seed: int) -> None:
    """The same hundred estimates twice, with the wrong intervals beside the right ones."""
    wrong, right = comparison.intervals(seed)
    reach = 2.5 * comparison.by_fields.margin
    stacks = []
    for name, estimates in {explain.WRONG: wrong, explain.RIGHT: right}.items():
        title = f"{name}: {estimates.misses} of {len(estimates.errors)} miss"
        stacks.append(replace(stack_chart("hte", estimates, reach), title=title))
    show.charts(stacks)
