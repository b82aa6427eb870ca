"""How often another plan would have been chosen, had the true inputs been known."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.economics.choice import (
    MOST_CORES,
    contenders,
    open_alternatives,
    recommend,
    search_for,
)
from mrvcore.economics.doubt import draw_truths
from mrvcore.economics.model import Model
from mrvcore.economics.risk import LIKELY
from mrvcore.economics.scenario import INPUTS, Scenario

DRAWS = 500
NO_PROJECT = "No plan works and pays"


@dataclass(frozen=True)
class Hindsight:
    advised: str  # the title of today's choice, or NO_PROJECT
    shares: dict[str, float]  # how often each choice is the best, the commonest first
    sizes: tuple[int, int] | None  # the likely range of the best n, where today's choice holds

    @property
    def chance_of_change(self) -> float:
        return 1 - self.shares.get(self.advised, 0)


@lru_cache(maxsize=16)
def hindsight(scenario: Scenario, *, seed: int = 1) -> Hindsight | None:
    """None if no input has a range, or no plan works."""
    truths = draw_truths(scenario, DRAWS, np.random.default_rng([seed, 2]))
    if not truths or (proposal := recommend(scenario)) is None:
        return None
    titles, sizes = best_choices(scenario, truths)
    advised = proposal.title if proposal.npv > 0 else NO_PROJECT
    shares = {title: count / DRAWS for title, count in Counter(titles).most_common()}
    if advised == NO_PROJECT or advised not in shares:
        return Hindsight(advised, shares, None)
    low, high = np.quantile(sizes[np.array(titles) == advised], LIKELY)
    return Hindsight(advised, shares, (round(low), round(high)))


def best_choices(scenario: Scenario, truths: dict[str, Floats]) -> tuple[list[str], Floats]:
    """The title and the n of the best plan, for each row of true inputs."""
    truths = {name: np.maximum(values, INPUTS[name].low) for name, values in truths.items()}
    rows = len(next(iter(truths.values())))
    candidates = contenders(open_alternatives(scenario))
    sizes, values = np.zeros((2, len(candidates) + 1, rows))
    for position, candidate in enumerate(candidates, 1):
        true = replace(candidate.model, scenario=candidate.model.scenario.across(**truths))
        planned = (candidate.proposal or candidate).model.scenario.cores
        cores = planned if scenario.fixed & {"n", "cores"} else _thriftiest_cores(true)
        model = replace(true, scenario=true.scenario.across(cores=cores))
        sizes[position], values[position] = search_for(scenario).paying(model)
    best = np.argmax(values, axis=0)  # the first wins a tie, and it stands for no project
    titles = [NO_PROJECT, *(candidate.title for candidate in candidates)]
    return [titles[position] for position in best], sizes[best, np.arange(rows)]


def _thriftiest_cores(model: Model) -> Floats:
    """For each row, the number that buys a given precision for the least money."""
    tried = replace(model, scenario=model.scenario.across(cores=np.arange(1, MOST_CORES + 1)))
    project, control = (
        np.sqrt(variance * cost)
        for variance, cost in zip(tried.point_variances, tried.sample_costs, strict=True)
    )
    spend = np.atleast_2d(project + control * model.scenario.has_controls)
    return np.asarray(1.0 + np.argmin(spend, axis=1)[:, None])
