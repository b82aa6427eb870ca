"""Samples that are drawn from a population again and again, each with its estimates.

checks.py           what a run must satisfy before it starts
strata.py           a survey design, laid on a population's cells
blocks.py           some replicates with a random stream of their own: drawn, then estimated
results.py          each campaign's error and interval
running.py          all the blocks of a run, on threads
learned.py          the same draws, estimated with a learner
quick_learners.py   learners that are trained on many draws at once
"""

from mrvcore.simulation.campaigns.results import SKEW_AWARE as SKEW_AWARE  # moved
from mrvcore.simulation.campaigns.results import Campaigns as Campaigns  # moved
from mrvcore.simulation.campaigns.results import Changes as Changes  # moved
from mrvcore.simulation.campaigns.results import joined as joined  # moved
