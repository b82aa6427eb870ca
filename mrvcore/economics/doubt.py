"""From a low, a likely and a high value to random draws of the truth.

The ends are the 5th and 95th percentiles, and the scenario's own value is the median. Each half is
normal on a scale that respects the input's bounds. The inputs are independent of each other.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from mrvcore.arrays import Floats
from mrvcore.economics.assumptions.doubts import DOUBTED
from mrvcore.economics.scenario import INPUTS, Scenario

Scale = tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]  # there, and back

_LINEAR: Scale = (np.asarray, np.asarray)
_SCALES: dict[str, Scale] = {
    "rate": _LINEAR,  # soil can lose carbon
    "price": (np.log, np.exp),
    "variance": (np.log, np.exp),
    "r2": (special.logit, special.expit),
    "correlation": (special.logit, special.expit),
}
_END = float(special.ndtri(0.95))


def ranges(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """Of the inputs that have one. Each reaches at least to the scenario's own value."""
    spans = {}
    for name in DOUBTED:
        if ends := [end for end in scenario.ends(name) if end is not None]:
            ends.append(getattr(scenario, name))
            spans[name] = min(ends), max(ends)
    return spans


def draw_truths(scenario: Scenario, count: int, rng: np.random.Generator) -> dict[str, Floats]:
    """A column for each input that has a range. Its draws do not depend on the other ranges."""
    deviates = dict(zip(DOUBTED, rng.standard_normal((len(DOUBTED), count, 1)), strict=True))
    return {
        name: _drawn(name, low, getattr(scenario, name), high, deviates[name] / _END)
        for name, (low, high) in ranges(scenario).items()
    }


def _drawn(name: str, low: float, likely: float, high: float, reach: Floats) -> Floats:
    there, back = _SCALES[name] if low > 0 else _LINEAR
    bottom, middle, top = there(np.array([low, likely, high]))
    values = back(middle + reach * np.where(reach < 0, middle - bottom, top - middle))
    bounds = INPUTS[f"{name}_low"]
    return np.asarray(np.clip(values, bounds.low, bounds.high))


def wide_ranges(s: Scenario) -> dict[str, float]:
    """Starting points around the scenario's values, for a project with no pilot."""
    spans = {
        "rate": (s.rate / 2, s.rate * 1.5),
        "price": (s.price / 2, s.price * 1.5),
        "variance": (s.variance / 2, s.variance * 2),
        "r2": (s.r2 / 2, s.r2 + min(s.r2, 1 - s.r2) / 3),
        "correlation": (s.correlation * 0.6, s.correlation + (1 - s.correlation) / 2),
    }
    return {
        f"{name}_{side}": min(max(float(f"{end:.3g}"), INPUTS[name].low), INPUTS[name].high)
        for name, ends in spans.items()
        for side, end in zip(("low", "high"), ends, strict=True)
    }
