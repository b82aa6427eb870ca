"""The synthetic examples, each loaded with one click."""

from collections.abc import Callable

import streamlit as st

from mrvcore.inputs import example
from mrvcore.inputs.files import InputFile
from mrvcore.ui import controls, show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.project import SLOT
from mrvcore.ui.samples.widget_names import PROJECT_AREA, mean_widget

_FILES: dict[str, Callable[[], list[InputFile]]] = {
    "Samples": lambda: [example.samples()],
    "Lab sheet and maps": lambda: [example.lab_sheet(), example.raster(), example.boundary()],
    "Change by farm": lambda: [example.campaigns(), example.quarters()],
    "Scans": lambda: [example.scans()],
}
_LOST = (
    "The page was reloaded, which ends a session: your files are gone, and this is the example. "
    "Drop them, or your saved project, in step 2."
)


def ask(form: Form) -> None:
    if not form.files:
        _load(form, next(iter(_FILES)))
    with st.container(key="examples"):
        has_uploads = form.all_files and not form.example
        if has_uploads:  # an example never replaces an upload
            return
        with st.container(key="work-lost"):
            st.warning(_LOST, icon=":material/refresh:")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Examples", width="content")
            arguments = controls.bound(
                "samples-example", form.example, lambda new: _load(form, new)
            )
            st.pills(
                "Synthetic examples",
                list(_FILES),
                wrap=True,
                label_visibility="collapsed",
                **arguments,
            )
            if form.example:
                with st.popover("As templates", icon=":material/download:", type="tertiary"):
                    for file in form.all_files:
                        _template(file)


def _template(file: InputFile) -> None:
    show.download(show.escaped(file.name), file.name, lambda: file.read(2**30), "tertiary")


def _load(form: Form, title: str | None) -> None:
    if not title:
        return
    form.load_example(title)
    form.files[SLOT] = {file.name: file for file in _FILES[title]()}
    if title == "Samples":
        form.values["covariate"] = ["ndvi"]
        form.values[mean_widget("ndvi", PROJECT_AREA)] = str(example.ndvi_mean())
    elif title == "Scans":
        form.values["covariate"] = ["scan"]
    form.values["carbon-unit"] = "percent"
