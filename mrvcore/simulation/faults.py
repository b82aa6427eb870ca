"""The known ways in which an interval fails, each with its cause, its cure and a case of it."""

from dataclasses import dataclass
from typing import Any

from mrvcore.simulation.shapes import SHAPES

_SOUND = {"shape": "gaussian", "covariates": 1, "mean_error": 0.0}


@dataclass(frozen=True)
class Fault:
    cause: str
    cure: str
    settings: dict[str, Any]  # a shape's strength goes under the shape's name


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
FAULTS = {
    shape.title: Fault(shape.cause, shape.cure, _SOUND | {"shape": name, name: shape.usual})
    for name, shape in SHAPES.items()
    if shape.strength
} | {"Ten covariates": _OVERFITTING, "A wrong map mean": _WRONG_MEAN}


def faults_in(shape: str = "gaussian", *, covariates: int, mean_error: float) -> list[Fault]:
    present = [FAULTS.get(SHAPES[shape].title), covariates > 1 and _OVERFITTING]
    return [fault for fault in [*present, mean_error and _WRONG_MEAN] if fault]
