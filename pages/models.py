"""Cleverer models: whether a learned model beats the line, and keeps an honest interval."""

import streamlit as st

from mrvcore.charts import learners as charts
from mrvcore.explain.simulation import learners as explain
from mrvcore.explain.simulation.learners import LearnerRows
from mrvcore.report.commands import command
from mrvcore.simulation.experiments import learners as experiments
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.simulation.studies.learner_comparison import LANDS, LearnerComparison
from mrvcore.ui import controls, frame, settings, show
from mrvcore.ui.workers import run_apart
from mrvcore.wording import percent

SIZES = (20, 30, 40, 60, 80, 120, 160, 240, 320)


def queue() -> list[str]:
    """The models that this visitor is waiting for. The request lapses when the settings change."""
    if st.session_state.get("queue-is-for") != comparison:
        st.session_state["queue-is-for"] = comparison
        st.session_state["queue"] = []
    models: list[str] = st.session_state["queue"]
    return models


def request(models: list[str]) -> None:
    st.session_state["queue"] = models


def offer_slow_models() -> None:
    not_yet_run = experiments.not_yet_run(comparison)
    models = not_yet_run or experiments.unfinished(comparison)
    if not models:
        return
    label = f"Run {experiments.SLOW_REQUEST} more campaigns"
    if not_yet_run:
        label = "Run the other five models"
    st.button(
        label,
        type="primary" if not_yet_run else "secondary",
        icon=":material/play_arrow:",
        disabled=bool(queue()),
        on_click=request,
        args=(models,),
    )
    st.caption("The forest, network and mixed model are slow: allow a few minutes.")


def run_next_in_queue() -> None:
    """One model at a time, so that each result is shown as soon as it is there."""
    if not queue():
        return
    model, *waiting = queue()
    for share in experiments.run_request(comparison, model, run_apart):
        text = f"Running {explain.named(model)} ({percent(share)})"
        if waiting:
            text += f", then {len(waiting)} more"
        progress.progress(share, text)
    request(waiting)
    st.rerun()


def show_curves(rows: LearnerRows) -> None:
    st.caption(f"What each model makes of one campaign's {comparison.n} samples:")
    curves = [charts.curve_chart(comparison, model) for model in rows]
    show.charts(curves, across=3 if len(curves) < 7 else 4)


def show_details(rows: LearnerRows) -> None:
    show.table(explain.learner_table(rows), "models.csv")
    st.markdown(
        "Figures after ± are Monte Carlo standard errors. Cross-fitting deals the samples into "
        "five folds, and predicts each fold by a model trained on the other four. The predictions "
        "then enter the ordinary regression estimator, with the jackknife. With your own samples, "
        "choose the model before you see its result. The mixed model's farms are 16 squares."
    )
    land = LANDS[comparison.land]
    flags: dict[str, object] = {"r2": land.r2}
    if SHAPES[land.shape].strength:
        flags[land.shape] = SHAPES[land.shape].usual
    flags |= {"n": comparison.n, "seed": comparison.seed}
    line = command("simulate", **flags, model="spline", se_method="jackknife")
    st.code(line, "bash", wrap_lines=True)


def answer() -> None:
    with st.spinner("Simulating"):
        results = experiments.results_so_far(comparison)
    cross_fitted = {model: result.crossed for model, result in results.items()}
    if settings.is_on("cross_fitting"):
        page.say(explain.payoff(comparison, results))
        rows = cross_fitted
        coverage = charts.coverage_chart(rows)
        warning = explain.narrow_interval_warning(comparison, rows)
    else:
        page.say(explain.overfitting(results))
        rows = {model: result.naive for model, result in results.items()}
        coverage = charts.coverage_chart(rows, cross_fitted)
        warning = None

    show.charts([charts.variance_chart(rows), coverage])
    note = explain.lost_precision_note(rows)
    with st.container():
        if warning:
            st.warning(warning)
        if note:
            st.info(note)
    show_curves(rows)
    label = "The numbers, the method, and a command that repeats it"
    show.folded(label, "models-details", lambda: show_details(rows))
    run_next_in_queue()


frame.begin("models")
page = frame.layout("Would a cleverer model save you samples?")
comparison = LearnerComparison(
    settings.get("models_land"), settings.get("models_n"), settings.get("seed")
)
with page.controls:
    controls.choice("models_land")
    controls.slider("models_n", SIZES)
    controls.switch("cross_fitting")
    offer_slow_models()
    progress = st.empty()
    with st.expander("More settings"):
        controls.seed()
page.fill(answer)
