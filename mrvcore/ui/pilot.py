"""Asking for a pilot: its table, its columns, and any map."""

import streamlit as st

from mrvcore import limits
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.tables.proposals import propose, propose_target
from mrvcore.inputs.tables.table import Table
from mrvcore.spatial.covariance import FAMILIES, USUAL_FAMILY
from mrvcore.ui import show, tables, uploads
from mrvcore.ui.form import Form
from mrvcore.variography.request import BEST_FAMILY, VariogramRequest

_FAMILY_TITLES = {name: family.title for name, family in FAMILIES.items()}
_FAMILY_TITLES[BEST_FAMILY] = "Whichever fits best"


def ask_pilot(form: Form) -> VariogramRequest | None:
    """Draw the page's controls. None until the three columns are picked."""
    file = tables.ask_file(form, "pilot", "Your pilot: a row for each point")
    if form.example:
        st.caption(show.escaped(form.example))
    source = tables.ask_source(form, "pilot", file)
    if source is None:
        return None
    table = source.table()
    target = form.pick("target", "Measured values", table.numeric_columns, propose_target(table))

    proposed_x = propose(table, "x")
    proposed_y = propose(table, "y")
    with st.expander("Coordinates", expanded=not (proposed_x and proposed_y)):
        x = form.pick("x", "Longitude or easting", table.columns, proposed_x)
        y = form.pick("y", "Latitude or northing", table.columns, proposed_y)
        hint = "A code such as EPSG:32632, or the word metres for a local grid."
        crs = form.text("crs", "Coordinate system", placeholder="From the numbers", help=hint)

    with st.expander("A map, and the curve's shape"):
        raster = _ask_raster(form)
        covariate = None
        raster_crs = None
        if raster:
            raster_crs = uploads.crs(form, "raster")
        else:
            covariate = _ask_covariate(form, table, taken=[target, x, y])
        family = _ask_family(form)

    if not (target and x and y):
        return None
    return VariogramRequest(
        source=source,
        target=target,
        x=x,
        y=y,
        crs=crs,
        covariate=covariate,
        raster=raster,
        raster_crs=raster_crs,
        covariance=family,
    )


def _ask_raster(form: Form) -> InputFile | None:
    if form.example:  # the example's points lie on no map of the visitor's
        return None
    purpose = "A GeoTIFF. The variogram is then of what the map misses."
    uploaded = uploads.upload(
        form, "raster", "The map, as a raster", limits.RASTER_BYTES, several=True, help=purpose
    )
    files = gathered(uploaded)
    if not files:
        return None
    return files[-1]


def _ask_covariate(form: Form, table: Table, taken: list[str | None]) -> str | None:
    columns = [name for name in table.numeric_columns if name not in taken]
    proposal = columns[0] if form.example and columns else None
    purpose = "The variogram is then of what the map misses."
    column: str | None = form.pick(
        "covariate", "The map, as a column", columns, proposal, none="No map", help=purpose
    )
    return column


def _ask_family(form: Form) -> str:
    family: str = form.pick(
        "covariance",
        "Covariance family",
        list(_FAMILY_TITLES),
        USUAL_FAMILY,
        show=_FAMILY_TITLES.__getitem__,
        help="Exponential land is the roughest at short distances, and Gaussian the smoothest.",
    )
    return family
