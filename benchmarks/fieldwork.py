"""`mrvcore sample` on a detailed outline, a 10,000 × 10,000 raster, many fields and many points."""

import json
import math
import tempfile
from pathlib import Path

import numpy as np
import shapely

from benchmarks.measure import command, cpu_command, report
from benchmarks.raster import write_inputs

DESIGNS = ("", "--compact=20", "--edge=10")


def write_outline(path, vertices):
    angles = np.linspace(0, 2 * np.pi, vertices)
    radii = 0.05 * (1 + 0.1 * np.sin(9 * angles) + 0.01 * np.sin(400 * angles))
    ring = np.c_[10 + radii * np.cos(angles), 52 + radii * np.sin(angles)].round(9)
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring.tolist()]}))


def write_fields(path, count):
    """Fields of about 40 ha on a grid, 15 to a farm."""
    side = math.ceil(math.sqrt(count))
    sizes = np.random.default_rng(0).uniform(0.5, 0.95, (count, 2)) * [0.013, 0.008]
    features = []
    for number, (width, height) in enumerate(sizes):
        row, column = divmod(number, side)
        west = 10 + 0.013 * column
        south = 52 + 0.008 * row
        geometry = shapely.box(west, south, west + width, south + height).__geo_interface__
        properties = {"name": f"Field {number + 1}", "farm": f"Farm {row // 3}-{column // 5}"}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def report_growth(what, small, large):
    figure = f"{small:.1f}, then {large:.1f} CPU s: {large / small:.1f} times"
    report(what, figure, "12", large <= 12 * small)


def run_portfolio(folder):
    times = []
    for count in (900, 9000):
        path = folder / f"{count}-fields.json"
        write_fields(path, count)
        time, _ = cpu_command("sample", path, "--n=480", "--points-per-field=4", "--field=name")
        times.append(time)
    report_growth("Drawing from 900, then 9,000 fields", *times)

    words = ["sample", folder / "900-fields.json", "--pack", folder / "pack.zip"]
    for design in ([], ["--farm=farm", "--points-per-field=4"]):
        label = " ".join(design)
        small, _ = cpu_command(*words, *design, "--n=1000")
        large, memory = cpu_command(*words, *design, "--n=10000")
        report_growth(f"A pack of 1,000, then 10,000 points {label}", small, large)
        report("The larger pack's memory", f"{memory:.0f} MB", "500 MB", memory < 500)


def run_largest_pack(folder):
    words = ["sample", folder / "900-fields.json", "--pack", folder / "pack.zip"]
    time, memory = cpu_command(*words, "--n=100000")
    figure = f"{time:.0f} CPU s, {memory:.0f} MB"
    report("A pack of 100,000 points", figure, "2,000 MB", memory < 2000)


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
        run_portfolio(folder)
        run_largest_pack(folder)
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
