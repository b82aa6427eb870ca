"""Step 3: the covariates, and their means over the area."""

from collections.abc import Sequence

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.request import OPTIONS, Covariate
from mrvcore.inputs.cells import key
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.answers import Answers
from mrvcore.ui.samples.steps import FormStep
from mrvcore.ui.samples.widget_names import (
    CONTROL_SITES,
    PROJECT_AREA,
    SHARE_COLUMN,
    mean_widget,
    shares_widget,
)

_MOST_CODES = 20  # a numeric column with no more values than this may hold classes
_WHERE_FROM = (
    "It comes from the map, never from the samples: in a GIS, take the layer's zonal mean over "
    "the project boundary. Or upload the raster and the boundary here, and it is computed for you."
)


def ask_columns(answers: Answers) -> list[str]:
    """None is proposed: a covariate that is picked unasked is picked after seeing the data."""
    option = OPTIONS["covariates"]
    return answers.form.pick_many(
        option.flag,
        option.label,
        [name for name in answers.table.columns if name != answers.get("target")],
        help="A covariate: anything known over the whole area, such as a satellite index, terrain, "
        "a soil map or a soil class. Choose before you look at the results.",
        select_all=False,
        placeholder="Choose its column",
    )


def ask_means(
    answers: Answers, step: FormStep, columns: list[str], grid: Source | None
) -> list[str]:
    """Keep the covariates that have their mean. Returns a note for each that still waits for it."""
    table = answers.table
    covariates = []
    notes = []
    with step.main:
        for column in columns:
            holder = _table_with_mean(answers, column, grid)
            if holder and not _was_saved_with_mean(answers, column):
                st.caption(show.escaped(f"The mean of {column} comes from {holder.title}."))
                covariates.append(Covariate(column))
                continue
            covariate, need = _ask_mean(answers.form, table, column, PROJECT_AREA)
            if covariate.mean is None and holder is None:
                notes.append(need)
            else:
                covariates.append(covariate)
    answers.state(covariates=tuple(covariates))
    if grid and any(grid.table().has(covariate.column) for covariate in covariates):
        answers.state(grid=grid)
    if answers.controls:
        with step.fold:
            _ask_control_means(answers, columns)
    return notes


def _was_saved_with_mean(answers: Answers, column: str) -> bool:
    """A command may state a mean that a table holds too, and then the stated one counts."""
    if answers.saved is None:
        return False
    covariates = answers.saved.model.covariates
    return key(column) in [key(item.column) for item in covariates if item.mean is not None]


def _table_with_mean(answers: Answers, column: str, grid: Source | None) -> Table | None:
    """A table of strata or farms that lists the column's means, or one with its values all over."""
    holders: list[Table] = []
    is_two_phase = answers.get("two_phase")
    if column in answers.table.numeric_columns and not is_two_phase:
        listings = [answers.campaigns[0].strata, answers.get("strata"), answers.get("parts")]
        holders += [source.table(["area"]) for source in listings if source]
    if grid:
        holders.append(grid.table())
    elif is_two_phase:
        holders.append(answers.table)
    return next((holder for holder in holders if holder.has(column)), None)


def _ask_control_means(answers: Answers, columns: Sequence[str]) -> None:
    table = answers.controls[0].source.table()
    covariates = []
    for column in filter(table.has, columns):
        covariate, _ = _ask_mean(answers.form, table, column, CONTROL_SITES)
        if covariate.mean is not None:
            covariates.append(covariate)
    answers.state(control_covariates=tuple(covariates))


def _ask_mean(form: Form, table: Table, column: str, place: str) -> tuple[Covariate, str]:
    """The covariate with the mean that was typed, if any, and the note for as long as none is."""
    shown = show.escaped(column)
    holds_classes = column not in table.numeric_columns
    if not holds_classes and table.cells[column].nunique() <= _MOST_CODES:
        label = f"{shown} holds codes for classes"
        if place == PROJECT_AREA:
            holds_classes = form.toggle(f"codes/{column}", label)
        else:
            holds_classes = form.values.get(f"codes/{column}", False)
    if holds_classes:
        return _ask_shares(form, table, column, place)
    mean = form.decimal(
        mean_widget(column, place),
        f"Mean of {shown} over {place}",
        help=_WHERE_FROM,
        placeholder="From the map",
    )
    return Covariate(column, mean), f"To use {column}, give its mean over {place}. {_WHERE_FROM}"


def _ask_shares(form: Form, table: Table, column: str, place: str) -> tuple[Covariate, str]:
    classes = sorted(table.labels(column).dropna().unique())
    if not 0 < len(classes) <= limits.COVARIATES:
        need = f"{column} has {len(classes):,} classes; a covariate has 1 to {limits.COVARIATES}."
        return Covariate(column), need
    st.caption(f"How much of {place} each class of {show.escaped(column)} covers")
    shares = form.grid(shares_widget(column, place), "Class", classes, [SHARE_COLUMN])[SHARE_COLUMN]
    need = f"To use {column}, type how much of {place} each of its classes covers."
    if shares.isna().any():
        return Covariate(column), need
    return Covariate(column, shares.to_dict()), need
