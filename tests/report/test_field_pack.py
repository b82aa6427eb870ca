import csv
import io
import json
import re
import shlex
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import shapely

from mrvcore import InputError
from mrvcore.cli import main
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork import example
from mrvcore.inputs.example import raster
from mrvcore.inputs.files import InputFile
from mrvcore.report.farm_sheets import farm_sheets
from mrvcore.report.field_pack import field_pack, strata_archive
from tests.field_support import areas_of, drawn, metres, plots
from tests.support import zipped

NAMES = ["=1+1", "<script>alert(1)</script>", "../../Müller & Söhne", "007", 'a,"b"\x07']
DESIGN = {"raster": (raster(),), "map_strata": 3, "farm": "farm", "edge": 10, "spare": 2}
SAVED_V1 = Path(__file__).parents[1] / "data/strata_v1.zip"


def unpacked(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def rows_in(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.fixture(scope="module")
def campaign():
    return drawn(example.farms(), 60, control=example.control_sites(), control_n=12, **DESIGN)


@pytest.fixture(scope="module")
def pack(campaign):
    return unpacked(field_pack(campaign))


def test_every_format_holds_the_same_points(pack):
    rows = rows_in(pack["points.csv"])
    assert list(rows[0]) == [
        "point",
        "lon",
        "lat",
        "stratum",
        "stratum_area",
        "soc",
        "farm",
        "spare",
    ]
    places = {row["point"]: [float(row["lon"]), float(row["lat"])] for row in rows}
    assert len(places) == 66
    features = json.loads(pack["points.geojson"])["features"]
    assert {f["properties"]["point"]: f["geometry"]["coordinates"] for f in features} == places
    assert [f["properties"]["spare"] for f in features[-3:]] == [2, 1, 2]
    gpx, kml = (ElementTree.fromstring(pack[f"points.{ending}"]) for ending in ("gpx", "kml"))
    assert {
        w.findtext("{*}name"): [float(w.get("lon")), float(w.get("lat"))] for w in gpx
    } == places
    assert {
        p.findtext("{*}name"): json.loads(f"[{p.findtext('.//{*}coordinates')}]")
        for p in kml.iterfind(".//{*}Placemark")
    } == places
    assert sorted(re.findall(r"<td><b>(.*?)</b>", pack["sheets.html"].decode())) == sorted(places)
    layers = [(r["point"], r["top (cm)"]) for r in rows_in(pack["lab-template.csv"])]
    assert layers == [(point, top) for point in places for top in ("0", "15")]
    assert len(rows_in(pack["control/control-points.csv"])) == 18


def test_the_command_in_the_pack_repeats_it(pack, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in pack if name.startswith("synthetic")]:
        Path(name).write_bytes(pack[name])
    words = shlex.split(re.search("^mrvcore (.*)", pack["README.txt"].decode(), re.M)[1])
    assert main(words) == 0
    again = unpacked(Path(words[-1]).read_bytes())
    for name in ("points.csv", "control/control-points.csv", "sheets.html", "strata/strata.json"):
        assert again[name] == pack[name]


@pytest.mark.parametrize("save", [field_pack, strata_archive])
def test_saved_strata_repeat_the_points_without_the_map(campaign, save):
    saved = InputFile("saved.zip", save(campaign))
    again = drawn(saved, 60, control=saved, control_n=12, spare=2)
    assert again.project.points.equals(campaign.project.points)
    assert again.control.points.equals(campaign.control.points)
    later = drawn(saved, 90, seed=2).project
    assert areas_of(later) == areas_of(campaign.project)
    assert not later.points.lon.isin(campaign.project.points.lon).any()
    with pytest.raises(InputError, match="finished strata"):
        drawn(saved, 60, edge=5)


@pytest.mark.parametrize("design", [{"stratum": "soil"}, {"compact": 7}])
def test_saved_polygons_keep_their_points_and_spreads(design):
    first = drawn(example.farms(), 60, raster=(raster(),), allocation="neyman", **design)
    again = drawn(InputFile("saved.zip", strata_archive(first)), 60, allocation="neyman")
    assert again.project.points.equals(first.project.points)


@pytest.mark.parametrize("maps", [(raster(),), (raster(), raster())])
def test_control_sites_can_be_added_to_saved_map_strata(maps):
    sites = {"control": example.control_sites(), "control_n": 12, "raster": maps}
    first = drawn(example.farms(), 30, map_strata=3, **sites)
    saved = strata_archive(drawn(example.farms(), 30, map_strata=3, raster=maps))
    later = drawn(InputFile("saved.zip", saved), 30, **sites)
    assert later.control.points.equals(first.control.points)
    assert campaign_warnings(later) == []


def test_strata_saved_in_version_1_draw_the_points_they_drew():
    points = drawn(InputFile.at(str(SAVED_V1)), 9, seed=5).project.points
    stored = rows_in(unpacked(SAVED_V1.read_bytes())["points.csv"])
    for column in ("point", "stratum", "stratum_area", "farm"):
        assert points[column].astype(str).tolist() == [row[column] for row in stored]
    for column in ("lon", "lat"):  # another version of PROJ may round the last digit the other way
        assert points[column].tolist() == pytest.approx(
            [float(r[column]) for r in stored], abs=1.1e-7
        )


@pytest.mark.parametrize(
    ("member", "change", "cause"),
    [
        ("strata.json", lambda text: text.replace(b'"version": 1', b'"version": 2'), "later"),
        ("strata.json", lambda text: text.replace(b'"area": ', b'"area": 1', 1), "areas do not"),
        ("strata.json", lambda text: text[:300], "damaged"),
        ("shapes.wkb", lambda content: content[:50], "damaged"),
        ("classes.tif", lambda content: b"none", "not a GeoTIFF"),
    ],
)
def test_damaged_strata_are_refused(member, change, cause):
    files = unpacked(SAVED_V1.read_bytes())
    with pytest.raises(InputError, match=cause):
        drawn(InputFile("saved.zip", zipped(files | {member: change(files[member])})), 9)


def test_users_names_stay_text_in_every_format():
    shapes = (shapely.box(100 * k, 0, 100 * k + 90, 90) for k in range(len(NAMES)))
    farms = plots(*((shape, {"farm": name}) for shape, name in zip(shapes, NAMES, strict=True)))
    pack = unpacked(field_pack(drawn(farms, 15, farm="farm", cross_farms=True)))
    assert not any(".." in name or "<" in name for name in pack)
    for name in ("points.csv", "lab-template.csv", "strata/strata.csv"):
        assert {row["stratum"] for row in rows_in(pack[name])} == {"'=1+1", *NAMES[1:]}
    book = openpyxl.load_workbook(io.BytesIO(pack["lab-template.xlsx"]))
    cells = {cell.value: cell.data_type for cell in book.active["D"]}
    assert [cells[name] for name in NAMES[:4]] == ["s"] * 4
    features = json.loads(pack["points.geojson"])["features"]
    assert {feature["properties"]["farm"] for feature in features} == set(NAMES)
    gpx, kml = (ElementTree.fromstring(pack[f"points.{ending}"]) for ending in ("gpx", "kml"))
    assert {note.text for note in gpx.iterfind(".//{*}cmt")} > set(NAMES[:4])
    assert {name.text for name in kml.iterfind(".//{*}Folder/{*}name")} > set(NAMES[:4])
    assert not any("<script" in note.text for note in kml.iterfind(".//{*}description"))
    parser, texts, tags = HTMLParser(), [], []
    parser.handle_data, parser.handle_starttag = texts.append, lambda tag, _: tags.append(tag)
    parser.feed(pack["sheets.html"].decode())
    assert "script" not in tags
    assert set(texts) > set(NAMES)


def test_a_sheet_is_to_scale_with_north_up():
    sample = drawn(plots((shapely.box(0, 0, 900, 500), {})), 20).project
    (page,) = farm_sheets(sample)[0].pages
    paper = np.array([[mark["x"], mark["y"]] for mark in page.drawing.points])
    length, label = page.drawing.bar
    ground = np.column_stack(metres(sample.points))
    assert label == "200 m"
    assert (paper - paper[0]) * 200 / length == pytest.approx(ground - ground[0], abs=0.7)


def test_crowded_and_scattered_farms_get_close_ups():
    apart = plots((shapely.box(0, 0, 99, 99), {}), (shapely.box(9000, 0, 9099, 99), {}))
    overview, *close_ups = farm_sheets(drawn(apart, 30).project)[0].pages
    assert (len(overview.drawing.frames), overview.rows) == (2, [])
    assert sum(len(page.rows) for page in close_ups) == 30
    pages = farm_sheets(drawn(apart, 200).project)[0].pages
    assert max(len(page.rows) for page in pages) <= 100
    assert len({row["point"] for page in pages for row in page.rows}) == 200
