"""Stress test: how many samples a kind of project needs before its interval can be trusted."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.charts import stress as charts
from mrvcore.report.commands import command, reading_options
from mrvcore.simulation import Performance, Population, trust
from mrvcore.simulation.campaigns import SKEW_AWARE
from mrvcore.simulation.faults import FAULTS, faults_in
from mrvcore.simulation.replicates import run_campaigns, run_changes
from mrvcore.simulation.shapes import SHAPES
from mrvcore.ui import controls, frame, runs, settings, show, tables
from mrvcore.ui.controls import steps
from mrvcore.ui.form import Form
from mrvcore.ui.verdicts import (
    Intervals,
    at_one_size,
    by_interval,
    main_three,
    range_note,
    sentence,
    verdicts,
)
from mrvcore.wording import NAMES, level, listing

MODEL = ("covariates", "mean_error", "seed")
ZIP_CAMPAIGNS = 1000
CHANGE_NOTE = (
    "**A patchy gain is not tested here.** All the land gains alike, and each campaign has n new "
    "points. Both then tend to miss the same high stocks, and share any error in the map's mean, "
    "so these largely cancel. Overfitting does not. For a gain that lies in hot spots, or for "
    "revisited points, estimate a stock and treat the differences as the stocks."
)


def ask_preset() -> None:
    def choose(title: str | None) -> None:
        if title:
            settings.update(FAULTS[title].settings | {"at_n": 40})

    matching = (
        title for title, own in FAULTS.items() if settings.several(*own.settings) == own.settings
    )
    arguments = controls.bound("stress-preset", next(matching, None), choose)
    st.pills("Try a hard case", list(FAULTS), wrap=True, **arguments)


def ask() -> None:
    controls.choice("shape")
    shape = settings.get("shape")
    if shape in SHAPES and (highest := SHAPES[shape].highest):
        controls.slider(shape, steps(0, highest, 0.5 if highest > 5 else highest / 20))


def ask_rest() -> None:
    controls.slider("at_n", trust.STRESS_SIZES)
    controls.choice("judge")
    with st.expander("Faults in the model", expanded=len(faults_in(**model_faults())) > 0):
        controls.slider("covariates", range(1, 21))
        controls.slider("mean_error", steps(-0.5, 0.5, 0.05))
    with st.expander("More settings"):
        if settings.get("shape") in SHAPES:
            controls.slider("r2", controls.R2)
            controls.slider("variance", controls.VARIANCES)
        controls.choice("interval")
        if settings.get("interval") == "t":
            controls.choice("se_method")
        controls.slider("tolerance", steps(0.005, 0.05, 0.005), lambda t: f"±{100 * t:.6g} points")
        controls.slider("confidence", [0.8, 0.9, 0.95, 0.99], level)
        controls.replicates()
        controls.number("seed", 1)


def model_faults() -> dict[str, Any]:
    return settings.several("covariates", "mean_error")


Runner = Callable[..., list[Performance]]


def synthetic() -> tuple[Population, Runner, dict[str, Any]]:
    """The population, a way to simulate it, and its flags."""
    shape, variance = settings.get("shape"), settings.get("variance")
    strength = {shape: settings.get(shape)} if SHAPES[shape].strength else {}
    shared = settings.several("r2", *MODEL)
    kind = runs.recipe(shape=shape, strength=strength.get(shape), **shared)

    def run(sizes: tuple[int, ...], **options: Any) -> list[Performance]:
        return runs.performance(kind, variance, sizes, **options)

    return runs.population(kind, variance), run, {"variance": variance} | shared | strength


def own_table() -> tuple[Population, Runner, dict[str, Any]] | None:
    """The same for an upload, whose results stay with its visitor."""
    from mrvcore.analysis.pilot import pilot_population
    from mrvcore.inputs.tables.proposals import measurements, propose_target

    with pilot_controls:
        file = tables.ask_file(form, "pilot", "Pilot samples or map cells, a row each")
        if (source := tables.ask_source(form, "pilot", file)) is None:
            return None
        table = source.table()
        target = form.pick("target", "Stock", table.numeric_columns, propose_target(table))
        others = [name for name in table.numeric_columns if name != target]
        proposal = next((name for name in measurements(table) if name != target), None)
        covariate = form.pick("covariate", "Map value", others, proposal)
    if not (target and covariate):
        return None
    model = settings.several(*MODEL)
    truth, notes = form.latest(
        "truth",
        (source, target, covariate, model),
        lambda: pilot_population(source, target, covariate, **model),
    )
    show.warnings(notes)

    def run(sizes: tuple[int, ...], **options: Any) -> list[Performance]:
        inputs, slot = (truth, sizes, options), f"rows-{len(sizes)}"
        return form.latest(slot, inputs, lambda: runs.within_limits(truth, sizes, **options))

    flags = {"population": source.file.name, "target": target, "covariate": covariate}
    return truth, run, flags | model | reading_options(source.reading)


def case(flags: dict[str, Any]) -> str:
    """What is being tested, such as "skewed stocks and a wrong map mean"."""
    shape, (covariates, mean_error) = settings.get("shape"), model_faults().values()
    faults = [f"{covariates} covariates"] * (covariates > 1)
    faults += ["a wrong map mean"] * bool(mean_error)
    if shape not in SHAPES:
        return listing(["your table", *faults])
    faults = [SHAPES[shape].title.lower(), *faults] if flags.get(shape) else faults
    return listing(faults) or "bell-shaped stocks"


def explain(flags: dict[str, Any]) -> None:
    shape = settings.get("shape")
    faults = faults_in(shape if flags.get(shape) else "gaussian", **model_faults())
    if is_change := settings.get("judge") == "change":
        faults = faults_in(covariates=settings.get("covariates"), mean_error=0)
    for fault in faults:
        st.info(f"**Cause.** {fault.cause} **Cure.** {fault.cure}")
    if is_change:
        st.info(CHANGE_NOTE)


def results(truth: Population, run: Runner, flags: dict[str, Any]) -> None:
    confidence, tolerance = settings.get("confidence"), settings.get("tolerance")
    enough = min(trust.replicates_to_judge(confidence, tolerance), limits.PAGE_REPLICATES)
    options = settings.several("seed", "confidence") | {"se_method": "all", "interval": SKEW_AWARE}
    options["replicates"] = max(settings.get("replicates"), enough)
    options["change"] = settings.get("judge") == "change"
    sizes = tuple(n for n in trust.STRESS_SIZES if n >= truth.covariates + 3)
    n = max(settings.get("at_n"), sizes[0])
    with st.spinner("Simulating"):
        rows = run(sizes, **options)
        every, every_at_n = (
            by_interval(rows),
            by_interval([r for r in rows if r.n == n] or run((n,), **options)),
        )
    intervals, close = main_three(every), at_one_size(main_three(every_at_n))
    curable = truth.hot_spots is None and not faults_in(**model_faults())
    page.say(sentence(case(flags), intervals, close, curable=curable))

    title = "How often does the interval hold the truth?"
    show.chart(charts.coverage_chart(title, intervals, confidence, tolerance, n))
    with st.container():
        explain(flags)
    verdicts(intervals, close, "safe-n.csv")
    st.caption(f"{range_note(intervals)} Precision may need more samples than honesty.")
    show.charts([charts.misses_chart(close, confidence), charts.population_chart(truth)])
    label = "For statisticians: every standard error, the zip plot and the command"
    if (fold := st.expander(label, key="stress-details", on_change="rerun")).open:
        with fold:
            details(truth, every, at_one_size(every_at_n))
            line = command("simulate", **flags | options, tolerance=tolerance)
            st.code(line, "bash", wrap_lines=True)


def details(truth: Population, intervals: Intervals, close: dict[str, Performance]) -> None:
    confidence, tolerance = settings.get("confidence"), settings.get("tolerance")
    row, title = close[NAMES["hte"]], "Coverage under each standard error"
    show.chart(charts.coverage_chart(title, intervals, confidence, tolerance, row.n))
    verdicts(intervals, close, "standard-errors.csv")
    repeat = run_changes if row.change else run_campaigns
    formula = SKEW_AWARE if settings.get("interval") == SKEW_AWARE else settings.get("se_method")
    campaigns = repeat(truth, row.n, ZIP_CAMPAIGNS, settings.get("seed"))
    show.chart(charts.zip_chart(campaigns, formula, confidence))
    st.markdown(
        f"Each n gets {row.replicates:,} campaigns. It is surely safe when the 95 % Monte Carlo "
        "interval of its coverage lies within the tolerance, and so does that of every larger n. "
        "A range starts where those intervals first touch the tolerance. An interval that is too "
        "wide fails too: it is honest, but wastes credits."
    )


def answer() -> None:
    if subject := synthetic() if settings.get("shape") in SHAPES else own_table():
        results(*subject)
    else:
        page.say("Give a table with a stock and a map value in each row. It becomes the truth.")
        st.info("Its rows are resampled. A small pilot hides the tails, so more rows are better.")


frame.begin("stress")
page = frame.layout("How many samples before the interval can be trusted?")
form = Form.of("stress")
with page.controls:
    ask_preset()
    ask()
    pilot_controls = st.container()
    ask_rest()
page.fill(answer, form.offer)
