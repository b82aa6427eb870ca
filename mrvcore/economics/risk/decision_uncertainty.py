"""How often another plan would have been chosen, had the true inputs been known.

Another design, the other kind of points, or not starting counts as another plan, but a different n
does not.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.caching import cached
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
from mrvcore.economics.formula.allocation import thriftiest_cores
from mrvcore.economics.formula.contradictions import cores_vary_too_much, wins_by_contradiction
from mrvcore.economics.formula.model import Numbers, PlanningModel
from mrvcore.economics.optimum.alternatives import (
    MOST_CORES,
    Alternative,
    contenders,
    open_alternatives,
    optimiser_for,
    recommend,
)
from mrvcore.economics.risk.input_uncertainty import draw_inputs
from mrvcore.economics.risk.simulated_projects import LIKELY

DRAWS = 500
NO_PROJECT = "No plan works and pays"


@dataclass(frozen=True)
class DecisionUncertainty:
    advised: str  # the title of today's choice, or NO_PROJECT
    shares: dict[str, float]  # how often each choice is the best, the commonest first
    sizes: tuple[int, int] | None  # the likely range of the best n, where today's choice holds

    @property
    def chance_of_change(self) -> float:
        return 1 - self.shares.get(self.advised, 0)


@cached(16)
def decision_uncertainty(scenario: Scenario, *, seed: int = 1) -> DecisionUncertainty | None:
    """None if no input has a range, or no plan works."""
    true_inputs = draw_inputs(scenario, DRAWS, np.random.default_rng([seed, 2]))
    proposal = recommend(scenario)
    if not true_inputs or proposal is None:
        return None

    titles, sizes = best_choices(scenario, true_inputs)
    shares = {title: count / DRAWS for title, count in Counter(titles).most_common()}
    if proposal.npv <= 0:
        return DecisionUncertainty(NO_PROJECT, shares, None)
    if proposal.title not in shares:
        return DecisionUncertainty(proposal.title, shares, None)
    still_the_best = np.array(titles) == proposal.title
    low, high = np.quantile(sizes[still_the_best], LIKELY)
    return DecisionUncertainty(proposal.title, shares, (round(low), round(high)))


def best_choices(scenario: Scenario, true_inputs: dict[str, Floats]) -> tuple[list[str], Floats]:
    """The title and the n of the best plan, for each row of true inputs."""
    # A true rate may be negative, which no plan can assume.
    cases = {name: np.maximum(values, INPUTS[name].low) for name, values in true_inputs.items()}
    rows = len(next(iter(cases.values())))
    candidates = contenders(open_alternatives(scenario))

    # The first choice is not to start. It is worth 0, and wins a tie.
    titles = [NO_PROJECT, *(candidate.title for candidate in candidates)]
    sizes = np.zeros((len(titles), rows))
    values = np.zeros((len(titles), rows))
    for position, candidate in enumerate(candidates, start=1):
        model = candidate.model.over(**cases)
        if scenario.fields and candidate.proposal:
            model = model.over(points_per_field=candidate.proposal.model.points_per_field)
        model = model.over(cores=_cores_for(candidate, model))
        best_n, value = optimiser_for(scenario).paying(model)
        sizes[position] = best_n
        values[position] = np.where(np.ravel(wins_by_contradiction(model)), 0, value)
    best = np.argmax(values, axis=0)
    return [titles[position] for position in best], sizes[best, np.arange(rows)]


def _cores_for(candidate: Alternative, model: PlanningModel) -> Numbers:
    """The cores in each of the model's cases."""
    scenario = model.scenario
    if "cores" in scenario.fixed:
        return scenario.cores
    cores: Numbers
    if "n" in scenario.fixed:
        cores = (candidate.proposal or candidate).model.scenario.cores
    else:
        cores = thriftiest_cores(model, MOST_CORES)
    return np.where(cores_vary_too_much(model), 1.0, cores)
