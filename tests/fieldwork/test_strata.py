import numpy as np
import pytest
import shapely

from mrvcore import InputError
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork.asking.options import PilotChoice
from mrvcore.inputs.example import lab_sheet
from mrvcore.inputs.tables.reader import Source
from mrvcore.report.points import point_rows
from mrvcore.report.spreadsheets import csv_text
from tests.field_support import HECTARES, NORTH, WEST, areas_of, cells_under, drawn, metres, plots
from tests.support import geojson, geotiff, source

ROWS, COLUMNS = np.indices((40, 40))
CELLS = shapely.box(10 * COLUMNS, 10 * ROWS, 10 * COLUMNS + 10, 10 * ROWS + 10)
CLASSES = np.random.default_rng(0).choice([30, 0, -4], (40, 40)).astype("int16")
SLOPE = COLUMNS + ROWS / 100
SQUARE = plots((shapely.box(0, 0, 400, 400), {}))
FIELDS = {
    "Ash": shapely.Point(93, 101).buffer(77).difference(shapely.box(80, 80, 104, 117)),
    "Oak": shapely.Polygon([(203, 18), (391, 77), (260, 377)]),
}
FARMS = plots(*((shape, {"farm": name}) for name, shape in FIELDS.items()))
QUARTERS = plots(
    *(
        (shapely.box(x, y, x + 200, y + 200), {"soil": soil, "farm": farm})
        for x, soil in ((0, "clay"), (200, "sand"))
        for y, farm in ((0, "A"), (200, "B"))
    )
)


def test_classes_crossed_with_farms_have_their_exact_areas():
    sample = drawn(FARMS, 60, classes=geotiff(CLASSES), farm="farm", cross_farms=True).project
    exact = {
        f"{farm} / {value}": shapely.area(shape & CELLS[value == CLASSES]).sum() * HECTARES
        for farm, shape in FIELDS.items()
        for value in (-4, 0, 30)
    }
    assert list(areas_of(sample)) == list(exact)
    assert areas_of(sample) == pytest.approx(exact, rel=1e-6)
    points = sample.points
    assert list(points.stratum) == [
        f"{farm} / {value}"
        for farm, value in zip(points.farm, cells_under(points, CLASSES), strict=True)
    ]


def test_map_strata_have_equal_areas_and_rising_values():
    sample = drawn(SQUARE, 100, raster=(geotiff(SLOPE),), map_strata=4).project
    assert sample.weights == pytest.approx(16e4 * HECTARES / 4, rel=0.015)
    assert sample.weights.sum() == pytest.approx(16e4 * HECTARES, rel=1e-7)
    ends = sample.points.assign(value=cells_under(sample.points, SLOPE)).groupby("stratum").value
    assert (ends.max().to_numpy()[:-1] < ends.min().to_numpy()[1:]).all()
    assert sample.counts.tolist() == [25] * 4


def test_k_means_joins_maps_on_different_grids():
    east, south = (
        geotiff(1000.0 * (COLUMNS >= 10)),
        geotiff(np.array([[0.1], [0.2]]), cell=400, north=NORTH + 200),
    )
    areas = areas_of(drawn(SQUARE, 40, raster=(east, south), map_strata=4).project)
    assert list(areas.values()) == pytest.approx(np.array([2, 2, 6, 6]) * 1e4 * HECTARES)


def test_land_without_a_value_stays_in_the_population():
    holed = geotiff(np.where(ROWS < 10, np.nan, SLOPE), west=WEST + 100)
    campaign = drawn(SQUARE, 80, raster=(holed,), map_strata=2)
    assert areas_of(campaign.project)["unmapped"] == pytest.approx(7e4 * HECTARES)
    x, y = metres(points := campaign.project.points)
    assert ((points.stratum == "unmapped") == ((x < 100) | (y < 100))).all()
    assert campaign_warnings(campaign)[0].startswith(("43.7 %", "43.8 %"))


def test_a_small_class_is_merged_only_on_request():
    peat = geotiff(np.where((ROWS == 3) & (COLUMNS < 2), 9, 1 + (ROWS > 9)).astype("uint8"))
    kept = drawn(SQUARE, 20, classes=peat)
    assert kept.project.counts.tolist() == [4, 13, 3]
    assert "Merging small strata" in campaign_warnings(kept)[0]
    merged = drawn(SQUARE, 20, classes=peat, smallest=0.5)
    exact = {"1": 39_800 * HECTARES, "2": 120_200 * HECTARES}
    # Projecting there and back moves the outline by a fraction of a millimetre.
    assert areas_of(merged.project) == pytest.approx(exact, abs=400 * 0.001 * HECTARES)
    assert "merged with another: '9'" in campaign_warnings(merged)[0]


def test_an_attribute_and_patches_are_crossed_with_farms():
    crossed = {"farm": "farm", "cross_farms": True}
    names = ["A / clay", "B / clay", "A / sand", "B / sand"]
    assert list(areas_of(drawn(QUARTERS, 12, stratum="soil", **crossed).project)) == names
    sample = drawn(QUARTERS, 60, compact=6, **crossed).project
    assert list(areas_of(sample)) == [f"{farm} / patch {k}" for farm in "AB" for k in "123"]
    assert sample.weights.sum() == pytest.approx(16e4 * HECTARES)
    assert (sample.points.stratum.str[0] == sample.points.farm).all()


@pytest.mark.parametrize(("edge_of", "side"), [(None, 360), ("outline", 380)])
def test_edges_leave_the_population(edge_of, side):
    sample = drawn(QUARTERS, 3000, stratum="soil", edge=10, edge_of=edge_of).project
    assert sample.weights.sum() == pytest.approx(side**2 * HECTARES, rel=1e-4)
    assert sample.strata.land.edge_area + sample.weights.sum() == pytest.approx(16e4 * HECTARES)
    along = np.r_[metres(sample.points)] % (200 if side == 360 else 400)
    assert 9.98 < along.min() < 11


def test_the_line_between_two_strata_is_no_edge():
    halves = plots(*((shapely.box(x, 0, x + 200, 400), {"zone": x}) for x in (0, 200)))
    assert drawn(halves, 9, stratum="zone", edge=10).project.weights == pytest.approx(
        190 * 380 * HECTARES, rel=1e-4
    )


def test_neyman_follows_the_map_as_far_as_it_is_good():
    rough = geotiff(np.where(COLUMNS < 20, 1.0, 3.0) * (-1) ** ROWS)
    options = {"stratum": "soil", "raster": (rough,), "allocation": "neyman"}
    assert drawn(QUARTERS, 100, **options).project.counts.tolist() == [25, 75]
    assert drawn(QUARTERS, 100, r2=0, **options).project.counts.tolist() == [50, 50]


@pytest.mark.parametrize("unused", [(), ("lon", "lat")])
def test_neyman_follows_a_pilot_that_has_coordinates_or_names_its_strata(unused):
    rows = [
        {name: value for name, value in row.items() if name not in unused}
        | {"soc": 50 + (-1) ** k * (4 if row["stratum"] == "clay" else 1)}
        for k, row in enumerate(point_rows(drawn(QUARTERS, 4000, stratum="soil", edge=1).project))
    ]
    pilot = PilotChoice(source=source(csv_text(rows)))
    campaign = drawn(QUARTERS, 100, stratum="soil", allocation="neyman", pilot=pilot)
    assert (campaign.project.counts.tolist(), campaign_warnings(campaign)) == ([80, 20], [])


def test_controls_are_cut_like_the_project_and_weighted_by_it():
    project = plots((shapely.box(0, 0, 400, 200), {}))
    sites = plots((shapely.box(0, 300, 50, 400), {}), (shapely.box(250, 300, 400, 350), {}))
    options = {"raster": (geotiff(COLUMNS + 0.0),), "map_strata": 4, "spare": 1}
    campaign = drawn(project, 40, control=sites, control_n=12, **options)
    points = campaign.control.points
    assert list(points.stratum) == [f"map {x // 100 + 1:.0f}" for x in metres(points)[0]]
    assert points.stratum_area.to_numpy() == pytest.approx(2e4 * HECTARES)
    assert set(points.farm) == {"Polygon 1", "Polygon 2"}
    lacking, too_few = campaign_warnings(campaign)
    assert lacking == "No control site has land in stratum 'map 2'. Add one that has."
    assert "2 sites. Verra VM0042 demands 3" in too_few
    assert campaign.project.points.equals(drawn(project, 40, **options).project.points)
    assert not set(points.point) & set(campaign.project.points.point)


@pytest.mark.parametrize("attributes", [{}, {"soil": "peat"}])
def test_controls_without_the_attribute_are_said_to_be_unstratified(attributes):
    sites = plots((shapely.box(0, 500, 90, 600), attributes))
    campaign = drawn(QUARTERS, 20, stratum="soil", control=sites, control_n=9)
    assert campaign.control.counts.tolist() == [9]
    assert "not in the project's strata" in campaign_warnings(campaign)[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"map_strata": 3}, "need a map"),
        ({"classes": geotiff(SLOPE)}, "not a raster of classes"),
        ({"classes": geotiff(CLASSES), "compact": 3}, "not both"),
        ({"classes": geotiff(CLASSES, west=600_000)}, "No place in the boundary has a value"),
        ({"raster": (geotiff(SLOPE, west=600_000),), "map_strata": 3}, "No place in the boundary"),
        ({"raster": (geotiff(SLOPE),) * 2, "map_strata": 3, "cut": "equal-areas"}, "k-means"),
        ({"allocation": "neyman"}, "pilot samples or a map"),
        (
            {"allocation": "neyman", "pilot": PilotChoice(source=Source(lab_sheet()))},
            "a row for each layer",
        ),
        ({"edge": 200}, "No land in plots.geojson lies 200 m from an edge"),
        ({"edge": -1}, "Distance from field edges"),
        ({"cross_farms": True}, "farms' attribute"),
        ({"farm": "owner"}, "no attribute 'owner'"),
        ({"stratum": "soil", "compact": 1}, "at least as many patches"),
        ({"control": SQUARE, "control_n": 9}, "100 % of the control land"),
        ({"control_n": 9}, "control sites' boundary"),
        ({"depths": (0, 30, 20)}, "must rise from 0"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        drawn(QUARTERS, 30, **options)


def test_a_fill_value_is_not_cut_into_a_stratum():
    with pytest.raises(InputError, match="code for no data"):
        drawn(SQUARE, 30, raster=(geotiff(np.where(ROWS < 9, -999, SLOPE)),), map_strata=3)
    campaign = drawn(SQUARE, 30, raster=(geotiff(np.where(ROWS < 9, -9999, SLOPE)),), map_strata=3)
    assert "without declaring it" in campaign_warnings(campaign)[0]
    assert areas_of(campaign.project)["unmapped"] == pytest.approx(36e3 * HECTARES, rel=1e-5)


def test_strata_across_the_180th_meridian():
    field = geojson({"isle": shapely.box(179.99, -16.01, 180.01, -16)})
    halves = geotiff(np.array([[1, 2]], dtype="uint8"), 179.9, -15.95, 0.1, "EPSG:4326")
    sample = drawn(field, 40, classes=halves).project
    assert sample.counts.tolist() == [20, 20]
    assert ((sample.points.lon > 0) == (sample.points.stratum == "1")).all()


def test_controls_cannot_share_compact_patches():
    sites = plots((shapely.box(0, 500, 90, 600), {}))
    assert (
        "compact patches"
        in campaign_warnings(drawn(SQUARE, 20, compact=4, control=sites, control_n=9))[0]
    )


def test_names_that_are_read_as_one_are_reported():
    farms = plots(
        (shapely.box(0, 0, 90, 90), {"f": "12"}), (shapely.box(99, 0, 190, 90), {"f": "012"})
    )
    (warning,) = campaign_warnings(drawn(farms, 9, farm="f", stratum="f"))
    assert "'012' with '12'" in warning
