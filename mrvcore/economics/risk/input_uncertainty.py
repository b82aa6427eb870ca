"""From a low, a likely and a high value to random draws of the true inputs.

The ends are the 5th and 95th percentiles, and the scenario's own value is the median. Each half is
normal on a scale that respects the input's bounds. The inputs are independent of each other.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from mrvcore.arrays import Floats
from mrvcore.economics.assumptions.ranges import UNCERTAIN_INPUTS
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario, within_bounds


class Link(NamedTuple):
    """A link function, which maps an input's range onto the whole line, and its inverse."""

    forward: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]


_IDENTITY = Link(np.asarray, np.asarray)
_LOG = Link(np.log, np.exp)
_LOGIT = Link(special.logit, special.expit)
_LINKS = {
    "rate": _IDENTITY,  # soil can lose carbon
    "price": _LOG,
    "variance": _LOG,
    "r2": _LOGIT,
    "correlation": _LOGIT,
}
_Z_95 = float(special.ndtri(0.95))


def ranges(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """Of the inputs that have one. Each reaches at least to the scenario's own value."""
    spans = {}
    for name in UNCERTAIN_INPUTS:
        ends = [end for end in scenario.ends(name) if end is not None]
        if ends:
            values = [*ends, getattr(scenario, name)]
            spans[name] = (min(values), max(values))
    return spans


def draw_inputs(scenario: Scenario, count: int, rng: np.random.Generator) -> dict[str, Floats]:
    """A column of draws for each input that has a range. They do not depend on other ranges."""
    deviates = rng.standard_normal((len(UNCERTAIN_INPUTS), count, 1))
    draws = {}
    for name, (low, high) in ranges(scenario).items():
        z = deviates[UNCERTAIN_INPUTS.index(name)]
        draws[name] = _two_piece_normal(name, low, getattr(scenario, name), high, z)
    return draws


def _two_piece_normal(name: str, low: float, median: float, high: float, z: Floats) -> Floats:
    """link(value) = link(median) + z / z(0.95) · the distance from there to the end on z's side."""
    link = _LINKS[name]
    if low <= 0:  # which has no logarithm
        link = _IDENTITY
    bottom, middle, top = link.forward(np.array([low, median, high]))
    distance = np.where(z < 0, middle - bottom, top - middle)
    values = link.inverse(middle + z / _Z_95 * distance)
    bounds = INPUTS[f"{name}_low"]
    return np.asarray(np.clip(values, bounds.low, bounds.high))


def wide_ranges(scenario: Scenario) -> dict[str, float]:
    """Starting points around the scenario's values, for a project with no pilot."""
    r2 = scenario.r2
    correlation = scenario.correlation
    spans = {
        "rate": (scenario.rate / 2, scenario.rate * 1.5),
        "price": (scenario.price / 2, scenario.price * 1.5),
        "variance": (scenario.variance / 2, scenario.variance * 2),
        "r2": (r2 / 2, r2 + min(r2, 1 - r2) / 3),
        "correlation": (correlation * 0.6, correlation + (1 - correlation) / 2),
    }
    ends = {}
    for name, (low, high) in spans.items():
        ends[f"{name}_low"] = within_bounds(name, float(f"{low:.6g}"))
        ends[f"{name}_high"] = within_bounds(name, float(f"{high:.6g}"))
    return ends
