"""Step 3: the covariates, and their means over the area."""

from collections.abc import Mapping, Sequence

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.request import Covariate
from mrvcore.inputs.tables.table import Table
from mrvcore.ui import show
from mrvcore.ui.form import Form

_SOURCE = (
    "It comes from the map, never from the samples: in a GIS, take the layer's zonal mean over "
    "the project boundary. Or upload the raster and the boundary here, and it is computed for you."
)


def ask_columns(form: Form, table: Table, target: str | None) -> list[str]:
    """None is proposed: a covariate that is picked unasked is picked after seeing the data."""
    return form.pick_many(
        "covariates",
        "A map's value at each point, if any",
        [name for name in table.columns if name != target],
        help="A covariate: anything known over the whole area, such as a satellite index, terrain, "
        "a soil map or a soil class. Choose before you look at the results.",
        select_all=False,
        placeholder="Choose its column",
    )


def ask_means(
    form: Form,
    table: Table,
    columns: list[str],
    *,
    place: str = "the project area",
    listed: Sequence[Table] = (),
    rows: Table | None = None,
) -> tuple[tuple[Covariate, ...], list[str]]:
    """The covariates that have their mean, and a note for each one that still waits for it.

    `listed` are tables that may hold the means, and `rows` one with values all over the area.
    """
    ready, waiting = [], []
    for column in columns:
        name, shown = f"mean of {column} over {place}", show.escaped(column)
        numeric = column in table.numeric_columns
        holders = [*(listed if numeric else ()), *([rows] if rows else ())]
        if holder := next((other for other in holders if other.has(column)), None):
            st.caption(f"The mean of {shown} comes from {show.escaped(holder.title)}.")
            ready.append(Covariate(column))
            continue
        mean: float | Mapping[str, float] | None
        codes = numeric and table.cells[column].nunique() <= 20
        if not numeric or (
            codes and form.toggle(f"codes/{column}", f"{shown} holds codes for classes")
        ):
            mean, need = _ask_shares(form, f"shares of {column} over {place}", table, column, place)
        else:
            label = f"Mean of {shown} over {place}"
            mean = form.decimal(name, label, help=_SOURCE, placeholder="From the map")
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
