"""One archive with all that a crew, a lab, the next campaign and a verifier need."""

import io
import re
import zipfile
from collections.abc import Mapping

import numpy as np
import pyproj
import shapely
import shapely.affinity

import mrvcore
from mrvcore import limits
from mrvcore.explain.fieldwork.crew import NEXT_CAMPAIGN, crew_rules
from mrvcore.explain.fieldwork.standard import control_site_notes, shallow_core_warnings
from mrvcore.explain.fieldwork.summaries import edge_notes, sample_summary
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork.dividing.saved import CONTROL_FOLDER, saved_files
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.fieldwork.drawing.placement import PointSample
from mrvcore.inputs.maps import coordinates
from mrvcore.report.farm_sheets import farm_sheets, sheets_html
from mrvcore.report.points import POINT_FORMATS, feature_collection, point_rows
from mrvcore.report.sample_command import sample_command
from mrvcore.report.spreadsheets import Rows, csv_bytes, xlsx_bytes
from mrvcore.sampling.polygons import polygons_of, valid

PackFiles = dict[str, bytes | str]  # by their paths in the archive
_LAB_COLUMNS = ("carbon (%)", "density (g/cm3)", "stones (%)")
_CONTENTS = """\
points.csv, .gpx, .kml, .geojson   The points, for a spreadsheet, a GPS, Google Earth and a GIS.
sheets.html, sheets/               Maps and point lists to print: all farms, and one file for each.
lab-template.xlsx, .csv            A row for each layer of each point. Fill in one of the two, leave
                                   what was not sampled empty, and upload it to Your samples.
strata/                            The strata: their areas, the land and any classes. mrvcore reads
                                   them back if this whole archive is given as the boundary."""


def field_pack(campaign: FieldCampaign) -> bytes:
    files: PackFiles = {"README.txt": _readme(campaign)}
    files |= _files_for_crew(campaign.project, campaign)
    files |= _prefixed("strata/", _strata_files(campaign.project))
    if campaign.control:
        for_crew = _files_for_crew(campaign.control, campaign)
        files |= _prefixed(f"{CONTROL_FOLDER}/control-", for_crew)
        files |= _prefixed(f"{CONTROL_FOLDER}/strata/", _strata_files(campaign.control))
    # The user has no copy of a synthetic input, and the pack's command needs it.
    for file in campaign.request.files:
        if file.generated:
            files[file.name] = file.read(limits.RASTER_BYTES)
    return _zipped(files)


def strata_archive(campaign: FieldCampaign) -> bytes:
    """The pack's strata alone."""
    files = _strata_files(campaign.project)
    if campaign.control:
        files |= _prefixed(f"{CONTROL_FOLDER}/", _strata_files(campaign.control))
    return _zipped(files)


def strata_rows(sample: PointSample) -> list[dict[str, object]]:
    """A row for each stratum that has points, as `estimate --strata` reads them."""
    strata = sample.strata
    rows = []
    for stratum, weight, count in zip(strata.members, sample.weights, sample.counts, strict=True):
        if not count:
            continue
        row: dict[str, object] = {
            "stratum": stratum.name,
            "area": round(float(weight), 6),
            "points": int(count),
        }
        if sample.is_control:
            row["area_on_sites"] = round(stratum.area, 6)
        if stratum.spread is not None:
            row["spread"] = stratum.spread
        if strata.classes:
            row["codes"] = " ".join(map(str, stratum.codes))
            row["meaning"] = stratum.meaning
        rows.append(row)
    return rows


def _readme(campaign: FieldCampaign) -> str:
    request = campaign.request
    warnings = [*campaign_warnings(campaign), *shallow_core_warnings(request)]
    contents = [_CONTENTS]
    if campaign.control:
        contents.append(f"{CONTROL_FOLDER + '/':35}The same for the control sites.")
    sections = {
        f"Field pack, from mrvcore {mrvcore.__version__}": [
            *map(sample_summary, campaign.samples),
            *edge_notes(campaign.project.strata.land),
            *(f"Warning: {warning}" for warning in warnings),
            *control_site_notes(request),
        ],
        "What is here": contents,
        "In the field": crew_rules(campaign),
        "The next campaign": [NEXT_CAMPAIGN],
        f"The seed is {request.settings.seed}. This command repeats the draw": [
            sample_command(request),
            f"It ran with PROJ {pyproj.proj_version_str}, GEOS {shapely.geos_version_string} and "
            f"NumPy {np.__version__}. Under other versions, give this archive as the boundary.",
        ],
        "Its input files, with their SHA-256": [f"{f.sha256}  {f.name}" for f in request.files],
        "When the results are back": _analysis_lines(campaign),
    }
    lines = []
    for title, paragraphs in sections.items():
        lines += [title, "-" * len(title), *paragraphs, ""]
    return "\n".join(lines)


def _analysis_lines(campaign: FieldCampaign) -> list[str]:
    command = "mrvcore estimate points.csv --target soc --stratum stratum"
    lines = ["Upload the filled-in template to Your samples. Or put stocks in points.csv, and run:"]
    if not campaign.project.has_clusters:
        return [*lines, command]
    lines.append(f"{command} --cluster draw")
    if campaign.control:
        lines += [
            "For a change against the control sites, fill in a copy for each campaign, and run:",
            "mrvcore change before.csv after.csv --target soc --stratum stratum --pair-by point "
            "--cluster draw --control control-before.csv control-after.csv --control-cluster draw",
        ]
    return lines


def _files_for_crew(sample: PointSample, campaign: FieldCampaign) -> PackFiles:
    points = point_rows(sample, always_strata=True)
    files: PackFiles = {}
    for ending, write in POINT_FORMATS.items():
        files[f"points.{ending}"] = write(points)
    files["points.csv"] = csv_bytes(points)  # with the mark by which a spreadsheet knows UTF-8

    lab_rows = _lab_rows(points, campaign.request.coring.layers)
    files["lab-template.csv"] = csv_bytes(lab_rows)
    files["lab-template.xlsx"] = xlsx_bytes({"Samples": lab_rows})
    return files | _sheet_files(sample, campaign)


def _lab_rows(points: Rows, layers: list[tuple[float, float]]) -> Rows:
    """A row for each layer of each point, with empty columns for what the lab measures."""
    rows = []
    for point in points:
        for top, bottom in layers:
            row = {name: value for name, value in point.items() if name != "soc"}
            row["top (cm)"] = _without_decimal_point(top)
            row["bottom (cm)"] = _without_decimal_point(bottom)
            rows.append(row | dict.fromkeys(_LAB_COLUMNS))
    return rows


def _without_decimal_point(depth: float) -> float:
    if depth == int(depth):
        return int(depth)
    return depth


def _sheet_files(sample: PointSample, campaign: FieldCampaign) -> PackFiles:
    """All sheets in one file, and each named farm's sheet in a file of its own."""
    land = sample.strata.land
    sheets = farm_sheets(sample)
    files: PackFiles = {"sheets.html": sheets_html(sheets, campaign, spares_of=sample)}
    if not land.has_farms:
        return files
    for number, sheet in enumerate(sheets, start=1):
        safe_name = "-".join([f"{number:02}", *re.findall(r"\w+", sheet.farm[:40])])
        files[f"sheets/{safe_name}.html"] = sheets_html([sheet], campaign)
    return files


def _strata_files(sample: PointSample) -> PackFiles:
    """What `sample` reads back, then a table and polygons for `estimate` and a GIS."""
    return {
        **saved_files(sample.strata),
        "strata.csv": csv_bytes(strata_rows(sample)),
        "land.geojson": _land_geojson(sample.strata),
    }


def _land_geojson(strata: LandStrata) -> str:
    """The population, zone by zone. Zones that are strata have the strata's names."""
    features = []
    for number, zone in enumerate(strata.land.zones):
        properties: dict[str, object] = {}
        if strata.classes:
            properties["zone"] = zone.name
        else:
            properties["stratum"] = strata.members[number].name
        if zone.farm:
            properties["farm"] = zone.farm
        properties["area"] = zone.area

        shape = coordinates.reprojected(zone.shape, strata.land.plane, coordinates.LONLAT)
        shape = _cut_at_antimeridian(shape)
        shape = shapely.transform(shapely.orient_polygons(shape), lambda xy: xy.round(9))
        geometry = shape.__geo_interface__
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return feature_collection(features)


def _cut_at_antimeridian(shape: shapely.Geometry) -> shapely.Geometry:
    """Land across 180° as a part on each side, so that every longitude lies within ±180.

    >>> _cut_at_antimeridian(shapely.box(179, 0, 181, 1)).bounds
    (-180.0, 0.0, 180.0, 1.0)
    """
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return shape
    parts = []
    for turn in (-360, 0, 360):
        part = valid(shape).intersection(shapely.box(turn - 180, -90, turn + 180, 90))
        parts.append(shapely.affinity.translate(part, -turn))
    return polygons_of(shapely.GeometryCollection(parts))


def _prefixed(prefix: str, files: PackFiles) -> PackFiles:
    return {prefix + name: content for name, content in files.items()}


def _zipped(files: Mapping[str, bytes | str]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in files.items():
            if isinstance(content, str):
                content = content.encode(errors="replace")
            archive.writestr(name, content)
    return stream.getvalue()
