"""Your samples: from files as people save them to an estimate and a report."""

import streamlit as st

from mrvcore.analysis.result import analyse
from mrvcore.ui import frame
from mrvcore.ui.form import Form
from mrvcore.ui.samples import examples, results
from mrvcore.ui.samples.questions import ask


def answer() -> None:
    examples.label(form)
    with page.controls:
        asked = ask(form)
    if asked is None:
        page.say("Upload a table with a row for each sampled point, or paste one.")
        return
    with st.spinner("Estimating"):
        analysis = form.latest("analysis", asked.request, lambda: analyse(asked.request))
    page.say(f"{analysis.summary} {analysis.advice}")
    results.draw(analysis, asked)


frame.begin("samples")
page = frame.layout("What do your samples say?", 0.32, long_form=True)
form = Form.of("samples")
with page.controls:
    examples.ask(form)
page.fill(answer, form.offer)
