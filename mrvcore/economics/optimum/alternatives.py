"""Every design with new and with revisited points, and the one to recommend."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from mrvcore.caching import cached
from mrvcore.economics.assumptions.choices import FREE, PLANNED_DESIGNS, POINTS
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.admission import Admission, admission
from mrvcore.economics.formula.contradictions import wins_by_contradiction
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.optimiser import Optimiser

MOST_CORES = 20  # that the optimiser tries


def optimiser_for(scenario: Scenario) -> Optimiser:
    """Within the budget, and keeping to the sizes that the user fixed."""
    optimiser = Optimiser(budget=scenario.budget)
    if "n" in scenario.fixed:
        optimiser = replace(optimiser, n=scenario.n)
    if "cores" not in scenario.fixed:
        optimiser = replace(optimiser, most_cores=MOST_CORES)
    return optimiser


@dataclass(frozen=True)
class Alternative:
    """One design, with new or with revisited points."""

    model: PlanningModel
    is_open: bool  # the user has fixed no other design or points

    @property
    def title(self) -> str:
        return self.model.title

    @cached_property
    def admission(self) -> Admission:
        return admission(self.model)

    @cached_property
    def proposal(self) -> Proposal | None:
        """The best survey of this kind, or None if none is precise enough and affordable."""
        return optimiser_for(self.model.scenario).best(self.model)

    @property
    def rests_on_contradiction(self) -> bool:
        return self.is_open and bool(wins_by_contradiction(self.model))


@cached(128)
def alternatives(scenario: Scenario) -> tuple[Alternative, ...]:
    """The simplest come first, and so win a tie. Each is worked out when it is asked for."""
    listed = []
    for points in POINTS:
        with_these_points = replace(scenario, design=points)
        points_are_open = "design" not in scenario.fixed or points == scenario.design
        for sampling in PLANNED_DESIGNS:
            is_open = points_are_open and scenario.sampling in (FREE, sampling)
            listed.append(Alternative(PlanningModel(with_these_points, sampling), is_open))
    return tuple(listed)


def open_alternatives(scenario: Scenario) -> list[Alternative]:
    return [alternative for alternative in alternatives(scenario) if alternative.is_open]


def contenders(among: Iterable[Alternative]) -> list[Alternative]:
    """Those that are admitted; if none is known to be, those that are not refused."""
    not_refused = [option for option in among if option.admission.admitted is not False]
    admitted = [option for option in not_refused if option.admission.admitted]
    return admitted or not_refused


def advisable(scenario: Scenario) -> list[Alternative]:
    """The contenders that the user left open, unless they owe their value to a contradiction."""
    candidates = contenders(open_alternatives(scenario))
    return [candidate for candidate in candidates if not candidate.rests_on_contradiction]


def best_of(among: Iterable[Alternative]) -> Proposal | None:
    proposals = [contender.proposal for contender in contenders(among) if contender.proposal]
    return max(proposals, key=lambda proposal: proposal.npv, default=None)


def recommend(scenario: Scenario) -> Proposal | None:
    """The admitted, affordable survey with the highest present value, given the fixed choices."""
    longest = scenario.standard.longest_interval
    if longest and scenario.years > longest:
        return None
    if 0 < scenario.control_sites < scenario.standard.fewest_control_sites:
        return None
    return best_of(advisable(scenario))


def fix_without(scenario: Scenario, *names: str) -> str:
    """The scenario's `fix`, once these choices are left to the optimiser."""
    return ",".join(sorted(scenario.fixed - set(names)))


def with_free_choices(scenario: Scenario) -> Scenario:
    """With every choice left to the optimiser. Controls that no standard demands are not one."""
    freed = replace(scenario, sampling=FREE, fix="", points_per_field=0)
    if scenario.standard.needs_controls:
        freed = replace(freed, control_n=0)
    if scenario.standard.needs_controls and scenario.fields:
        freed = replace(freed, control_sites=0)
    return freed
