"""What a campaign tells the planning pages: the variance and the map's r²."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.economics.scenario import INPUTS
from mrvcore.estimation import estimate
from mrvcore.estimation.theory import r2_interval


@dataclass(frozen=True)
class Measured:
    inputs: dict[str, float | int | str]  # by their names in a Scenario
    r2_range: tuple[float, float] | None  # 95 %, for the r² that matters under the design


def measured(analysis: Analysis) -> Measured:
    """With strata, both are within strata: the next campaign is taken to keep them."""
    parts, estimator = analysis.project, analysis.assisted
    first = parts[0]
    variance = fmean(part.variance("hte") for part in parts)
    r2 = fmean(part.r2(estimator) or 0 for part in parts)
    numbers = {"variance": variance, "r2": r2}
    if (before := first.sample.before) is not None:
        fits = [estimate(z, design=first.design) for z in (before, before + first.sample.values)]
        stock = fmean(first.design.weights @ f.residuals**2 * first.n / f.df for f in fits)
        correlation = 1 - variance / (2 * stock) if stock else 0
        numbers = {"variance": stock, "r2_change": r2, "correlation": correlation}
    if estimator not in analysis.estimates:  # no map was fitted, so no r² was measured
        numbers = {name: value for name, value in numbers.items() if not name.startswith("r2")}
    numbers["variance"] *= analysis.read.scale.total_factor**2
    if analysis.area:
        numbers["area"] = analysis.area
    inputs: dict[str, float | int | str] = {
        name: float(np.clip(float(f"{value:.4g}"), INPUTS[name].low, INPUTS[name].high))
        for name, value in numbers.items()
    }
    inputs["n"] = max(analysis.n // len(parts), int(INPUTS["n"].low))
    if (strata := len(first.design.groups)) > 1:  # their gain is already in the variance
        inputs |= {"strata": min(strata, int(INPUTS["strata"].high)), "strata_r2": 0.0}
    inputs["design"] = "independent" if before is None else "paired"
    df = sum(part.fits[estimator].df for part in parts if part.r2(estimator) is not None)
    return Measured(inputs, r2_interval(r2, df, 0.95) if df else None)
