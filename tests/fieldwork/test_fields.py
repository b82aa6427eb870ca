"""Fields, then points: the chances of fields and of places, and what the pack holds."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import stats

from mrvcore.errors import InputError
from mrvcore.explain.fieldwork.summaries import campaign_sentence
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork import example
from mrvcore.fieldwork.drawing.field_draws import draw_fields
from mrvcore.inputs.example import raster
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.boundary import read_boundary
from mrvcore.report.field_pack import field_pack, strata_archive
from mrvcore.report.points import point_rows
from mrvcore.sampling.fields import equal_area_patches
from tests.field_support import drawn, metres, plots
from tests.support import geotiff

# The second overlaps the first by 100 m, and the last lies in two pieces.
FIELDS = plots(
    (shapely.box(0, 0, 200, 100), {"farm": "Elm", "name": "No 10"}),
    (shapely.box(100, 0, 400, 100), {"farm": "Elm", "name": "No 11"}),
    (shapely.box(400, 0, 500, 100), {"farm": "Elm", "name": "No 9"}),
    (shapely.box(500, 0, 700, 100), {"farm": "Ash", "name": "No 9"}),
    (shapely.box(800, 0, 1100, 100), {"farm": "Ash", "name": "No 9"}),
)
NAMED = {"farm": "farm", "field": "name"}


def many_draws(sample, draws, settings):
    """One long sample, whose draws are independent like those of many campaigns."""
    counts = np.full(len(sample.counts), draws)
    return draw_fields(sample.strata, counts, sample.points_per_field, settings).main_points


def test_fields_come_up_by_area_and_every_hectare_has_the_same_chance():
    campaign = drawn(FIELDS, 6, points_per_field=2, **NAMED)
    points = many_draws(campaign.project, 1500, campaign.request.settings)
    draws = points.drop_duplicates("draw").groupby(["farm", "field"], sort=False).size()
    assert list(draws.index) == [("Ash", "No 9"), *(("Elm", f"No {k}") for k in (9, 10, 11))]
    assert stats.chisquare(draws, 1500 * np.array([5, 1, 2, 2]) / 10).pvalue > 0.001

    x, y = metres(points.groupby("draw").sample(1, random_state=0))
    along_the_land = np.where(x > 750, x - 100, x)
    assert stats.kstest(along_the_land / 1000, "uniform").pvalue > 0.001
    assert stats.kstest(y / 100, "uniform").pvalue > 0.001


def test_a_field_that_strata_cut_counts_by_its_land_in_each():
    values = np.ones((10, 110))
    values[:, 15:45] = 2
    values[:, 100:] = np.nan
    classes = geotiff(values)
    campaign = drawn(FIELDS, 18, points_per_field=2, classes=classes, **NAMED)
    points = many_draws(campaign.project, 200, campaign.request.settings)
    x, _ = metres(points)
    stratum_by_place = np.select([x > 1000, (x > 150) & (x < 450)], ["unmapped", "2"], "1")
    assert list(points.stratum) == list(stratum_by_place)
    draws = points[points.stratum == "2"].drop_duplicates("draw").field.value_counts()
    expected = 200 * np.array([50, 50, 200]) / 300
    assert stats.chisquare(draws[["No 9", "No 10", "No 11"]], expected).pvalue > 0.001


@pytest.mark.parametrize("count", [2, 5, 12])
def test_patches_are_equal_and_tile_an_awkward_field(count):
    ring = shapely.Point(0, 0).buffer(300).difference(shapely.box(-100, -100, 400, 50))
    field = ring.union(shapely.box(900, 0, 950, 700))
    patches = equal_area_patches(field, count)
    assert shapely.area(patches) == pytest.approx(field.area / count, rel=1e-6)
    assert shapely.union_all(patches).symmetric_difference(field).area < 1e-3


def test_each_draw_has_fresh_points_and_one_in_each_patch():
    squares = plots((shapely.box(0, 0, 200, 190), {}), (shapely.box(400, 0, 600, 190), {}))
    campaign = drawn(squares, 40, points_per_field=4)
    points = campaign.project.points
    x, y = metres(points)
    quarters = pd.Series(x // 100 % 2 * 2 + y // 95, points.index)
    assert (quarters.groupby(points.draw).nunique() == 4).all()
    assert (quarters.groupby(points.patch).nunique() == 1).all()
    assert not points.duplicated(["lon", "lat"]).any()
    assert "Visit 2 of the 2 fields" in campaign_sentence(campaign)
    assert "each of the 10 draws has 4 points" in campaign_sentence(campaign)


def test_spares_move_no_point():
    none, one, three = (
        drawn(FIELDS, 24, points_per_field=4, spare=k, **NAMED).project.points.set_index("point")
        for k in (0, 1, 3)
    )
    assert one.loc[none.index].equals(none)
    assert three.loc[one.index].equals(one)
    assert one.groupby("draw").size().to_dict() == {"SF1-1": 5} | {f"F{k}": 5 for k in range(1, 7)}


def test_the_pack_is_in_order_and_repeats_its_points():
    options = {"points_per_field": 3, "spare": 1}
    campaign = drawn(FIELDS, 18, **options, **NAMED)
    content = field_pack(campaign)
    pack = zipfile.ZipFile(io.BytesIO(content))
    for name in ("points.csv", "lab-template.csv"):
        rows = pd.read_csv(pack.open(name))
        order = list(zip(rows.farm, rows.field.str[3:].astype(int), strict=True))
        assert order == sorted(order)
        assert rows.draw.nunique() == 7
    assert "spare field SF1-1" in pack.read("sheets.html").decode()
    assert "--cluster draw" in pack.read("README.txt").decode()
    icons = [line for line in pack.read("points.kml").splitlines() if b"<href>" in line]
    assert len(set(icons)) == 2

    zipped_on_windows = io.BytesIO()
    with zipfile.ZipFile(zipped_on_windows, "w") as archive:
        for name in pack.namelist():
            archive.writestr(f"pack/{name}".replace("/", "\\"), pack.read(name))
    for saved in (content, zipped_on_windows.getvalue()):
        again = drawn(InputFile("pack.zip", saved), 18, **options)
        assert point_rows(again.project) == point_rows(campaign.project)


def test_control_points_name_their_site_and_a_lone_site_is_pointed_out():
    options = {"control": example.control_sites(), "control_n": 18, "points_per_field": 2}
    campaign = drawn(example.farms(), 18, map_strata=3, raster=[raster()], **options)
    rows = pd.DataFrame(point_rows(campaign.control))
    assert rows.draw.equals(rows.farm)
    assert rows.draw.nunique() >= 3
    on_one_site = replace(campaign.control, points=campaign.control.points.assign(draw="A"))
    assert "lie on one site" in campaign_warnings(replace(campaign, control=on_one_site))[-1]


def test_control_sites_share_the_points_alike_whatever_their_size():
    boxes = [shapely.box(0, y, width, y + 50) for y, width in ((500, 50), (600, 200), (700, 900))]
    sites = plots(*((box, {}) for box in boxes), name="sites.geojson")
    control = drawn(FIELDS, 6, points_per_field=2, control=sites, control_n=13, spare=2).control
    assert sorted(control.main_points.draw.value_counts()) == [4, 4, 5]
    assert control.spares == 2
    _, y = metres(control.points)
    assert list(control.points.draw) == [f"Polygon {int(row) - 4}" for row in y // 100]


@pytest.mark.parametrize(
    ("n", "options", "cause"),
    [
        (14, {}, "Take 12 or 16"),
        (4, {}, "needs 2 fields or more"),
        (12, {"field": "plot"}, "no attribute 'plot'"),
        (12, {"field": "name", "points_per_field": None}, "Give the points in each field"),
    ],
)
def test_refusals(n, options, cause):
    with pytest.raises(InputError, match=cause):
        drawn(FIELDS, n, **{"points_per_field": 4} | options)


def test_fields_are_needed():
    with pytest.raises(InputError, match="a single field"):
        drawn(plots((shapely.box(0, 0, 99, 99), {})), 12, points_per_field=4)
    without_fields = InputFile("strata.zip", strata_archive(drawn(FIELDS, 12)))
    with pytest.raises(InputError, match="saved without fields"):
        drawn(without_fields, 12, points_per_field=4)


def test_land_across_the_antimeridian_is_written_within_180_degrees():
    island = shapely.box(179.99, -16.8, 180.01, -16.79)
    campaign = drawn(InputFile("island.json", shapely.to_geojson(island).encode()), 20)
    land = zipfile.ZipFile(io.BytesIO(strata_archive(campaign))).read("land.geojson")
    shape = shapely.geometry.shape(json.loads(land)["features"][0]["geometry"])
    assert shape.bounds[0] == -180
    assert shape.bounds[2] == 180
    assert campaign.project.points.lon.abs().between(179.99, 180).all()
    area = read_boundary(InputFile("land.geojson", land)).area
    assert area == pytest.approx(campaign.project.strata.land.area, rel=1e-6)
