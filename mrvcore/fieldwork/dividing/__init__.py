"""From a boundary to strata. `stratify` runs the steps.

land       polygons become farms and zones, lose their edges, and may be cut into patches
rules      a stratification rule is fitted to the rasters
classes    the rule gives each raster cell a class, and each class an area
strata     the result: each stratum is a zone, or the part of one in some classes
saved      strata as files, for the next campaign
"""
