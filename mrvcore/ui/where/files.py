"""Asking for boundaries and rasters, and for what their readers cannot tell."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore import limits
from mrvcore.analysis.request import RasterChoice
from mrvcore.fieldwork.request import Outline
from mrvcore.fieldwork.saved import read_saved
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.maps.boundary import polygon_layers
from mrvcore.inputs.maps.raster import band_titles
from mrvcore.parameters import typed_number
from mrvcore.ui import show, uploads
from mrvcore.ui.form import Form

_FRAMES = {"keep": "Land to sample: keep it", "drop": "Only a frame: drop it"}


def ask_file(form: Form, slot: str, label: str, most_bytes: int, help: str) -> InputFile | None:
    """One file with its side files. Of several, the latest counts."""
    files = gathered(uploads.upload(form, slot, label, most_bytes, several=True, help=help))
    if len(files) > 1:
        st.caption(show.escaped(f"Only the latest is used: {files[-1].name}."))
    return files[-1] if files else None


def ask_outline(form: Form, slot: str, file: InputFile, fold: DeltaGenerator) -> Outline:
    if read_saved(file):
        return Outline(file)
    layers, name, layer = polygon_layers(file), show.escaped(file.name), None
    if len(layers) > 1:
        everything = "All" if any(layer.is_folder for layer in layers) else None
        names = [layer.name for layer in layers if layer.is_folder or not everything]
        layer = form.pick(f"layer/{slot}", f"Layer of {name}", names, none=everything)
    with fold:
        frame = form.pick(
            f"frame/{slot}",
            f"In {name}, a polygon around all the others is",
            list(_FRAMES),
            none="Ask if there is one",
            show=_FRAMES.__getitem__,
        )
        return Outline(file, uploads.crs(form, slot), layer, frame)


def ask_maps(form: Form, fold: DeltaGenerator) -> tuple[RasterChoice, ...]:
    formats = "A soil map or a covariate, such as a GeoTIFF. Several are clustered together."
    files = uploads.upload(form, "raster", "Map", limits.RASTER_BYTES, several=True, help=formats)
    return tuple(_ask_raster(form, file, "quantity", fold) for file in gathered(files))


def ask_classes(form: Form, fold: DeltaGenerator) -> RasterChoice | None:
    formats = "A raster of whole numbers, such as soil types or land use."
    file = ask_file(form, "classes", "Classes", limits.RASTER_BYTES, formats)
    return _ask_raster(form, file, "classes", fold) if file else None


def _ask_raster(form: Form, file: InputFile, use: str, fold: DeltaGenerator) -> RasterChoice:
    name, titles, bands = show.escaped(file.name), band_titles(file), []
    if len(titles) > 1:
        bands = form.pick_many(
            f"band/{file.name}",
            f"Bands of {name}",
            numbers := [str(band) for band in titles],
            numbers[:1],
            format_func=lambda band: titles[int(band)] or f"Band {band}",
        )
    with fold:
        hint = "A number, or 'none' if every value is real."
        text = form.text(f"nodata/{file.name}", f"No-data value of {name}", help=hint)
    if text and text.lower() != "none":
        return RasterChoice(file, tuple(bands), use, typed_number("The no-data value", text))
    return RasterChoice(file, tuple(bands), use, text and "none")
