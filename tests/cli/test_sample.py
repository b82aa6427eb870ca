import zipfile
from pathlib import Path

import pandas as pd
import pytest

from mrvcore.cli import main
from mrvcore.fieldwork import example
from mrvcore.inputs.example import raster

DESIGN = "sample farms.json --n 30 --raster map.tif --map-strata 3 --edge 10"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = {
        "farms.json": example.farms(),
        "sites.json": example.control_sites(),
        "map.tif": raster(),
    }
    for name, file in made.items():
        Path(name).write_bytes(file.source)


def test_saved_strata_and_control_points_get_files_of_their_own(capsys):
    controls = "--control sites.json --control-n 9 --control-output control.csv"
    assert main(f"{DESIGN} --save-strata strata.zip {controls}".split()) == 0
    first = capsys.readouterr()
    assert first.out.startswith("point,lon,lat,stratum,stratum_area,soc\nP01,")
    assert "10 m from the edges takes" in first.err
    assert pd.read_csv("control.csv").point.tolist() == [f"C{k}" for k in range(1, 10)]
    assert main(["sample", "strata.zip", "--n=30"]) == 0
    again = capsys.readouterr()
    assert again.out == first.out
    assert again.err.splitlines() == first.err.splitlines()[:1]  # it has no control sites


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--pack map.tif", "is one of the inputs"),
        ("--control sites.json --control-n 9", "See --control-output"),
        ("--control-output control.csv", "See --control."),
        ("--depths top,soil", "must be numbers"),
        ("--spare -1", "Spare points"),
    ],
)
def test_refusals(capsys, flags, cause):
    assert main(f"{DESIGN} {flags}".split()) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert not printed.out


def test_a_pack_says_what_the_standard_asks_of_cores_seasons_and_control_sites(capsys):
    words = "sample farms.json --n 4 --control sites.json --control-n 4 --pack pack.zip"
    assert main(words.split()) == 0
    readme = zipfile.ZipFile("pack.zip").read("README.txt").decode()
    for text in (capsys.readouterr().err, readme):
        assert "no deeper than 30 cm" in text
        assert "within 250 km" in text
    assert "same season" in readme

    assert main(["sample", "farms.json", "--n=4", "--depths=0,30,31", "--pack=pack.zip"]) == 0
    assert not capsys.readouterr().err


def test_the_standard_is_chosen_by_a_flag_that_the_pack_repeats(capsys):
    words = "sample farms.json --n 4 --compact 2 --rule crcf --pack pack.zip"
    assert main(words.split()) == 0
    assert not capsys.readouterr().err
    assert "--rule crcf" in zipfile.ZipFile("pack.zip").read("README.txt").decode()
