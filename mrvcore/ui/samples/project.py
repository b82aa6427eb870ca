"""The visitor's work as a project: files that come and go, saving it, and opening it again."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import PurePath

import streamlit as st

from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.project_file import (
    SavedProject,
    dump_project,
    is_project,
    load_project,
    verify,
)
from mrvcore.analysis.request import Request
from mrvcore.caching import Cache
from mrvcore.economics import Scenario
from mrvcore.economics.assumptions.scenario_file import dump_scenarios, load_scenarios
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.ui import settings, show, uploads
from mrvcore.ui.economics.scenarios import add_pinned, pinned
from mrvcore.ui.form import Form
from mrvcore.ui.samples.restoring import widget_values

SLOT = "files"
_MOST_FINDINGS = 10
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
class OpenedProject:
    project: SavedProject
    name: str
    state: str | None = None  # of the form, once its widgets have been drawn


def take(form: Form, files: list[InputFile]) -> None:
    """Keep dropped files. A project takes the place of the work in hand, if it can be read."""
    projects = [file for file in files if is_project(file)]
    try:
        for file in projects:
            _open(form, file)
    except InputError as error:
        form.notes["refusal"] = str(error)
    for file in files:
        if file not in projects:
            _add(form, file)


def _add(form: Form, file: InputFile) -> None:
    """Two campaigns may both be called results.csv, so a table never replaces another."""
    held = {} if form.example else form.files.get(SLOT, {})
    name = file.name
    namesake = held.get(name)
    if namesake and namesake.sha256 == file.sha256:
        return
    if namesake and PurePath(name).suffix.lower() in _TABLES:
        file = InputFile(_free_name(name, held), file.source)
        form.notes["notice"] = (
            f"There is a {name} already, so this is {file.name}. Remove any that is outdated."
        )
    elif namesake:
        form.notes["notice"] = f"{name} replaced the file of that name."
    uploads.keep(form, SLOT, file.name, file, several=True)


def _free_name(name: str, taken: Collection[str]) -> str:
    path = PurePath(name)
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(candidate for candidate in numbered if candidate not in taken)


def remove(form: Form, names: list[str]) -> None:
    for name in names:
        form.files[SLOT].pop(name, None)


def _open(form: Form, file: InputFile) -> None:
    project = load_project(file)
    unsaved_work = None
    if _has_uploads(form) and not is_saved(form, form.notes.get("request")):
        unsaved_work = (replace(form), _plan())
    _adopt(project.plan)
    form.reset()
    form.files[SLOT] = {part.name: part for _, part in project.request.main_files}
    with suppress(InputError):  # the analysis will name the fault
        form.values = widget_values(project.request)
    form.notes["opened"] = OpenedProject(project, file.name)
    form.notes["saved"] = (project.request, _plan())
    form.notes["earlier"] = unsaved_work


def _has_uploads(form: Form) -> bool:
    return bool(form.all_files) and not form.example


def _adopt(plan: str | None) -> None:
    if plan:
        scenario, kept = load_scenarios(plan.encode())
        add_pinned(kept)
        settings.adopt(scenario)


def offer_way_back(form: Form) -> None:
    """Offer to return to the unsaved work that a project took the place of."""

    def go_back(earlier: Form, plan: str | None) -> None:
        form.values = earlier.values
        form.files = earlier.files
        form.notes = earlier.notes
        _adopt(plan)

    unsaved_work = form.notes.get("earlier")
    if unsaved_work:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("This took the place of work that was not saved.", width="content")
            st.button("Go back to it", on_click=go_back, args=unsaved_work, icon=":material/undo:")


def untouched(form: Form) -> OpenedProject | None:
    """The project that was opened, for as long as nothing has been changed."""
    opened: OpenedProject | None = form.notes.get("opened")
    if opened is None:
        return None
    # A table to type into also keeps the cells that it began with, which are no choice.
    choices = {name: value for name, value in form.values.items() if not name.endswith("-start")}
    state = repr((choices, form.all_files))
    if opened.state is None:
        opened.state = state
    return opened if opened.state == state else None


def show_verdict(opened: OpenedProject, analysis: Analysis) -> None:
    verdict = verify(opened.project, analysis)
    said = f"Opened {opened.name}. {verdict.sentence}"
    lines = [said, *verdict.findings[:_MOST_FINDINGS]]
    if verdict.differences:
        st.error(show.bullets(lines), icon=":material/error:")
    elif verdict.corrections:
        st.warning(show.bullets(lines), icon=":material/update:")
    else:
        st.success(show.escaped(said), icon=":material/verified:")


def _plan() -> str | None:
    """The scenario file of the Economics page, or None while that page is as it opens."""
    with suppress(InputError):
        if pinned() or settings.scenario() != Scenario():
            return dump_scenarios(settings.scenario(), pinned())
    return None


def is_saved(form: Form, request: Request | None) -> bool:
    return bool(form.notes.get("saved") == (request, _plan()))


def offer_saving(form: Form, analysis: Analysis) -> None:
    """The button that saves the project, and a badge that says whether it is saved."""
    plan = _plan()
    made = Cache(size=1)  # a click asks for the file twice: for the browser, and for the badge

    def project_file() -> bytes:
        return made.get("project", lambda: dump_project(analysis, plan))

    def note_outcome() -> None:
        try:
            project_file()
        except InputError as error:
            form.notes["not saved"] = str(error)
        except MemoryError:
            form.notes["not saved"] = "There is not enough memory to make the file."
        else:
            form.notes["saved"] = (analysis.request, plan)

    st.download_button(
        "Save the project",
        project_file,
        "project.mrv",
        icon=":material/save:",
        help="One file with your inputs, choices, plan and results. Drop it here to go on.",
        on_click=note_outcome,
    )
    if not form.example:
        saved = is_saved(form, analysis.request)
        st.markdown(":green-badge[Saved]" if saved else ":orange-badge[Not saved]", width="content")
    if "not saved" in form.notes:
        reason = form.notes.pop("not saved")
        st.error(show.escaped(f"The project was not saved. {reason}"), icon=":material/error:")


def guard(form: Form, request: Request | None) -> None:
    """Have the browser ask before it leaves work that is not saved."""
    has_files = _has_uploads(form)
    is_unsaved = has_files and not is_saved(form, request)
    script = _GUARD % {"has_files": int(has_files), "unsaved": int(is_unsaved)}
    with st.container(key="guard"):
        st.html(script, unsafe_allow_javascript=True)
