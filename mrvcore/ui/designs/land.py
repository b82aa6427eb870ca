"""Asking for the land that the designs are tried on."""

from dataclasses import dataclass

import streamlit as st

from mrvcore import limits
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.simulation.experiments.designs import BROAD_RANGE
from mrvcore.simulation.experiments.lands import SyntheticLand, UploadedLand
from mrvcore.simulation.populations.landscape import ROLES
from mrvcore.simulation.populations.shapes import SHAPES
from mrvcore.ui import controls, frame, settings, uploads
from mrvcore.ui.chosen_land import ChosenLand
from mrvcore.ui.form import Form
from mrvcore.wording import level, metres

_SIZES = [n for n in controls.SIZES if n >= 15]
# The settings that every kind of land takes.
_PATTERN = ("r2", "range_delta", "nugget", "covariance", "seed")


@dataclass(frozen=True)
class _UploadedRaster:
    file: InputFile
    role: str  # whether it is the map or the true stock
    crs: str | None


def ask(form: Form) -> ChosenLand | None:
    """Draw the page's controls. None while the visitor's own map is still to be uploaded."""
    controls.choice("land")
    uses_raster = settings.get("land") == "own"
    raster = None
    if uses_raster:
        raster = _ask_raster(form)
    _ask_numbers(uses_raster)
    settings.require_accepted()
    if not uses_raster:
        return _synthetic_land()
    if raster is None:
        return None
    return _land_on_raster(form, raster)


def _ask_raster(form: Form) -> _UploadedRaster | None:
    formats = "A GeoTIFF, clipped to your land. It stays in memory, and only you can see it."
    uploaded = uploads.upload(
        form, "raster", "Your map", limits.RASTER_BYTES, several=True, help=formats
    )
    files = gathered(uploaded)
    if not files:
        return None
    purpose = "The other of map and stock is simulated, at the r² below."
    role = form.pick("role", "Take it as", list(ROLES), "map", show=ROLES.__getitem__, help=purpose)
    with st.popover("Coordinate system", type="tertiary"):
        crs = uploads.crs(form, "raster")
    return _UploadedRaster(files[-1], role, crs)


def _ask_numbers(uses_raster: bool) -> None:
    controls.slider("r2", controls.R2)
    controls.slider("n", _SIZES)
    controls.slider("nugget", controls.steps(0, 1, 0.1), level)
    _ask_missed_patterns(uses_raster)
    controls.folded("Strata and simulation settings", lambda: _ask_more_settings(uses_raster))
    if cell_metres() is None:
        st.caption("A pilot can measure the noise and the size of the patterns.")
        frame.page_link("land")


def _ask_missed_patterns(uses_raster: bool) -> None:
    if settings.get("nugget") == 1:
        controls.slider("range_delta", controls.RANGES)
        st.caption("Pure noise has no patterns, so their size hardly matters.")
        return
    _ask_range("range_delta")
    if not uses_raster and settings.get("range_delta") < BROAD_RANGE / 2:
        st.caption("These patterns are finer than a patch, so the noise changes little.")
        broad = {"range_delta": BROAD_RANGE}
        st.button("Make the patterns broad", on_click=settings.update, args=(broad,))


def cell_metres() -> float | None:
    """The width of a cell, if the synthetic field has been given a scale."""
    if settings.get("land") == "own":
        return None
    width: float | None = settings.get("cell_metres")
    return width


def _ask_more_settings(uses_raster: bool) -> None:
    controls.slider("map_strata", range(2, 21))
    controls.slider("per_patch", range(2, 11))
    controls.slider("variance", controls.VARIANCES)
    if not uses_raster:
        _ask_range("range_x")
        controls.typed("cell_metres")
    controls.choice("covariance")
    controls.replicates()
    controls.seed()


def _ask_range(name: str) -> None:
    """The metres stand beneath the slider, which would lose its value if its labels changed."""
    controls.slider(name, controls.RANGES)
    width = cell_metres()
    if width is not None:
        st.caption(f"That is {metres(settings.get(name) * width)}.")


def _synthetic_land() -> ChosenLand:
    shape = settings.get("land")
    arguments = settings.several(*_PATTERN, "range_x", "variance")
    flags = dict(arguments)
    if shape == "hot-spots":
        flags[shape] = SHAPES[shape].usual
    return ChosenLand(SyntheticLand(shape=shape, **arguments), flags)


def _land_on_raster(form: Form, raster: _UploadedRaster) -> ChosenLand:
    from mrvcore.inputs.maps.landscape import landscape_in  # GDAL is slow to import

    landscape, notes = raster.file.remember(
        ("landscape", raster.crs), lambda: landscape_in(raster.file, raster.crs)
    )
    arguments = settings.several(*_PATTERN, "variance")
    land = form.latest(
        "land",
        (raster, arguments),
        lambda: UploadedLand(landscape.population(raster.role, **arguments)),
    )
    flags = {"raster": raster.file.name, "raster_is": raster.role, "raster_crs": raster.crs}
    return ChosenLand(land, flags | arguments, notes)
