"""Every declared option survives flag, project file, page and printed command."""

import argparse
import json
import shlex
from dataclasses import replace

import pytest
import shapely

from mrvcore.analysis.request import OPTIONS
from mrvcore.analysis.request.declaring import OptionKind
from mrvcore.cli import main
from mrvcore.cli.requests import add_request_flags, request_of
from mrvcore.inputs import example
from mrvcore.report.commands import request_command
from tests.cluster_support import field_points, site_points
from tests.project_support import lab_campaigns
from tests.request_support import ZONES, campaign_rows, campaign_text
from tests.support import save, text

_LAB = "--id point --carbon 'carbon (%)' --density density --depth 25"
LINES = {
    "change": "change a.csv b1.csv --append after:b2.csv --drawn before:drawn.csv --control ca.csv "
    "cb.csv --dates 2020,2025-03-14 --target soc --id point --average-replicates --pair-by point "
    "--covariate ndvi=0.56 --control-covariate ndvi=0.55 --same-units --stratum zone "
    "--strata zones.csv --merge north,south --area 400 --rule accu --permanence 25 "
    "--control-sites 3 --confidence 0.975",
    "strata of each campaign": "change a.csv b2.csv --target soc --stratum zone "
    "--strata before:zones.csv --strata after:means.csv --weight ndvi",
    "fields": "change fa.csv fb.csv --target soc --cluster field --cluster-area field_area "
    "--control sa.csv sb.csv --control-cluster site",
    "farms": "estimate a.csv --target soc --covariate ndvi --stratum zone --strata means.csv "
    "--separate --by farm --parts farms.csv --probability ndvi",
    "phases": "estimate a.csv --target soc --covariate ndvi --grid grid.csv --two-phase "
    "--model spline --unit kg/m2",
    "maps": "estimate samples.csv --target soc --raster ndvi.tif --nodata nan --x lon --y lat "
    "--boundary boundary.geojson --crs EPSG:4326 --boundary-crs EPSG:4326 --raster-crs EPSG:4326",
    "lab": f"estimate lab.csv {_LAB} --top top --bottom bottom --reference-mass 3000",
    "thickness": "estimate layers.csv --id point --top top --thickness thickness --carbon om "
    "--carbon-unit percent --organic-matter-factor 0.5 --density density --coarse stones "
    "--depth 30",
    "middles": "estimate layers.csv --id point --middle mid --thickness thickness --carbon carbon "
    "--carbon-unit g/kg --density density --coarse stones --blank-coarse zero --depth 30 "
    "--average-replicates",
    "keys": "change a.csv b2.csv --target soc --pair-by farm --pair-by point --area 100",
    "labels": "estimate layers.csv --id point --depths layer --carbon carbon --carbon-unit g/kg "
    "--density density --depth 30",
}
HOME = {"two_phase": "phases", "learner": "phases", "rasters": "maps", "boundary": "maps"}


def with_plain_options(kind):
    """The line, with a value for each plain option that no line names and that applies to it.

    So an option that is added later is tested without an entry here.
    """
    words = shlex.split(LINES[kind])
    named = {word for line in LINES.values() for word in line.split()}
    for option in OPTIONS.values():
        home = HOME.get(option.shown_with, "change")
        if option.name.endswith("_cores"):
            home = "lab"
        if home == kind and f"--{option.flag}" not in named:
            words += [f"--{option.flag}", *other_than_default(option)]
    return words


def other_than_default(option):
    if option.kind is OptionKind.SWITCH:
        return []
    if option.kind is OptionKind.CHOICE:
        return [str([choice for choice in option.choices if choice != option.default][-1])]
    if option.kind is OptionKind.TEXT:
        return ["Hill's farm"]
    if option.kind in (OptionKind.COLUMN, OptionKind.NUMERIC_COLUMN):
        return ["ndvi"]
    allowed = [value for value in (3, 0.3, 30, 3000) if option.low <= value <= option.high]
    return [str(next(value for value in allowed if value != option.default))]


def requested_by(words):
    parser = argparse.ArgumentParser()
    add_request_flags(parser, is_change=words[0] == "change")
    return request_of(parser.parse_args(words[1:]))


def spelled_out(request):
    """Every option's value, with files by their names."""
    values = {}
    for option, value in request.declared_values():
        if value and option.kind is OptionKind.TABLE:
            value = value.file.name
        elif value and option.kind is OptionKind.FILE:
            value = value.name
        values[option.name] = value
    values["tables"] = {role: source.file.name for role, source in request.tables.items()}
    values["dates"] = [campaign.date for campaign in request.campaigns]
    values["rasters"] = [
        replace(raster, file=raster.file.name) for raster in request.geography.rasters
    ]
    return values


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header, *later = campaign_rows(3, 1)
    save("a.csv", campaign_text())
    save("b1.csv", text([header, *later[:8]]))
    save("b2.csv", text([header, *later[8:]]))
    save("ca.csv", campaign_text(0, 2, prefix="C"))
    save("cb.csv", campaign_text(1, 3, prefix="C"))
    save("drawn.csv", text([row[:2] for row in campaign_rows(n=26)]))
    for seed, campaign in enumerate("ab"):
        save(f"f{campaign}.csv", field_points(seed=seed).to_csv(index=False))
        save(f"s{campaign}.csv", site_points(seed).to_csv(index=False))
    save("zones.csv", text(ZONES))
    save("means.csv", "zone,area,ndvi\nnorth,200,0.55\nsouth,200,0.57\n")
    save("farms.csv", "farm,area,ndvi\nAsh,100,0.55\nBeech,100,0.56\nCedar,200,0.57\n")
    save("grid.csv", text([row[4:] for row in campaign_rows(n=200)]))
    save("lab.csv", lab_campaigns([2020]))
    layers = [["point", "top", "thickness", "layer", "om", "carbon", "density", "stones"]]
    for k in range(6):
        layers.append([f"P{k}", 0, 15, "0-15", 4 + k / 10, 20 + k, 1.2, 5])
        layers.append([f"P{k}", 15, 15, "15-30", 2 + k / 10, 10 + k, 1.3, 5])
    middles = ["mid", *[7.5, 22.5] * 6]
    save("layers.csv", text([[*row, mid] for row, mid in zip(layers, middles, strict=True)]))
    for file in (example.samples(), example.raster()):
        save(file.name.removeprefix("synthetic_"), file.source)
    save("boundary.geojson", with_frame(example.boundary().source))
    return tmp_path


def with_frame(boundary):
    """With one polygon around all the others, which gives --frame something to do."""
    layer = json.loads(boundary)
    frame = shapely.from_geojson(boundary).envelope.buffer(0.01, join_style="mitre")
    geometry = shapely.geometry.mapping(frame)
    layer["features"].append({"type": "Feature", "properties": {}, "geometry": geometry})
    return json.dumps(layer)


def test_the_lines_set_every_declared_option(folder):
    untested = set(OPTIONS)
    for kind in LINES:
        for option, value in requested_by(with_plain_options(kind)).declared_values():
            if value != option.default:
                untested.discard(option.name)
    assert untested == set()


@pytest.mark.parametrize("kind", LINES)
def test_from_flag_to_project_file_to_page_to_printed_command(folder, visit, kind):
    words = with_plain_options(kind)
    expected = spelled_out(requested_by(words))
    assert main([*words, "--save", "saved.mrv", "--json"]) == 0

    visitor = visit("samples").drop(saved_mrv=(folder / "saved.mrv").read_bytes())
    assert "figures agree" in visitor.app.success[0].value
    # After an edit, the page makes its request from the widgets.
    visitor.set("text_input", "Author of the report", "Another")
    assert not visitor.app.success
    printed = shlex.split(request_command(visitor.request))[1:]
    assert spelled_out(requested_by(printed)) == expected | {"author": "Another"}
