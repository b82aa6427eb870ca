"""The one recommendation for a scenario, with the sentences that go with it."""

import math
from dataclasses import dataclass
from functools import cached_property

from mrvcore.caching import cached
from mrvcore.economics.assumptions.choices import POINTS
from mrvcore.economics.assumptions.scenario import InputValue, Scenario
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import Alternative, alternatives, recommend
from mrvcore.economics.optimum.relaxing import relaxed
from mrvcore.economics.sensitivity.switching_values import (
    MapValue,
    map_value,
    switching_correlation,
)
from mrvcore.explain.planning import notes, verdict, warnings
from mrvcore.explain.planning.clusters import notes_on_clusters
from mrvcore.explain.planning.remedies import Remedy, remedy_for
from mrvcore.wording import listing

_BEST_STANDING_FIRST = (True, None, False)


@dataclass(frozen=True, eq=False)
class Advice:
    """What `advise` answers. Its properties give the reasons, and are worked out when read.

    Attributes:
        asked: The scenario as it was given.
        remedies: What must change before any plan works. Usually there are none.
        scenario: The scenario with those changes made.
        proposal: The best survey for that scenario, or None if not even it has one.

    >>> advice = advise(Scenario(strata=1))
    >>> advice.recommendation is None, advice.remedies[0].action
    (True, 'Use 2 strata')
    >>> advice.proposal.strata
    2
    """

    asked: Scenario
    remedies: tuple[Remedy, ...]
    scenario: Scenario
    proposal: Proposal | None

    @property
    def recommendation(self) -> Proposal | None:
        """The best survey for the scenario as it was asked, or None if that has none."""
        if self.remedies:
            return None
        return self.proposal

    @property
    def changes(self) -> dict[str, InputValue]:
        """The inputs that the remedies change, with their new values."""
        changes = {}
        for remedy in self.remedies:
            changes.update(remedy.changes)
        return changes

    @cached_property
    def ranking(self) -> list[Alternative]:
        """The chosen one, then the admitted, the unsettled and the refused, each by value."""
        return sorted(alternatives(self.scenario), key=self._rank)

    def _rank(self, alternative: Alternative) -> tuple[bool, int, str, bool, float]:
        admission = alternative.admission
        value = -math.inf
        if alternative.proposal:
            value = alternative.proposal.npv
        return (
            not self.is_chosen(alternative),
            _BEST_STANDING_FIRST.index(admission.admitted),
            admission.reason,
            alternative.rests_on_contradiction,
            -value,
        )

    def is_chosen(self, alternative: Alternative) -> bool:
        return self.proposal is not None and alternative.proposal == self.proposal

    def standing(self, alternative: Alternative) -> str:
        """In a few words, such as "recommended" or "admitted"."""
        return verdict.standing(alternative, is_chosen=self.is_chosen(alternative))

    @cached_property
    def summary(self) -> str:
        """The answer in a sentence or two: what to do, or what stands in the way."""
        if self.proposal and self.remedies:
            return " ".join(remedy.obstacle for remedy in self.remedies)
        return self.decision

    @property
    def proviso(self) -> str:
        """What the figures rest on, if they are not for the scenario as it was asked."""
        if not self.remedies:
            return ""
        actions = [remedy.action[0].lower() + remedy.action[1:] for remedy in self.remedies]
        return f"The figures below hold if you {listing(actions)}. {self.decision}"

    @cached_property
    def decision(self) -> str:
        """What to do once any remedies are made."""
        if self.proposal is None:
            return verdict.nothing_is_precise_enough(self.scenario)
        return verdict.decision(self.proposal)

    @cached_property
    def map_values(self) -> dict[str, MapValue | None]:
        """What the map is worth, with "independent" and with "paired" points."""
        return {points: map_value(self.scenario, points) for points in POINTS}

    @cached_property
    def flip_correlation(self) -> float | None:
        """The switching value: from this correlation between visits, revisiting pays best."""
        return switching_correlation(self.scenario)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the user's own limits cost, what the map is worth, and when to revisit."""
        if self.proposal is None:
            return ()
        limits = notes.on_limits(self.scenario, self.proposal)
        life = notes.on_life(self.scenario)
        if self.proposal.npv <= 0:
            return (verdict.least_loss(self.proposal), *limits, *life)
        return (
            *limits,
            *self._switching_notes(self.proposal),
            *notes.on_strata(self.proposal),
            *notes_on_clusters(self.proposal),
            *life,
        )

    def _switching_notes(self, proposal: Proposal) -> list[str]:
        if any(alternative.rests_on_contradiction for alternative in self.ranking):
            return [notes.UNTIL_THE_INPUTS_AGREE]
        texts = [
            *notes.on_a_map_of_the_change(self.scenario, proposal),
            notes.on_map(self.scenario, self.map_values),
        ]
        rules_out_revisits = "design" in self.scenario.fixed and not proposal.revisits
        if not rules_out_revisits:
            texts.append(notes.on_revisiting(self.scenario, self.flip_correlation))
        return texts

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """About the inputs, the plan and the standard."""
        texts = warnings.about_the_inputs(self.scenario)
        if self.proposal:
            texts += warnings.about_the_plan(self.proposal)
        texts += warnings.about_the_standard(self.scenario)
        return tuple(texts)


@cached(32)
def advise(scenario: Scenario) -> Advice:
    """Find the survey with the highest present value that the standard and the budget allow.

    It chooses the design, new or revisited points, the cores, and the samples in the project and
    on control sites, unless the scenario fixes them.

    Args:
        scenario: The project's assumptions.

    Returns:
        The recommendation with its reasons, or what stands in the way of one.

    >>> print(advise(Scenario()).recommendation.instruction)
    Revisit 417 points in five strata, and 417 on control sites; skip the map
    """
    workable, relaxations = relaxed(scenario)
    remedies = tuple(remedy_for(relaxation) for relaxation in relaxations)
    return Advice(scenario, remedies, workable, recommend(workable))
