"""Many campaigns, summed up as bias, coverage and variance, each with its Monte Carlo error.

`monte_carlo.py` runs the campaigns, `tally.py` adds them up, and `performance.py` holds the result.
Each of the other modules asks one question of them.
"""
