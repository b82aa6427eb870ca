"""Coordinate systems that are wrong, or poorly tied to GPS."""

import json

import numpy as np
import pyogrio.raw
import pytest
import rasterio
import shapely
from pyproj import CRS, Transformer

from mrvcore.cli import main
from mrvcore.inputs.maps.coordinates import parse_crs
from mrvcore.inputs.maps.datums import PlacedSystem, datum_warnings, warnings_against_gps
from tests.support import geojson

GRID = "+proj=tmerc +lon_0=9 +x_0=3500000"  # Gauss-Krüger zone 3, which is EPSG:31467
LOST_DATUM = CRS(f"{GRID} +ellps=bessel").to_wkt("WKT1_GDAL")
NO_MAP = 'LOCAL_CS["Site grid",UNIT["metre",1]]'
WEST, SOUTH = 3_500_000, 5_540_000


def placed(crs, longitude=9, latitude=50):
    system = parse_crs(crs if crs.isdigit() else CRS(crs).to_wkt(), "crs")
    x, y = Transformer.from_crs(4326, system, always_xy=True).transform(longitude, latitude)
    return PlacedSystem("map", system, x, y, "raster-crs")


@pytest.mark.parametrize(
    "system",
    [
        ("4326",),
        ("3857",),
        ("25832",),
        ("31467",),
        ("4490", 110, 35),  # China's, which is centred on the Earth
        ("+proj=sinu +R=6371007.181",),  # that of MODIS
        ("+proj=igh +ellps=WGS84",),
        (f"{GRID} +ellps=bessel +towgs84=598.1,73.7,418.2",),
    ],
    ids=lambda system: system[0],
)
def test_systems_that_are_tied_to_gps_pass_in_silence(system):
    assert warnings_against_gps(placed(*system)) == []


@pytest.mark.parametrize(
    ("system", "said"),
    [
        ((LOST_DATUM,), "some hundred metres"),
        (("4314", 100, 30), "some hundred metres"),  # a German datum, far from Germany
        ((f"{GRID} +ellps=GRS80",), "right for most modern systems"),
        (("4267", -100, 40), "only good to about"),  # NAD27 without its grid
    ],
    ids=["lost", "elsewhere", "GRS 80", "rough"],
)
def test_a_missing_or_rough_shift_is_named(system, said):
    (warning,) = warnings_against_gps(placed(*system))
    assert said in warning


def test_files_on_one_datum_need_no_shift():
    assert datum_warnings([placed(LOST_DATUM), placed(LOST_DATUM)]) == []
    assert len(datum_warnings([placed(LOST_DATUM), placed("4326")])) == 1


def write_project(folder, raster_crs, points_crs):
    """A raster that grows eastwards, and a layer of points on it whose values follow."""
    transform = rasterio.Affine(50, 0, WEST, 0, -50, SOUTH + 1000)
    options = {"crs": raster_crs, "transform": transform, "dtype": "float64"}
    with rasterio.open(folder / "map.tif", "w", "GTiff", 20, 20, 1, **options) as raster:
        raster.write(np.tile(np.arange(20) + 0.5, (20, 1)), 1)
    rng = np.random.default_rng(0)
    places = rng.uniform(250, 750, (20, 2))
    soc = 40 + places[:, 0] / 50 + rng.normal(size=20)
    wkb = shapely.to_wkb(shapely.points(places + np.array([WEST, SOUTH])))
    options = {"geometry_type": "Point", "crs": points_crs}
    pyogrio.raw.write(folder / "points.gpkg", wkb, [soc], ["soc"], **options)
    return ["estimate", str(folder / "points.gpkg"), "--raster", str(folder / "map.tif")]


def estimate(capsys, *words):
    assert main([*words, "--target", "soc", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    return document["estimates"]["regression"]["mean"], " ".join(document["warnings"])


def test_a_lost_datum_is_named_until_the_true_system_is_given(tmp_path, capsys):
    words = write_project(tmp_path, LOST_DATUM, "EPSG:31467")
    shifted, warnings = estimate(capsys, *words)
    assert "datum of map.tif" in warnings
    true, warnings = estimate(capsys, *words, "--raster-crs", "31467")
    assert "datum" not in warnings
    assert abs(shifted - true) > 1  # the points were read a cell or two off


@pytest.mark.parametrize(
    ("wrong", "said"),
    [("EPSG:3857", "but was read as DHDN"), ("EPSG:4326", "set aside"), (NO_MAP, "set aside")],
    ids=["another grid", "degrees", "no map"],
)
def test_a_point_layer_s_wrong_system_can_be_overruled(wrong, said, tmp_path, capsys):
    expected, _ = estimate(capsys, *write_project(tmp_path, "EPSG:31467", "EPSG:31467"))
    (tmp_path / "wrong").mkdir()
    words = write_project(tmp_path / "wrong", "EPSG:31467", wrong)
    mean, warnings = estimate(capsys, *words, "--crs", "31467")
    assert mean == pytest.approx(expected)
    assert said in warnings


def test_no_crew_is_sent_to_land_on_a_lost_datum(tmp_path, capsys):
    field = shapely.box(WEST, SOUTH, WEST + 500, SOUTH + 500)
    path = tmp_path / "land.geojson"
    path.write_bytes(geojson({"a": field}, LOST_DATUM).source)
    assert main(["sample", str(path), "--n", "5"]) == 2
    assert "--boundary-crs" in capsys.readouterr().err
    assert main(["sample", str(path), "--n", "5", "--boundary-crs", "31467"]) == 0
    assert "datum" not in capsys.readouterr().err


def test_a_pilot_on_a_lost_datum_is_named(tmp_path, capsys):
    write_project(tmp_path, "EPSG:31467", LOST_DATUM)
    field = shapely.box(WEST, SOUTH, WEST + 1000, SOUTH + 1000)
    land = tmp_path / "land.geojson"
    land.write_bytes(geojson({"a": field}, "EPSG:31467").source)
    words = ["sample", str(land), "--n", "12", "--compact", "2", "--allocation", "neyman"]
    words += ["--pilot", str(tmp_path / "points.gpkg")]
    assert main(words) == 0
    assert "datum of" in capsys.readouterr().err
    assert main([*words, "--crs", "31467"]) == 0
    assert "datum of" not in capsys.readouterr().err
