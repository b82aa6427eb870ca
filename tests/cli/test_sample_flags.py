"""Every flag of `mrvcore sample` takes effect or is refused."""

import argparse
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from mrvcore.cli import main
from mrvcore.cli.sampling import define_sample
from tests.field_support import metres, plots
from tests.support import geotiff

PLAIN = "sample land.json --n 12"
# A value for each flag that differs from its default. Others get 3, or the last of their choices.
VALUES = {
    "--stratum": "farm",
    "--farm": "farm",
    "--field": "farm",
    "--where": "farm=Elm",
    "--r2": "0.5",
    "--minimum": "13",
    "--depths": "0,40",
    "--boundary-crs": "EPSG:32633",
    "--classes": "map.tif",
    "--raster": "map.tif",
    "--pilot": "pilot.csv",
    "--control": "land.json",
    "--save-strata": "strata.zip",
    "--pack": "pack.zip",
}


def declared_flags():
    parser = argparse.ArgumentParser()
    define_sample(parser)
    for action in parser._actions:
        if not action.option_strings or action.option_strings[-1] == "--help":
            continue
        flag = action.option_strings[-1]
        if action.nargs == 0:
            yield flag
        else:
            yield f"{flag} {VALUES.get(flag) or list(action.choices or [3])[-1]}"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    land = plots(
        (shapely.box(0, 0, 100, 100), {"farm": "Elm"}),
        (shapely.box(100, 0, 300, 100), {"farm": "Ash"}),
    )
    Path("land.json").write_bytes(land.source)
    Path("map.tif").write_bytes(geotiff(np.arange(300.0).reshape(10, 30) % 2).source)
    Path("pilot.csv").write_text("stratum,year,soc\nElm,1,4\nElm,1,9\nAsh,1,5\nAsh,1,6\nAsh,2,90\n")


def test_each_flag_alone_changes_the_outcome_or_is_refused(capsys):
    def outcome(line):
        files_before = set(Path().iterdir())
        status = main(line.split())
        return status, capsys.readouterr().out, set(Path().iterdir()) - files_before

    plain = outcome(PLAIN)
    assert plain[0] == 0
    flags = list(declared_flags())
    assert len(flags) > 40
    assert [flag for flag in flags if outcome(f"{PLAIN} {flag}") == plain] == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--pack p.zip --format kml", "--format has no effect on a pack"),
        ("--frame drop", "--frame has no effect unless one polygon"),
        ("--stratum farm --minimum 2 --rule crcf", "--rule has no effect"),
        ("--points-per-field 2 --draw boxes", "--draw has no effect"),
        ("--edge 5 --draw triangles", "Triangles serve only"),
        ("--where after:farm=Elm", "no effect on after"),
        ("--where farm=Hazel", "holds 'Elm' and 'Ash'"),
        ("--where owner=Elm", "no attribute 'owner'"),
        ("--stratum farm --allocation neyman --pilot pilot.csv --where owner=Elm", "owner"),
    ],
)
def test_refusals(run, flags, cause):
    assert cause in run(f"{PLAIN} {flags}", status=2)


def test_where_selects_polygons_and_a_pilots_rows(run):
    points = pd.read_csv(io.StringIO(run(f"{PLAIN} --where FARM=elm --stratum farm")))
    assert metres(points)[0].max() < 100
    assert points.stratum_area[0] == pytest.approx(1, rel=0.001)

    neyman = f"{PLAIN} --stratum farm --allocation neyman --pilot pilot.csv"
    assert run(f"{neyman} --where year=1").count("Elm") > run(neyman).count("Elm")
    assert run(f"{neyman} --where farm=Ash").count("Ash") == 12
