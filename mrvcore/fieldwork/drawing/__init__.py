"""From strata to points. `campaign.draw` runs the steps.

spreads      how much the soil varies in each stratum, for Neyman allocation
allocation   how many points each stratum gets
placement    where the points lie, and what they are called
field_draws  the same where fields are drawn first, and then points in each
controls     the same for the control sites
"""
