"""Simulations that all visitors share, in bounded caches. No upload may pass through here."""

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from mrvcore import limits
from mrvcore.simulation import Performance, Population, make_population, simulate
from mrvcore.simulation.paper import Study, run_study
from mrvcore.simulation.replicates import THREADS, require_affordable

Recipe = tuple[tuple[str, Any], ...]  # the arguments of `make_population`, but for the variance

_ONE_STUDY_AT_A_TIME = threading.Lock()


def recipe(**arguments: Any) -> Recipe:
    return tuple(sorted(arguments.items()))


@lru_cache(maxsize=16)
def population(kind: Recipe, variance: float) -> Population:
    return make_population(variance, **dict(kind))


def within_limits(truth: Population, sizes: tuple[int, ...], **options: Any) -> list[Performance]:
    require_affordable(truth.covariates, sizes, options["replicates"], limits.PAGE_DRAWS)
    return simulate(truth, sizes, **options)


def performance(
    kind: Recipe, variance: float, sizes: tuple[int, ...], **options: Any
) -> list[Performance]:
    """Variance only rescales a result, so it is no part of the cache's key."""
    return [row.at_variance(variance) for row in _at_unit_variance(kind, sizes, **options)]


@lru_cache(maxsize=256)
def _at_unit_variance(kind: Recipe, sizes: tuple[int, ...], **options: Any) -> list[Performance]:
    return within_limits(population(kind, 1), sizes, **options)


def study(progress: Callable[[float], object], **options: Any) -> Study:
    """A room that asks for the same study gets one run, which leaves a core for the sliders."""
    with _ONE_STUDY_AT_A_TIME:
        if not (found := _study_slot(**options)):
            found.append(run_study(**options, threads=max(THREADS - 1, 1), progress=progress))
        return found[0]


@lru_cache(maxsize=16)
def _study_slot(**options: Any) -> list[Study]:
    return []
