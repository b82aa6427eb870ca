"""The choice of a learned model, and what the page adds to its result."""

from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.learned_notes import about_predicted_map
from mrvcore.analysis.result import Analysis
from mrvcore.arrays import Floats
from mrvcore.estimation import Grid
from mrvcore.learning import LEARNERS, LearnedFit, learn
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.steps import Step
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


def ask(form: Form, step: Step, *, everywhere: bool, by_farm: bool) -> dict[str, Any]:
    """`everywhere` is whether some covariate is known all over the area."""
    names = [name for name, own in LEARNERS.items() if (by_farm if own.needs_parts else everywhere)]
    with step.main:
        learner = form.pick(
            "model",
            "Working model",
            names,
            none="Straight line",
            show=lambda name: LEARNERS[name].title,
            help=_HELP,
            disabled=not names,
        )
        if not everywhere:
            st.caption(_LOCKED)
        if not learner:
            return {}
        st.caption(LEARNERS[learner].about)
    with step.fold:
        bounds = {"min_value": 0, "max_value": limits.SEED, "step": 1, "format": "%d"}
        seed = form.number("seed", "Seed of the learned model", 1, **bounds)
    return {"learner": learner, "seed": seed}


def learn_apart(
    values: Floats, covariates: Floats, population: Grid, model: str, **options: Any
) -> LearnedFit:
    """`learn`, without stalling other visitors."""
    if model in _QUICK and covariates.size <= _QUICK_VALUES:
        return learn(values, covariates, population, model, **options)
    return run_apart(learn, values, covariates, population, model, **options)


def warn_of_shopping(form: Form, analysis: Analysis) -> None:
    """Once a second learner or seed has been seen on the same samples."""
    if not analysis.learned:
        return
    model, campaigns = analysis.request.model, analysis.request.campaigns
    tried = form.latest("learners tried", campaigns, dict[str, None])
    tried[f"{model.learner} with seed {model.seed}"] = None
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
