import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from scipy import stats

from mrvcore import Design, InputError, estimate
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork.asking.options import DrawSettings
from mrvcore.fieldwork.drawing import placement
from mrvcore.inputs import example
from mrvcore.report.points import point_rows
from mrvcore.report.spreadsheets import csv_text
from tests.field_support import areas_of, cells_under, drawn, metres, plots
from tests.support import analysed, geojson, geotiff

RELEASED = json.loads((Path(__file__).parents[1] / "data/points_v1.json").read_text())
SQUARE = plots((shapely.box(0, 0, 400, 400), {}))
ROWS, COLUMNS = np.indices((40, 40))
NOISE = np.random.default_rng(0).normal(size=(2, 40, 40))
MAP = np.sin(ROWS / 5) + np.cos(COLUMNS / 7) + 0.3 * NOISE[0]
STOCK = 60 + 8 * MAP + 4 * np.exp(MAP / 2) * NOISE[1]


def wavy_field():
    angles = np.linspace(0, 2 * np.pi, 12_000, endpoint=False)
    radii = 0.01 + 0.001 * np.sin(40 * angles)
    ring = np.c_[10 + radii * np.cos(angles), 52 + radii * np.sin(angles)].round(8)
    return geojson({"a": shapely.Polygon(ring), "b": shapely.box(10.02, 52, 10.022, 52.002)})


def assert_released(case, **options):
    if not pyproj.proj_version_str.startswith("9.5."):
        pytest.skip("The release drew these under PROJ 9.5, and draws others under another.")
    name, design = case.split()
    boundary = example.boundary() if name == "farm" else wavy_field()
    campaign = drawn(
        boundary, 7, seed=11, stratum=None if design == "simple" else design, **options
    )
    assert campaign.project.points[:7][list(RELEASED[case])].to_dict("list") == RELEASED[case]
    return campaign


@pytest.mark.parametrize("case", RELEASED)
def test_released_seeds_keep_their_points_and_columns(case):
    assert list(point_rows(assert_released(case).project)[0]) == [*RELEASED[case], "soc"]
    assert_released(case, spare=2, farm="zone")


def test_the_largest_outlines_are_drawn_another_way_unless_triangles_are_asked_for(monkeypatch):
    monkeypatch.setattr(placement, "MOST_TRIANGULATED", 10_000)
    assert "--draw triangles" in campaign_warnings(drawn(wavy_field(), 7, seed=11))[0]
    assert_released("wavy simple", draw="triangles")


@pytest.mark.parametrize("way", ["triangles", "boxes"])
def test_equal_areas_get_equal_chances_at_any_latitude(way):
    land = shapely.box(0, 0, 10, 70).difference(shapely.box(4, -1, 6, 71))
    points = drawn(geojson({"all": land}), 20_000, draw=way).project.points
    assert shapely.intersects_xy(land.buffer(1e-3), points.lon, points.lat).all()
    share_south = np.sin(np.radians(points.lat)) / np.sin(np.radians(70))
    assert stats.kstest(share_south, "uniform").pvalue > 0.001


def test_points_are_uniform_in_strata_of_cells_that_the_boundary_cuts():
    land, classes = shapely.Point(200, 200).buffer(47), (ROWS + 2 * COLUMNS) % 3 + 1
    points = drawn(plots((land, {})), 30_000, classes=geotiff(classes)).project.points
    assert (cells_under(points, classes) == points.stratum.astype(int)).all()
    cells = shapely.box(10 * COLUMNS, 10 * ROWS, 10 * COLUMNS + 10, 10 * ROWS + 10)
    inside = shapely.area(shapely.intersection(cells, land))
    hits = np.bincount(cells_under(points, 40 * ROWS + COLUMNS), minlength=1600).reshape(40, 40)
    for value in (1, 2, 3):
        cell = (classes == value) & (inside > 0)
        expected = inside[cell] / inside[cell].sum() * (points.stratum == str(value)).sum()
        assert stats.chisquare(hits[cell], expected).pvalue > 0.001


@pytest.mark.parametrize(
    "design",
    [
        {"raster": (geotiff(MAP),), "map_strata": 4},
        {"raster": (geotiff(STOCK),), "map_strata": 4, "allocation": "neyman", "cut": "k-means"},
        {"compact": 12},
    ],
)
def test_repeated_campaigns_have_the_textbook_variance_and_honest_coverage(design):
    """Points are independent within a stratum, so one large draw is dealt into many campaigns."""
    campaigns, small = 1500, drawn(SQUARE, 48, **design).project
    settings = DrawSettings(n=48 * campaigns)
    points = placement.draw_sample(small.strata, campaigns * small.counts, small.weights, settings)
    values = np.split(cells_under(points.points, STOCK), np.cumsum(points.counts)[:-1])
    layout = Design.stratified(small.points.stratum, areas_of(small))
    dealt = np.hstack([stratum.reshape(campaigns, -1) for stratum in values])
    fits = [estimate(sample, design=layout) for sample in dealt]
    shares, means = small.weights / small.weights.sum(), np.array([fit.mean for fit in fits])
    textbook = np.sum(shares**2 * [stratum.var() for stratum in values] / small.counts)
    assert textbook < 0.7 * STOCK.var() / 48
    assert means.mean() == pytest.approx(STOCK.mean(), abs=4 * np.sqrt(textbook / campaigns))
    assert means.var() == pytest.approx(textbook, rel=4 * np.sqrt(2 / campaigns))
    ends = np.array([fit.confidence_interval(0.95) for fit in fits])
    held = np.mean((ends[:, 0] < STOCK.mean()) & (STOCK.mean() < ends[:, 1]))
    assert held == pytest.approx(0.95, abs=4 * np.sqrt(0.05 * 0.95 / campaigns))


@pytest.mark.parametrize("design", [{}, {"raster": (geotiff(MAP),), "map_strata": 3}])
def test_more_spares_move_no_point(design):
    none, few, many = (drawn(SQUARE, 30, spare=k, **design).project.points for k in (0, 2, 5))
    assert few[:30].equals(none)
    assert many[many.point.isin(few.point)].reset_index(drop=True).equals(few)
    assert {tuple(order) for _, order in many[30:].groupby("stratum").spare} == {(1, 2, 3, 4, 5)}
    assert not many.duplicated(["lon", "lat"]).any()
    assert not drawn(SQUARE, 30, seed=2, **design).project.points.lon.isin(many.lon).any()


def test_points_know_their_farm():
    farms = plots(*((shapely.box(100 * k, 0, 100 * k + 100, 99), {"Farm": k}) for k in range(4)))
    points = drawn(farms, 200, farm="farm", spare=9).project.points
    assert (points.farm.astype(int) == metres(points)[0] // 100).all()
    assert set(drawn(farms, 50, farm="polygon").project.points.farm) == {
        f"Polygon {k}" for k in "1234"
    }


def test_the_filled_in_csv_goes_straight_back():
    sample = drawn(example.boundary(), 50, stratum="zone").project
    rows = [
        row | {"soc": (50 if row["stratum"] == "east" else 70) + k % 2 * 1e-6}
        for k, row in enumerate(point_rows(sample))
    ]
    maps = {"rasters": (example.raster(),), "boundary": example.boundary(), "x": "lon", "y": "lat"}
    analysis = analysed(csv_text(rows), stratum="stratum", **maps)
    east = areas_of(sample)["east"] / sample.strata.land.area
    assert analysis.n == 50
    assert analysis.estimates["hte"].mean == pytest.approx(50 * east + 70 * (1 - east))


def test_too_few_points_for_the_strata():
    with pytest.raises(InputError, match="two samples in each stratum"):
        drawn(example.boundary(), 3, stratum="zone")
    with pytest.raises(InputError, match=r"between 15 and .* 5 strata gets 3 points"):
        drawn(SQUARE, 14, compact=5, minimum=3)
    assert "only two points" in campaign_warnings(drawn(SQUARE, 14, compact=5))[0]
