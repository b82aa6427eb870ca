"""From a table to a variogram and its sentences, on land whose truth is known."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer

from mrvcore import InputError
from mrvcore.charts.variogram import variogram_chart
from mrvcore.cli import main
from mrvcore.explain import variogram as explain
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.simulation import make_population
from mrvcore.variography.fit import fit_pilot
from mrvcore.variography.request import VariogramRequest
from mrvcore.variography.similar_land import similar_land

UTM = "EPSG:32632"
WEST, SOUTH, CELL = 500_000, 5_800_000, 4


@pytest.fixture(scope="module")
def land():
    """1,024 m a side. What the map misses has a range of 160 m, a sill of 100 and 20 % noise."""
    return make_population(200, 0.5, range_x=100, range_delta=40, nugget=0.2)


def sample(land, count):
    cells = np.random.default_rng(0).choice(256 * 256, count, replace=False)
    columns = {"x": WEST + CELL * (cells % 256 + 0.5), "y": SOUTH + CELL * (cells // 256 + 0.5)}
    return pd.DataFrame(columns | {"soc": land.stock[cells], "map": land.mapped[cells]})


@pytest.fixture(scope="module")
def pilot(land):
    return sample(land, 600)


def fit(frame, **options):
    file = InputFile("pilot.csv", frame.to_csv(index=False).encode())
    options = {"target": "soc", "x": "x", "y": "y", "covariate": "map"} | options
    return fit_pilot(VariogramRequest(source=Source(file), **options))


@pytest.fixture(scope="module")
def fitted(pilot):
    return fit(pilot, crs=UTM)


def parameters(variogram):
    return variogram.model.nugget, variogram.model.sill, variogram.model.range


def warnings(variogram):
    return " ".join(explain.variogram_warnings(variogram))


def reprojected(pilot, crs):
    x, y = Transformer.from_crs(UTM, crs, always_xy=True).transform(pilot.x, pilot.y)
    return pilot.assign(x=x, y=y)


def test_the_fit_finds_the_land_s_variogram_and_says_so(fitted):
    assert fitted.model.range == pytest.approx(160, rel=0.25)
    assert fitted.model.sill == pytest.approx(100, rel=0.15)
    assert fitted.model.nugget_share == pytest.approx(0.2, abs=0.1)
    assert fitted.r2 == pytest.approx(0.5, abs=0.1)
    assert f"over {round(fitted.model.range, -1):.0f} m apart" in explain.meaning(fitted)
    assert warnings(fitted) == ""


def test_the_chart_s_numbers_hold_the_pair_counts(fitted):
    rows = variogram_chart(fitted).numbers()
    assert [row["Pairs"] for row in rows if "Pairs" in row] == fitted.empirical.pairs.tolist()


def test_similar_land_has_the_pilot_s_scale(fitted):
    land = similar_land(fitted)
    assert land.cell_metres == pytest.approx(CELL, rel=0.05)
    assert land.range_delta * land.cell_metres == pytest.approx(fitted.model.range, abs=CELL)
    assert land.range_x > 1.5 * land.range_delta
    assert land.variance == pytest.approx(200, rel=0.15)


def test_only_stocks_pass_their_variance_on(pilot, fitted):
    in_kilograms = pilot.assign(soc=pilot.soc / 10).rename(columns={"soc": "soc (kg/m2)"})
    assert similar_land(fit(in_kilograms)).variance == similar_land(fitted).variance
    content = fit(pilot.rename(columns={"soc": "soc (%)"}))
    assert similar_land(content).variance is None
    assert "not stocks" in explain.similar_land_note(content, similar_land(content))


@pytest.mark.parametrize(
    ("system", "stated"),
    [("EPSG:4326", "4326"), ("EPSG:4326", None), ("EPSG:3857", "3857"), (UTM, None)],
)
def test_any_coordinate_system_gives_true_metres(pilot, fitted, system, stated):
    variogram = fit(reprojected(pilot, system), crs=stated)
    assert parameters(variogram) == pytest.approx(parameters(fitted), rel=0.005)


def test_a_small_plot_s_grid_is_asked_about_and_then_read_as_metres(pilot, fitted):
    plot = pilot.assign(x=(pilot.x - WEST) / 20, y=(pilot.y - SOUTH) / 20)
    with pytest.raises(InputError, match="could be degrees, or metres"):
        fit(plot)
    assert 20 * fit(plot, crs="metres").model.range == pytest.approx(fitted.model.range, rel=0.005)


def test_a_raster_gives_the_fit_of_its_column(land, pilot, fitted, tmp_path):
    path = tmp_path / "map.tif"
    transform = rasterio.Affine(CELL, 0, WEST, 0, -CELL, SOUTH + 256 * CELL)
    with rasterio.open(path, "w", "GTiff", 256, 256, 1, UTM, transform, "float64") as raster:
        raster.write(land.mapped.reshape(256, 256)[::-1], 1)
    outside = pilot.head(1).assign(x=WEST - 50)
    options = {"covariate": None, "raster": InputFile.at(str(path))}
    variogram = fit(pd.concat([pilot, outside]), crs=UTM, **options)
    assert parameters(variogram) == pytest.approx(parameters(fitted))
    assert "Row 602" in warnings(variogram)
    with pytest.raises(InputError, match="give the coordinate system"):
        fit(pilot, **options)


def test_repeated_points_are_averaged_and_named(pilot, fitted):
    high, low = (pilot.head(2).assign(soc=pilot.soc[:2] + step) for step in (3, -3))
    variogram = fit(pd.concat([high, pilot[2:], low]), crs=UTM)
    assert parameters(variogram) == pytest.approx(parameters(fitted))
    assert "Rows 2, 3, 602 and 603" in warnings(variogram)


def test_a_trend_is_removed_and_named(pilot, fitted):
    variogram = fit(pilot.assign(soc=pilot.soc + 0.06 * (pilot.x - WEST)), crs=UTM)
    assert variogram.model.range == pytest.approx(fitted.model.range, rel=0.15)
    assert variogram.model.sill == pytest.approx(fitted.model.sill, rel=0.1)
    assert "trend" in warnings(variogram)
    assert "no trend" in explain.similar_land_note(variogram, similar_land(variogram))


def test_pure_noise_has_no_range(pilot):
    noise = np.random.default_rng(0).normal(60, 5, len(pilot))
    variogram = fit(pilot.assign(soc=noise), covariate=None)
    assert parameters(variogram) == pytest.approx((noise.var(ddof=1), noise.var(ddof=1), 0))
    assert "pure noise" in explain.meaning(variogram)
    assert similar_land(variogram).nugget == 1
    assert explain.basis(variogram).startswith("Pure-noise model")
    note = explain.similar_land_note(variogram, similar_land(variogram))
    assert "No map was chosen" in note
    assert "If the pilot missed a pattern" in note
    variogram_chart(variogram).figure(validate=True)


def test_a_range_beyond_the_pilot_is_called_an_extrapolation(fitted):
    broad = replace(fitted, model=replace(fitted.model, range=900))
    assert "extrapolation" in explain.meaning(broad)
    assert "does not level off" in warnings(broad)
    assert "range is cut" in explain.similar_land_note(broad, similar_land(broad))


def test_suspicious_rows_and_small_pilots_get_a_warning(pilot):
    small = pilot.head(60).copy()
    small.loc[0, "x"] += 90_000
    small.loc[1, "soc"] = 800
    small.loc[2, "soc"] = np.nan
    text = warnings(fit(small, crs=UTM))
    for part in ("row 2 of pilot.csv lies far", "800 in row 3", "Row 4", "59 points give only"):
        assert part in text


def test_many_points_have_their_pairs_sampled_and_said_so(land):
    variogram = fit(sample(land, 3000))
    assert "sampled at random: 1,498,500 of 4,498,500" in explain.basis(variogram)
    assert variogram.model.range == pytest.approx(160, rel=0.25)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda p: p.head(29), {}, "29 places"),
        (lambda p: pd.concat([p.head(10)] * 5), {}, "10 places"),
        (lambda p: p.assign(soc=5), {}, "'soc' is the same"),
        (lambda p: p.assign(map=5), {}, "'map' is the same"),
        (lambda p: p.assign(map=2 * p.soc), {}, "exactly"),
        (lambda p: p, {"crs": "4326"}, "cannot be in WGS 84"),
        (lambda p: reprojected(p, "EPSG:4326"), {"crs": UTM}, "look like degrees"),
        (lambda p: p.rename(columns={"x": "lat"}), {"x": "lat"}, "swapped"),
        (lambda p: p, {"y": "x"}, "three different columns"),
        (lambda p: p, {"covariance": "linear"}, "covariance must be"),
    ],
)
def test_unusable_pilots_are_refused_with_the_cause(pilot, change, options, cause):
    with pytest.raises(InputError, match=cause):
        fit(change(pilot), **options)


def test_the_command_prints_the_fit_its_lags_and_its_spread(pilot, tmp_path, capsys):
    small = pilot.head(200)
    small.to_csv(tmp_path / "pilot.csv", index=False)
    words = ["variogram", str(tmp_path / "pilot.csv"), "--target", "soc", "--x", "x", "--y", "y"]
    assert main([*words, "--covariate", "map", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["covariance"] == "spherical"
    assert (document["nugget"], document["sill"], document["range"]) == parameters(fit(small))
    assert document["spread"]["range"][0] < document["range"] < document["spread"]["range"][1]
    assert sum(lag["pairs"] for lag in document["lags"]) == 200 * 199 // 4

    assert main([*words, "--covariance", "auto"]) == 0
    assert "mrvcore simulate --variance" in capsys.readouterr().out
