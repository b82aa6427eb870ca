"""The five designs side by side, with the scenario's own points and cores, and no budget."""

from dataclasses import dataclass

import numpy as np

from mrvcore.economics.assumptions.choices import PLANNED_DESIGNS
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.admission import Admission, admission
from mrvcore.economics.formula.allocation import sizes_for
from mrvcore.economics.formula.cash_flow import one_interval
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.optimiser import POINTS_PER_FIELD, Optimiser


@dataclass(frozen=True)
class SizedDesign:
    admission: Admission
    at_n: Proposal | None  # None if the scenario's n is too few for the strata
    optimum: Proposal | None  # None if no n is precise enough


def sized_design(scenario: Scenario, sampling: str) -> SizedDesign:
    model = PlanningModel(scenario, sampling)
    return SizedDesign(admission(model), _at_n(model, scenario.n), Optimiser().best(model))


def _at_n(model: PlanningModel, n: int) -> Proposal | None:
    """With the points in a field that pay best for this n, unless they are given."""
    scenario = model.scenario
    models = [model]
    if scenario.fields and not scenario.points_per_field:
        models = [model.over(points_per_field=m) for m in POINTS_PER_FIELD.tolist() if n % m == 0]
    proposals = []
    for candidate in models:
        if _can_be_analysed(candidate, n):
            sizes = np.array(sizes_for(candidate, n), dtype=int).tolist()
            proposals.append(Proposal(candidate, *sizes))
    return max(proposals, key=lambda proposal: proposal.npv, default=None)


def _can_be_analysed(model: PlanningModel, n: int) -> bool:
    design = model.design
    clusters = float(model.clusters(n))
    fills_the_strata = clusters >= design.fewest_in_stratum * design.strata
    has_finite_variance = bool(design.degrees_of_freedom(clusters) > design.slopes)
    return fills_the_strata and has_finite_variance and not model.has_too_few_controls


def compare_designs(scenario: Scenario) -> dict[str, SizedDesign]:
    """Over one interval, so that each optimum has the highest plain profit."""
    first_interval = one_interval(scenario)
    return {sampling: sized_design(first_interval, sampling) for sampling in PLANNED_DESIGNS}


def best_design(designs: dict[str, SizedDesign]) -> str | None:
    """Of those admitted; if none is known to be, of those that are not refused."""
    for verdict in (True, None):
        profits = {}
        for name, design in designs.items():
            if design.optimum and design.admission.admitted is verdict:
                profits[name] = design.optimum.outcome.profit
        if profits:
            return max(profits, key=profits.__getitem__)
    return None
