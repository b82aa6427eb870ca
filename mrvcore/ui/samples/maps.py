"""Asking for rasters and a boundary, and for where the points lie on them."""

from collections.abc import Sequence
from typing import Any

from mrvcore import limits
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Table
from mrvcore.ui import uploads
from mrvcore.ui.form import Form


def ask_files(form: Form) -> dict[str, Any]:
    purpose = "Each is a covariate: its value at the points and its mean are read for you."
    rasters = uploads.upload(
        form, "rasters", "Rasters, as GeoTIFF", limits.RASTER_BYTES, several=True, help=purpose
    )
    return {"rasters": tuple(rasters), "boundary": uploads.boundary(form)}


def ask_places(
    form: Form, table: Table, rasters: Sequence[InputFile], boundary: InputFile | None
) -> dict[str, Any]:
    if not (rasters or boundary):
        return {}
    fields = {
        axis: form.pick(axis, label, table.numeric_columns, propose(table, axis), none="None")
        for axis, label in (("x", "Longitude or easting"), ("y", "Latitude or northing"))
    }
    fields["crs"] = form.text(
        "crs",
        "Coordinate system of the points",
        placeholder="Longitude and latitude",
        help="A code such as EPSG:32632.",
    )
    if rasters:
        fields["raster_crs"] = uploads.crs(form, "raster")
    if boundary:
        fields["boundary_crs"] = uploads.crs(form, "boundary")
    return fields


def attributes(boundary: InputFile | None, crs: str | None) -> dict[str, list[str]]:
    if boundary is None:
        return {}
    from mrvcore.inputs.maps.boundary import read_boundary  # the map libraries are slow to import

    return read_boundary(boundary, crs).attributes
