"""Moved."""

from types import SimpleNamespace

from mrvcore.sampling.design import STRATIFICATIONS
from mrvcore.simulation.campaigns import strata
from mrvcore.simulation.campaigns.strata import StratifiedCells as Stratified
from mrvcore.simulation.populations.population import Population

COUNTED = ("map-strata", "compact")
SAMPLINGS = {
    name: SimpleNamespace(title=STRATIFICATIONS[design.stratification].title)
    for name, design in strata.SAMPLINGS.items()
} | {"simple": SimpleNamespace(title="Simple random")}


def strata_count(sampling: str, count: int | None, n: int) -> int:
    return strata.simulated_design(sampling, count, n).strata


def stratify(population: Population, sampling: str, count: int) -> Stratified | None:
    return strata.stratify(population, strata.SAMPLINGS[sampling].with_strata(count))
