"""Explore: what a map buys, for a variance, an r² and a sample size."""

from typing import Any

import streamlit as st

from mrvcore.charts import performance as curves
from mrvcore.charts.fields import component_charts
from mrvcore.economics.designs import kept_by_strata
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION, margins, samples_with_map
from mrvcore.report.commands import command
from mrvcore.simulation import Performance
from mrvcore.simulation.trust import TOLERANCE, verdict
from mrvcore.ui import carried, controls, frame, runs, settings, show
from mrvcore.wording import level, percent, rounded, simulated_share

SIZES = (5, 10, 20, 40, 80, 160, 320, 640)
FIELD = ("r2", "range_x", "range_delta", "seed")
OPTIONS = ("replicates", "seed", "se_method", "confidence", "quantile")
TRUST = {"holds": "Yes", "too narrow": "No", "too wide": "Yes, wide", "unclear": "Borderline"}

Scenario = dict[str, Any]


def ask() -> Scenario:
    controls.project_sliders()
    with st.expander("Simulation settings"):
        controls.replicates()
        controls.number("seed", 1)
        controls.slider("range_x", range(1, 129))
        controls.slider("range_delta", range(1, 129))
        controls.slider("confidence", [0.8, 0.9, 0.95, 0.99], level)
        controls.choice("se_method")
        controls.choice("quantile")
    scenario = settings.several("variance", "n", *FIELD, *OPTIONS)
    pin = st.session_state.__setitem__
    with st.container(horizontal=True):
        st.button("Pin to compare", icon=":material/keep:", on_click=pin, args=("pin", scenario))
        if st.session_state.get("pin"):
            st.button("Unpin", type="tertiary", on_click=pin, args=("pin", None))
    return scenario


def field(scenario: Scenario) -> runs.Recipe:
    return runs.recipe(**{name: scenario[name] for name in FIELD})


def run(scenario: Scenario) -> list[Performance]:
    """The user's n first. It is cached apart from the rest, so that its slider adds little."""
    options, n = {name: scenario[name] for name in OPTIONS}, scenario["n"]
    rows = runs.performance(field(scenario), scenario["variance"], SIZES, **options)
    own = [row for row in rows if row.n == n]
    own = own or runs.performance(field(scenario), scenario["variance"], (n,), **options)
    return own + [row for row in rows if row.n != n]


def expected_margins(scenario: Scenario) -> list[float]:
    names = ("variance", "r2", "n", "confidence", "quantile")
    return list(margins(**{name: scenario[name] for name in names}))


def samples_needed(r2: float, n: int) -> int:
    """With the map, to be as precise as n without it, and to have an interval that holds."""
    return max(samples_with_map(r2, n), MINIMUM_FOR_REGRESSION)


def sentence(scenario: Scenario, regression: Performance) -> str:
    n, r2, (plain, mapped) = scenario["n"], scenario["r2"], expected_margins(scenario)
    without, with_map = rounded(plain), rounded(mapped, plain)
    change = "narrows" if mapped < plain else "widens"
    effect = f"{change} the margin of error from ±{without} to ±{with_map}"
    effect = effect if without != with_map else f"leaves the margin of error at ±{without}"
    needed = samples_needed(r2, n)
    saving = f"With the map, {needed:,} samples are as precise as {n:,} without it."
    if samples_with_map(r2, n) < needed:
        saving = f"With the map, {needed} samples will do: its interval is not trusted with fewer."
    saving = saving if needed < n else "At this size it saves no samples."
    if verdict(regression, scenario["confidence"]) == "too narrow":
        saving = "The regression's reported interval is too narrow to trust here."
    return f"With {n:,} samples, a map with r² = {r2:g} {effect} t C/ha. {saving}"


def key_figures(scenario: Scenario, regression: Performance) -> list[show.Figure]:
    n, confidence = scenario["n"], scenario["confidence"]
    plain, mapped = expected_margins(scenario)
    needed, narrower = samples_needed(scenario["r2"], n), 1 - mapped / plain
    change = f"{percent(abs(narrower))} {'narrower' if narrower > 0 else 'wider'}"
    trade = f"{needed:,} do the work of {n:,}"
    if needed > samples_with_map(scenario["r2"], n) and needed >= n:
        trade = f"the map is advised from {needed} samples"
    elif needed >= n:
        trade = f"it would take {needed:,} with the map"
    return [
        show.Figure(
            "Margin without the map",
            f"±{rounded(plain)}",
            f"t C/ha, at {level(confidence)} confidence",
            "Half the width of the plain mean's (HTE) interval: the quantile × √(variance / n).",
        ),
        show.Figure(
            "Margin with the map",
            f"±{rounded(mapped, plain)}",
            f"t C/ha: {change if abs(narrower) > 0.005 else 'about the same'}",
            "The same for the regression estimator (SRE). A margin follows the square root of "
            "the variance, so 30 % less variance is a margin 16 % narrower.",
        ),
        show.Figure(
            "Samples saved",
            f"{max(n - needed, 0):,}",
            trade,
            "At equal variance, by the theory line. Regression is advised from 40 samples.",
        ),
        show.Figure(
            "Interval trustworthy?",
            TRUST[verdict(regression, confidence)],
            f"{simulated_share(regression.coverage, regression.coverage_mcse)} hold the truth",
            f"Yes means that the regression's coverage is within {100 * TOLERANCE:g} points of "
            "the level, beyond Monte Carlo doubt. This field is bell-shaped: see Stress test.",
        ),
    ]


def comparison(scenarios: dict[str, Scenario]) -> None:
    pinned, now = scenarios.values()
    shown = [name for name in now if name in ("variance", "r2", "n") or now[name] != pinned[name]]
    inputs = {name: settings.SETTINGS[name] for name in shown}
    rows = [
        {"Scenario": title}
        | {parameter.label: parameter.show(own[name]) for name, parameter in inputs.items()}
        | {figure.label: figure.value for figure in key_figures(own, run(own)[1])}
        for title, own in scenarios.items()
    ]
    show.table(rows, "comparison.csv")


def strata_line() -> None:
    share = percent(kept_by_strata(5))
    text = f"Five strata cut from the same map win {share} of its gain. See Economics"
    st.page_link("pages/economics.py", label=text, icon=":material/arrow_forward:")


def maps(scenario: Scenario) -> None:
    st.subheader("The field behind these numbers", anchor=False)
    truth = runs.population(field(scenario), scenario["variance"])
    show.charts(component_charts(truth, controls.VARIANCES[-1]), across=3, as_pictures=True)
    note = "Variance only rescales bias and margins. Coverage and gain do not move with it."
    if (negative := (truth.stock < 0).mean()) > 0:
        share = percent(negative, 1) if negative > 0.001 else "under 0.1 %"
        note += (
            f" This bell-shaped field dips below zero on {share} of its area. No result depends "
            "on its mean; for positive, skewed stocks see Stress test."
        )
    st.caption(note)


def formulas(scenario: Scenario) -> None:
    fold = st.expander("Formulas, and the command that repeats this", on_change="rerun")
    if fold.open:
        fold.latex(r"\text{HTE} = \bar z_S \qquad \text{SRE} = \bar z_S + b\,(\bar x - \bar x_S)")
        fold.markdown(
            r"$\bar z_S$ and $\bar x_S$ are the samples' mean stock and map value, $\bar x$ is "
            "the map's mean over the whole area, and $b$ is the slope fitted to the samples. "
            "The useless map is the same estimator on a map that is unrelated to the stock."
        )
        sizes = ",".join(map(str, sorted({*SIZES, scenario["n"]})))
        fold.code(command("simulate", **scenario | {"n": sizes}), "bash", wrap_lines=True)


def answer(scenario: Scenario) -> None:
    rows, pin, n = run(scenario), st.session_state.get("pin"), scenario["n"]
    page.say(sentence(scenario, rows[1]))
    show.figures(*key_figures(scenario, rows[1]))
    strata_line()
    with st.container():
        if pin:
            comparison({"Pinned": pin, "Now": scenario})
        if ends := carried.r2_range("r2"):
            most, fewest = (samples_needed(r2, n) for r2 in ends)
            st.info(
                f"This r² was measured in your samples. Its 95 % range is {ends[0]:.2f} to "
                f"{ends[1]:.2f}, so the same precision takes {fewest:,} to {most:,} samples."
            )
    pinned = run(pin) if pin else []
    show.charts(
        [
            curves.gain_chart(rows, scenario["r2"], n, pinned),
            curves.coverage_chart(rows, scenario["confidence"], n, pinned),
            curves.bias_chart(rows, controls.VARIANCES[-1], n),
            curves.bias_test_chart(rows, n),
        ]
    )
    maps(scenario)
    formulas(scenario)


frame.begin("explore")
page = frame.layout("What does a soil map buy you?")
with page.controls:
    asked = ask()
page.fill(lambda: answer(asked))
