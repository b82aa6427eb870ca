"""From strata to points. `campaign.draw` runs the steps.

spreads      how much the soil varies in each stratum, for Neyman allocation
allocation   how many points each stratum gets
placement    where the points lie, and what they are called
field_draws  the same where fields are drawn first, and then points in each
controls     the same for the control sites

A point is thrown into a box around the land, on an equal-area plane, and is kept if it hits its
stratum. A sample in the boundary's own polygons is drawn through triangles instead, as in release
0.1, so that its seeds keep their points.
"""
