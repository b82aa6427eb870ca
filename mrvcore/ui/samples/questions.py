"""The page's controls, gathered into a request. The simple case is in view; the rest folds away."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.request import Covariate, Request
from mrvcore.economics.rules import RULES
from mrvcore.economics.scenario import INPUTS
from mrvcore.errors import InputError
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.inputs.proposals import propose, propose_target
from mrvcore.inputs.table import Table
from mrvcore.report.verification import LabStep
from mrvcore.ui import tables, uploads
from mrvcore.ui.form import Form
from mrvcore.ui.samples import campaigns, covariates, design
from mrvcore.wording import level, quoted


@dataclass(frozen=True)
class Asked:
    request: Request
    lab_steps: list[LabStep]
    notes: list[str]  # what the visitor could still give


def ask(form: Form) -> Asked | None:
    file = tables.ask_file(form, "samples", "Your samples, a row for each point or layer")
    if (first := tables.ask_source(form, "samples", file)) is None:
        return None
    main = st.container()
    layers = st.expander("Lab sheet: stocks from layers")
    maps = st.expander("Raster and boundary")
    strata = st.expander("Strata and weights")
    change = st.expander("Change between two campaigns")
    more = st.expander("Area, unit and standard error")

    with change:
        found = campaigns.Campaigns({"samples": first} | campaigns.ask_later(form, first))
    with layers:
        if campaigns.ask_is_lab_sheet(form, first):
            found = campaigns.ask_stocks(form, found.sources)
    table = found.sources["samples"].table()
    with maps:
        fields, zones = _ask_maps(form, table)
    with main:
        label = "Stock, or whatever was measured"
        target = form.pick("target", label, table.numeric_columns, propose_target(table))
        if target is None:
            raise InputError(
                f"Choose the stock's column. {table.name} has {quoted(table.columns)}."
            )
        columns = covariates.ask_columns(form, table, target, propose=not fields.get("rasters"))
    with more:
        fields |= _ask_options(form, single=len(columns) + len(fields.get("rasters", ())) == 1)
    with strata:
        fields |= design.ask_strata(form, table, first, zones, columns)
        fields |= design.ask_weights(form, table)
    with main:
        by_stratum = [c for c in columns if (own := fields.get("strata")) and own.table().has(c)]
        ready, notes = covariates.ask_means(
            form, table, [c for c in columns if c not in by_stratum]
        )
        if by_stratum:
            st.caption("Means come from the strata table wherever it has them.")
    ready += map(Covariate, by_stratum)
    fields["same_units"] &= not notes

    sources = dict(found.sources)
    if "after" in sources:
        sources = {"before": sources.pop("samples")} | sources
        with change:
            fields |= _ask_change(form, table, columns, controls="control-after" in sources)
    if (weight := propose(table, "weight")) and not {"weight", "probability"} & fields.keys():
        notes.append(f"If {weight} holds design weights, choose it under 'Strata and weights'.")
    request = Request(campaigns=sources, target=target, covariates=tuple(ready), **fields)
    return Asked(request, found.lab_steps, notes)


def _ask_maps(form: Form, table: Table) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """The maps' fields of a Request, and the boundary's attributes."""
    purpose = "Each is a covariate: its value at the points and its mean are read for you."
    rasters = uploads.upload(
        form, "rasters", "Rasters, as GeoTIFF", limits.RASTER_BYTES, several=True, help=purpose
    )
    boundary = uploads.boundary(form)
    if not (rasters or boundary):
        return {}, {}
    fields: dict[str, Any] = {"rasters": tuple(rasters), "boundary": boundary}
    for axis, label in (("x", "Longitude or easting"), ("y", "Latitude or northing")):
        options = table.numeric_columns
        fields[axis] = form.pick(axis, label, options, propose(table, axis), none="None")
    fields["crs"] = form.text(
        "crs",
        "Coordinate system of the points",
        placeholder="Longitude and latitude",
        help="A code such as EPSG:32632.",
    )
    if rasters:
        fields["raster_crs"] = uploads.crs(form, "raster")
    if boundary is None:
        return fields, {}
    from mrvcore.inputs.boundary import read_boundary  # the map libraries are slow to import

    fields["boundary_crs"] = uploads.crs(form, "boundary")
    return fields, read_boundary(boundary, fields["boundary_crs"]).attributes


def _ask_options(form: Form, *, single: bool) -> dict[str, Any]:
    same = "The covariate is a map in the stock's own unit"
    return {
        "area": form.number("area", "Area, ha", placeholder="From strata or maps, if given"),
        "unit": form.text("unit", "Unit of the stock", "t C/ha", max_chars=20) or "t C/ha",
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
        own, _ = covariates.ask_means(form, table, columns, "the control sites")
        fields["control_covariates"] = tuple(own)
    return fields
