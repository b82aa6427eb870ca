"""Your samples: from files as people save them to an estimate, a report and a saved project."""

import streamlit as st

from mrvcore.analysis.estimates.result import analyse
from mrvcore.errors import InputError
from mrvcore.explain.analysis import sentences
from mrvcore.ui import frame
from mrvcore.ui.form import Form
from mrvcore.ui.samples import examples, learners, project, results, steps
from mrvcore.ui.samples.questions import AskedRequest, ask


def asked_or_opened() -> AskedRequest | None:
    """A project that was opened runs exactly as it was saved, until something is changed."""
    asked = None
    try:
        asked = ask(form, places)
    except InputError:
        if not project.untouched(form):
            raise
    opened = project.untouched(form)
    if opened:
        return AskedRequest(opened.project.request, [])
    return asked


def answer() -> None:
    examples.ask(form)
    with st.container(key="way-back"):
        project.offer_way_back(form)
    asked = asked_or_opened()
    if asked is None:
        page.say("Drop a table with a row for each sampled point in step 2, or paste one.")
        return
    request = asked.request
    form.notes["request"] = request
    with st.spinner("Estimating"):
        analysis = form.latest("analysis", request, lambda: analyse(request, learners.learn_apart))
    lead = "A made-up example. " if form.example else ""
    page.say(lead + sentences.headline(analysis))
    with st.container(key="verdict"):
        opened = project.untouched(form)
        if opened:
            project.show_verdict(opened, analysis)
    results.draw(form, analysis, asked.notes)


frame.begin("samples")
page = frame.layout("How much carbon do your samples show?", 0.32, long_form=True)
form = Form.of("samples")
form.notes.pop("request", None)
with page.controls:
    places = steps.lay_out()
page.fill(answer, form.offer)
project.guard(form, form.notes.get("request"))
