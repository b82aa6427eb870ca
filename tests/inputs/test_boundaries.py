import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

from mrvcore import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps.boundary import read_boundary
from mrvcore.inputs.maps.coordinates import LONLAT, reprojected
from tests.support import geojson, zipped

FIELD = shapely.box(10.40, 52.30, 10.42, 52.31)
HECTARES = abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(FIELD)[0]) / 10_000
IN_UTM = reprojected(FIELD, LONLAT, pyproj.CRS(32632))
KML = (
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><ExtendedData><Data name="zone">'
    "<value>east</value></Data></ExtendedData><Polygon><outerBoundaryIs><LinearRing><coordinates>"
    + " ".join(f"{x},{y},0" for x, y in FIELD.exterior.coords)
    + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
)


def written(folder, name):
    shapes, zones = np.array([IN_UTM.wkb], dtype=object), [np.array(["east"], dtype=object)]
    pyogrio.raw.write(
        folder / name, shapes, zones, ["zone"], geometry_type="Polygon", crs="EPSG:32632"
    )
    return {path.name: path.read_bytes() for path in folder.iterdir()}


FORMATS = {
    "GeoJSON": lambda folder: geojson({"east": FIELD}).source,
    "GeoJSON in UTM": lambda folder: geojson({"east": IN_UTM}, "EPSG:32632").source,
    "KML": lambda folder: KML.encode(),
    "KMZ": lambda folder: zipped({"doc.kml": KML}),
    "GeoPackage": lambda folder: written(folder, "field.gpkg")["field.gpkg"],
    "shapefile": lambda folder: zipped(written(folder, "field.shp")),
}


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_gives_the_geodesic_area(kind, tmp_path):
    boundary = read_boundary(InputFile("field", FORMATS[kind](tmp_path)))
    assert boundary.area == pytest.approx(HECTARES, rel=1e-5)
    assert list(boundary.zones("ZONE")) == ["east"]


def test_a_missing_coordinate_system_can_be_given(tmp_path):
    parts = written(tmp_path, "field.shp")
    del parts["field.prj"]
    file = InputFile("field.zip", zipped(parts))
    with pytest.raises(InputError, match="names no coordinate system"):
        read_boundary(file)
    assert read_boundary(file, "32632").area == pytest.approx(HECTARES, rel=1e-5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (geojson({"a": shapely.Point(10, 52)}).source, "holds points"),
        (geojson({"a": IN_UTM}).source, "do not fit WGS 84"),
        (geojson({"a": shapely.box(46.7, -117.1, 46.8, -117)}).source, "swapped"),
        (geojson({"a": FIELD}, "+init=field.txt").source, "not a map coordinate system"),
        (geojson({"a": FIELD}).source[:90], "damaged"),
        (
            b"<OGRVRTDataSource><SrcDataSource>other.csv</SrcDataSource></OGRVRTDataSource>",
            "not Geo",
        ),
        (zipped({"field.shp": "<OGRVRTDataSource/>", "field.shx": ""}), "sound .shp"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_are_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read_boundary(InputFile("field", content))


def test_strata_may_not_overlap():
    with pytest.raises(InputError, match="overlap"):
        read_boundary(geojson({"a": FIELD, "b": FIELD.buffer(-0.001)})).zones("zone")
