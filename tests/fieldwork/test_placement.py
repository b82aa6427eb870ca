import json
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from scipy import stats

from mrvcore import InputError
from mrvcore.fieldwork.placement import draw_points
from mrvcore.inputs import example
from mrvcore.inputs.maps.boundary import hectares, read_boundary
from mrvcore.report.points import geojson_text, gpx_text
from mrvcore.report.spreadsheets import csv_text
from tests.support import analysed, geojson

FARM = read_boundary(example.boundary())


def test_equal_areas_get_equal_chances_at_any_latitude():
    land = shapely.box(0, 0, 10, 70).difference(shapely.box(4, -1, 6, 71))
    points = draw_points(read_boundary(geojson({"all": land})), 20_000)
    assert shapely.intersects_xy(land.buffer(1e-3), points.lon, points.lat).all()
    share_south = np.sin(np.radians(points.lat)) / np.sin(np.radians(70))
    assert stats.kstest(share_south, "uniform").pvalue > 0.001


def test_the_seed_fixes_the_points():
    assert draw_points(FARM, 9, seed=4).equals(draw_points(FARM, 9, seed=4))
    assert not draw_points(FARM, 9, seed=4).equals(draw_points(FARM, 9, seed=5))


def test_the_filled_in_csv_goes_straight_back():
    points = draw_points(FARM, 50, stratum="zone")
    points["soc"] = np.where(points.stratum == "east", 50, 70) + np.arange(50) % 2 * 1e-6
    maps = {"rasters": (example.raster(),), "boundary": example.boundary(), "x": "lon", "y": "lat"}
    found = analysed(csv_text(points.to_dict("records")), stratum="stratum", **maps)
    east = hectares(FARM.flat_zones("zone"))["east"] / FARM.area
    assert found.n == 50
    assert found.estimates["hte"].mean == pytest.approx(50 * east + 70 * (1 - east))


def test_geojson_and_gpx_hold_the_same_points():
    points = draw_points(FARM, 6, stratum="zone").to_dict("records")
    places = [[point["lon"], point["lat"]] for point in points]
    assert [
        f["geometry"]["coordinates"] for f in json.loads(geojson_text(points))["features"]
    ] == places
    waypoints = ElementTree.fromstring(gpx_text(points))
    assert [[float(w.get("lon")), float(w.get("lat"))] for w in waypoints] == places


def test_too_few_points_for_the_strata():
    with pytest.raises(InputError, match="two samples in each stratum"):
        draw_points(FARM, 3, stratum="zone")
