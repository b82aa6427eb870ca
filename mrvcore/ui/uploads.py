"""Uploads, kept in their visitor's session and nowhere else."""

from collections.abc import Callable, Collection

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mrvcore import limits
from mrvcore.inputs.files import InputFile
from mrvcore.ui import show
from mrvcore.ui.form import Form

_MEGABYTE = 2**20


def upload(
    form: Form, slot: str, label: str, most_bytes: int, *, several: bool = False, help: str
) -> list[InputFile]:
    """An uploader, and the files that the form keeps in its slot.

    The widget forgets its files on a page switch, so those are listed beneath it.
    """
    key = form.key(f"upload-{slot}")

    def follow_widget() -> None:
        now_shown = _files_in_widget(key)
        for upload_id in shown.keys() - now_shown.keys():
            _drop(form, slot, upload_id)
        for upload_id, file in now_shown.items():
            if upload_id not in shown:
                keep(form, slot, upload_id, _input_file(file), several=several)

    st.file_uploader(
        label,
        accept_multiple_files=several,
        key=key,
        help=help,
        on_change=follow_widget,
        max_upload_size=_most_megabytes(most_bytes),
    )
    shown = _files_in_widget(key)
    kept = form.files.get(slot, {})
    for upload_id in kept:
        if upload_id not in shown:
            _list_file(form, slot, upload_id)
    return list(kept.values())


def _files_in_widget(key: str) -> dict[str, UploadedFile]:
    """By upload id."""
    files = st.session_state.get(key) or []
    if not isinstance(files, list):
        files = [files]
    return {file.file_id: file for file in files}


def _input_file(file: UploadedFile) -> InputFile:
    return InputFile(file.name, file.getvalue())


def _list_file(form: Form, slot: str, upload_id: str) -> None:
    name = show.escaped(form.files[slot][upload_id].name)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f":material/description: {name}", width="stretch")
        if not form.example:
            key = form.key(f"upload-{slot}-remove-{upload_id}")
            st.button("Remove", key, type="tertiary", on_click=_drop, args=(form, slot, upload_id))


def _drop(form: Form, slot: str, upload_id: str) -> None:
    form.files.get(slot, {}).pop(upload_id, None)


def collect(
    form: Form,
    label: str,
    take: Callable[[list[InputFile]], object],
    *,
    help: str,
    most_bytes: int = limits.RASTER_BYTES,
) -> None:
    """An uploader that gives its files to `take` and is empty again, for a page that lists them."""
    counter = form.key("collected")  # a widget with a new key starts empty
    key = form.key(f"collect-{st.session_state.setdefault(counter, 0)}")

    def pass_on() -> None:
        st.session_state[counter] += 1
        take([_input_file(file) for file in _files_in_widget(key).values()])

    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        help=help,
        on_change=pass_on,
        max_upload_size=_most_megabytes(most_bytes),
    )


def _most_megabytes(most_bytes: int) -> int:
    return int(min(most_bytes // _MEGABYTE, st.get_option("server.maxUploadSize")))


def keep(form: Form, slot: str, upload_id: str, file: InputFile, *, several: bool = False) -> None:
    """Put a file in a slot. It replaces the others there, or with `several` one of its name.

    The visitor's first file ends the example, with every choice made for it.
    """
    if form.example:
        form.reset()
    kept = {}
    if several:
        earlier = form.files.get(slot, {})
        kept = {key: other for key, other in earlier.items() if other.name != file.name}
    form.files[slot] = kept | {upload_id: file}


def paste(form: Form, slot: str, *, several: bool = False) -> None:
    """A box for cells from a spreadsheet, which become a file in the slot."""
    key = form.key(f"paste-{slot}")

    def keep_as_file() -> None:
        text = st.session_state[key]
        if not text.strip():
            return
        names_in_use = []
        if several:
            names_in_use = [file.name for file in form.all_files]
        name = _name_for_pasted_table(names_in_use)
        keep(form, slot, name, InputFile(name, text.encode(), generated=True), several=several)
        st.session_state[key] = ""

    with st.popover("Or paste a table", icon=":material/content_paste:", type="tertiary"):
        st.text_area("Cells copied from a spreadsheet, with their column names", key=key)
        st.button("Use this table", f"{key}-use", on_click=keep_as_file)


def _name_for_pasted_table(names_in_use: Collection[str]) -> str:
    number = 1
    while f"pasted_table_{number}.txt" in names_in_use:
        number += 1
    return f"pasted_table_{number}.txt"


def crs(form: Form, owner: str) -> str | None:
    """Ask for the coordinate system of the `owner`, such as "raster"."""
    label = f"Coordinate system of the {owner}"
    hint = "Only if the file's own is missing or wrong: a code such as EPSG:32632."
    return form.text(f"{owner}-crs", label, placeholder="From the file", help=hint)
