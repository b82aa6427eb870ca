"""The one recommendation for a scenario, in words, with what it hangs on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from mrvcore.economics import cautions
from mrvcore.economics.assumptions.choices import FREE
from mrvcore.economics.choice import Alternative, alternatives, recommend, unfixed
from mrvcore.economics.designs import POINTS
from mrvcore.economics.proposal import Proposal
from mrvcore.economics.remedies import Remedy, mended, ways_to_pay
from mrvcore.economics.risk import simulate_risk
from mrvcore.economics.scenario import Scenario
from mrvcore.economics.tipping import MapValue, best_with, flip_correlation, map_value
from mrvcore.standards.conditions import STRATA
from mrvcore.wording import about, chance, listing, rounded, years

_WHY_STRATA = (
    "Strata add no precision to revisited points, which is why those plans tie. They are there "
    "because the standard demands them."
)
_OFTEN = 0.3  # a chance of failing that belongs in the headline


@dataclass(frozen=True, eq=False)
class Advice:
    asked: Scenario
    remedies: tuple[Remedy, ...]  # what must change before any plan works
    scenario: Scenario  # with those changes made
    proposal: Proposal | None  # for that scenario

    @property
    def recommendation(self) -> Proposal | None:
        """For the scenario as it was asked."""
        return None if self.remedies else self.proposal

    @cached_property
    def ranking(self) -> list[Alternative]:
        """The chosen one, then the admitted, the unsettled and the refused, each by value."""

        def rank(alternative: Alternative) -> tuple[bool, int, str, float]:
            verdict, proposal = alternative.admission, alternative.proposal
            standing = (True, None, False).index(verdict.admitted)
            value = proposal.npv if proposal else -math.inf
            return not proposal or proposal != self.proposal, standing, verdict.reason, -value

        return sorted(alternatives(self.scenario), key=rank)

    def standing(self, alternative: Alternative) -> str:
        """In a few words."""
        verdict, proposal = alternative.admission, alternative.proposal
        if verdict.admitted is False:
            return f"not admitted: {verdict.reason}"
        chosen = ""
        if proposal and proposal == self.proposal:
            chosen = "recommended" if proposal.npv > 0 else "loses least"
        if verdict.admitted:
            return chosen or "admitted"
        return f"{chosen}, but unsettled" if chosen else f"unsettled: {verdict.reason}"

    @cached_property
    def summary(self) -> str:
        s = self.scenario
        if self.proposal is None:
            return (
                f"No survey can measure so small a change as precisely as {s.standard.title} "
                "demands. Check the rate and the variance."
            )
        if self.remedies:
            return " ".join(remedy.obstacle for remedy in self.remedies)
        return self.decision

    @property
    def proviso(self) -> str:
        """What the figures rest on, if they are not for the scenario as it was asked."""
        actions = listing(r.action[0].lower() + r.action[1:] for r in self.remedies)
        return f"The figures below hold if you {actions}. {self.decision}" if actions else ""

    @cached_property
    def decision(self) -> str:
        """For the scenario that has a plan."""
        s, proposal = self.scenario, self.proposal
        if proposal is None:
            return self.summary
        if proposal.npv <= 0:
            loss = about(-proposal.npv, s.currency)
            text = f"No plan makes this project pay: at best it loses {loss}."
            ways = listing((f"from {way}" for way in ways_to_pay(s, proposal)), "or")
            text += f" It would pay {ways}." * bool(ways)
            return text if s.pays_farmers else f"{text} Farmers' pay is still missing."
        span = f"over {years(s.life)}" + ", in present value" * bool(s.discount)
        text = f"{proposal.instruction}. That nets {about(proposal.npv, s.currency)} {span}"
        failing = simulate_risk(proposal).imprecise_share
        doubt = f", but each audit has a {chance(failing)} chance of failing the precision test."
        text += doubt if failing >= _OFTEN else "."
        return text if s.pays_farmers else f"{text} Farmers' pay is still missing."

    @cached_property
    def map_values(self) -> dict[str, MapValue | None]:
        return {points: map_value(self.scenario, points) for points in POINTS}

    @cached_property
    def flip_correlation(self) -> float | None:
        return flip_correlation(self.scenario)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the user's own limits cost, what the map is worth, and when to revisit."""
        if self.proposal is None:
            return ()
        if self.proposal.npv <= 0:
            least = f"Do not start. The plan that loses least: {self.proposal.instruction}."
            if not self.proposal.outcome.credits:
                least = (
                    "Do not start. The figures are for the cheapest survey, which earns nothing."
                )
            return (least, *self._limit_notes(self.proposal))
        notes = *self._limit_notes(self.proposal), self._map_note(), self._revisit_note()
        if self.proposal.revisits and self.proposal.strata > 1 and self._needs_strata():
            return (*notes, _WHY_STRATA)
        return notes

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (
            *cautions.about_the_inputs(self.scenario),
            *(cautions.about_the_plan(self.proposal) if self.proposal else ()),
            *cautions.about_the_standard(self.scenario),
        )

    def _needs_strata(self) -> bool:
        return self.scenario.standard.limit(STRATA) is not None

    def _limit_notes(self, proposal: Proposal) -> Iterator[str]:
        s = self.scenario
        if (freed := unfixed(s)) != s and (free := recommend(freed)):
            gap, other = free.npv - proposal.npv, f"Left free, the plan is: {free.instruction}."
            if abs(gap) < 0.5:
                yield "The choices that you fixed cost nothing."
            else:
                verb = "cost" if gap > 0 else "would, if admitted, add"
                yield f"The choices that you fixed {verb} {about(abs(gap), s.currency)}. {other}"
        uncapped = recommend(replace(s, budget=None)) if s.budget is not None else None
        if uncapped and uncapped.npv - proposal.npv >= 0.5:
            now, then = (simulate_risk(p).chance_of_loss for p in (proposal, uncapped))
            safer = f", and cut the chance of a loss to {chance(then)}" * (now - then >= 0.02)
            yield (
                f"The budget holds the plan back: spending {about(uncapped.cost, s.currency)} "
                f"would net {about(uncapped.npv - proposal.npv, s.currency)} more{safer}."
            )

    def _map_note(self) -> str:
        s = self.scenario

        def worth(value: MapValue | None) -> str:
            if value is None or value.worth < 0.5:
                return "nothing"
            per_hectare = rounded(value.worth / s.area, digits=3)
            return f"up to {about(value.worth, s.currency)} ({per_hectare} per ha)"

        new, revisited = map(worth, self.map_values.values())
        revisited += " with revisited points"
        revisited += ", since a revisit cancels what it knows" * (s.r2_change == 0)
        text = f"The map is worth {new} with new points, and {revisited}."
        if self.map_values["independent"] is None:
            text = f"No plan with new points keeps to your limits. The map is worth {revisited}."
        return text + f" It costs {about(s.map_cost, s.currency)}." * bool(s.map_cost)

    def _revisit_note(self) -> str:
        flip, assumed = self.flip_correlation, f"The plan assumes {self.scenario.correlation:g}."
        assumed += " That is for the design that you fixed." * (self.scenario.sampling != FREE)
        if flip is None:
            return "New points beat revisited ones, however well the two visits correlate."
        if flip == 0:
            return "Revisiting does no worse than new points, however poorly the visits correlate."
        return (
            f"Revisiting pays if the two visits to a point correlate by {flip:.2f} or more; below "
            f"that, {self._below_the_flip()}. {assumed}"
        )

    def _below_the_flip(self) -> str:
        new = best_with(self.scenario, "independent")
        return "draw new points" if new and new.npv > 0 else "no plan works and pays"


@lru_cache(maxsize=32)
def advise(scenario: Scenario) -> Advice:
    """The best survey that the standard admits and the budget allows, or what stands in its way.

    >>> print(advise(Scenario()).recommendation.instruction)
    Revisit 417 points in five strata, and 417 on control sites; skip the map
    """
    workable, remedies = mended(scenario)
    return Advice(scenario, tuple(remedies), workable, recommend(workable))
