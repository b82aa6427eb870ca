"""My own land: a pilot's variogram, and from there to Designs on land like it."""

import streamlit as st

from mrvcore.charts.variogram import variogram_chart
from mrvcore.explain import variogram as explain
from mrvcore.report.commands import command, reading_options
from mrvcore.ui import frame, settings, show
from mrvcore.ui.form import Form
from mrvcore.ui.pilot import ask_pilot
from mrvcore.variography import example
from mrvcore.variography.fit import PilotVariogram, fit_pilot
from mrvcore.variography.request import VariogramRequest
from mrvcore.variography.similar_land import SimilarLand, similar_land


def fitted(request: VariogramRequest) -> PilotVariogram:
    """All visitors share the example's fits. The fit to an upload stays with its visitor."""
    if form.example:
        return example.fit_example(request)
    return form.latest("variogram", request, lambda: fit_pilot(request))


def offer_designs(variogram: PilotVariogram) -> None:
    land = form.latest("similar land", variogram, lambda: similar_land(variogram))
    label = "Try the designs on land like this"
    if st.button(label, type="primary", on_click=use_as_inputs, args=(land,)):
        st.switch_page("pages/designs.py")
    note = explain.similar_land_note(variogram, land)
    st.caption(show.escaped(f"{note} The button also sets the other pages to this land."))


def use_as_inputs(land: SimilarLand) -> None:
    """Only these rounded figures leave the page. They become settings, as if they were typed."""
    settings.update(land.inputs | {"land": "gaussian", "cell_metres": land.cell_metres})


def show_command(request: VariogramRequest) -> None:
    line = command(
        "variogram",
        request.source.file.name,
        target=request.target,
        x=request.x,
        y=request.y,
        crs=request.crs,
        covariate=request.covariate,
        raster=request.raster.name if request.raster else None,
        raster_crs=request.raster_crs,
        covariance=request.covariance,
        **reading_options(request.source.reading),
    )
    with st.expander("The formula, and the command that repeats this"):
        st.latex(r"\hat\gamma(h) = \frac{1}{2 N(h)} \sum (z_i - z_j)^2")
        st.markdown(
            "The sum is over the $N(h)$ pairs of points that lie about $h$ apart. The curve is "
            "fitted by least squares, with weights $N(h) / h^2$."
        )
        st.code(line, "bash", wrap_lines=True)


def answer() -> None:
    with page.controls:
        request = ask_pilot(form)
    if request is None:
        page.say("Upload a pilot's points, and pick the columns of the values, x and y.")
        return
    variogram = fitted(request)
    page.say(f"{explain.meaning(variogram)} {explain.advice(variogram)}")
    show.warnings(explain.variogram_warnings(variogram))
    offer_designs(variogram)
    show.chart(variogram_chart(variogram))

    st.subheader("How rough is the fit?", anchor=False)
    st.markdown(show.escaped(explain.roughness(variogram)))
    show.table(explain.parameter_rows(variogram), "variogram.csv")
    st.caption(show.escaped(explain.basis(variogram)))
    show_command(request)


frame.begin("land")
page = frame.layout("How far apart are soil samples still alike?")
form = Form.of("land")
if not form.all_files:
    form.load_example(example.TITLE, pilot=example.example_pilot())
page.fill(answer, form.offer)
