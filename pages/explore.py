"""Explore: what a map buys, for a variance, an r² and a sample size."""

from dataclasses import asdict

import streamlit as st

from mrvcore.charts import performance as curves
from mrvcore.charts.fields import component_charts
from mrvcore.explain.simulation import explore as explain
from mrvcore.report.commands import command
from mrvcore.simulation.experiments.explore import SIZES, Exploration, ExploreInputs, explore
from mrvcore.ui import controls, frame, measured, settings, show

ALWAYS_COMPARED = ("variance", "r2", "n")
LARGEST_VARIANCE = controls.VARIANCES[-1]


def pin(inputs: ExploreInputs | None) -> None:
    st.session_state["pin"] = inputs


def ask_simulation_settings() -> None:
    controls.replicates()
    controls.seed()
    controls.slider("range_x", controls.RANGES)
    controls.slider("range_delta", controls.RANGES)
    controls.confidence()
    controls.choice("se_method")
    controls.choice("quantile")


def ask() -> ExploreInputs:
    controls.project_sliders()
    controls.folded("Simulation settings", ask_simulation_settings)
    inputs = settings.filled(ExploreInputs)
    with st.container(horizontal=True):
        st.button("Pin to compare", icon=":material/keep:", on_click=pin, args=(inputs,))
        if st.session_state.get("pin"):
            st.button("Unpin", type="tertiary", on_click=pin, args=(None,))
    return inputs


def show_comparison(pinned: Exploration, now: Exploration) -> None:
    """The main inputs, any others that differ, and the key figures."""
    compared = [
        name
        for name, value in asdict(now.inputs).items()
        if name in ALWAYS_COMPARED or value != getattr(pinned.inputs, name)
    ]
    rows = []
    for title, exploration in {"Pinned": pinned, "Now": now}.items():
        row = {"Scenario": title}
        for name in compared:
            parameter = settings.SETTINGS[name]
            row[parameter.label] = parameter.show(getattr(exploration.inputs, name))
        for figure in explain.key_figures(exploration):
            row[figure.label] = figure.value
        rows.append(row)
    show.table(rows, "comparison.csv")


def show_curves(now: Exploration, pinned: Exploration | None) -> None:
    inputs = now.inputs
    pinned_rows = pinned.rows if pinned else []
    show.charts(
        [
            curves.gain_chart(now.rows, inputs.r2, inputs.n, pinned_rows),
            curves.coverage_chart(now.rows, inputs.confidence, inputs.n, pinned_rows),
            curves.bias_chart(now.rows, LARGEST_VARIANCE, inputs.n),
            curves.bias_test_chart(now.rows, inputs.n),
        ],
        draw=show.as_curves,
    )


def show_field(inputs: ExploreInputs) -> None:
    st.subheader("The field behind these numbers", anchor=False)
    population = inputs.land.population
    show.charts(component_charts(population, LARGEST_VARIANCE), across=3, draw=show.as_picture)
    st.caption(explain.field_note(population))


def show_formulas(inputs: ExploreInputs) -> None:
    st.latex(r"\text{HTE} = \bar z_S \qquad \text{SRE} = \bar z_S + b\,(\bar x - \bar x_S)")
    st.markdown(
        r"$\bar z_S$ and $\bar x_S$ are the samples' mean stock and map value, $\bar x$ is "
        "the map's mean over the whole area, and $b$ is the slope fitted to the samples. "
        "The useless map is the same estimator on a map that is unrelated to the stock."
    )
    sizes = ",".join(str(n) for n in sorted({*SIZES, inputs.n}))
    st.code(command("simulate", **asdict(inputs) | {"n": sizes}), "bash", wrap_lines=True)


def answer(inputs: ExploreInputs) -> None:
    now = explore(inputs)
    page.say(explain.sentence(now))
    with st.container(key="key-figures"):
        show.figures(*explain.key_figures(now))
    with st.container(key="stock-or-change", gap=None):
        st.caption(explain.STOCK_OR_CHANGE)
        label = "See whether a map pays in your project"
        st.page_link("pages/economics.py", label=label, icon=":material/arrow_forward:")

    pinned = None
    with st.container():  # always there, so that the charts below keep their place
        if st.session_state.get("pin"):
            pinned = explore(st.session_state["pin"])
            show_comparison(pinned, now)
        r2_range = measured.r2_range("r2")
        if r2_range:
            st.info(explain.measured_r2_note(r2_range, inputs.n))
    show_curves(now, pinned)
    st.caption(explain.gain_of_five_strata())
    if not settings.is_on("projector"):
        show_field(inputs)

    label = "Formulas, and the command that repeats this"
    show.folded(label, "explore-formulas", lambda: show_formulas(inputs))


frame.begin("explore")
page = frame.layout("What does a map buy you when you measure soil carbon?")
with page.controls:
    asked = ask()
page.fill(lambda: answer(asked))
