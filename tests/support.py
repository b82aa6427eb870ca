"""Small synthetic files, and short ways to analyse them."""

import csv
import html
import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import rasterio

from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.request import Covariate, RasterChoice, Request, campaigns_of
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Reading, Source

NDVI = (Covariate("ndvi", 0.57),)


def sample_rows(n=48, seed=0):
    """A header and n rows, in two zones."""
    rng = np.random.default_rng(seed)
    ndvi = rng.uniform(0.3, 0.8, n).round(3)
    soc = (20 + 70 * ndvi + rng.normal(0, 6, n)).round(2)
    zones = ["Côte", "Große Wiese"] * n
    body = ([f"P{k + 1:03}", zones[k], float(soc[k]), float(ndvi[k])] for k in range(n))
    return [["point", "zone", "soc", "ndvi"], *body]


def text(rows, separator=",", end="\n", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return out.getvalue()


def xlsx(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def source(content, name="samples.csv", **reading):
    """From rows, text or bytes."""
    content = text(content) if isinstance(content, list) else content
    content = content.encode() if isinstance(content, str) else content
    return Source(InputFile(name, content), Reading(**reading))


def analysed(samples, **options):
    samples = samples if isinstance(samples, Source) else source(samples)
    return analyse(requested([samples], **options))


def requested(project, controls=(), dates=(), **options):
    chosen = (
        r if isinstance(r, RasterChoice) else RasterChoice(r) for r in options.pop("rasters", ())
    )
    options = {"target": None if "lab" in options else "soc", "rasters": tuple(chosen)} | options
    return Request.of(campaigns_of(project, controls, dates), **options)


def changed(*tables, controls=(), **options):
    """From rows or sources, the earliest first."""
    project, controls = (
        [t if isinstance(t, Source) else source(t, f"{site}-{k}.csv") for k, t in enumerate(own)]
        for site, own in (("project", tables), ("control", controls))
    )
    return analyse(requested(project, controls, **options))


def geotiff(values, west=500_000, north=5_800_000, cell=10, crs="EPSG:32632", **options):
    scale, offset = options.pop("scale", 1), options.pop("offset", 0)
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1}
    transform = rasterio.Affine(cell, 0, west, 0, -cell, north)
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff", dtype=values.dtype, crs=crs, transform=transform, **shape, **options
        ) as tiff:
            tiff.write(values, 1)
            tiff.scales, tiff.offsets = [scale], [offset]
        return InputFile("map.tif", memory.read())


def geojson(shapes, crs=None):
    """From Shapely geometries by the name of their zone."""
    features = [
        {"type": "Feature", "properties": {"zone": name}, "geometry": shape.__geo_interface__}
        for name, shape in shapes.items()
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    document = {"type": "FeatureCollection", "features": features} | named
    return InputFile("field.geojson", json.dumps(document).encode())


def save(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def command_in(report):
    return html.unescape(re.findall("<pre>(.*)</pre>", Path(report).read_text("utf-8"))[-1])
