"""Cleverer models: whether a learned model beats the line, and keeps an honest interval."""

import streamlit as st

from mrvcore.charts import contest as charts
from mrvcore.charts.contest import TITLES
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.learning import LEARNERS
from mrvcore.report.commands import command
from mrvcore.simulation import Performance
from mrvcore.simulation.contest import LANDS, REPLICATES, Contest, Entry, best_learner, too_narrow
from mrvcore.simulation.shapes import SHAPES
from mrvcore.ui import contests, controls, frame, settings, show
from mrvcore.wording import listing, percent, simulated_share

SIZES = (20, 30, 40, 60, 80, 120, 160, 240, 320)


def named(model: str) -> str:
    return f"the {TITLES[model].lower()}" + " model" * (model == "neighbours")


def payoff(entries: dict[str, Entry]) -> str:
    best, pays = best_learner(entries)
    row, line = entries[best].crossed, entries["line"].crossed
    where, n = LANDS[contest.land].phrase, contest.n
    if not pays:
        advice = "Keep the line" if line.variance_ratio < 0.95 else "The plain mean will do"
        if n < MINIMUM_FOR_REGRESSION:
            advice = f"Below {MINIMUM_FOR_REGRESSION} samples, report the plain mean"
        return (
            f"No. {where}, no cleverer model clearly beats a straight line on {n} samples. The "
            f"line leaves {percent(line.variance_ratio)} of the plain mean's variance, and "
            f"{named(best)} {percent(row.variance_ratio)}. {advice}."
        )
    answer = "In precision, but not in honesty" if too_narrow(row) else "Yes"
    return (
        f"{answer}. {where}, {named(best)} makes {n} samples as precise as about "
        f"{round(n * line.variance_ratio / row.variance_ratio, -1):,.0f} with a straight line. "
        f"Its 95 % interval holds the truth {'only ' * too_narrow(row)}{percent(row.coverage)} "
        "of the time."
    )


def failure(entries: dict[str, Entry]) -> str:
    worst = min(entries.keys() - {"line"}, key=lambda model: entries[model].naive.coverage)
    crossed, naive = entries[worst]
    return (
        f"Judged on the very samples it learned from, {named(worst)} looks better than it is: its "
        f"95 % interval holds the truth {percent(naive.coverage)} of the time. With cross-fitting "
        f"that is {percent(crossed.coverage)}."
    )


def details(rows: dict[str, Performance]) -> None:
    show.table(
        [
            {
                "Model": TITLES[model],
                "What it fits": LEARNERS[model].about if model in LEARNERS else "One slope.",
                "Variance left": simulated_share(row.variance_ratio, row.variance_ratio_mcse),
                "Holds the truth": simulated_share(row.coverage, row.coverage_mcse),
                "Campaigns": f"{row.replicates:,}",
            }
            for model, row in rows.items()
        ],
        "models.csv",
    )
    st.markdown(
        "Figures after ± are Monte Carlo standard errors. Cross-fitting deals the samples into "
        "five folds, and predicts each fold by a model trained on the other four. The predictions "
        "then enter the ordinary regression estimator, with the jackknife. With your own samples, "
        "choose the model before you see its result. The mixed model's farms are 16 squares."
    )
    land = LANDS[contest.land]
    strength = {land.shape: SHAPES[land.shape].usual} if SHAPES[land.shape].strength else {}
    options = {"n": contest.n, "seed": contest.seed, "model": "spline", "se_method": "jackknife"}
    st.code(command("simulate", r2=land.r2, **strength, **options), "bash", wrap_lines=True)


def requested() -> list[str]:
    """The models still to run. A request lapses when the settings change."""
    if st.session_state.get("models_requested", [None])[0] != contest:
        st.session_state["models_requested"] = contest, []
    models: list[str] = st.session_state["models_requested"][1]
    return models


def ask_for_more() -> None:
    done = {model: contests.finished(contest, model) for model in contests.ON_REQUEST}
    if not (unfinished := [model for model, count in done.items() if count < REPLICATES]):
        return
    first = not all(done.values())
    label = "Run the other five models" if first else f"Run {contests.ROUND} more campaigns"
    wanted = [model for model in unfinished if not (first and done[model])]
    st.button(
        label,
        type="primary" if first else "secondary",
        icon=":material/play_arrow:",
        disabled=bool(requested()),
        on_click=lambda: st.session_state.update(models_requested=(contest, wanted)),
    )
    st.caption("The forest, network and mixed model are slow: allow a few minutes.")


def run_next_request() -> None:
    if models := requested():
        waiting = f", then {len(models) - 1} more" * (len(models) > 1)
        for share in contests.run_round(contest, models[0]):
            progress.progress(share, f"Running {named(models[0])} ({percent(share)}){waiting}")
        models.pop(0)
        st.rerun()


def costs(row: Performance, line: Performance) -> bool:
    return row.variance_ratio - 2 * row.variance_ratio_mcse > 1.1 * line.variance_ratio


def answer() -> None:
    with st.spinner("Simulating"):
        entries = contests.entries(contest)
    crossed = settings.get("cross_fitting") == "on"
    page.say(payoff(entries) if crossed else failure(entries))
    rows = {model: entry.crossed if crossed else entry.naive for model, entry in entries.items()}
    honest = {} if crossed else {model: entry.crossed for model, entry in entries.items()}
    show.charts([charts.variance_chart(rows), charts.coverage_chart(rows, honest)])
    narrow = [named(model) for model, row in rows.items() if too_narrow(row)]
    with st.container():
        if crossed and narrow:
            cure = SHAPES[LANDS[contest.land].shape].cure if contest.land == "hot-spots" else ""
            st.warning(
                f"Here the interval of {listing(narrow)} is too narrow, even with cross-fitting. "
                + (cure or "Take more samples, or use the skew-aware interval.")
            )
        if costly := [named(model) for model, row in rows.items() if costs(row, rows["line"])]:
            st.info(
                f"Here {listing(costly)} would leave over a tenth more variance than the line. "
                "With few samples, even a model that chooses for itself can miss that the "
                "line is right."
            )
    st.caption(f"What each model makes of one campaign's {contest.n} samples:")
    show.charts([charts.curve_chart(contest, model) for model in rows], 3 if len(rows) < 7 else 4)
    with st.expander("The numbers, the method, and a command that repeats it"):
        details(rows)
    run_next_request()


frame.begin("models")
page = frame.layout("Does a cleverer model pay?")
contest = Contest(*map(settings.get, ("models_land", "models_n", "seed")))
with page.controls:
    controls.choice("models_land")
    controls.slider("models_n", SIZES)
    controls.switch("cross_fitting")
    ask_for_more()
    progress = st.empty()
    with st.expander("More settings"):
        controls.number("seed", 1)
page.fill(answer)
