"""The visitor's work as a project: files that come and go, saving it, and opening it again."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import PurePath

import streamlit as st

from mrvcore.analysis.project_file import Project, dump_project, is_project, load_project
from mrvcore.analysis.request import Request
from mrvcore.analysis.result import Analysis
from mrvcore.analysis.verifying import verify
from mrvcore.economics import Scenario
from mrvcore.economics.scenario_file import dump_scenarios, load_scenarios
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.ui import settings, show, uploads
from mrvcore.ui.economics.scenarios import add_pinned, pinned
from mrvcore.ui.form import Form
from mrvcore.ui.samples.restoring import widget_values

SLOT = "files"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
# A reload ends the session. The browser asks first, and remembers that there was work to lose.
_GUARD = """<script>{
  window.onbeforeunload = %(unsaved)s ? event => event.preventDefault() : null;
  if (%(has_files)s) sessionStorage.mrvcoreHadFiles = window.mrvcoreHasFiles = 1;
  else if (sessionStorage.mrvcoreHadFiles && !window.mrvcoreHasFiles) {
    document.body.classList.add("work-lost");
    sessionStorage.removeItem("mrvcoreHadFiles");
  }
  if (%(has_files)s) document.body.classList.remove("work-lost");
}</script>"""


@dataclass
class Opened:
    project: Project
    name: str
    state: str | None = None  # of the form, once its widgets have been drawn


def take(form: Form, files: list[InputFile]) -> None:
    """A project file takes the place of the work in hand, unless it cannot be read."""
    try:
        for file in files:
            if is_project(file):
                _open(form, file)
    except InputError as error:
        form.notes["refusal"] = str(error)
    for file in [file for file in files if not is_project(file)]:
        _add(form, file)


def _add(form: Form, file: InputFile) -> None:
    """Two campaigns may both be called results.csv, so a table never replaces another."""
    held = {} if form.example else form.files.get(SLOT, {})
    if (namesake := held.get(file.name)) and namesake.sha256 == file.sha256:
        return
    path, notice = PurePath(file.name), f"{file.name} replaced the file of that name."
    if namesake and path.suffix.lower() in _TABLES:
        names = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
        file = InputFile(next(name for name in names if name not in held), file.source)
        notice = (
            f"There is a {path.name} already, so this is {file.name}. Remove any that is outdated."
        )
    uploads.keep(form, SLOT, file.name, file, several=True)
    if namesake:
        form.notes["notice"] = notice


def remove(form: Form, names: list[str]) -> None:
    for name in names:
        form.files[SLOT].pop(name, None)


def _open(form: Form, file: InputFile) -> None:
    project = load_project(file)
    unsaved = form.all_files and not form.example and not is_saved(form, form.notes.get("request"))
    earlier = (replace(form), _plan()) if unsaved else None
    _adopt(project.plan)
    form.reset()
    form.files[SLOT] = {own.name: own for _, own in project.request.main_files}
    with suppress(InputError):  # the analysis will name the fault
        form.values = widget_values(project.request)
    form.notes |= {"opened": Opened(project, file.name), "saved": (project.request, _plan())}
    form.notes["earlier"] = earlier


def _adopt(plan: str | None) -> None:
    if plan:
        scenario, kept = load_scenarios(plan.encode())
        add_pinned(kept)
        settings.adopt(scenario)


def offer_way_back(form: Form) -> None:
    """To the unsaved work that a project took the place of."""

    def go_back(earlier: Form, plan: str | None) -> None:
        form.values, form.files, form.notes = earlier.values, earlier.files, earlier.notes
        _adopt(plan)

    if earlier := form.notes.get("earlier"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("This took the place of work that was not saved.", width="content")
            st.button("Go back to it", on_click=go_back, args=earlier, icon=":material/undo:")


def untouched(form: Form) -> Opened | None:
    """The project that was opened, for as long as nothing has been changed."""
    opened: Opened | None = form.notes.get("opened")
    choices = {name: value for name, value in form.values.items() if not name.endswith("-start")}
    state = repr((choices, form.all_files))
    if opened:
        opened.state = opened.state or state
    return opened if opened and opened.state == state else None


def show_verdict(opened: Opened, analysis: Analysis) -> None:
    verdict = verify(opened.project, analysis)
    said = f"Opened {opened.name}. {verdict.sentence}"
    if verdict.differences:
        st.error(show.bullets([said, *verdict.differences[:10]]), icon=":material/error:")
    else:
        st.success(show.escaped(said), icon=":material/verified:")


def _plan() -> str | None:
    """None while Economics is as it opens."""
    with suppress(InputError):
        if pinned() or settings.scenario() != Scenario():
            return dump_scenarios(settings.scenario(), pinned())
    return None


def is_saved(form: Form, request: Request | None) -> bool:
    return bool(form.notes.get("saved") == (request, _plan()))


def offer_saving(form: Form, analysis: Analysis) -> None:
    plan = _plan()
    st.download_button(
        "Save the project",
        lambda: dump_project(analysis, plan),
        "project.mrv",
        icon=":material/save:",
        help="One file with your inputs, choices, plan and results. Drop it here to go on.",
        on_click=form.notes.update,
        args=({"saved": (analysis.request, plan)},),
    )
    if not form.example:
        saved = is_saved(form, analysis.request)
        st.markdown(":green-badge[Saved]" if saved else ":orange-badge[Not saved]", width="content")


def guard(form: Form, request: Request | None) -> None:
    has_files = bool(form.all_files) and not form.example
    flags = {"has_files": int(has_files), "unsaved": int(has_files and not is_saved(form, request))}
    with st.container(key="guard"):
        st.html(_GUARD % flags, unsafe_allow_javascript=True)
