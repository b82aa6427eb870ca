"""Designs: simple, map-stratified and compact samples, with and without regression."""

import numpy as np
import streamlit as st

from mrvcore.charts import designs as charts
from mrvcore.explain.simulation import designs as explain
from mrvcore.explain.simulation import fields as explain_fields
from mrvcore.report.commands import command
from mrvcore.simulation import Population
from mrvcore.simulation.campaigns.strata import design_name, has_free_strata
from mrvcore.simulation.experiments import designs as experiments
from mrvcore.simulation.experiments.designs import BROAD_RANGE, DesignInputs
from mrvcore.simulation.experiments.lands import SyntheticLand
from mrvcore.simulation.studies.design_comparison import DesignResult
from mrvcore.ui import frame, settings, show
from mrvcore.ui.chosen_land import ChosenLand
from mrvcore.ui.designs import fields
from mrvcore.ui.designs.land import ask, cell_metres
from mrvcore.ui.form import Form
from mrvcore.ui.where import chosen_design


def offer_to_draw(results: list[DesignResult]) -> None:
    design = explain.design_to_draw(results)
    if design and st.button(f"Draw {explain.in_words(design)}", type="primary"):
        chosen_design.keep(design)
        st.switch_page("pages/where.py")


def show_scale(inputs: DesignInputs) -> None:
    width = cell_metres()
    if width is not None:
        range_cells = settings.get("range_delta")
        scale = explain.scale(width, range_cells, settings.get("nugget"), inputs.patches)
        st.caption(show.escaped(scale))


def show_findings(results: list[DesignResult], inputs: DesignInputs) -> None:
    """Three things that hold on any land, each with its own small experiment."""
    simple, map_strata, *_ = results
    your_range = settings.get("range_delta")
    names = {BROAD_RANGE: "Broad patterns", your_range: f"Size {your_range}"}
    curves = {
        name: experiments.patches_against_nugget(range_delta, inputs)
        for range_delta, name in names.items()
    }
    findings = [
        charts.overlap_chart(simple, map_strata),
        charts.spreading_chart(curves, settings.get("nugget")),
        charts.hot_spot_chart(experiments.hot_spot_cures(settings.get("r2"), inputs.seed)),
    ]
    show.charts(findings, across=3)


def show_campaigns(
    population: Population, results: list[DesignResult], inputs: DesignInputs
) -> None:
    fields = []
    for result in results:
        caption = explain.HOW_POINTS_FALL[result.design.stratification]
        fields.append(
            charts.design_field(population, inputs.n, result.design, inputs.seed, caption)
        )
    show.charts(fields, across=len(fields))


def show_fields(inputs: DesignInputs) -> None:
    """A design that is cheaper, not more precise, so it stands apart from the others."""
    st.markdown(
        "A crew draws fields at random, and takes several points in each. That saves visits and "
        "costs precision. This is tried on bell-shaped land with very many fields."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        fields.ask_points()
    with right:
        fields.ask_share()
    land_arguments = settings.several("variance", "r2", "seed")
    comparison = fields.compared(SyntheticLand(**land_arguments), inputs.n)
    st.markdown(show.escaped(explain_fields.finding(comparison)))
    fields.show_intervals(comparison, inputs.seed)
    show.table(explain_fields.standard_error_table(comparison), "fields.csv")
    line = command(
        "simulate",
        **land_arguments,
        n=comparison.n,
        replicates=comparison.by_fields.replicates,
        sampling="fields",
        points_per_field=comparison.points_per_field,
        field_share=comparison.field_share,
    )
    st.code(line, "bash", wrap_lines=True)


def show_formula(results: list[DesignResult]) -> None:
    _, _, patches, *_ = results
    strata_r2 = np.asarray(patches.shares.strata_r2)
    overlap = np.clip(patches.shares.overlap, 0, 1)
    st.latex(r"\text{share} = (1 - q)\,f \qquad f = 1 \text{, or } \frac{n - H - 1}{n - H - 2}")
    st.markdown(
        "$H$ is the number of strata, and the second $f$ is the price of fitting a slope. $q$ is "
        "the share of the variance that the design explains: $r^2$ for regression, "
        r"$\eta(H)\,r^2$ for map strata, $s$ for other strata, and "
        r"$s + r^2 - \text{overlap} \cdot \min(s, r^2)$ for those with regression. Economics asks "
        f"you for the last two. Measured on this land, the compact patches have $s$ = "
        f"{strata_r2:.2f} and an overlap of {overlap:.2f}."
    )


def show_commands(chosen: ChosenLand, results: list[DesignResult], inputs: DesignInputs) -> None:
    lines = []
    for result in results:
        flags = chosen.flags | {"n": inputs.n, "replicates": inputs.replicates}
        flags["sampling"] = design_name(result.design)
        if has_free_strata(result.design):
            flags["strata"] = result.design.strata
        lines.append(command("simulate", **flags))
    st.code("\n".join(lines), "bash", wrap_lines=True)


def show_details(chosen: ChosenLand, results: list[DesignResult], inputs: DesignInputs) -> None:
    show.table(explain.comparison_table(results), "designs.csv")
    st.caption("Extra samples: how many more a simple random sample needs, to be as precise.")
    show_formula(results)
    show_commands(chosen, results, inputs)


def answer() -> None:
    with page.controls:
        chosen = ask(form)
    if chosen is None:
        page.say("Upload a map of your land, and see how each design would fare on it.")
        return
    inputs = settings.filled(DesignInputs)
    results = experiments.compare_on(chosen.land, inputs)
    page.say(explain.advice(results))

    show.chart(charts.variance_chart(results))
    with st.container():  # always there, so that the folds below keep their place
        offer_to_draw(results)
    show_scale(inputs)
    for note in chosen.notes:
        st.caption(show.escaped(note))
    show.folded(
        "Fields, then points: the wrong standard error beside the right one",
        "designs-fields",
        lambda: show_fields(inputs),
    )
    show.folded(
        "Where the points fall",
        "designs-campaigns",
        lambda: show_campaigns(chosen.land.population, results, inputs),
    )
    show.folded(
        "Why: three things that hold on any land",
        "designs-findings",
        lambda: show_findings(results, inputs),
    )
    show.folded(
        "The numbers, the planning formula, and the commands that repeat this",
        "designs-formulas",
        lambda: show_details(chosen, results, inputs),
    )


frame.begin("designs")
page = frame.layout("Which way of placing the samples is most precise?")
form = Form.of("designs")
page.fill(answer, form.offer)
