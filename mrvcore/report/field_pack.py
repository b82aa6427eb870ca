"""One archive with all that a crew, a lab, the next campaign and a verifier need."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyproj
import shapely

import mrvcore
from mrvcore.explain.fieldwork.standard import control_site_notes, shallow_core_warnings
from mrvcore.fieldwork.campaign import Campaign
from mrvcore.fieldwork.placement import Sample
from mrvcore.fieldwork.request import Coring, FieldRequest
from mrvcore.fieldwork.saved import CONTROL_FOLDER, saved_files
from mrvcore.inputs.maps import coordinates
from mrvcore.parameters import spelled
from mrvcore.report.commands import as_path, chosen_fields, command, raster_flags, reading_options
from mrvcore.report.farm_sheets import crew_rules, farm_sheets, sheets_html
from mrvcore.report.points import POINT_FORMATS, feature_collection, point_rows
from mrvcore.report.spreadsheets import Rows, csv_bytes, xlsx_bytes
from mrvcore.wording import counted

PACK_NAME = "field-pack.zip"
Files = Mapping[str, bytes | str]
_LAB_COLUMNS = ("carbon (%)", "density (g/cm3)", "stones (%)")
_CONTENTS = """\
points.csv, .gpx, .kml, .geojson   The points, for a spreadsheet, a GPS, Google Earth and a GIS.
sheets.html, sheets/               Maps and point lists to print: all farms, and one file for each.
lab-template.xlsx, .csv            A row for each layer of each point. Fill in one of the two, leave
                                   what was not sampled empty, and upload it to Your samples.
strata/                            The strata: their areas, the land and any classes. mrvcore reads
                                   them back if this whole archive is given as the boundary."""


def field_pack(campaign: Campaign) -> bytes:
    files: dict[str, bytes | str] = {"README.txt": _readme(campaign)}
    for sample in campaign.samples:
        folder, mark = (f"{CONTROL_FOLDER}/", "control-") if sample.is_control else ("", "")
        files |= {folder + mark + name: part for name, part in _for_crew(sample, campaign).items()}
        files |= {f"{folder}strata/{name}": part for name, part in strata_files(sample).items()}
    made = (file for file in campaign.request.files if file.generated)
    return _zipped(files | {file.name: file.read(2**30) for file in made})


def strata_archive(campaign: Campaign) -> bytes:
    files = dict(strata_files(campaign.project))
    if campaign.control:
        control = strata_files(campaign.control)
        files |= {f"{CONTROL_FOLDER}/{name}": part for name, part in control.items()}
    return _zipped(files)


def strata_files(sample: Sample) -> Files:
    """What `sample` reads back, then a table and polygons for `estimate` and a GIS."""
    exports: Files = {"strata.csv": csv_bytes(strata_rows(sample)), "land.geojson": _land(sample)}
    return {**saved_files(sample.strata), **exports}


def strata_rows(sample: Sample) -> list[dict[str, object]]:
    strata, rows = sample.strata, []
    for stratum, weight, count in zip(strata.members, sample.weights, sample.counts, strict=True):
        row: dict[str, object] = {"stratum": stratum.name, "area": round(float(weight), 6)}
        row |= {"points": int(count)}
        row |= {"area_on_sites": round(stratum.area, 6)} if sample.is_control else {}
        row |= {"spread": stratum.spread} if stratum.spread is not None else {}
        if strata.classes:
            row |= {"codes": " ".join(map(str, stratum.codes)), "meaning": stratum.meaning}
        rows += [row] if count else []
    return rows


def lab_rows(sample: Sample, coring: Coring) -> Rows:
    return [
        {name: value for name, value in point.items() if name != "soc"}
        | {"top (cm)": _whole(top), "bottom (cm)": _whole(bottom)}
        | dict.fromkeys(_LAB_COLUMNS)
        for point in point_rows(sample, whole=True)
        for top, bottom in coring.layers
    ]


def sample_command(request: FieldRequest) -> str:
    boundary, maps = request.boundary, request.maps
    flags: dict[str, Any] = {"n": request.effort.n, "seed": request.effort.seed}
    for part in (request.effort, request.division, maps, request.coring):
        flags |= chosen_fields(part)
    flags |= {
        "boundary_crs": boundary.crs,
        "frame": boundary.frame,
        "raster": None,
        "classes": None,
    }
    if "depths" in flags:
        flags["depths"] = ",".join(map(spelled, flags["depths"]))
    if pilot := request.pilot:
        flags |= {"pilot": pilot.source.file.name} | chosen_fields(pilot)
        flags |= reading_options(flags.pop("source").reading)
    if control := request.control:
        flags |= {"control": control.file.name, "control_crs": control.crs}
        flags |= {"control_layer": control.layer, "control_frame": control.frame}
    flags |= {"layer": boundary.layer, "pack": f"new-{PACK_NAME}"}
    rasters = (word for r in (*maps.raster, maps.classes) if r for word in raster_flags(r))
    return command("sample", as_path(boundary.file.name), *rasters, **flags)


def _whole(depth: float) -> float:
    return int(depth) if depth == int(depth) else depth


def _for_crew(sample: Sample, campaign: Campaign) -> Files:
    points, lab = point_rows(sample, whole=True), lab_rows(sample, campaign.request.coring)
    files: dict[str, bytes | str] = {
        f"points.{ending}": write(points) for ending, write in POINT_FORMATS.items()
    }
    files |= {"points.csv": csv_bytes(points), "lab-template.csv": csv_bytes(lab)}
    files["lab-template.xlsx"] = xlsx_bytes({"Samples": lab})
    files["sheets.html"] = sheets_html(sheets := farm_sheets(sample), campaign, sample)
    for number, (farm, sheet) in enumerate(zip(sample.strata.land.farms, sheets, strict=True), 1):
        if farm:
            name = "-".join([f"{number:02}", *re.findall(r"\w+", farm[:40])])
            files[f"sheets/{name}.html"] = sheets_html([sheet], campaign)
    return files


def _land(sample: Sample) -> str:
    """The population, zone by zone. Where the zones are the strata, they carry their names."""
    strata, features = sample.strata, []
    for number, zone in enumerate(strata.land.zones):
        shape = coordinates.reprojected(zone.shape, strata.land.plane, coordinates.LONLAT)
        names = {"zone": zone.name} if strata.classes else {"stratum": strata.members[number].name}
        properties = names | ({"farm": zone.farm} if zone.farm else {}) | {"area": zone.area}
        rounded = shapely.transform(shapely.orient_polygons(shape), lambda xy: xy.round(9))
        features.append(
            {"type": "Feature", "properties": properties, "geometry": rounded.__geo_interface__}
        )
    return feature_collection(features)


def _readme(campaign: Campaign) -> str:
    request, contents = campaign.request, _CONTENTS
    if campaign.control:
        contents += f"\n{CONTROL_FOLDER + '/':35}The same for the control sites."
    sections = {
        f"Field pack, from mrvcore {mrvcore.__version__}": [
            *map(summary, campaign.samples),
            *[campaign.project.strata.land.edge_note] * (campaign.project.strata.land.edge > 0),
            *(f"Warning: {warning}" for warning in campaign.warnings),
            *(f"Warning: {warning}" for warning in shallow_core_warnings(request)),
            *control_site_notes(request),
        ],
        "What is here": [contents],
        "In the field": crew_rules(campaign),
        "The next campaign": [
            "To revisit, use this pack again, and go to the points that were sampled, spares "
            "included. For new points in the same strata, draw from this archive with a new seed."
        ],
        f"The seed is {request.effort.seed}. This command repeats the draw": [
            sample_command(request),
            f"It ran with PROJ {pyproj.proj_version_str}, GEOS {shapely.geos_version_string} and "
            f"NumPy {np.__version__}. Under other versions, give this archive as the boundary.",
        ],
        "Its input files, with their SHA-256": [f"{f.sha256}  {f.name}" for f in request.files],
    }
    return "\n".join(
        "\n".join([title, "-" * len(title), *lines, ""]) for title, lines in sections.items()
    )


def summary(sample: Sample) -> str:
    count, area = int((sample.counts > 0).sum()), sample.strata.land.area
    text = counted(sample.n, "control point" if sample.is_control else "point")
    text += f" in {count} strata" * (count > 1) + f" on {area:,.1f} ha"
    return text + f", and {counted(sample.spares, 'spare')}" * (sample.spares > 0) + "."


def _zipped(files: Files) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, part in files.items():
            archive.writestr(name, part.encode(errors="replace") if isinstance(part, str) else part)
    return out.getvalue()
