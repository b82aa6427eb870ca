"""The survey that pays best, and what it is worth. The folders are in the order of work.

assumptions/   what the user says of the land, the soil and the money
formula/       from one design and its sizes to a standard error, credits and a cash flow
optimum/       the best sizes for each design, and the best design
risk/          how the chosen survey might turn out
sensitivity/   how the answer moves with the assumptions
"""

import importlib
from typing import TYPE_CHECKING

from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.model import Outcome
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.paper import Option

if TYPE_CHECKING:
    from mrvcore.explain.planning.advice import Advice, advise
    from mrvcore.explain.planning.paper import Plan, plan

__all__ = ["Advice", "Option", "Outcome", "Plan", "Proposal", "Scenario", "advise", "plan"]

# These answers come with sentences, so they live a layer above, and load on first use.
_EXPLAINED_IN = {"Advice": "advice", "advise": "advice", "Plan": "paper", "plan": "paper"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _EXPLAINED_IN:
            raise AttributeError(f"module 'mrvcore.economics' has no attribute {name!r}")
        module = importlib.import_module(f"mrvcore.explain.planning.{_EXPLAINED_IN[name]}")
        return getattr(module, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
