"""The kriging lesson's finding."""

from mrvcore.simulation.experiments.kriging import NOISY_NUGGET, SMOOTH, KrigingRivalry
from mrvcore.simulation.experiments.lessons import Estimates
from mrvcore.wording import percent


def nugget_to_contrast(chosen: float) -> float:
    """The reader's land, unless that is the smooth land itself: both halves are always said."""
    if chosen == SMOOTH.nugget:
        return NOISY_NUGGET
    return chosen


def both_halves(smooth: KrigingRivalry, other: KrigingRivalry) -> str:
    """What kriging wins where its variogram is right, and what it risks where it is borrowed."""
    return (
        f"On smooth land, where its variogram is right, kriging's typical miss is "
        f"{smooth.kriging.typical_miss:.2f} t C/ha against the regression's "
        f"{smooth.regression.typical_miss:.2f}; with that variogram on land of "
        f"{percent(other.nugget)} noise, its 95 % intervals hold {_coverage(other.kriging)} of the "
        f"time, and the regression's {_coverage(other.regression)}."
    )


def _coverage(estimates: Estimates) -> str:
    return percent(1 - estimates.misses / len(estimates.errors))
