"""Simulated populations, and how the estimators perform on them."""

from mrvcore.simulation.diagnostics import Performance
from mrvcore.simulation.engine import simulate
from mrvcore.simulation.population import Population, make_population, resampled_population

__all__ = ["Performance", "Population", "make_population", "resampled_population", "simulate"]
