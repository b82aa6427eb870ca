"""What Economics would predict for a design that was simulated."""

from mrvcore.economics.designs import DESIGNS, Knowledge
from mrvcore.simulation.comparison import Trial


def knowledge(trial: Trial, r2: float) -> Knowledge:
    """The inputs of a plan. In a simulation they can be measured, where a planner must guess."""
    least = min(trial.explained, r2)
    overlap = (trial.explained + r2 - trial.with_slope) / least if least > 1e-9 else 1
    return Knowledge(trial.strata, trial.explained, r2, overlap)


def planned_share(trial: Trial, estimator: str, r2: float) -> float:
    """The variance as a share of that of a simple random sample's plain mean."""
    known, n = knowledge(trial, r2), trial.plain.n
    plain, assisted = "strata", "strata-regression"
    if trial.sampling == "simple":
        plain, assisted = "simple", "regression"
    elif trial.sampling == "map-strata":
        plain, assisted = "map-strata", "regression"
    if estimator == "hte":
        return float(1 - DESIGNS[plain].explains(known))  # type: ignore[operator, arg-type]
    for_the_slope = (n - trial.strata - 1) / (n - trial.strata - 2)
    return float(1 - DESIGNS[assisted].explains(known)) * for_the_slope  # type: ignore[operator, arg-type]
