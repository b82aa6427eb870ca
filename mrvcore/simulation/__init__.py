"""Simulated populations, and how the estimators perform on them.

The subpackages, in their order of work:

    populations/   land whose true mean is known
    engine/        compiled loops that estimate from many samples quickly, and their NumPy twin
    campaigns/     samples that are drawn from the land again and again, each with its estimates
    studies/       many campaigns, summed up as bias, coverage and variance
    experiments/   the studies that the pages run
"""

from mrvcore.simulation.populations.population import Population
from mrvcore.simulation.populations.resampled import resampled_population
from mrvcore.simulation.populations.synthetic import make_population
from mrvcore.simulation.studies.monte_carlo import simulate
from mrvcore.simulation.studies.performance import Performance

__all__ = ["Performance", "Population", "make_population", "resampled_population", "simulate"]
