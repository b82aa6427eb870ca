"""Where to sample: a probability sample within a boundary."""

from functools import partial

import streamlit as st

from mrvcore.analysis.strata import AREA_COLUMN
from mrvcore.charts.places import drawn_points_map
from mrvcore.economics import plan
from mrvcore.fieldwork.placement import draw_points
from mrvcore.inputs import example
from mrvcore.inputs.maps.boundary import Boundary, read_boundary
from mrvcore.report.commands import command
from mrvcore.report.points import POINT_FORMATS
from mrvcore.ui import frame, settings, show, uploads
from mrvcore.ui.form import Form

LABELS = {"csv": "Points as CSV", "geojson": "GeoJSON", "gpx": "GPX for a GPS"}


def ask_n(boundary: Boundary) -> int:
    result = plan(settings.scenario())
    optimum, area = result.options[result.best].optimum.n, result.scenario.area
    sizes = {
        "optimum": f"The optimum from Economics: {optimum:,}",
        "planned": f"Your n from Economics: {result.scenario.n:,}",
        "typed": "Another number",
    }
    source = form.pick("size", "How many points", list(sizes), "optimum", show=sizes.__getitem__)
    if source == "typed":
        return int(form.number("n", "Points", result.scenario.n, step=1, format="%d"))
    if source == "optimum" and abs(boundary.area / area - 1) > 0.01:
        st.caption(f"That optimum is for {area:,.0f} ha; this boundary has {boundary.area:,.1f}.")
        here = {"area": float(f"{boundary.area:.5g}")}
        st.button("Plan for this area", on_click=settings.update, args=(here,))
    return optimum if source == "optimum" else result.scenario.n


def answer() -> None:
    with page.controls:
        file = uploads.boundary(form)
        main, more = st.container(), st.expander("Seed and coordinate system")
    with more:
        seed = form.number("seed", "Seed", 1, step=1, format="%d", help="Fix it before you look.")
        crs = uploads.crs(form, "boundary")
    if file is None:
        page.say("Give the project's boundary, and get random points within it.")
        return
    boundary = read_boundary(file, crs)
    with main:
        stratum = form.pick("stratum", "Strata from", list(boundary.attributes), none="No strata")
        n = ask_n(boundary)
    points = draw_points(boundary, n, stratum=stratum, seed=seed)
    shared = f", shared by area among {points.stratum.nunique()} strata" if stratum else ""
    page.say(
        f"Sample at these {n:,} random points on {boundary.area:,.1f} ha{shared}. Fill in the "
        "CSV's soc column, and it goes straight into Your samples."
    )
    if form.example:
        st.info("This is a synthetic farm. Upload a boundary to replace it.")
    show.warnings(boundary.warnings)
    with st.container(horizontal=True):
        for ending, write in POINT_FORMATS.items():
            content = partial(write, points.to_dict("records"))
            show.download(LABELS[ending], f"points.{ending}", content)
    show.chart(drawn_points_map(boundary, stratum, points))
    if stratum:
        sizes = points.groupby("stratum", sort=False)[AREA_COLUMN].agg(["first", "size"])
        rows = sizes.itertuples()
        show.table([{"Stratum": s, "Area, ha": f"{a:,.1f}", "Points": k} for s, a, k in rows])
    st.caption(
        "The guarantees rest on these points being random. Do not move one to a handier spot, and "
        "keep the first draw even if its pattern looks uneven."
    )
    flags = {"n": n, "stratum": stratum, "seed": seed, "boundary_crs": crs}
    st.code(command("sample", file.name, **flags), "bash", wrap_lines=True)


frame.begin("where")
page = frame.layout("Where should the samples be taken?")
form = Form.of("where")
if not form.files:
    form.load_example("farm", boundary=example.boundary())
page.fill(answer, form.offer)
