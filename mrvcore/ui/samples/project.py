"""The visitor's work as a project: files that come and go, saving it, and opening it again."""

from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from mrvcore.analysis.project_file import Project, dump_project, is_project, load_project
from mrvcore.analysis.request import Request
from mrvcore.analysis.result import Analysis
from mrvcore.analysis.verifying import verify
from mrvcore.economics.scenario_file import dump_scenarios, load_scenarios
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.ui import settings, show, uploads
from mrvcore.ui.economics.scenarios import add_pinned, pinned
from mrvcore.ui.form import Form
from mrvcore.ui.samples.restoring import widget_values

SLOT = "files"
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
    """A project file replaces the work in hand, unless it cannot be read."""
    try:
        for file in files:
            if is_project(file):
                _open(form, file)
    except InputError as error:
        form.values["refusal"] = str(error)
    for file in [file for file in files if not is_project(file)]:
        uploads.keep(form, SLOT, file.name, file, several=True)


def remove(form: Form, names: list[str]) -> None:
    for name in names:
        form.files[SLOT].pop(name, None)


def _open(form: Form, file: InputFile) -> None:
    project = load_project(file)
    if project.plan:
        scenario, kept = load_scenarios(project.plan.encode())
        add_pinned(kept)
        settings.adopt(scenario)
    form.reset()
    form.files[SLOT] = {own.name: own for _, own in project.request.main_files}
    with suppress(InputError):  # the analysis will name the fault
        form.values = widget_values(project.request)
    form.notes |= {"opened": Opened(project, file.name), "saved": (project.request, _plan())}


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
    with suppress(InputError):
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
