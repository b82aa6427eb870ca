import numpy as np
import pytest
import rasterio
import shapely
from exactextract import exact_extract

from mrvcore import InputError
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.maps.boundary import read_boundary
from mrvcore.inputs.maps.raster import open_bands, open_raster
from mrvcore.inputs.maps.zonal import zonal_means
from tests.support import geojson, geotiff

WEST, NORTH = 500_000, 5_800_000
VALUES = np.random.default_rng(1).uniform(20, 80, (30, 40)).round()
PLACE = {"crs": "EPSG:32632", "transform": rasterio.Affine(10, 0, WEST, 0, -10, NORTH)}


def summarised(file, shape=None, crs="EPSG:32632", **options):
    with open_raster(file, **options) as raster:
        return zonal_means([raster], shape and read_boundary(geojson({"a": shape}, crs)))


def written(path, bands, driver="GTiff", **options):
    count, height, width = np.shape(bands)
    size = {"count": count, "height": height, "width": width, "dtype": bands[0].dtype}
    with rasterio.open(path, "w", driver=driver, **size, **PLACE | options) as dataset:
        dataset.write(np.array(bands))
    return path


def holed(code, dtype="float32"):
    values = VALUES.astype(dtype)
    values[:5] = code
    return values


def as_uploads(folder):
    (file,) = gathered([InputFile(path.name, path.read_bytes()) for path in folder.iterdir()])
    return file


@pytest.mark.parametrize("seed", range(5))
def test_a_mean_agrees_with_exactextract(tmp_path, seed):
    corners = np.random.default_rng(seed).uniform([WEST, NORTH - 300], [WEST + 400, NORTH], (9, 2))
    field = shapely.MultiPoint(corners).convex_hull.difference(
        shapely.Point(corners.mean(0)).buffer(23)
    )
    feature = {"type": "Feature", "properties": {}, "geometry": field.__geo_interface__}
    with rasterio.open(written(tmp_path / "a.tif", [VALUES])) as dataset:
        expected = exact_extract(dataset, feature, "mean")[0]["properties"]["mean"]
    assert summarised(geotiff(VALUES), field).means[0].overall == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("code", "dtype"), [(-32768, "int16"), (65535, "uint16"), (-3.4e38, "float32")]
)
def test_an_unmistakable_fill_is_no_data(code, dtype):
    zonal = summarised(geotiff(holed(code, dtype)))
    assert zonal.means[0].overall == pytest.approx(VALUES[5:].mean())
    assert "without declaring" in zonal.warnings[0]


@pytest.mark.parametrize("code", [255, -999, -99, -7777, -999.9])
def test_a_doubtful_fill_is_the_users_to_settle(code):
    file = geotiff(holed(code))
    with pytest.raises(InputError, match=f"holds {code} on 16.67 %"):
        summarised(file)
    assert summarised(file, nodata=float(code)).means[0].overall == pytest.approx(VALUES[5:].mean())
    assert summarised(file, nodata="none").means[0].overall == pytest.approx(holed(code).mean())


def test_zeros_and_codes_get_a_warning_and_a_plain_map_none():
    assert "blocks of zeros" in summarised(geotiff(holed(0))).warnings[0]
    assert "codes for classes" in summarised(geotiff(VALUES // 20 * 10)).warnings[0]
    assert summarised(geotiff(VALUES)).warnings == ()


def test_an_alpha_band_masks_the_others_and_is_no_covariate(tmp_path):
    bands = [holed(0), np.where(holed(0), 255, 0).astype("float32")]
    file = InputFile.at(str(written(tmp_path / "a.tif", bands, alpha="YES")))
    assert summarised(file).means[0].overall == pytest.approx(VALUES[5:].mean())
    with open_bands(file, bands=["all"]) as rasters:
        assert len(rasters) == 1


@pytest.mark.parametrize(("name", "driver"), [("a.asc", "AAIGrid"), ("a.img", "HFA")])
def test_other_formats_from_disk_and_as_uploads(tmp_path, name, driver):
    path = written(tmp_path / name, [holed(-1)], driver, nodata=-1)
    for file in (InputFile.at(str(path)), as_uploads(tmp_path)):
        assert summarised(file).means[0].overall == pytest.approx(VALUES[5:].mean())


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_side_files_place_scale_and_mask_a_plain_tiff(tmp_path):
    path = written(tmp_path / "a.tif", [holed(7)], crs=None, transform=None)
    (tmp_path / "a.tfw").write_text(f"10\n0\n0\n-10\n{WEST + 5}\n{NORTH - 5}\n")
    (tmp_path / "a.prj").write_text(rasterio.CRS.from_epsg(32632).to_wkt(version="WKT1_ESRI"))
    band = '<PAMRasterBand band="1"><NoDataValue>7</NoDataValue><Scale>0.5</Scale></PAMRasterBand>'
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    west_half = shapely.box(WEST, NORTH - 300, WEST + 200, NORTH)
    for file in (InputFile.at(str(path)), as_uploads(tmp_path)):
        mean = summarised(file, west_half).means[0].overall
        assert mean == pytest.approx(VALUES[5:, :20].mean() / 2)


@pytest.mark.parametrize("west", [0, -180])
@pytest.mark.parametrize("middle", [0, 180, -100])
def test_longitudes_of_either_habit_and_land_on_their_seam(west, middle):
    centres = west + 0.5 + np.arange(360)
    values = np.tile(np.sin(np.radians(centres - 30)), (2, 1))
    file = geotiff(values, west=west, north=1, cell=1, crs="EPSG:4326")
    left, right = ((middle + step + 180) % 360 - 180 for step in (-1, 2))
    land = shapely.Polygon([(left, -1), (right, -1), (right, 1), (left, 1)])
    expected = np.sin(np.radians(middle + np.array([-0.5, 0.5, 1.5]) - 30)).mean()
    zonal = summarised(file, land, None)
    assert (zonal.means[0].overall, zonal.uncovered) == pytest.approx((expected, 0))


def test_an_erdas_image_may_not_keep_its_cells_elsewhere(tmp_path):
    path = written(tmp_path / "a.img", [holed(1)], "HFA", USE_SPILL="YES")
    with pytest.raises(InputError, match="in another file"):
        summarised(InputFile.at(str(path)))
