"""Boundaries and rasters, and what the rasters hold within a boundary.

1. `layers/` reads the features of a map file, and `boundary` makes the project's land of them.
2. `raster_files/` opens and places a raster, and `raster` reads one of its bands.
3. `patches` lays the boundary over the rasters.
4. From those patches come the `zonal` means, with their `raster_warnings`, and `random_cells`.

`coordinates` serves every step, and `preview` thins a raster for a chart.
"""
