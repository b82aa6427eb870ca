"""The choice of a learned model, and what the page adds to its result."""

from typing import Any

import streamlit as st

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.arrays import Floats
from mrvcore.estimation import Grid
from mrvcore.explain.analysis.learners import about_predicted_map
from mrvcore.learning import LEARNERS, LearnedFit, learn
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.answers import Answers
from mrvcore.ui.samples.files import SortedFiles
from mrvcore.ui.samples.steps import FormStep
from mrvcore.ui.workers import run_apart
from mrvcore.wording import listing

_HELP = (
    "A learned model can follow curves that a straight line misses. It needs the covariates all "
    "over the area: as rasters, a grid table or scans. Choose before you see its result; if in "
    "doubt, take the automatic choice. The page Cleverer models shows when one pays."
)
_LOCKED = (
    "A learned model needs a covariate all over the area: a raster, a grid table or scans, as in "
    "the examples Lab sheet and maps, and Scans."
)
_QUICK = ("spline", "kernel", "neighbours")
_QUICK_VALUES = 500  # samples times covariates; up to here, starting a process takes longer


def ask(answers: Answers, step: FormStep, files: SortedFiles) -> None:
    has_rasters = bool(files.with_role("quantity", "classes"))
    has_rows = bool(answers.get("grid") or answers.get("two_phase"))
    is_known_everywhere = has_rasters or has_rows
    available = []
    for name, learner in LEARNERS.items():
        can_run = answers.get("by") if learner.needs_parts else is_known_everywhere
        if can_run:
            available.append(name)
    with step.main:
        chosen = answers.ask("learner", among=available, help=_HELP, disabled=not available)
        if not is_known_everywhere:
            st.caption(_LOCKED)
        if chosen:
            st.caption(LEARNERS[chosen].about)


def learn_apart(
    values: Floats, covariates: Floats, population: Grid, model: str, **options: Any
) -> LearnedFit:
    """`learn`, without stalling other visitors."""
    if model in _QUICK and covariates.size <= _QUICK_VALUES:
        return learn(values, covariates, population, model, **options)
    return run_apart(learn, values, covariates, population, model, **options)


def warn_of_shopping(form: Form, analysis: Analysis) -> None:
    """Warn once a second learner or seed has been seen on the same samples."""
    if not analysis.learned:
        return
    model = analysis.request.model
    tried = form.latest("learners tried", analysis.request.campaigns, list[str])
    attempt = f"{model.learner} with seed {model.seed}"
    if attempt not in tried:
        tried.append(attempt)
    if len(tried) > 1:
        show.warnings(
            [
                f"You have seen {listing(tried)} on these samples. Report the one that you chose "
                "first: picking the best-looking result makes its interval too narrow."
            ]
        )


def offer_map(analysis: Analysis) -> None:
    def geotiff() -> bytes:
        from mrvcore.report.predicted_map import predicted_map  # the map libraries are slow

        return predicted_map(analysis)

    if analysis.has_predicted_map:
        show.download("Predicted map", "predicted.tif", geotiff, "tertiary")


def caution_on_map(analysis: Analysis) -> None:
    if analysis.has_predicted_map:
        st.caption(about_predicted_map(analysis))
