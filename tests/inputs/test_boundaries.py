import sqlite3
from contextlib import closing

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

from mrvcore import InputError
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.maps.boundary import read_boundary
from mrvcore.inputs.maps.coordinates import LONLAT, reprojected
from mrvcore.inputs.maps.layers.opening import read_layers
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
        read_boundary(geojson({"a": FIELD, "b": FIELD.buffer(-0.001)}), frame="keep").zones("zone")


def test_a_loose_shapefile_finds_its_parts(tmp_path):
    uploads = [InputFile(name, content) for name, content in written(tmp_path, "field.shp").items()]
    for file in (InputFile.at(str(tmp_path / "field.shp")), *gathered(uploads)):
        assert read_boundary(file).area == pytest.approx(HECTARES, rel=1e-5)


def test_one_of_several_layers_must_be_chosen():
    half = shapely.box(10.40, 52.30, 10.41, 52.31)
    file = InputFile("a.zip", zipped({"all.kml": KML, "Half.geojson": geojson({"a": half}).source}))
    with pytest.raises(InputError, match="Choose 'all' or 'Half'"):
        read_boundary(file)
    assert read_boundary(file, layer="half").area == pytest.approx(HECTARES / 2, rel=1e-4)


def test_a_frame_is_the_users_to_keep_or_drop():
    file = geojson({"frame": FIELD.buffer(0.01, join_style="mitre"), "field": FIELD})
    with pytest.raises(InputError, match="only a frame"):
        read_boundary(file)
    assert read_boundary(file, frame="drop").area == pytest.approx(HECTARES, rel=1e-5)
    assert read_boundary(file, frame="keep").area == pytest.approx(6 * HECTARES, rel=1e-3)


def test_a_kml_in_its_declared_encoding():
    declared = '<?xml version="1.0" encoding="windows-1250"?>' + KML.replace("east", "Łąka")
    assert list(read_boundary(InputFile("a", declared.encode("cp1250"))).zones("zone")) == ["Łąka"]


def test_a_kml_may_not_define_entities():
    with pytest.raises(InputError, match="defines entities"):
        read_boundary(InputFile("a", f'<!DOCTYPE kml [<!ENTITY a "b">]>{KML}'.encode()))


def test_a_geopackages_views_are_never_run(tmp_path):
    written(tmp_path, "field.gpkg")
    with closing(sqlite3.connect(tmp_path / "field.gpkg")) as database, database:
        database.execute("CREATE VIEW again AS SELECT * FROM field")
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('again', 'features')"
        )
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES ('again', 'geom', 'POLYGON', 32632, 0, 0)"
        )
    assert [layer.name for layer in read_layers(InputFile.at(str(tmp_path / "field.gpkg")))] == [
        "field"
    ]
