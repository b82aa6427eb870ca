"""Uploads, kept in their visitor's session and nowhere else."""

from collections.abc import Callable
from itertools import count
from typing import Any

import streamlit as st

from mrvcore.inputs.files import InputFile
from mrvcore.ui import show
from mrvcore.ui.form import Form


def upload(
    form: Form, slot: str, label: str, most_bytes: int, *, several: bool = False, help: str
) -> list[InputFile]:
    """An uploader forgets its files on a page switch, so those are listed beneath it."""
    key = form.key(f"upload-{slot}")

    def in_widget() -> dict[str, Any]:
        held = st.session_state.get(key) or []
        return {file.file_id: file for file in (held if isinstance(held, list) else [held])}

    def drop(name: str) -> None:
        form.files.get(slot, {}).pop(name, None)

    def changed() -> None:
        now = in_widget()
        for name in shown.keys() - now.keys():
            drop(name)
        for name in [name for name in now if name not in shown]:
            file = InputFile(now[name].name, now[name].getvalue())
            keep(form, slot, name, file, several=several)

    st.file_uploader(
        label,
        accept_multiple_files=several,
        key=key,
        help=help,
        on_change=changed,
        max_upload_size=min(most_bytes // 2**20, st.get_option("server.maxUploadSize")),
    )
    shown, kept = in_widget(), form.files.get(slot, {})
    for name in [name for name in kept if name not in shown]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f":material/description: {show.escaped(kept[name].name)}", width="stretch")
            if not form.example:
                remove = f"{key}-remove-{name}"
                st.button("Remove", remove, type="tertiary", on_click=drop, args=(name,))
    return list(kept.values())


def collect(
    form: Form, label: str, take: Callable[[list[InputFile]], object], *, help: str
) -> None:
    """An uploader that hands its files over and is empty again, for a page that lists them."""
    turn = form.key("collected")
    key = form.key(f"collect-{st.session_state.setdefault(turn, 0)}")

    def changed() -> None:
        st.session_state[turn] += 1
        take([InputFile(file.name, file.getvalue()) for file in st.session_state[key] or ()])

    st.file_uploader(label, accept_multiple_files=True, key=key, help=help, on_change=changed)


def keep(form: Form, slot: str, name: str, file: InputFile, *, several: bool = False) -> None:
    """The first file of the visitor's own ends the example, with every choice made for it."""
    if form.example:
        form.reset()
    kept = form.files.get(slot, {}) if several else {}
    form.files[slot] = {k: other for k, other in kept.items() if other.name != file.name}
    form.files[slot][name] = file


def paste(form: Form, slot: str, *, several: bool = False) -> None:
    key = form.key(f"paste-{slot}")

    def pasted() -> None:
        if (text := st.session_state[key]).strip():
            taken = {file.name for file in form.all_files} if several else set()
            name = next(n for k in count(1) if (n := f"pasted_table_{k}.txt") not in taken)
            keep(form, slot, name, InputFile(name, text.encode(), generated=True), several=several)
            st.session_state[key] = ""

    with st.popover("Or paste a table", icon=":material/content_paste:", type="tertiary"):
        st.text_area("Cells copied from a spreadsheet, with their column names", key=key)
        st.button("Use this table", f"{key}-use", on_click=pasted)


def crs(form: Form, owner: str) -> str | None:
    label = f"Coordinate system of the {owner}"
    hint = "Only if the file's own is missing or wrong: a code such as EPSG:32632."
    return form.text(f"{owner}-crs", label, placeholder="From the file", help=hint)
