"""`mrvcore sample` on a detailed outline, and on a 10,000 × 10,000 raster."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import command, report
from benchmarks.raster import write_inputs

DESIGNS = ("", "--compact=20", "--edge=10")


def write_outline(path, vertices):
    angles = np.linspace(0, 2 * np.pi, vertices)
    radii = 0.05 * (1 + 0.1 * np.sin(9 * angles) + 0.01 * np.sin(400 * angles))
    ring = np.c_[10 + radii * np.cos(angles), 52 + radii * np.sin(angles)].round(9)
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring.tolist()]}))


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = [folder / f"{vertices}.json" for vertices in (100_000, 1_000_000)]
        for path in paths:
            write_outline(path, int(path.stem))
        for design in DESIGNS:
            small, large = (
                command("sample", path, "--n=200", *design.split())[0] for path in paths
            )
            figure = f"{small:.1f} s, then {large:.1f} s: {large / small:.1f} times"
            report(f"100,000, then 1,000,000 vertices {design}", figure, "12", large < 12 * small)
        write_inputs(folder)
        strata = (
            "--raster",
            folder / "map.tif",
            "--map-strata=5",
            "--allocation=neyman",
            "--spare=3",
        )
        words = "sample", folder / "field.json", "--n=200", *strata
        for what, more in (("Map strata", ()), ("Their pack", ("--pack", folder / "pack.zip"))):
            time, memory = command(*words, *more)
            report(what, f"{time:.1f} s, {memory:.0f} MB", "500 MB", memory < 500)
