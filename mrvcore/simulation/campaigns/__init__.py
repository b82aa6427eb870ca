"""Samples that are drawn from a population again and again, each with its estimates.

checks.py           what a run must satisfy before it starts
strata.py           a survey design, laid on a population's cells
blocks.py           some replicates with a random stream of their own: drawn, then estimated
results.py          each campaign's error and interval
running.py          all the blocks of a run, on threads
two_stage.py        fields, and then points in each
learned.py          the same draws, estimated with a learner
quick_learners.py   learners that are trained on many draws at once
"""
