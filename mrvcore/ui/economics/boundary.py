"""Taking the project's area and its number of fields from a boundary."""

import streamlit as st

from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.ui import settings, show, uploads
from mrvcore.ui.form import Form
from mrvcore.wording import counted, hectares


def ask() -> None:
    form = Form.of("portfolio")
    uploads.collect(
        form,
        "Take the area and the fields from a boundary",
        _take,
        help="A polygon for each field, as GeoJSON, KML, GeoPackage or a shapefile with its side "
        "files.",
        most_bytes=limits.BOUNDARY_BYTES,
    )
    if "refusal" in form.notes:
        st.error(show.escaped(form.notes["refusal"]))
    if "summary" in form.notes:
        st.caption(show.escaped(form.notes["summary"]))


def _take(files: list[InputFile]) -> None:
    # The map libraries are slow to import, and most visitors of Economics do not need them.
    from mrvcore.inputs.maps.boundary import read_boundary

    form = Form.of("portfolio")
    form.notes.clear()
    if not files:
        return
    file = gathered(files)[-1]
    try:
        boundary = read_boundary(file)
    except InputError as error:
        form.notes["refusal"] = f"{error} Where to sample has more ways to read a boundary."
        return

    fields = len(boundary.polygons)
    settings.update({"area": float(f"{boundary.area:.5g}"), "fields": fields if fields > 1 else 0})
    _keep_for_drawing(file)
    summary = (
        f"{file.name} has {counted(fields, 'field')} on {hectares(boundary.area)}. It is ready on "
        "Where to sample."
    )
    form.notes["summary"] = " ".join([summary, *boundary.warnings])


def _keep_for_drawing(file: InputFile) -> None:
    """A new boundary starts Where to sample afresh, but for the visitor's other files."""
    form = Form.of("where")
    uploads.keep(form, "boundary", file.name, file)
    form.values.clear()
