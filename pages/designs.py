"""Designs: simple, map-stratified and compact samples, with and without regression."""

import streamlit as st

from mrvcore.charts.designs import design_field, variance_chart
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.fieldwork.formulas import knowledge, planned_share
from mrvcore.report.commands import command
from mrvcore.simulation import Performance
from mrvcore.simulation.comparison import Trial, most_precise, samples_saved
from mrvcore.simulation.designs import COUNTED, SAMPLINGS
from mrvcore.simulation.trust import verdict
from mrvcore.ui import frame, settings, show
from mrvcore.ui.designs.experiment import Experiment, ask
from mrvcore.ui.designs.findings import findings
from mrvcore.ui.form import Form
from mrvcore.ui.where import handed
from mrvcore.wording import NAMES, percent, rounded, simulated_share

IN_WORDS = {
    "simple": "a simple random sample",
    "map-strata": "{} strata cut from the map",
    "compact": "{} compact patches",
    "hot-spots": "a stratum for the hot spots",
}
HOW = {
    "simple": "Any point, anywhere. Darker land is richer.",
    "map-strata": "Equal numbers in each shade of the map.",
    "compact": "A few points in every patch.",
    "hot-spots": "The hot spots get points of their own.",
}


def in_words(trial: Trial) -> str:
    return IN_WORDS[trial.sampling if trial.strata > 1 else "simple"].format(trial.strata)


def gains(row: Performance) -> bool:
    return row.design_effect < 1 - 3 * row.design_effect_mcse


def regression_note(trials: list[Trial]) -> str:
    """Why the shortest bar is not the advice."""
    best = min(trial.plain.design_effect for trial in trials)
    passed_over = any(gains(t.regression) and t.regression.design_effect < best for t in trials)
    note = f" Regression does better, but is advised only from {MINIMUM_FOR_REGRESSION} samples."
    return note * (passed_over and trials[0].plain.n < MINIMUM_FOR_REGRESSION)


def sentence(trials: list[Trial]) -> str:
    ((best, estimator), *tied), plain = most_precise(trials), trials[0].plain
    row = best.by_estimator[estimator]
    if not gains(row):
        return (
            f"With {row.n:,} samples, no design beats a simple random sample here: the samples are "
            "too few, or the map and the lie of the land say too little about the stock."
        )
    design = in_words(best) + ", with regression" * (estimator == "regression")
    without = rounded(plain.margin)
    narrowed = rounded(row.margin, min(plain.margin, 10 * row.margin))
    gain = f"the variance falls by {percent(1 - row.design_effect)}"
    if row.margin < plain.margin and narrowed != without:
        gain = f"the margin of error falls from ±{without} to ±{narrowed} t C/ha"
    text = f"Take {design}: {gain}."
    if (saved := samples_saved(row)) > 0:
        text = (
            f"Take {design}: {row.n:,} samples then do the work of {row.n + saved:,} simple random "
            f"ones, and {gain}."
        )
    if verdict(row, 0.95) == "too narrow":
        return f"{text} But its intervals miss too often."
    others = {trial.sampling for trial, _ in tied} - {best.sampling}
    return text + " Other designs below do about as well." * bool(others)


def table(trials: list[Trial], r2: float) -> list[dict[str, object]]:
    return [
        {
            "Design": SAMPLINGS[trial.sampling].title,
            "Estimator": NAMES[name],
            "Variance, (t C/ha)²": rounded(row.mc_variance),
            "Share, simulated": simulated_share(row.design_effect, row.design_effect_mcse),
            "Share, by formula": percent(planned_share(trial, name, r2), 1),
            "95 % intervals that hold": simulated_share(row.coverage, row.coverage_mcse),
            "Worth in extra samples": f"{samples_saved(row):,}",
        }
        for trial in trials
        for name, row in trial.by_estimator.items()
    ]


def formulas(experiment: Experiment) -> None:
    fold = st.expander("The planning formula, and the commands that repeat this", on_change="rerun")
    if not fold.open:
        return
    fold.latex(r"\text{share} = (1 - q)\,f \qquad f = 1 \text{, or } \frac{n - H - 1}{n - H - 2}")
    patches = knowledge(experiment.trials[2], experiment.population.r2)
    fold.markdown(
        "$H$ is the number of strata, and the second $f$ is the price of fitting a slope. $q$ is "
        "the share of the variance that the design explains: $r^2$ for regression, "
        r"$\eta(H)\,r^2$ for map strata, $s$ for other strata, and "
        r"$s + r^2 - \text{overlap} \cdot \min(s, r^2)$ for those with regression. Economics asks "
        f"you for the last two. Measured on this land, the compact patches have $s$ = "
        f"{patches.strata_r2:.2f} and an overlap of {min(max(patches.overlap, 0), 1):.2f}."
    )
    lines = (
        command("simulate", **experiment.flags, sampling=trial.sampling, strata=strata)
        for trial in experiment.trials
        for strata in [trial.strata if trial.sampling in COUNTED else None]
    )
    fold.code("\n".join(lines), "bash", wrap_lines=True)


def offer_to_draw(best: Trial, estimator: str) -> None:
    advised = best.sampling in COUNTED and best.strata > 1 and gains(best.by_estimator[estimator])
    if advised and st.button(f"Draw {in_words(best)}"):
        handed.hand_on(best.sampling, best.strata)
        st.switch_page("pages/where.py")


def answer() -> None:
    with page.controls:
        experiment = ask(form)
    if experiment is None:
        page.say("Upload a map of your land, and see how each design would fare on it.")
        return
    land, trials, seed = experiment.population, experiment.trials, settings.get("seed")
    page.say(sentence(trials) + regression_note(trials))
    with page.controls:
        offer_to_draw(*most_precise(trials)[0])
    show.chart(variance_chart(trials, land.r2))
    show.charts(findings(trials), across=3)
    st.subheader("One campaign of each design", anchor=False)
    fields = [
        design_field(land, t.plain.n, t.sampling, t.strata, seed, HOW[t.sampling]) for t in trials
    ]
    show.charts(fields, across=len(fields))
    for note in experiment.notes:
        st.caption(show.escaped(note))
    st.subheader("The numbers", anchor=False)
    show.table(table(trials, land.r2), "designs.csv")
    st.caption("Extra samples: how many more a simple random sample needs, to be as precise.")
    formulas(experiment)


frame.begin("designs")
page = frame.layout("Which design is most precise?")
form = Form.of("designs")
page.fill(answer, form.offer)
