"""The memory that a 10,000 × 10,000 raster takes."""

import json
import tempfile
from pathlib import Path

import numpy as np
import rasterio
import shapely
from rasterio.windows import Window

from benchmarks.measure import command, report

SIDE, CELL, WEST, NORTH = 10_000, 0.0001, 10, 53


def write_inputs(folder):
    rng = np.random.default_rng(1)
    grid = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "float32", "tiled": True}
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(CELL, 0, WEST, 0, -CELL, NORTH)}
    with rasterio.open(folder / "map.tif", "w", driver="GTiff", **grid, **place) as tiff:
        for top in range(0, SIDE, 1000):
            tiff.write(rng.random((1000, SIDE), np.float32), 1, window=Window(0, top, SIDE, 1000))
    centre = WEST + 0.5, NORTH - 0.5
    circle = shapely.Point(centre).buffer(0.5, quad_segs=500)
    (folder / "field.json").write_text(json.dumps(circle.__geo_interface__))
    points = np.c_[centre + rng.uniform(-0.35, 0.35, (500, 2)), rng.normal(60, 9, 500)]
    np.savetxt(folder / "points.csv", points, "%.6f", ",", header="lon,lat,soc", comments="")


def run():
    with tempfile.TemporaryDirectory() as name:
        write_inputs(folder := Path(name))
        maps = "--raster", folder / "map.tif", "--boundary", folder / "field.json"
        columns = "--target=soc", "--x=lon", "--y=lat"
        time, memory = command("estimate", folder / "points.csv", *columns, *maps)
    report("mrvcore estimate", f"{time:.1f} s, {memory:.0f} MB", "500 MB", memory < 500)
