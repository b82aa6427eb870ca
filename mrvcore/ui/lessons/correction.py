"""Lesson 2: the map tells which way the sample was unlucky."""

import streamlit as st

from mrvcore.charts.estimates import correction_chart
from mrvcore.charts.lessons import close_up
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.simulation.studies.teaching import ExampleCampaign, one_campaign
from mrvcore.ui import settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, ask_draw, ask_n, ask_r2, draws, population


def _ask() -> None:
    ask_n()
    ask_r2()
    ask_draw()


def _answer(say: Say) -> None:
    land = population()
    n = settings.get("lesson_n")
    campaign = one_campaign(land, n, draws())
    map_values = campaign.mapped - experiments.MAP_TOO_LOW
    map_mean = land.mean - experiments.MAP_TOO_LOW
    map_at_points = float(map_values.mean())
    plain = campaign.plain.mean
    corrected = campaign.regression.mean  # a shift of the whole map cancels in it
    say(
        explain.correction(
            map_at_points=map_at_points,
            map_mean=map_mean,
            plain=plain,
            corrected=corrected,
            truth=land.mean,
        )
    )

    step = correction_chart(
        map_values,
        campaign.stock,
        plain=(map_at_points, plain),
        corrected=(map_mean, corrected),
        slope=float(campaign.regression.slopes[0]),
        titles=("Map value, t C/ha", "Measured stock, t C/ha"),
    )
    distances = (map_at_points - map_mean, plain - land.mean, corrected - land.mean)
    reach = 1.5 * max(*map(abs, distances), experiments.standard_error(n))
    show.charts([step, close_up(step, map_mean, land.mean, reach)])
    if not settings.is_on("projector"):
        _show_equations(campaign, map_at_points, map_mean)


def _show_equations(campaign: ExampleCampaign, map_at_points: float, map_mean: float) -> None:
    fit = campaign.regression
    plain = campaign.plain.mean
    slope = fit.slopes[0]
    intercept = plain - slope * map_at_points
    st.caption(
        "The paper's equation 5: the samples' mean, plus the slope times the step from the "
        "map's mean at the samples to its mean over the field."
    )
    _show_equation(
        r"\bar z_S + \hat b\,(\bar x - \bar x_S)",
        rf"{plain:.2f} {slope:+.4f}\,({map_mean:.2f} - {map_at_points:.2f})",
        fit.mean,
    )
    st.caption(
        "Its equation 6, the same number: what the line predicts for the field, plus the "
        "mean residual, which is zero for a line fitted to these samples."
    )
    _show_equation(
        r"\hat a + \hat b\,\bar x + \tfrac{1}{n} \textstyle\sum e_k",
        rf"{intercept:.2f} {slope:+.4f} \times {map_mean:.2f} {fit.residuals.mean():+z.2f}",
        fit.mean,
    )


def _show_equation(symbols: str, numbers: str, result: float) -> None:
    st.latex(rf"\begin{{gathered}} {symbols} = \\ {numbers} = {result:.2f} \end{{gathered}}")


LESSON = Lesson(
    name="The correction",
    title="How does a map correct the mean?",
    setting="A map has a value for every spot, but is never right: ours reads 10 t C/ha too low, "
    "which only samples can tell. Still, its mean at the points against its mean over the field "
    "shows which way the sample was unlucky.",
    question="By chance the points fell where the map is low. What should happen to the estimate?",
    guesses=("Move it up", "Leave it", "Move it down"),
    right="Move it up",
    reason="The sample is poorer than the field. The fitted slope says by how much.",
    method=lesson_methods.CORRECTION,
    ask=_ask,
    answer=_answer,
)
