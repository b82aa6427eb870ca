"""Map files as other software writes them, and the faults that they come with."""

import io
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio.raw
import pyproj
import pytest
import rasterio
import rasterio.shutil
import shapely
from scipy.io import netcdf_file

from mrvcore import InputError, limits
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.maps.boundary import read_boundary
from mrvcore.inputs.maps.coordinates import LONLAT, reprojected
from mrvcore.inputs.maps.raster import open_bands, open_raster
from mrvcore.inputs.maps.raster_files.bands import band_titles
from mrvcore.inputs.maps.raster_files.opening import opened_dataset
from mrvcore.inputs.tables.reader import Source
from tests.support import geojson, zipped

FIELD = shapely.box(10.40, 52.30, 10.42, 52.31).difference(
    shapely.box(10.405, 52.302, 10.41, 52.305)
)
NEIGHBOUR = shapely.box(10.42, 52.30, 10.43, 52.31)


def hectares(*shapes):
    earth = pyproj.Geod(ellps="WGS84")
    return sum(earth.geometry_area_perimeter(shapely.orient_polygons(s))[0] for s in shapes) / 1e4


def write(path, shapes, names, crs="EPSG:4326", **options):
    shapes = [reprojected(s, LONLAT, pyproj.CRS(crs)) if s.area else s for s in shapes]
    wkb = np.array([shape.wkb for shape in shapes], dtype=object)
    columns = [np.array(names, dtype=object)]
    options = {"geometry_type": shapes[0].geom_type, "crs": crs} | options
    pyogrio.raw.write(path, wkb, columns, ["name"], **options)
    return path


def boundary(content, name="land", **options):
    return read_boundary(InputFile(name, content), **options)


def features(*geometries):
    listed = [
        {"properties": {"name": f"field {number}"}, "geometry": geometry}
        for number, geometry in enumerate(geometries, start=1)
    ]
    return json.dumps({"features": listed}).encode()


def polygon(*corners):
    return {"type": "Polygon", "coordinates": [list(corners)]}


def parquet(shapes, **column):
    geo = {"primary_column": "geom", "columns": {"geom": {"encoding": "WKB"} | column}}
    table = pyarrow.table({"name": ["Höhe"] * len(shapes), "geom": [s.wkb for s in shapes]})
    stream = io.BytesIO()
    pyarrow.parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), stream)
    return stream.getvalue()


# GML, GeoParquet and geodatabases


@pytest.mark.parametrize("version", ["GML2", "GML3", "GML3.2"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:25832", "EPSG:3035"])
def test_gml_as_gdal_writes_it_lies_in_the_right_place(version, crs, tmp_path):
    path = write(tmp_path / "a.gml", [FIELD], ["Höhe"], crs, dataset_options={"FORMAT": version})
    land = boundary(path.read_bytes())
    assert land.area == pytest.approx(hectares(FIELD), rel=1e-5)
    assert reprojected(land.shape, land.crs, LONLAT).bounds == pytest.approx(FIELD.bounds)
    assert land.attributes == {"name": ["Höhe"]}


def test_gml_points_with_heights_are_a_table(tmp_path):
    points = [shapely.Point(10.4, 52.3, 70), shapely.Point(10.5, 52.4, 71)]
    path = write(tmp_path / "a.gml", points, ["a", "b"], geometry_type="Point Z")
    assert Source(InputFile.at(str(path))).table().numbers("lat").tolist() == [52.3, 52.4]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "<ogr:FeatureCollection",
            '<!DOCTYPE a [<!ENTITY b "c">]><ogr:FeatureCollection',
            "entities",
        ),
        ("LinearRing", "ArcString", r"Feature 1 \('Elm'\).*curved"),
        ("<gml:exterior>", '<gml:curveMember xlink:href="#b"/><gml:exterior>', "only a link"),
    ],
    ids=["entity", "arc", "link"],
)
def test_gml_that_would_be_misread_is_refused(old, new, cause, tmp_path):
    text = write(tmp_path / "a.gml", [NEIGHBOUR], ["Elm"]).read_text()
    with pytest.raises(InputError, match=cause):
        boundary(text.replace(old, new).encode())


def test_geoparquet_in_degrees_or_its_own_system():
    utm = pyproj.CRS(32632)
    in_utm = parquet([reprojected(FIELD, LONLAT, utm)], crs=utm.to_json_dict())
    for content in (parquet([FIELD]), in_utm, zipped({"a.parquet": in_utm})):
        assert boundary(content).area == pytest.approx(hectares(FIELD), rel=1e-5)
    assert boundary(in_utm).attributes == {"name": ["Höhe"]}
    with pytest.raises(InputError, match="names no coordinate system"):
        boundary(parquet([FIELD], crs=None))


def test_geoparquet_may_not_name_a_grid_file_nor_unpack_without_end(monkeypatch):
    with_grid = pyproj.CRS("+proj=longlat +ellps=bessel +nadgrids=mine.gsb").to_json_dict()
    with pytest.raises(InputError, match="not a map coordinate system"):
        boundary(parquet([FIELD], crs=with_grid))
    monkeypatch.setattr(limits, "UNPACKED_MAP_BYTES", 20_000)
    with pytest.raises(InputError, match="unpacks to more"):
        boundary(parquet([FIELD] * 1000))


@pytest.mark.parametrize("folder", ["Land.gdb/", "data\\Land.gdb\\", ""])
def test_a_zipped_geodatabase(folder, tmp_path):
    path = write(tmp_path / "a.gdb", [FIELD], ["Höhe"], "EPSG:25832", driver="OpenFileGDB")
    land = boundary(zipped({folder + part.name: part.read_bytes() for part in path.iterdir()}))
    assert land.area == pytest.approx(hectares(FIELD), rel=1e-5)
    assert land.attributes["name"] == ["Höhe"]


# NetCDF


@pytest.fixture
def climate(tmp_path):
    """Two variables on rows that run north. The second has two times, and is packed."""
    path = tmp_path / "climate.nc"
    with netcdf_file(path, "w") as file:
        axes = {"time": [0, 31], "lat": [52.0, 52.1, 52.2], "lon": [10.0, 10.1, 10.2, 10.3]}
        units = {"time": "days since 2020-01-01", "lat": "degrees_north", "lon": "degrees_east"}
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "d", [name])[:] = values
            file.variables[name].units = units[name]
        file.createVariable("height", "f", ["lat", "lon"])[:] = np.arange(12).reshape(3, 4)
        rain = file.createVariable("rain", "h", ["time", "lat", "lon"])
        rain[:] = np.arange(24).reshape(2, 3, 4)
        rain.scale_factor, rain.add_offset, rain._FillValue = 0.5, 100.0, np.int16(12)
    return path


@pytest.mark.parametrize("is_upload", [False, True])
def test_each_netcdf_variable_and_time_is_a_band(climate, is_upload):
    file = InputFile("climate.nc", climate.read_bytes() if is_upload else climate)
    assert list(band_titles(file).values()) == ["height", "rain time=0", "rain time=31"]
    x, y = np.array([10.0, 10.3]), np.array([52.0, 52.1])
    with open_bands(file, "4326", ["height", "rain time=31"]) as (height, rain):
        assert height.values_at(x, y, LONLAT).tolist() == [0, 7]
        assert rain.values_at(x, y, LONLAT) == pytest.approx([np.nan, 109.5], nan_ok=True)
    with open_raster(file, "4326") as first:
        assert "3 bands" in first.warnings[0]


needs_confinement = pytest.mark.skipif(os.name != "posix", reason="Windows refuses NetCDF-4")


@needs_confinement
def test_netcdf4_keeps_its_values_gaps_scale_and_place(tmp_path):
    grid = {"crs": "EPSG:32632", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 58e5)}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 4, 3, 2, dtype="int16", **grid) as source:
        source.write(np.arange(24, dtype="int16").reshape(2, 3, 4))
        source.nodata = 12
        source.scales = [1, 0.5]
        source.offsets = [0, 100]
    path = tmp_path / "a.nc"
    rasterio.shutil.copy(tmp_path / "a.tif", path, "netCDF", format="NC4", compress="deflate")
    x = 5e5 + np.array([5, 35])
    y = 58e5 - np.array([5, 15])
    with open_bands(InputFile("a.nc", path.read_bytes()), bands=["all"]) as (plain, packed):
        assert plain.crs.to_epsg() == 32632
        assert plain.values_at(x, y, plain.crs).tolist() == [0, 7]
        assert packed.values_at(x, y, plain.crs) == pytest.approx([np.nan, 109.5], nan_ok=True)


def test_netcdf4_is_opened_only_in_confinement():
    file = InputFile("a.nc", b"\x89HDF\r\n\x1a\n" + bytes(100))
    with pytest.raises(InputError, match="cannot be NetCDF-4"), opened_dataset(file):
        pass
    with pytest.raises(InputError, match=r"damaged|Windows"), open_raster(file):
        pass


OPEN_WHEN_CONFINED = """
import socket, sys, rasterio
from mrvcore.inputs.maps.raster_files.confinement import confine
attempts = [socket.socket, lambda: open(sys.argv[1]), lambda: rasterio.open(sys.argv[1])]
for attempt in attempts:
    attempt().close()
confine()
for attempt in attempts:
    try:
        attempt()
    except OSError:
        print("refused")
"""


@needs_confinement
def test_a_confined_process_opens_no_file_and_no_socket(climate):
    command = [sys.executable, "-c", OPEN_WHEN_CONFINED, climate]
    assert subprocess.run(command, capture_output=True, check=True).stdout.count(b"refused") == 3


# GeoPackages and shapefiles

# In a process of its own, since closing any handle on a file frees the process's locks on it.
EDIT_AND_COPY = """
import shutil, sqlite3, sys
path, copy = sys.argv[1:]
database = sqlite3.connect(path, isolation_level=None)
database.execute("PRAGMA journal_mode = WAL")
database.execute("DELETE FROM land WHERE name = 'sold'")
shutil.copy(path, copy)
shutil.copy(path + "-wal", copy + "-wal")
"""


def test_edits_in_a_geopackage_s_log_count_and_a_missing_log_is_named(tmp_path):
    path = write(tmp_path / "land.gpkg", [FIELD, NEIGHBOUR], ["kept", "sold"])
    copy = tmp_path / "copy.gpkg"
    subprocess.run([sys.executable, "-c", EDIT_AND_COPY, path, copy], check=True)
    parts = {part.name: part.read_bytes() for part in tmp_path.glob("copy.*")}
    uploads = gathered([InputFile(*part) for part in parts.items()])
    for file in (InputFile.at(str(copy)), *uploads, InputFile("a.zip", zipped(parts))):
        assert read_boundary(file).attributes == {"name": ["kept"]}
        assert not read_boundary(file).warnings
    assert {part.name: part.read_bytes() for part in tmp_path.glob("copy.*")} == parts
    assert "-wal file" in boundary(parts["copy.gpkg"]).warnings[0]


def test_a_geopackage_is_read_where_sqlite_forbids_editing_the_schema(tmp_path, monkeypatch):
    connect = sqlite3.connect

    def defensive(*arguments, **options):
        def judge(action, subject, *_):
            is_forbidden = action == sqlite3.SQLITE_PRAGMA and subject == "writable_schema"
            return sqlite3.SQLITE_DENY if is_forbidden else sqlite3.SQLITE_OK

        database = connect(*arguments, **options)
        database.set_authorizer(judge)
        return database

    path = write(tmp_path / "land.gpkg", [FIELD], ["Elm"], layer='the "land"')
    with closing(connect(path)) as database:
        database.execute("CREATE TABLE notes (a, b, PRIMARY KEY (a, b)) WITHOUT ROWID")
    monkeypatch.setattr(sqlite3, "connect", defensive)
    assert boundary(path.read_bytes()).area == pytest.approx(hectares(FIELD), rel=1e-5)


@pytest.mark.parametrize(("encoding", "is_a_guess"), [("UTF-8", False), ("CP1252", True)])
def test_a_shapefile_with_no_cpg_file(encoding, is_a_guess, tmp_path):
    write(tmp_path / "a.shp", [FIELD], ["Mühlenfeld"], encoding=encoding)
    (tmp_path / "a.cpg").unlink()
    land = read_boundary(InputFile.at(str(tmp_path / "a.shp")))
    assert land.attributes == {"name": ["Mühlenfeld"]}
    assert any("no .cpg" in warning for warning in land.warnings) == is_a_guess


# Folders, degenerate features and repairs


def test_kml_folders_of_one_name_are_told_apart():
    def folder(shape):
        corners = " ".join(f"{x},{y}" for x, y in shape.exterior.coords)
        ring = f"<outerBoundaryIs><LinearRing><coordinates>{corners}</coordinates></LinearRing>"
        placemark = f"<Placemark><Polygon>{ring}</outerBoundaryIs></Polygon></Placemark>"
        return f"<Folder><name>Fields</name>{placemark}</Folder>"

    kml = f"<kml>{folder(NEIGHBOUR)}{folder(FIELD)}</kml>".encode()
    with pytest.raises(InputError, match=r"several layers named 'Fields'.*'Fields \(2\)'"):
        boundary(kml, layer="Fields")
    assert boundary(kml, layer="Fields (1)").area == pytest.approx(hectares(NEIGHBOUR), rel=1e-5)


def test_a_feature_with_no_area_is_left_out_by_name():
    land = boundary(features(FIELD.__geo_interface__, polygon([10, 52], [10.1, 52])))
    assert land.area == pytest.approx(hectares(FIELD), rel=1e-5)
    assert "number 2 ('field 2')" in land.warnings[0]


@pytest.mark.parametrize("corner", [["east", 52], [10.0], [float("nan"), 52]])
def test_an_unreadable_feature_is_refused_by_name(corner):
    broken = polygon([10, 52], [10.1, 52], corner, [10, 52.1], [10, 52])
    with pytest.raises(InputError, match=r"Feature 2 \('field 2'\) of land cannot be read"):
        boundary(features(FIELD.__geo_interface__, broken))


def test_a_repair_says_what_it_did_to_the_area():
    twice = {
        "type": "MultiPolygon",
        "coordinates": [NEIGHBOUR.__geo_interface__["coordinates"]] * 2,
    }
    (warning,) = boundary(features(twice)).warnings
    area = hectares(NEIGHBOUR)
    assert f"from {2 * area:.1f} ha, as the corners are stored, to {area:.1f} ha" in warning


def test_parts_that_only_touch_need_no_warning():
    land = read_boundary(geojson({"a": shapely.MultiPolygon([FIELD, NEIGHBOUR])}))
    assert land.area == pytest.approx(hectares(FIELD, NEIGHBOUR), rel=1e-5)
    assert not land.warnings


def test_a_speck_of_a_hole_does_not_swallow_the_land():
    x, y = 10.425, 52.305
    speck = [(x, y), (np.nextafter(x, 11), y), (x, np.nextafter(y, 53))]
    land = read_boundary(geojson({"a": shapely.Polygon(NEIGHBOUR.exterior, [speck])}))
    flat = land.flat_zones(None)[""]
    assert flat.is_valid
    in_utm = reprojected(flat, land.equal_area, pyproj.CRS(32632))
    assert in_utm.area / 1e4 == pytest.approx(hectares(NEIGHBOUR), rel=1e-3)
