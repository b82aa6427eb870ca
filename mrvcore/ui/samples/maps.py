"""Step 3: the rasters and the boundary, and where the points lie on them."""

from typing import Any

from mrvcore.analysis.request import RasterChoice
from mrvcore.analysis.roles import Item
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Table
from mrvcore.parameters import typed_number
from mrvcore.ui import show, uploads
from mrvcore.ui.form import Form
from mrvcore.ui.samples.files import Files
from mrvcore.ui.samples.steps import Step

_FRAMES = {"keep": "The project's own land: keep it", "drop": "Only a frame: drop it"}


def ask(form: Form, step: Step, files: Files, table: Table) -> dict[str, Any]:
    rasters, boundary = files.with_role("quantity", "classes", "zoning"), files.only("boundary")
    if not (rasters or boundary):
        return {}
    choices: dict[str, Any] = {
        "rasters": tuple(_ask_raster(form, step, item, files.roles[item]) for item in rasters)
    }
    with step.fold:
        for axis, label in (("x", "Longitude or easting"), ("y", "Latitude or northing")):
            proposal = getattr(table.position, axis) if table.position else propose(table, axis)
            choices[axis] = form.pick(axis, label, table.columns, proposal, none="None")
        choices["crs"] = form.text(
            "crs",
            "Coordinate system of the points",
            placeholder="Longitude and latitude",
            help="A code such as EPSG:32632.",
        )
        if rasters:
            choices["raster_crs"] = uploads.crs(form, "raster")
        if boundary:
            choices |= _ask_boundary(form, boundary)
    return choices


def _ask_raster(form: Form, step: Step, item: Item, role: str) -> RasterChoice:
    from mrvcore.inputs.maps.raster import band_titles  # the map libraries are slow to import

    name, titles, bands = show.escaped(item.label), band_titles(item.file), []
    if len(titles) > 1:
        with step.main:
            bands = form.pick_many(
                f"band/{item.label}",
                f"Bands of {name}",
                [str(band) for band in titles],
                [str(next(iter(titles)))],
                format_func=lambda band: titles[int(band)] or f"Band {band}",
            )
    with step.fold:
        hint = "A number, or 'none' if every value is real."
        text = form.text(
            f"nodata/{item.label}",
            f"No-data value of {name}",
            placeholder="From the file",
            help=hint,
        )
    nodata = text and (
        "none" if text.lower() == "none" else typed_number("The no-data value", text)
    )
    return RasterChoice(item.file, tuple(bands), "strata" if role == "zoning" else role, nodata)


def _ask_boundary(form: Form, item: Item) -> dict[str, Any]:
    from mrvcore.inputs.maps.boundary import polygon_layers

    folders = [layer.name for layer in polygon_layers(item.file) if layer.is_folder]
    folder = form.pick("layer", "Folder of the boundary", folders, none="All") if folders else None
    label = "A polygon around all the others is"
    return {
        "boundary": item.file,
        "layer": folder or item.part,
        "boundary_crs": uploads.crs(form, "boundary"),
        "frame": form.pick(
            "frame", label, list(_FRAMES), none="Ask if there is one", show=_FRAMES.__getitem__
        ),
    }


def attributes(choices: dict[str, Any]) -> dict[str, list[str]]:
    """The boundary's, with each polygon's value."""
    if not choices.get("boundary"):
        return {}
    from mrvcore.inputs.maps.boundary import read_boundary

    options = (choices[name] for name in ("boundary", "boundary_crs", "layer", "frame"))
    return read_boundary(*options).attributes
