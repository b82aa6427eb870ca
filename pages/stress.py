"""Stress test: how many samples a kind of project needs before its interval can be trusted."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.charts import stress as charts
from mrvcore.report.commands import command, reading_options
from mrvcore.simulation import Performance, Population, trust
from mrvcore.simulation.faults import FAULTS, faults_in
from mrvcore.simulation.replicates import run_campaigns
from mrvcore.simulation.shapes import SHAPES
from mrvcore.ui import controls, frame, runs, settings, show, tables
from mrvcore.ui.controls import steps
from mrvcore.ui.form import Form
from mrvcore.wording import NAMES, level, percent, simulated_share

MODEL = ("covariates", "mean_error", "seed")
ZIP_CAMPAIGNS = 1000


def ask_preset() -> None:
    def choose(title: str | None) -> None:
        if title:
            settings.update(FAULTS[title].settings | {"at_n": 40})

    matching = (
        title for title, own in FAULTS.items() if settings.several(*own.settings) == own.settings
    )
    arguments = controls.bound("stress-preset", next(matching, None), choose)
    st.pills("Open on a failure", list(FAULTS), wrap=True, **arguments)


def ask() -> None:
    controls.choice("shape")
    shape = settings.get("shape")
    if shape in SHAPES and (highest := SHAPES[shape].highest):
        controls.slider(shape, steps(0, highest, 0.5 if highest > 5 else highest / 20))


def ask_rest() -> None:
    controls.slider("at_n", trust.STRESS_SIZES)
    controls.slider("tolerance", steps(0.005, 0.05, 0.005), lambda t: f"±{100 * t:.6g} points")
    with st.expander("Faults in the model", expanded=len(faults_in(**model_faults())) > 0):
        controls.slider("covariates", range(1, 21))
        controls.slider("mean_error", steps(-0.5, 0.5, 0.05))
    with st.expander("More settings"):
        if settings.get("shape") in SHAPES:
            controls.slider("r2", controls.R2)
            controls.slider("variance", controls.VARIANCES)
        controls.choice("se_method")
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
    return truth, run, flags | model | reading_options({"": source.reading})


def sentence(row: Performance, safe: dict[str, int | None]) -> str:
    method, largest = row.se_method, trust.STRESS_SIZES[-1]
    need = (
        f"It can be trusted from {safe[method]:,} samples"
        if safe[method]
        else f"No n up to {largest:,} makes it trustworthy"
    )
    if method != "jackknife" and (jackknife := safe["jackknife"]) and jackknife != safe[method]:
        need += f"; with the jackknife it takes {jackknife:,}"
    return (
        f"With {row.n:,} samples, the regression's {level(settings.get('confidence'))} interval "
        f"({method}) holds the truth {percent(row.coverage, 1)} of the time. {need}."
    )


def verdicts(rows: list[Performance], safe: dict[str, int | None]) -> None:
    def line(row: Performance) -> dict[str, str]:
        plain = row.estimator == "HTE"
        smallest = safe["HTE" if plain else row.se_method]
        return {
            "Interval": NAMES["hte"] if plain else f"Regression, {row.se_method}",
            "Safe from n": f"{smallest:,}" if smallest else "not reached",
            f"Coverage at n = {row.n:,}": simulated_share(row.coverage, row.coverage_mcse),
            "Too high (over-credits)": percent(row.missed_above, 1),
            "Too low": percent(row.missed_below, 1),
        }

    show.table([line(row) for row in rows if row.estimator != "SRE-uncorr"], "safe-n.csv")


def results(truth: Population, run: Runner, flags: dict[str, Any]) -> None:
    confidence, tolerance, method = map(settings.get, ("confidence", "tolerance", "se_method"))
    enough = min(trust.replicates_to_judge(confidence, tolerance), limits.PAGE_REPLICATES)
    options = settings.several("seed", "confidence") | {"se_method": "all"}
    options["replicates"] = max(settings.get("replicates"), enough)
    sizes = tuple(n for n in trust.STRESS_SIZES if n >= truth.covariates + 3)
    n = max(settings.get("at_n"), sizes[0])
    with st.spinner("Simulating"):
        rows = run(sizes, **options)
        close = [row for row in rows if row.n == n] or run((n,), **options)
    safe = trust.smallest_safe_n(rows, confidence, tolerance)
    (own,) = (row for row in close if (row.estimator, row.se_method) == ("SRE-corr", method))
    page.say(sentence(own, safe))

    shape = settings.get("shape")
    with st.container():
        for fault in faults_in(shape if flags.get(shape) else "gaussian", **model_faults()):
            st.info(f"**Cause.** {fault.cause} **Cure.** {fault.cure}")
    show.chart(charts.methods_chart(rows, confidence, tolerance, n))
    verdicts(close, safe)
    st.caption("Doubt counts against an n. More replicates may show that a smaller one is safe.")
    campaigns = run_campaigns(truth, n, ZIP_CAMPAIGNS, settings.get("seed"))
    show.charts(
        [
            charts.misses_chart(close, confidence),
            charts.zip_chart(campaigns, method, confidence),
            charts.population_chart(truth),
        ]
    )
    with st.expander("How this is judged, and the command that repeats it"):
        st.markdown(
            f"Each n gets {options['replicates']:,} campaigns. It is safe when the 95 % Monte "
            "Carlo interval of its coverage lies within the tolerance, and so does that of every "
            "larger n. An interval that is too wide fails too: it is honest, but wastes credits."
        )
        st.code(
            command("simulate", **flags | options, tolerance=tolerance), "bash", wrap_lines=True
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
