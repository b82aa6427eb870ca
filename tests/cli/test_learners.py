import json
import zipfile

import rasterio

from mrvcore.inputs import example
from tests.support import command_in, save

LINE = (
    "estimate s.csv --target soc --raster n.tif --boundary b.geojson --x lon --y lat --model forest"
)


def test_a_forest_is_mapped_reported_and_verified(run):
    files = {"s.csv": example.samples(), "n.tif": example.raster(), "b.geojson": example.boundary()}
    for name, file in files.items():
        save(name, file.source)
    outputs = "--predicted p.tif --report r.html --save p.mrv --export e.xlsx"
    result = run(f"{LINE} --seed 3 --interval skew-aware {outputs} --json")
    with rasterio.open("p.tif") as tiff:
        assert abs(tiff.read(1, masked=True).mean() - result["estimates"]["learned"]["mean"]) < 0.05
    assert run(f"{command_in('r.html')} --json") == result

    with zipfile.ZipFile("p.mrv") as saved, zipfile.ZipFile("older.mrv", "w") as older:
        manifest = json.loads(saved.read("project.json"))
        manifest["results"]["versions"]["scikit-learn"] = "0.1"
        for name in saved.namelist():
            older.writestr(
                name, json.dumps(manifest) if name == "project.json" else saved.read(name)
            )
    assert "agree" in run("verify older.mrv")


def test_simulate_takes_a_learner_an_interval_and_a_change(run):
    rows = run("simulate --n 40 --model spline --interval skew-aware --change --json")["rows"]
    learned = next(row for row in rows if row["estimator"] == "learned")
    assert (learned["interval"], learned["change"], learned["replicates"]) == (
        "skew-aware",
        True,
        1000,
    )
    assert "limited to" in run("simulate --model forest --replicates 100000", status=2)


def test_options_that_cannot_work_name_their_remedy(run):
    save("s.csv", example.samples().source)
    for options, remedy in {
        "--seed 4": "--model",
        "--grid s.csv": "--covariate",
        "--model mixed": "--by",
        "--model spline --predicted z.png": ".tif",
    }.items():
        assert remedy in run(f"estimate s.csv --target soc {options}", status=2)


def test_one_size_names_no_smallest_n(run):
    assert "Smallest n" not in run("simulate --n 40 --replicates 500")
    assert "not reached by 20" in run("simulate --n 10,20 --skew 6 --replicates 500")
