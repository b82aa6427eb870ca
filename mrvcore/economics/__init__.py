"""The survey that pays best, and what it is worth."""

from mrvcore.economics.advice import Advice, advise
from mrvcore.economics.model import Outcome
from mrvcore.economics.planning import Option, Plan, plan
from mrvcore.economics.proposal import Proposal
from mrvcore.economics.scenario import Scenario

__all__ = ["Advice", "Option", "Outcome", "Plan", "Proposal", "Scenario", "advise", "plan"]
