"""Deductions, credits, profit and the sample size that pays best."""

from mrvcore.economics.model import Outcome
from mrvcore.economics.planning import Option, Plan, plan
from mrvcore.economics.scenario import Scenario

__all__ = ["Option", "Outcome", "Plan", "Scenario", "plan"]
