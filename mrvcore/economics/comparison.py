"""The five designs side by side, with the scenario's own points and cores, and no budget."""

from dataclasses import dataclass

from mrvcore.economics.cash import one_interval
from mrvcore.economics.designs import DESIGNS, FEWEST_IN_STRATUM
from mrvcore.economics.model import Model
from mrvcore.economics.optimum import Search
from mrvcore.economics.proposal import Admission, Proposal, admission
from mrvcore.economics.scenario import Scenario


@dataclass(frozen=True)
class Sized:
    admission: Admission
    at_n: Proposal | None  # None if the scenario's n is too few for the strata
    optimum: Proposal | None  # None if no n is precise enough


def sized(scenario: Scenario, sampling: str) -> Sized:
    model, n = Model(scenario, sampling), scenario.n
    fewest = FEWEST_IN_STRATUM * model.strata
    fits = n >= fewest and not (model.strata > 1 and 0 < scenario.control_n < fewest)
    at_n = Proposal(model, n, int(model.controls(n))) if fits else None
    return Sized(admission(scenario, sampling), at_n, Search().best(model))


def compare_designs(scenario: Scenario) -> dict[str, Sized]:
    """Over one interval, so that each optimum has the highest plain profit."""
    return {sampling: sized(one_interval(scenario), sampling) for sampling in DESIGNS}


def best_design(designs: dict[str, Sized]) -> str | None:
    """Of those admitted; if none is known to be, of those that are not refused."""
    for verdict in (True, None):
        profits = {
            name: design.optimum.outcome.profit
            for name, design in designs.items()
            if design.optimum and design.admission.admitted is verdict
        }
        if profits:
            return max(profits, key=profits.__getitem__)
    return None
