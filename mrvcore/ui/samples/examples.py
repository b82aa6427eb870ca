"""The synthetic examples, each loaded with one click."""

import streamlit as st

from mrvcore.inputs import example
from mrvcore.inputs.files import InputFile
from mrvcore.ui import controls, show
from mrvcore.ui.form import Form

_TITLES = ("Samples", "Lab sheet and maps", "Two campaigns")


def ask(form: Form) -> None:
    if not form.files:
        _load(form, _TITLES[0])
    place = st.empty()
    if form.example or not any(form.files.values()):  # an example never replaces an upload
        arguments = controls.bound("samples-example", form.example, lambda new: _load(form, new))
        place.pills("Synthetic examples", _TITLES, wrap=True, **arguments)


def label(form: Form) -> None:
    with st.container():
        if not form.example:
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                ":orange-badge[Synthetic example] Download it as a template:", width="content"
            )
            for files in form.files.values():
                for file in files.values():
                    _template(file)


def _template(file: InputFile) -> None:
    name = show.escaped(file.name.removeprefix("synthetic_"))
    show.download(name, file.name, lambda: file.read(2**30), "tertiary")


def _load(form: Form, title: str | None) -> None:
    if title == "Lab sheet and maps":
        maps = {"rasters": example.raster(), "boundary": example.boundary()}
        form.load_example(title, samples=example.lab_sheet(), **maps)
        form.values["carbon-unit/samples"] = "percent"
    elif title:
        later = (
            {"after": example.samples(later=True), "boundary": example.boundary()}
            if title == "Two campaigns"
            else {}
        )
        form.load_example(title, samples=example.samples(), **later)
        form.values["mean of ndvi over the project area"] = example.ndvi_mean()
