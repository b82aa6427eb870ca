"""Your samples: from files as people save them to an estimate, a report and a saved project."""

import streamlit as st

from mrvcore.analysis.result import analyse
from mrvcore.errors import InputError
from mrvcore.explain.analysis import sentences
from mrvcore.ui import frame
from mrvcore.ui.form import Form
from mrvcore.ui.samples import examples, learners, project, results, steps
from mrvcore.ui.samples.questions import Asked, ask


def asked_or_opened() -> Asked | None:
    """A project that was opened runs exactly as it was saved, until something is changed."""
    try:
        asked = ask(form, places)
    except InputError:
        if not project.untouched(form):
            raise
    opened = project.untouched(form)
    return Asked(opened.project.request, []) if opened else asked


def answer() -> None:
    examples.ask(form)
    with st.container(key="way-back"):
        project.offer_way_back(form)
    if (asked := asked_or_opened()) is None:
        page.say("Drop a table with a row for each sampled point in step 2, or paste one.")
        return
    form.notes["request"] = request = asked.request
    with st.spinner("Estimating"):
        analysis = form.latest("analysis", request, lambda: analyse(request, learners.learn_apart))
    lead = "A synthetic example. " if form.example else ""
    page.say(lead + sentences.headline(analysis))
    with st.container(key="verdict"):
        if opened := project.untouched(form):
            project.show_verdict(opened, analysis)
    results.draw(form, analysis, asked.notes)


frame.begin("samples")
page = frame.layout("What do your samples say?", 0.32, long_form=True)
form = Form.of("samples")
form.notes.pop("request", None)
with page.controls:
    places = steps.lay_out()
page.fill(answer, form.offer)
project.guard(form, form.notes.get("request"))
