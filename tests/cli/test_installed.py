"""Every command, each in a process of its own. `make wheel-check` runs this against a wheel."""

import re
import subprocess
import zipfile

from mrvcore.inputs import example
from mrvcore.variography.example import example_pilot
from tests.browser.harness import DASHBOARD

MAPS = "--x lon --y lat --raster ndvi.tif --boundary farm.geojson"
LAYERS = "--top top --bottom bottom --carbon carbon --carbon-unit percent --density density"
RUNS = {
    "simulate --n 30 --replicates 200 --sampling compact": "SRE-corr",
    "simulate --n 30 --replicates 10 --covariance matern --kriging": "kriging",
    "variogram pilot.csv --target stock --x x --y y --covariate map": "nothing of each other",
    "paper": "5120",
    "plan --report brief.html": "Revisit",
    "sample farm.geojson --n 20 --raster ndvi.tif --map-strata 3 --pack pack.zip": "in 3 strata",
    f"stocks lab.csv --id point {LAYERS} --depth 30": "P120",
    f"estimate before.csv --target soc {MAPS} --model forest --save a.mrv": "The mean is",
    "change before.csv after.csv --target soc --report report.html": "t C/ha",
    "verify a.mrv": "agree",
}


def test_every_command_runs(tmp_path):
    def run(*words):
        done = subprocess.run(
            [*DASHBOARD[:-1], *words], cwd=tmp_path, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    files = {"before.csv": example.samples(), "after.csv": example.samples(later=True)}
    files |= {"lab.csv": example.lab_sheet(), "ndvi.tif": example.raster()}
    files["pilot.csv"] = example_pilot()
    for name, file in (files | {"farm.geojson": example.boundary()}).items():
        (tmp_path / name).write_bytes(file.source)
    commands = re.search(r"\{(.*?)\}", run("--help"))[1].split(",")
    assert {"app", *(line.split()[0] for line in RUNS)} == set(commands)
    for line, expected in RUNS.items():
        assert expected in run(*line.split())
    assert "sheets.html" in zipfile.ZipFile(tmp_path / "pack.zip").namelist()
