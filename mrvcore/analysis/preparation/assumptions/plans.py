"""Rows that follow a plan, such as treatments by blocks by dates. No random sample does.

That shows in the labels alone, so it is found even where the values hardly differ.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mrvcore.analysis.preparation.assumptions import group_tests
from mrvcore.analysis.preparation.assumptions.groupings import Grouping
from mrvcore.analysis.preparation.assumptions.measurements import renumbered
from mrvcore.arrays import Ints
from mrvcore.errors import Doubt
from mrvcore.wording import listing

_MOST_FACTORS = 16  # that are tried
_UNEVEN_SIZES = 0.45  # their coefficient of variation
_CROSSES = 0.05  # the chance below which a factor joins a plan
_BY_CHANCE = 1e-5  # of a whole plan; it is small, since many are tried


class RowPlan(NamedTuple):
    factors: list[Grouping]
    chance: float  # that random labels cross so evenly


def crossed_factors(
    table_name: str, suspects: Sequence[Grouping], warned: Sequence[str]
) -> Iterator[Doubt]:
    """Warn of the plan with the most factors, unless all of them have had a warning."""
    factors = list(filter(_could_be_a_factor, suspects))[:_MOST_FACTORS]
    plans = [_plan_from(first, factors) for first in factors]
    plans = [plan for plan in plans if len(plan.factors) > 1 and plan.chance < _BY_CHANCE]
    if not plans:
        return
    fullest = max(plans, key=lambda plan: len(plan.factors))
    if all(factor.column in warned for factor in fullest.factors):
        return
    named = [f"{factor.name} ({factor.count:,} values)" for factor in fullest.factors]
    yield Doubt(
        f"The rows of {table_name} follow a plan, as a random sample does not: they cross "
        f"{listing(named)}. Each row counted as a sample of its own. If one of those columns tells "
        "dates, layers or repeated measurements of the same points, select one of its values.",
        "where",
    )


def _could_be_a_factor(grouping: Grouping) -> bool:
    """A plan gives each level about as many rows. Rare levels would also upset the χ² test."""
    sizes = np.bincount(grouping.groups)
    return bool(sizes.mean() >= 2 and sizes.std() < _UNEVEN_SIZES * sizes.mean())


def _plan_from(first: Grouping, others: Sequence[Grouping]) -> RowPlan:
    """Add each factor that crosses the cells of the earlier ones evenly. The chances multiply."""
    factors = [first]
    cells = first.codes
    chance = group_tests.even_sizes(first.groups)
    for factor in sorted(others, key=lambda grouping: grouping.count):
        crossing = _crossing(factor, cells)
        if factor not in factors and crossing < _CROSSES:
            factors.append(factor)
            cells = np.where(factor.is_labelled, cells * factor.count + factor.codes, -1)
            chance *= crossing
    return RowPlan(factors, chance)


def _crossing(factor: Grouping, cells: Ints) -> float:
    rows = factor.is_labelled & (cells >= 0)
    if rows.sum() < len(rows) / 2:
        return 1
    return group_tests.even_crossing(renumbered(factor.codes, rows), renumbered(cells, rows))
