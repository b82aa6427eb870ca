"""Asking for boundaries and rasters, and for what their readers cannot tell."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore import limits
from mrvcore.analysis.request.rasters import RasterChoice, parse_nodata
from mrvcore.fieldwork.asking.request import BoundaryChoice
from mrvcore.fieldwork.dividing.saved import read_saved
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.maps.boundary import polygon_layers
from mrvcore.inputs.maps.raster_files.bands import band_titles
from mrvcore.numerals import typed_number
from mrvcore.ui import show, uploads
from mrvcore.ui.form import Form

_FRAMES = {"keep": "Land to sample: keep it", "drop": "Only a frame: drop it"}


def ask_file(form: Form, slot: str, label: str, most_bytes: int, help: str) -> InputFile | None:
    """One file with its side files. Of several, the latest counts."""
    files = gathered(uploads.upload(form, slot, label, most_bytes, several=True, help=help))
    if not files:
        return None
    if len(files) > 1:
        st.caption(show.escaped(f"Only the latest is used: {files[-1].name}."))
    return files[-1]


def ask_boundary(form: Form, slot: str, file: InputFile, fold: DeltaGenerator) -> BoundaryChoice:
    """How to read a boundary. What is seldom needed is asked in `fold`."""
    if read_saved(file):
        return BoundaryChoice(file)
    layer = _ask_layer(form, slot, file)
    with fold:
        frame = form.pick(
            f"frame/{slot}",
            f"In {show.escaped(file.name)}, a polygon around all the others is",
            list(_FRAMES),
            none="Ask if there is one",
            show=_FRAMES.__getitem__,
        )
        crs = uploads.crs(form, slot)
    return BoundaryChoice(file, crs, layer, frame)


def _ask_layer(form: Form, slot: str, file: InputFile) -> str | None:
    layers = polygon_layers(file)
    if len(layers) <= 1:
        return None
    label = f"Layer of {show.escaped(file.name)}"
    folders = [layer.name for layer in layers if layer.is_folder]
    names = folders or [layer.name for layer in layers]
    all_together = "All" if folders else None  # only the folders of a KML file can be read so
    chosen: str | None = form.pick(f"layer/{slot}", label, names, none=all_together)
    return chosen


def ask_maps(form: Form, fold: DeltaGenerator) -> tuple[RasterChoice, ...]:
    formats = "A soil map or a covariate, such as a GeoTIFF. Several are clustered together."
    files = uploads.upload(form, "raster", "Map", limits.RASTER_BYTES, several=True, help=formats)
    return tuple(_ask_raster(form, file, "quantity", fold) for file in gathered(files))


def ask_classes(form: Form, fold: DeltaGenerator) -> RasterChoice | None:
    formats = "A raster of whole numbers, such as soil types or land use."
    file = ask_file(form, "classes", "Classes", limits.RASTER_BYTES, formats)
    if not file:
        return None
    return _ask_raster(form, file, "classes", fold)


def _ask_raster(form: Form, file: InputFile, use: str, fold: DeltaGenerator) -> RasterChoice:
    bands = _ask_bands(form, file)
    with fold:
        label = f"No-data value of {show.escaped(file.name)}"
        hint = "A number, or 'none' if every value is real."
        text = form.text(f"nodata/{file.name}", label, help=hint)
    if not text:
        return RasterChoice(file, bands, use)
    return RasterChoice(file, bands, use, parse_nodata(text, typed_number))


def _ask_bands(form: Form, file: InputFile) -> tuple[str, ...]:
    titles = band_titles(file)
    if len(titles) <= 1:
        return ()
    numbers = [str(band) for band in titles]
    bands = form.pick_many(
        f"band/{file.name}",
        f"Bands of {show.escaped(file.name)}",
        numbers,
        numbers[:1],
        format_func=lambda band: titles[int(band)] or f"Band {band}",
    )
    return tuple(bands)
