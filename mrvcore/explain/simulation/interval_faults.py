"""The known ways in which an interval fails, each with its cause, its cure and a case of it."""

from dataclasses import dataclass

from mrvcore.simulation.populations.shapes import SHAPES

_SOUND: dict[str, str | float] = {"shape": "gaussian", "covariates": 1, "mean_error": 0.0}


@dataclass(frozen=True)
class Fault:
    cause: str
    cure: str
    settings: dict[str, str | float]  # a shape's strength goes under the shape's name


def _of_shape(shape: str, *, cause: str, cure: str) -> tuple[str, Fault]:
    return shape, Fault(cause, cure, _SOUND | {"shape": shape, shape: SHAPES[shape].usual})


_BY_SHAPE = dict(
    [
        _of_shape(
            "skew",
            cause="A small sample usually misses the few very high stocks, so its mean and its "
            "standard error both come out low.",
            cure="Use the skew-aware interval, take more samples, or give the richest land "
            "a stratum of its own.",
        ),
        _of_shape(
            "hot-spots",
            cause="Many campaigns never land on a patch such as peat, and know nothing of it.",
            cure="No interval mends hot spots, the skew-aware one included: no formula sees what "
            "the samples missed. Map the patches and make them a stratum.",
        ),
        _of_shape(
            "curve",
            cause="A straight line misses most at the map's extremes, which few samples reach.",
            cure="Use the skew-aware interval, or a model that bends, such as a spline.",
        ),
        _of_shape(
            "noise-growth",
            cause="The richest points are also the noisiest, and they pull hardest on the slope.",
            cure="Use the skew-aware interval, or stratify and sample the rich land more densely.",
        ),
    ]
)
_OVERFITTING = Fault(
    "Each useless covariate fits some noise, so the residuals look smaller than the true error.",
    "Use the jackknife, and keep 20 samples for each slope.",
    _SOUND | {"covariates": 10},
)
_WRONG_MEAN = Fault(
    "The regression is corrected towards a wrong mean, and the more so the better the map. More "
    "samples only narrow the interval around the wrong value.",
    "Take the mean from the very map read at the samples, over exactly the sampled area. A map "
    "that is wrong everywhere alike does no harm, since its error cancels; a mean that does not "
    "match it does. The plain mean uses no map, and stays sound.",
    _SOUND | {"mean_error": 0.2},
)

# By the title of the button that sets the case up.
FAULTS = {SHAPES[shape].title: fault for shape, fault in _BY_SHAPE.items()}
FAULTS["Ten covariates"] = _OVERFITTING
FAULTS["A wrong map mean"] = _WRONG_MEAN


def faults_in(shape: str = "gaussian", *, covariates: int, mean_error: float) -> list[Fault]:
    faults = []
    if shape in _BY_SHAPE:
        faults.append(_BY_SHAPE[shape])
    if covariates > 1:
        faults.append(_OVERFITTING)
    if mean_error:
        faults.append(_WRONG_MEAN)
    return faults
