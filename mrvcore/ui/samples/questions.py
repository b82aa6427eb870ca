"""The page's controls, gathered into a request. The simple case is in view; the rest folds away."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from mrvcore.analysis.request import Request
from mrvcore.economics.scenario import INPUTS
from mrvcore.errors import InputError
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.inputs.tables.proposals import looks_like_layers, propose, propose_target
from mrvcore.inputs.tables.table import Table
from mrvcore.report.verification import LabStep
from mrvcore.standards.rules import RULES
from mrvcore.ui import tables
from mrvcore.ui.form import Form
from mrvcore.ui.samples import campaigns, covariates, design, maps
from mrvcore.wording import level, quoted


@dataclass(frozen=True)
class Asked:
    request: Request
    lab_steps: list[LabStep]
    notes: list[str]  # what the visitor could still give


def ask(form: Form) -> Asked | None:
    """Places are laid out first, since some questions depend on answers further down."""
    file = tables.ask_file(form, "samples", "Your samples, a row for each point or layer")
    reading, main, layers, map_place, design_place, change_place, more = (
        st.container() for _ in range(7)
    )
    map_fold = map_place.expander("Raster and boundary")
    with map_fold:
        fields = maps.ask_files(form)
    with reading:
        if (first := tables.ask_source(form, "samples", file)) is None:
            return None
    change_fold = change_place.expander("Change between two campaigns")
    with change_fold:
        found = campaigns.Campaigns({"samples": first} | campaigns.ask_later(form, first))
    is_lab_sheet = looks_like_layers(first.table())
    with layers.expander("Lab sheet: stocks from layers", is_lab_sheet and not form.example):
        if form.toggle("layers", "The table has a row for each layer", is_lab_sheet):
            found = campaigns.ask_stocks(form, found.sources)
    table = found.sources["samples"].table()
    with main:
        fields |= _ask_target(form, table)
        columns = covariates.ask_columns(
            form, table, fields["target"], propose=not (fields["rasters"] or found.lab_steps)
        )
    with map_fold:
        fields |= maps.ask_places(form, table, fields["rasters"], fields["boundary"])
    with more.expander("Area and standard error"):
        fields |= _ask_options(form, single=len(columns) + len(fields["rasters"]) == 1)
    with design_place.expander("Strata and weights", bool(propose(table, "stratum"))):
        zones = maps.attributes(fields["boundary"], fields.get("boundary_crs"))
        fields |= design.ask_strata(form, table, first, zones, columns)
        fields |= design.ask_weights(form, table)
    with main:
        ready, notes = covariates.ask_means(form, table, columns, strata=fields.get("strata"))
    fields["same_units"] &= not notes
    if (weight := propose(table, "weight")) and not {"weight", "probability"} & fields.keys():
        notes.append(f"If {weight} holds design weights, choose it under 'Strata and weights'.")

    sources = dict(found.sources)
    if "after" in sources:
        sources = {"before": sources.pop("samples")} | sources
        with change_fold:
            fields |= _ask_change(form, table, columns, controls="control-after" in sources)
    return Asked(Request(campaigns=sources, covariates=ready, **fields), found.lab_steps, notes)


def _ask_target(form: Form, table: Table) -> dict[str, Any]:
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        label = "Stock, or what was measured"
        target = form.pick("target", label, table.numeric_columns, propose_target(table))
        unit = form.text("unit", "Unit", "t C/ha", max_chars=20, width=100)
    if target is None:
        raise InputError(f"Choose the stock's column. {table.name} has {quoted(table.columns)}.")
    return {"target": target, "unit": unit or "t C/ha"}


def _ask_options(form: Form, *, single: bool) -> dict[str, Any]:
    same = "The covariate is a map in the stock's own unit"
    return {
        "area": form.number("area", "Area, ha", placeholder="From strata or maps, if given"),
        "confidence": form.pick(
            "confidence", "Confidence level", [0.8, 0.9, 0.95, 0.99], 0.95, show=level
        ),
        "se_method": form.pick(
            "se-method", "Standard error", SE_METHODS, none="The design's usual one"
        ),
        "same_units": single and form.toggle("same", same, help="Adds the difference estimator."),
    }


def _ask_change(form: Form, table: Table, columns: list[str], *, controls: bool) -> dict[str, Any]:
    fields = {
        "pair_by": form.pick(
            "pair-by",
            "Were the same points revisited? Pair them by",
            table.columns,
            none="No: new points were drawn",
        ),
        "rule": form.pick("rule", "Standard", list(RULES), "vm0042", show=INPUTS["rule"].show),
        "buffer": form.number(
            "buffer", INPUTS["buffer"].caption, step=0.01, placeholder="The standard's usual one"
        ),
    }
    if controls:
        own, _ = covariates.ask_means(form, table, columns, place="the control sites")
        fields["control_covariates"] = own
    return fields
