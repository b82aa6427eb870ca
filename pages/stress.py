"""Stress test: how many samples a kind of project needs before its interval can be trusted."""

import streamlit as st

from mrvcore.charts import stress as charts
from mrvcore.explain.simulation import stress as explain
from mrvcore.explain.simulation.interval_faults import FAULTS, faults_in
from mrvcore.report.commands import command, reading_options
from mrvcore.simulation.experiments.lands import SyntheticLand, UploadedLand
from mrvcore.simulation.experiments.stress import StressInputs, StressTest, stress_test
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.simulation.studies.safe_sizes import STRESS_SIZES
from mrvcore.ui import controls, frame, settings, show, tables
from mrvcore.ui.chosen_land import ChosenLand
from mrvcore.ui.controls import steps
from mrvcore.ui.form import Form

MODEL_FAULTS = ("covariates", "mean_error")
PRESET_N = 40


def ask_hard_case() -> None:
    def choose(title: str | None) -> None:
        if title:
            settings.update(FAULTS[title].settings | {"at_n": PRESET_N})

    arguments = controls.bound("stress-preset", current_hard_case(), choose)
    st.pills("Try a hard case", list(FAULTS), wrap=True, **arguments)


def current_hard_case() -> str | None:
    for title, fault in FAULTS.items():
        if settings.several(*fault.settings) == fault.settings:
            return title
    return None


def ask_shape() -> None:
    controls.choice("shape")
    name = settings.get("shape")
    if name in SHAPES and SHAPES[name].strength:
        highest = SHAPES[name].highest
        step = 0.5 if highest > 5 else highest / 20
        controls.slider(name, steps(0, highest, step))


def ask_test() -> None:
    controls.slider("at_n", STRESS_SIZES)
    controls.choice("judge")
    model_has_faults = bool(faults_in(**settings.several(*MODEL_FAULTS)))
    with st.expander("Faults in the model", expanded=model_has_faults):
        controls.slider("covariates", range(1, 21))
        controls.slider("mean_error", steps(-0.5, 0.5, 0.05))
    controls.folded("More settings", ask_more_settings)


def ask_more_settings() -> None:
    if settings.get("shape") in SHAPES:
        controls.slider("r2", controls.R2)
        controls.slider("variance", controls.VARIANCES)
    controls.choice("interval")
    if settings.get("interval") == "t":
        controls.choice("se_method")
    controls.slider("tolerance", steps(0.005, 0.05, 0.005), in_points)
    controls.confidence()
    controls.replicates()
    controls.seed()


def in_points(tolerance: float) -> str:
    return f"±{100 * tolerance:.6g} points"


def synthetic_land() -> ChosenLand:
    shape = settings.get("shape")
    arguments = settings.several("variance", "r2", *MODEL_FAULTS, "seed")
    if not SHAPES[shape].strength:
        return ChosenLand(SyntheticLand(**arguments), arguments)
    strength = settings.get(shape)  # a shape's strength goes under the shape's name
    land = SyntheticLand(shape=shape, strength=strength, **arguments)
    return ChosenLand(land, arguments | {shape: strength})


def ask_table() -> ChosenLand | None:
    """The visitor's table as the truth, or None until it has two columns to use."""
    # The table readers are slow to import, and most visitors need none.
    from mrvcore.analysis.preparation.pilot import pilot_population
    from mrvcore.inputs.tables.proposals import measurements, propose_target

    file = tables.ask_file(form, "pilot", "Pilot samples or map cells, a row each")
    source = tables.ask_source(form, "pilot", file)
    if source is None:
        return None
    table = source.table()
    target = form.pick("target", "Stock", table.numeric_columns, propose_target(table))
    others = [name for name in table.numeric_columns if name != target]
    proposal = next((name for name in measurements(table) if name != target), None)
    covariate = form.pick("covariate", "Map value", others, proposal)
    if not (target and covariate):
        return None
    model = settings.several(*MODEL_FAULTS, "seed")

    def read() -> ChosenLand:
        population, warnings = pilot_population(source, target, covariate, **model)
        flags = {"population": source.file.name, "target": target, "covariate": covariate}
        flags |= model | reading_options(source.reading)
        return ChosenLand(UploadedLand(population), flags, warnings)

    return form.latest("land", (source, target, covariate, model), read)


def show_results(test: StressTest) -> None:
    inputs = test.inputs
    intervals = explain.main_intervals(test)
    title = "How often does the interval hold the truth?"
    show.chart(charts.coverage_chart(title, intervals, inputs.confidence, inputs.tolerance))
    with st.container():
        for fault in explain.faults(test):
            st.info(f"**Cause.** {fault.cause} **Cure.** {fault.cure}")
        if inputs.is_change:
            st.info(explain.CHANGE_NOTE)
    show.table(explain.verdict_table(intervals, inputs), "safe-n.csv")
    st.caption(explain.range_note(intervals, inputs))
    misses = charts.misses_chart(intervals, inputs.confidence)
    show.charts([misses, charts.population_chart(test.population)])


def show_details(test: StressTest, land_flags: dict[str, object]) -> None:
    inputs = test.inputs
    options = inputs.options
    intervals = explain.every_interval(test)
    title = "Coverage under each standard error"
    show.chart(charts.coverage_chart(title, intervals, inputs.confidence, inputs.tolerance))
    show.table(explain.verdict_table(intervals, inputs), "standard-errors.csv")
    show.chart(charts.zip_chart(test.campaigns_at_n(), inputs.formula, inputs.confidence))
    st.markdown(
        f"Each n gets {options.replicates:,} campaigns. It is surely safe when the 95 % Monte "
        "Carlo interval of its coverage lies within the tolerance, and so does that of every "
        "larger n. A range starts where those intervals first touch the tolerance. An interval "
        "that is too wide fails too: it is honest, but wastes credits."
    )
    line = command(
        "simulate",
        **land_flags,
        confidence=options.confidence,
        se_method=options.se_method,
        interval=options.interval,
        replicates=options.replicates,
        change=options.change,
        tolerance=inputs.tolerance,
    )
    st.code(line, "bash", wrap_lines=True)


def answer() -> None:
    chosen: ChosenLand | None
    if settings.get("shape") in SHAPES:
        chosen = synthetic_land()
    else:
        with table_controls:
            chosen = ask_table()
    if chosen is None:
        page.say("Give a table with a stock and a map value in each row. It becomes the truth.")
        st.info("Its rows are resampled. A small pilot hides the tails, so more rows are better.")
        return
    show.warnings(chosen.notes)
    with st.spinner("Simulating"):
        test = stress_test(chosen.land, settings.filled(StressInputs))
    page.say(explain.sentence(test))
    show_results(test)

    label = "For statisticians: every standard error, the zip plot and the command"
    show.folded(label, "stress-details", lambda: show_details(test, chosen.flags))


frame.begin("stress")
page = frame.layout("How many samples before the error bars can be trusted?")
form = Form.of("stress")
with page.controls:
    ask_hard_case()
    ask_shape()
    table_controls = st.container()
    ask_test()
page.fill(answer, form.offer)
