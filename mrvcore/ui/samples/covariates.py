"""Asking for the covariates, and for their means over the area."""

from collections.abc import Mapping

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.request import Covariate
from mrvcore.inputs.tables.proposals import measurements
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table
from mrvcore.ui import show
from mrvcore.ui.form import Form

_SOURCE = (
    "It comes from the map, never from the samples: in a GIS, take the layer's zonal mean over "
    "the project boundary. Or upload the raster and the boundary here, and it is computed for you."
)


def ask_columns(form: Form, table: Table, target: str, *, propose: bool) -> list[str]:
    options = [name for name in table.columns if name != target]
    proposal = [name for name in measurements(table) if name != target][:1] if propose else []
    return form.pick_many(
        "covariates",
        "Covariates: the map's value at each point",
        options,
        proposal,
        help="Anything known over the whole area: a satellite index, terrain, a soil map or a "
        "soil class. Choose before you look at the results.",
        select_all=False,
    )


def ask_means(
    form: Form,
    table: Table,
    columns: list[str],
    *,
    place: str = "the project area",
    strata: Source | None = None,
) -> tuple[tuple[Covariate, ...], list[str]]:
    """The covariates that have their mean, and a note for each one that still waits for it."""
    ready, waiting = [], []
    for column in columns:
        name, shown = f"mean of {column} over {place}", show.escaped(column)
        mean: float | Mapping[str, float] | None
        if column not in table.numeric_columns:
            mean, need = _ask_shares(form, name, table, column, place)
        elif strata and strata.table(["area"]).has(column):
            st.caption(f"The means of {shown} come from the strata table.")
            ready.append(Covariate(column))
            continue
        else:
            label = f"Mean of {shown} over {place}"
            mean = form.number(name, label, help=_SOURCE, placeholder="From the map")
            need = f"To use {column}, give its mean over {place}. {_SOURCE}"
        if mean is None:
            waiting.append(need)
        else:
            ready.append(Covariate(column, mean))
    return tuple(ready), waiting


def _ask_shares(
    form: Form, name: str, table: Table, column: str, place: str
) -> tuple[dict[str, float] | None, str]:
    classes = sorted(table.labels(column).dropna().unique())
    if not 0 < len(classes) <= limits.COVARIATES:
        return (
            None,
            f"{column} has {len(classes):,} classes; a covariate has 1 to {limits.COVARIATES}.",
        )
    st.caption(f"How much of {place} each class of {show.escaped(column)} covers")
    shares = form.grid(name, "Class", classes, ["Share or ha"]).iloc[:, 0]
    need = f"To use {column}, type how much of {place} each of its classes covers."
    return (None if shares.isna().any() else shares.to_dict()), need
