"""Lesson 2: the map tells which way the sample was unlucky."""

from collections.abc import Callable

import streamlit as st

from mrvcore.charts.estimates import correction_chart
from mrvcore.charts.lessons import close_up
from mrvcore.simulation.teaching import Campaign, one_campaign
from mrvcore.ui import settings, show
from mrvcore.ui.lessons.lesson import SD, Lesson, ask_draw, ask_n, ask_r2, draws, field


def _ask() -> None:
    ask_n()
    ask_r2()
    ask_draw()


def sentence(at_points: float, plain: float, corrected: float, truth: float) -> str:
    """Judged on the figures as they are shown, so that the reader can check it."""
    places = 1 if min(abs(corrected - plain), abs(at_points - truth)) >= 0.2 else 2
    at_points, plain, corrected, truth = (
        round(v, places) for v in (at_points, plain, corrected, truth)
    )
    shown = f"{{:.{places}f}}".format
    seen = f"The map averages {shown(at_points)} at the points and {shown(truth)} over the field"
    if corrected == plain or at_points == truth:
        return f"{seen}. That leaves next to nothing to correct in {shown(corrected)} t C/ha."
    gain = round(abs(plain - truth) - abs(corrected - truth), places)
    outcome = "closer" if gain > 0 else "no closer this time"
    return (
        f"{seen}, so the estimate moves from {shown(plain)} to {shown(corrected)} t C/ha. "
        f"The truth is {shown(truth)}: {outcome}."
    )


def _answer(say: Callable[[str], object]) -> None:
    truth = field()
    campaign = one_campaign(truth, settings.get("lesson_n"), draws())
    x, z, slope = campaign.mapped, campaign.stock, float(campaign.regression.slopes[0])
    plain, corrected = campaign.plain.mean, campaign.regression.mean
    say(sentence(float(x.mean()), plain, corrected, truth.mean))
    step = correction_chart(
        x,
        z,
        plain=(float(x.mean()), plain),
        corrected=(truth.mean, corrected),
        slope=slope,
        titles=("Map value, t C/ha", "Measured stock, t C/ha"),
    )
    reach = 1.5 * max(
        SD / len(x) ** 0.5, *(abs(v - truth.mean) for v in (x.mean(), plain, corrected))
    )
    show.charts([step, close_up(step, truth.mean, reach)])
    _equations(campaign, truth.mean)


def _equations(campaign: Campaign, area_mean: float) -> None:
    fit, at_points = campaign.regression, campaign.mapped.mean()
    plain, slope = campaign.plain.mean, fit.slopes[0]
    intercept = plain - slope * at_points
    for meaning, symbols, numbers in (
        (
            "The paper's equation 5: the samples' mean, plus the slope times the step from the "
            "map's mean at the samples to its mean over the field.",
            r"\bar z_S + \hat b\,(\bar x - \bar x_S)",
            rf"{plain:.2f} {slope:+.4f}\,({area_mean:.2f} - {at_points:.2f})",
        ),
        (
            "Its equation 6, the same number: what the line predicts for the field, plus the "
            "mean residual, which is zero for a line fitted to these samples.",
            r"\hat a + \hat b\,\bar x + \tfrac{1}{n} \textstyle\sum e_k",
            rf"{intercept:.2f} {slope:+.4f} \times {area_mean:.2f} {fit.residuals.mean():+z.2f}",
        ),
    ):
        st.caption(meaning)
        st.latex(rf"\begin{{gathered}} {symbols} = \\ {numbers} = {fit.mean:.2f} \end{{gathered}}")


LESSON = Lesson(
    name="The correction",
    title="How does a map correct the mean?",
    setting="A map gives a value for every spot, so its mean over the field is known exactly. "
    "Comparing that with its mean at the sampled points shows which way the sample was unlucky.",
    question="By chance the points fell where the map is low. What should happen to the estimate?",
    guesses=("Move it up", "Leave it", "Move it down"),
    right="Move it up",
    reason="The sample is poorer than the field. The fitted slope says by how much.",
    ask=_ask,
    answer=_answer,
)
