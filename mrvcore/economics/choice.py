"""Every design with new and with revisited points, and the one to recommend."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.designs import DESIGNS, POINTS
from mrvcore.economics.model import Model
from mrvcore.economics.optimum import Search
from mrvcore.economics.proposal import Admission, Proposal, admission
from mrvcore.economics.scenario import Scenario

MOST_CORES = 20  # that the search tries


def search_for(scenario: Scenario) -> Search:
    """Within the budget, and keeping to the sizes that the user fixed."""
    cores = () if "cores" in scenario.fixed else range(1, MOST_CORES + 1)
    return Search(scenario.n if "n" in scenario.fixed else None, cores, scenario.budget)


@dataclass(frozen=True)
class Alternative:
    model: Model
    is_open: bool  # the user has fixed no other design or points

    @property
    def title(self) -> str:
        return self.model.title

    @cached_property
    def admission(self) -> Admission:
        return admission(self.model.scenario, self.model.sampling)

    @cached_property
    def proposal(self) -> Proposal | None:
        """The best survey of this kind, or None if none is precise enough and affordable."""
        return search_for(self.model.scenario).best(self.model)


@lru_cache(maxsize=128)
def alternatives(scenario: Scenario) -> tuple[Alternative, ...]:
    """The simplest come first, and so win a tie. Each is worked out when it is asked for."""
    return tuple(
        Alternative(
            Model(variant, sampling),
            scenario.sampling in (FREE, sampling)
            and ("design" not in scenario.fixed or variant.design == scenario.design),
        )
        for variant in (replace(scenario, design=points) for points in POINTS)
        for sampling in DESIGNS
    )


def contenders(among: Iterable[Alternative]) -> list[Alternative]:
    """Those that are admitted; if none is known to be, those that are not refused."""
    allowed = [a for a in among if a.admission.admitted is not False]
    return [a for a in allowed if a.admission.admitted] or allowed


def best_of(among: Iterable[Alternative]) -> Proposal | None:
    proposals = filter(None, (alternative.proposal for alternative in contenders(among)))
    return max(proposals, key=lambda proposal: proposal.npv, default=None)


def open_alternatives(scenario: Scenario) -> list[Alternative]:
    return [alternative for alternative in alternatives(scenario) if alternative.is_open]


def recommend(scenario: Scenario) -> Proposal | None:
    """The admitted, affordable survey with the highest present value, given the fixed choices."""
    longest = scenario.standard.longest_interval
    if longest and scenario.years > longest:
        return None
    return best_of(open_alternatives(scenario))


def freeing(scenario: Scenario, *names: str) -> str:
    return ",".join(sorted(scenario.fixed - set(names)))


def unfixed(scenario: Scenario) -> Scenario:
    """With every choice left to the search. Controls that no standard demands are not one."""
    control_n = 0 if scenario.standard.needs_controls else scenario.control_n
    return replace(scenario, sampling=FREE, fix="", control_n=control_n)
