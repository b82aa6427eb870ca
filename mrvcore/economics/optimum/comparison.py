"""The five designs side by side, with the scenario's own points and cores, and no budget."""

from dataclasses import dataclass

from mrvcore.economics.assumptions.choices import PLANNED_DESIGNS
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.admission import Admission, admission
from mrvcore.economics.formula.cash_flow import one_interval
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.optimiser import Optimiser


@dataclass(frozen=True)
class SizedDesign:
    admission: Admission
    at_n: Proposal | None  # None if the scenario's n is too few for the strata
    optimum: Proposal | None  # None if no n is precise enough


def sized_design(scenario: Scenario, sampling: str) -> SizedDesign:
    model = PlanningModel(scenario, sampling)
    return SizedDesign(admission(model), _at_n(model, scenario.n), Optimiser().best(model))


def _at_n(model: PlanningModel, n: int) -> Proposal | None:
    design = model.design
    fills_the_strata = n >= design.fewest_in_stratum * design.strata
    has_finite_variance = design.degrees_of_freedom(n) > design.slopes
    if not fills_the_strata or not has_finite_variance or model.has_too_few_controls:
        return None
    return Proposal(model, n, int(model.controls(n)))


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
