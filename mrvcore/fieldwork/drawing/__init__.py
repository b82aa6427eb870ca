"""From strata to points. `campaign.draw` runs the steps.

spreads      how much the soil varies in each stratum, for Neyman allocation
allocation   how many points each stratum gets
placement    where the points lie, and what they are called
controls     the same for the control sites
"""
