"""A forest on 500 samples and ten bands of 5,000 × 5,000 cells, against the straight line."""

import tempfile
from pathlib import Path

import numpy as np
import rasterio
from rasterio.windows import Window

from benchmarks.measure import command, report

SIDE, BANDS, CELL, WEST, NORTH, STRIP = 5000, 10, 10, 500_000, 5_800_000, 250


def write_inputs(folder):
    rng, points = np.random.default_rng(1), []
    grid = {"width": SIDE, "height": SIDE, "count": BANDS, "dtype": "float32", "tiled": True}
    place = {"crs": "EPSG:32632", "transform": rasterio.Affine(CELL, 0, WEST, 0, -CELL, NORTH)}
    with rasterio.open(folder / "bands.tif", "w", driver="GTiff", **grid, **place) as tiff:
        for top in range(0, SIDE, STRIP):
            bands = rng.random((BANDS, STRIP, SIDE), np.float32)
            tiff.write(bands, window=Window(0, top, SIDE, STRIP))
            rows, columns = rng.integers((STRIP, SIDE), size=(500 * STRIP // SIDE, 2)).T
            first, second, third = bands[:3, rows, columns]
            soc = 50 + 20 * first + 60 * (second > 0.5) * third + rng.normal(0, 5, len(rows))
            x, y = WEST + CELL * (columns + 0.5), NORTH - CELL * (top + rows + 0.5)
            points.append(np.c_[x, y, soc])
    np.savetxt(folder / "points.csv", np.vstack(points), "%.2f", ",", header="x,y,soc", comments="")


def run():
    with tempfile.TemporaryDirectory() as name:
        write_inputs(folder := Path(name))
        words = "estimate", folder / "points.csv", "--raster", folder / "bands.tif", "--band=all"
        words += "--target=soc", "--x=x", "--y=y", "--crs=32632"
        line, line_memory = command(*words)
        forest, memory = command(*words, "--model=forest")
        figure = f"{forest:.1f} s against {line:.1f} s: {forest / line:.1f} times"
        report("The forest against the line", figure, "5 times", forest <= 5 * line)
        report("Its memory", f"{memory:.0f} MB, against {line_memory:.0f}", "1 GB", memory < 1000)
        time, memory = command(*words, "--model=forest", "--predicted", folder / "map.tif")
        report("With the predicted map", f"{time:.0f} s, {memory:.0f} MB")
