"""What a survey design is, and how it is drawn, on real land and simulated fields alike.

design       the one description of a design
strata       stratification rules: cuts in one value, or the nearest centre in several
patches      compact geographical strata
allocation   how many points each stratum gets
draws        random points in polygons
polygons     mending polygons, and keeping away from their edges
coverage     the share of each raster cell that lies in a polygon
"""
