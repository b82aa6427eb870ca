import numpy as np
import pyproj
import pytest
import shapely

from mrvcore import InputError, limits
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import raster
from tests.support import analysed, geojson, geotiff, source

WEST, NORTH = 500_000, 5_800_000
RNG = np.random.default_rng(1)
VALUES = RNG.integers(1000, 9000, (40, 60)).astype("int16")
ROW, COLUMN = RNG.integers(0, 40, 50), RNG.integers(0, 30, 50)
X, Y = WEST + 10 * COLUMN + 3.0, NORTH - 10 * ROW - 3.0
SOC = VALUES[ROW, COLUMN] / 100 + RNG.normal(0, 5, 50)
LON, LAT = pyproj.Transformer.from_crs(32632, 4326, always_xy=True).transform(X, Y)


def strip(left, right):
    return shapely.box(WEST + 10 * left, NORTH - 400, WEST + 10 * right, NORTH)


def located(*rasters, x=LON, y=LAT, **options):
    rows = [["x", "y", "soc"], *np.column_stack([x, y, SOC]).tolist()]
    return analysed(rows, rasters=rasters, x="x", y="y", **options)


def test_values_at_points_and_the_mean_in_a_boundary_with_scale_and_offset():
    boundary = geojson({"all": strip(0, 30.4)}, "EPSG:32632")
    result = located(geotiff(VALUES, scale=1e-4, offset=0.05), boundary=boundary)
    assert result.fitted[0].covariates[:, 0] == pytest.approx(VALUES[ROW, COLUMN] * 1e-4 + 0.05)
    inside = np.average(VALUES[:, :31].mean(axis=0), weights=[1] * 30 + [0.4])
    assert result.fitted[0].population_means[0] == pytest.approx(inside * 1e-4 + 0.05)
    assert result.area == pytest.approx(30.4 * 40 / 100 / 0.9996**2, rel=1e-5)


def test_reading_by_windows_changes_nothing(monkeypatch):
    whole = located(geotiff(VALUES)).estimates["regression"].mean
    monkeypatch.setattr(raster, "_WINDOW_CELLS", 200)
    assert located(geotiff(VALUES)).estimates["regression"].mean == pytest.approx(whole)


def test_cells_are_weighted_by_their_true_area():
    by_row = np.repeat(np.arange(60.0)[:, None], 4, axis=1)
    tiff = geotiff(by_row, west=10, north=60, cell=1, crs="EPSG:4326")
    result = located(tiff, x=np.full(50, 11.5), y=np.linspace(1, 59, 50))
    earth = pyproj.Geod(ellps="WGS84")
    cells = [shapely.box(10, 59 - k, 11, 60 - k).segmentize(0.01) for k in range(60)]
    areas = np.array([earth.geometry_area_perimeter(cell)[0] for cell in cells])
    assert result.fitted[0].population_means[0] == pytest.approx(
        np.average(by_row[:, 0], weights=areas)
    )
    assert result.area == pytest.approx(4 * areas.sum() / 10_000, rel=1e-4)


@pytest.mark.parametrize("declared", [-9999, None])
def test_no_data_is_left_out_and_named(declared):
    holed = VALUES.copy()
    holed[:10] = -9999
    result = located(
        geotiff(holed, nodata=declared), boundary=geojson({"a": strip(0, 60)}, "EPSG:32632")
    )
    assert result.omissions[0].rows == tuple(np.flatnonzero(ROW < 10) + 2)
    assert result.fitted[0].population_means[0] == pytest.approx(VALUES[10:].mean())
    assert as_json(result)["rasters"]["map.tif"]["uncovered"] == pytest.approx(0.25)
    assert any("without declaring" in text for text in result.warnings) == (declared is None)


def test_strata_from_a_boundary_attribute():
    boundary = geojson({"west": strip(0, 10), "east": strip(10, 30)}, "EPSG:32632")
    (fitted,) = located(geotiff(VALUES), boundary=boundary, stratum="zone", separate=True).fitted
    assert fitted.design.shares == pytest.approx([1 / 3, 2 / 3])
    assert fitted.design.counts.tolist() == [(COLUMN < 10).sum(), (COLUMN >= 10).sum()]
    assert fitted.stratum_means["east"][0] == pytest.approx(VALUES[:, 10:30].mean())


def test_points_outside_the_boundary_are_named():
    result = located(geotiff(VALUES), boundary=geojson({"a": strip(0, 25)}, "EPSG:32632"))
    assert result.omissions[0].rows == tuple(np.flatnonzero(COLUMN >= 25) + 2)


def test_two_rasters_on_different_grids():
    coarse = RNG.normal(size=(20, 30))
    (fitted,) = located(geotiff(VALUES), geotiff(coarse, cell=20)).fitted
    assert fitted.covariates[:, 1] == pytest.approx(coarse[ROW // 2, COLUMN // 2])
    assert fitted.population_means == pytest.approx([VALUES.mean(), coarse.mean()])


def test_coordinate_mistakes_are_named_and_can_be_mended():
    expected = located(geotiff(VALUES)).estimates["regression"].mean
    with pytest.raises(InputError, match="swapped"):
        located(geotiff(VALUES), x=LAT, y=LON)
    with pytest.raises(InputError, match=r"would fit .*32632"):
        located(geotiff(VALUES), x=X, y=Y)
    with pytest.raises(InputError, match="names no coordinate system"):
        located(geotiff(VALUES, crs=None))
    mended = located(geotiff(VALUES, crs=None), x=X, y=Y, crs="32632", raster_crs="EPSG:32632")
    assert mended.estimates["regression"].mean == pytest.approx(expected)


def test_a_file_cannot_point_the_reader_at_another(tmp_path):
    (tmp_path / "other.tif").write_bytes(geotiff(VALUES).source)
    pointer = (
        '<VRTDataset rasterXSize="60" rasterYSize="40"><VRTRasterBand dataType="Int16" band="1">'
        f"<SimpleSource><SourceFilename>{tmp_path / 'other.tif'}</SourceFilename></SimpleSource>"
        "</VRTRasterBand></VRTDataset>"
    )
    with pytest.raises(InputError, match="not a GeoTIFF"):
        located(InputFile("map.tif", pointer.encode()))


def test_an_oversized_raster_is_refused_from_its_header(monkeypatch):
    monkeypatch.setattr(limits, "RASTER_CELLS", 2000)
    monkeypatch.delattr(raster.Raster, "read")
    with pytest.raises(InputError, match="60 × 40 cells, beyond the limit"):
        located(geotiff(VALUES))


def test_a_selection_does_not_keep_the_whole_boundarys_area():
    zones = np.where(COLUMN < 10, "west", "east").tolist()
    rows = [["x", "y", "soc", "zone"], *zip(LON, LAT, SOC, zones, strict=True)]
    west = source(rows, where=(("zone", "west"),))
    both = geojson({"west": strip(0, 10), "east": strip(10, 30)}, "EPSG:32632")
    for boundary in (both, geojson({"all": strip(0, 30)}, "EPSG:32632")):
        with pytest.raises(InputError, match="also cover the other rows"):
            analysed(west, boundary=boundary, x="x", y="y")
    alone = geojson({"west": strip(0, 10)}, "EPSG:32632")
    assert analysed(west, boundary=alone, x="x", y="y").area == pytest.approx(4, rel=1e-2)
