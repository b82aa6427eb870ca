import numpy as np
import pytest
import shapely
from scipy import stats

from mrvcore.sampling.allocation import allocate
from mrvcore.sampling.coverage import Coverage
from mrvcore.sampling.draws import Boxes, Triangles, first_hits
from mrvcore.sampling.patches import compact_patches
from mrvcore.sampling.polygons import inset
from mrvcore.sampling.strata import NearestCentre

RING = shapely.Point(6, 5).buffer(7.3).difference(shapely.Point(7, 4).buffer(2.2))
DITCH = shapely.LineString([(20, 0), (90, 70)]).buffer(0.2)
SHAPES = {
    "a ring that overhangs the grid": RING,
    "edges on the grid's lines": shapely.box(2, 3, 5, 12),
    "the whole grid and more": shapely.box(-5, -5, 20, 20),
    "within one cell": shapely.Polygon([(3.2, 3.2), (3.3, 3.9), (3.8, 3.1)]),
    "two parts, one beyond": shapely.box(1, 1, 2.5, 2.5) | shapely.box(9.5, -3, 30, 4.25),
    "off the grid": shapely.box(-9, 2, -1, 4),
}


@pytest.mark.parametrize("name", SHAPES)
def test_coverage_agrees_with_an_overlay_of_each_cell(name):
    i, j = np.indices((12, 10))
    exact = shapely.area(shapely.intersection(shapely.box(j, i, j + 1, i + 1), SHAPES[name]))
    cover, shares = Coverage.of(SHAPES[name], (12, 10)), np.zeros((12, 10))
    for strip in ((0, 5), (5, 12)):
        rows, columns, share = cover.cells(*strip)
        np.add.at(shares, (rows, columns), share)
    assert shares == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize("way", [Boxes, Triangles])
def test_equal_areas_get_equal_chances_in_any_shape(way):
    land = RING | DITCH
    x, y = way.of(land).draw(40_000, np.random.default_rng(1)).T
    i, j = np.mgrid[-3:72:3, -3:93:3].reshape(2, -1)
    areas = shapely.area(shapely.intersection(shapely.box(j, i, j + 3, i + 3), land))
    counts = np.histogram2d(y, x, [np.arange(-3, 73, 3), np.arange(-3, 94, 3)])[0].ravel()
    assert counts[areas == 0].sum() == 0
    expected = 40_000 * areas[areas > 0] / land.area
    assert stats.chisquare(counts[areas > 0], expected).pvalue > 0.001


def test_asking_for_more_hits_only_lengthens_each_list():
    def hits(*wanted):
        def sort(places):
            return (places[:, 0] > 13.2).astype(int)

        return first_hits(Boxes.of(RING), sort, np.array(wanted), np.random.default_rng(1))

    for few, many in zip(hits(5, 2), hits(3000, 9), strict=True):
        assert np.array_equal(few, many[: len(few)])


def test_neyman_allocation_has_the_least_variance_that_the_minimum_allows():
    areas, spreads = np.array([50, 30, 19, 1]), np.array([2.0, 9, 1, 4])
    rivals = np.indices((30, 30, 30)).reshape(3, -1).T + 3
    rivals = np.c_[rivals, 40 - rivals.sum(axis=1)]
    least = ((areas * spreads) ** 2 / rivals[rivals[:, 3] >= 3]).sum(axis=1).min()
    counts = allocate(areas, 40, spreads=spreads, minimum=3)
    assert (counts.sum(), counts.min()) == (40, 3)
    assert np.sum((areas * spreads) ** 2 / counts) == pytest.approx(least, rel=0.002)


def test_patches_tile_the_land_and_are_compact():
    patches = compact_patches(land := shapely.box(0, 0, 600, 400), 24)
    areas = shapely.area(patches)
    assert areas.sum() == pytest.approx(land.area) == shapely.union_all(patches).area
    assert areas.max() < 1.5 * areas.min()
    assert (shapely.length(patches) / np.sqrt(areas)).max() < 4.3  # a square has 4


def test_k_means_finds_groups_whatever_the_units():
    rng, truth = np.random.default_rng(0), np.repeat([0, 1, 2], [500, 900, 300])
    places = (np.array([[0, 0], [1, 9], [9, 2]])[truth] + rng.normal(0, 0.5, (1700, 2))) * [1, 1e4]
    assert np.array_equal(NearestCentre.by_k_means(places, 3, standardise=True)(places), truth)


def test_a_jagged_outline_is_kept_at_the_full_distance():
    angles = np.linspace(0, 2 * np.pi, 8000, endpoint=False)
    radii = 200 + np.random.default_rng(0).normal(0, 0.05, 8000)
    field = shapely.Polygon(np.c_[radii * np.cos(angles), radii * np.sin(angles)])
    assert 9.99 < inset(field, 10).distance(field.exterior) < 10.1
