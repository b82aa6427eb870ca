"""What a reader and a verifier are told about a learned model."""

import math
from collections import Counter

from mrvcore.analysis.estimates.figures import split_spread
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.learning import LEARNERS
from mrvcore.learning.cross_fitting import FOLDS, SPLITS
from mrvcore.wording import listing, percent, rounded


def about_learner(analysis: Analysis) -> list[str]:
    """How the model was judged, and how much the result owes to the choice of folds."""
    if not analysis.learned:
        return []
    title = LEARNERS[analysis.request.model.learner or ""].title.lower()
    text = (
        f"The learned model ({title}) is judged only on samples that it has not seen, over "
        f"{SPLITS} splits into {FOLDS} folds. Other splits would {_effect_of_splits(analysis)}."
    )
    choices = Counter[str]()
    for fit in analysis.learned:
        choices += Counter(fit.choices)
    if choices:
        taken = listing(f"the {name} in {count}" for name, count in choices.most_common())
        text += f" Of {choices.total()} folds, it took {taken}."
    return [text]


def learner_record(analysis: Analysis) -> list[str]:
    """What it takes to repeat the result, and what it is worth."""
    if not analysis.learned:
        return []
    fit = analysis.learned[0]
    method = (
        f"Learned model: the samples are dealt into {FOLDS} folds within strata. A point's "
        "covariate is the prediction of a model trained on the other folds, less that model's mean "
        f"over the area, averaged over {SPLITS} splits. It enters the regression, with the "
        "jackknife."
    )
    if analysis.clusters:
        method += " The points of one field stay in one fold."
    if fit.sampled_cells:
        method += f" The means are over {fit.sampled_cells:,} random points, whose error is added."
    versions = listing(f"{name} {number}" for name, number in fit.versions.items())
    return [
        method,
        f"Seed {fit.seed}, with {versions}. The interval holds only if the model was chosen "
        "before its result was seen. No standard that was read mentions learned models.",
    ]


def about_predicted_map(analysis: Analysis) -> str:
    """The caution that goes with the GeoTIFF wherever it is offered, and inside it."""
    text = "Only the predicted map's mean has an interval. A cell is a guess, and none to credit."
    if analysis.is_change and not analysis.is_paired:
        text += (
            " It is the difference of two models, each trained on its own points, so its pattern "
            "of gains and losses may be all noise. Revisited points map a change far better."
        )
    return text


def _effect_of_splits(analysis: Analysis) -> str:
    """The result averages over the splits, so its spread is a single split's over √splits."""
    spread = split_spread(analysis) / math.sqrt(SPLITS)
    standard_error = analysis.estimates["learned"].standard_error
    shown = rounded(spread, standard_error)
    if shown == rounded(0, standard_error):
        return "hardly move the result"
    effect = f"move the result by about {shown} {analysis.unit}"
    if standard_error:
        effect += f", or {percent(spread / standard_error)} of its standard error"
    return effect
