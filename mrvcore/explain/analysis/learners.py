"""What a reader and a verifier are told about a learned model, and about skew."""

import math
from collections import Counter
from typing import Any

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.learning import LEARNERS
from mrvcore.learning.cross_fitting import FOLDS, SPLITS
from mrvcore.wording import level, listing, percent, rounded


def split_spread(analysis: Analysis) -> float:
    """The standard deviation of the result over splits into folds, taken one at a time."""
    return math.hypot(*(fit.split_spread or 0 for fit in analysis.learned))


def learner_figures(analysis: Analysis) -> dict[str, Any]:
    model = analysis.request.model
    return {
        "model": model.learner,
        "seed": model.seed,
        "splits": SPLITS,
        "split_spread": split_spread(analysis),
        "sampled_cells": analysis.learned[0].sampled_cells,
    }


def about_learner(analysis: Analysis) -> list[str]:
    if not (fits := analysis.learned):
        return []
    model, error = analysis.request.model, analysis.estimates["learned"].standard_error
    drift = split_spread(analysis) / math.sqrt(SPLITS)
    share = f", or {percent(drift / error)} of its standard error" if error else ""
    shift = f"move the result by about {rounded(drift, error)} {analysis.unit}{share}"
    if rounded(drift, error) == rounded(0, error):
        shift = "hardly move the result"
    words = (
        f"The learned model ({LEARNERS[model.learner or ''].title.lower()}) is judged only on "
        f"samples that it has not seen, over {SPLITS} splits into {FOLDS} folds. Other splits "
        f"would {shift}."
    )
    if choices := sum((Counter(fit.choices) for fit in fits), Counter[str]()):
        taken = listing(f"the {name} in {count}" for name, count in choices.most_common())
        words += f" Of {choices.total()} folds, it took {taken}."
    return [words]


def learner_record(analysis: Analysis) -> list[str]:
    """What it takes to repeat the result, and what it is worth."""
    if not (fits := analysis.learned):
        return []
    versions = listing(f"{name} {number}" for name, number in fits[0].versions.items())
    cells = fits[0].sampled_cells
    return [
        f"Learned model: the samples are dealt into {FOLDS} folds within strata. A point's "
        "covariate is the prediction of a model trained on the other folds, less that model's mean "
        f"over the area, averaged over {SPLITS} splits. It enters the regression, with the "
        "jackknife."
        + (f" The means are over {cells:,} random points, whose error is added." if cells else ""),
        f"Seed {fits[0].seed}, with {versions}. The interval holds only if the model was chosen "
        "before its result was seen. No standard that was read mentions learned models.",
    ]


def about_predicted_map(analysis: Analysis) -> str:
    """What goes with the GeoTIFF wherever it is offered, and inside it."""
    request = analysis.request
    caveat = "Only the predicted map's mean has an interval. A cell is a guess, and none to credit."
    if request.is_change and not request.sampling.pair_by:
        caveat += (
            " It is the difference of two models, each trained on its own points, so its pattern "
            "of gains and losses may be all noise. Revisited points map a change far better."
        )
    return caveat


def about_skew(analysis: Analysis) -> list[str]:
    """Whenever the skew check fires, unless that interval is already the one shown."""
    if not (ends := analysis.skew_aware_too(analysis.best)):
        return []
    error, usual = analysis.best.standard_error, analysis.ends(analysis.best)
    wider, plain = (" to ".join(rounded(end, error) for end in pair) for pair in (ends, usual))
    return [
        f"Allowing for the skew, the {level(analysis.confidence)} interval is {wider} "
        f"{analysis.unit}, in place of {plain}. That one holds the truth more often. No interval "
        "mends hot spots that the samples missed."
    ]
