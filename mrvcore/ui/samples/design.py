"""Asking how the points were drawn: strata and weights."""

from contextlib import suppress
from itertools import count
from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.strata import AREA_COLUMN, label_column
from mrvcore.errors import InputError, require_whole
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.proposals import propose, propose_sheet
from mrvcore.inputs.tables.reader import Reading, Source
from mrvcore.inputs.tables.table import Table
from mrvcore.report.spreadsheets import csv_text
from mrvcore.ui import show, tables
from mrvcore.ui.form import Form
from mrvcore.wording import quoted

_ORIGINS = {
    "boundary": "The boundary",
    "column": f"The column {AREA_COLUMN}",
    "sheet": "Another sheet of the workbook",
    "file": "A file",
    "typed": "A table that I type",
}


def ask_strata(
    form: Form, table: Table, first: Source, zones: dict[str, list[str]], covariates: list[str]
) -> dict[str, Any]:
    """The strata's fields of a Request. `zones` are the boundary's attributes."""
    columns = list(dict.fromkeys([*table.columns, *zones]))
    stratum = form.pick("strata", "Stratum", columns, propose(table, "stratum"), none="No strata")
    if stratum is None:
        return {}
    labels = zones.get(stratum) or table.labels(stratum).dropna().tolist()
    labels = sorted(set(labels), key=lambda label: (len(label) * label.isdigit(), label))
    require_whole(f"The number of strata in {stratum}", len(labels), 1, limits.STRATA)
    absent = {
        "boundary": stratum not in zones,
        "column": stratum in zones or not table.has(AREA_COLUMN),
        "sheet": not _has_strata_sheet(first),
    }
    origins = [origin for origin in _ORIGINS if not absent.get(origin)]
    origin = form.pick("origin", "Areas come from", origins, origins[0], show=_ORIGINS.__getitem__)
    strata = None
    if origin == "typed":
        strata = _ask_typed(form, labels, [c for c in covariates if c in table.numeric_columns])
    elif origin in ("sheet", "file"):
        label = "Strata: label, area in ha, and any covariate's mean"
        file = first.file if origin == "sheet" else tables.ask_file(form, "strata", label)
        if strata := tables.ask_source(form, "strata", file, "area"):
            own = strata.table(["area"])
            labels = own.labels(label_column(own, stratum)).dropna().unique().tolist()
    if strata is None and origin not in ("boundary", "column"):
        raise InputError(
            f"The strata in {quoted([stratum])} need their areas: type or upload them under "
            "'Strata and weights'. If the points were not drawn by stratum, choose 'No strata'.",
            remedy="strata",
        )
    merge = _ask_merges(form, labels)
    separate = form.toggle("separate", "A slope for each stratum", help=_SEPARATE)
    return {"stratum": stratum, "strata": strata, "merge": merge, "separate": separate}


_SEPARATE = "Needs each covariate's mean in each stratum, and about 20 samples for each slope."


def _has_strata_sheet(source: Source) -> bool:
    with suppress(InputError):
        if len(source.sheets) > 1 and (sheet := propose_sheet(source, "area")):
            table = Source(source.file, Reading(sheet=sheet)).table()
            return sheet != source.reading.sheet and table.has("area")
    return False


def _ask_typed(form: Form, labels: list[str], covariates: list[str]) -> Source | None:
    st.caption("Areas in ha. A covariate's means are optional, unless slopes are separate.")
    columns = list(dict.fromkeys(["area", *covariates]))
    typed = form.grid("typed-strata", "stratum", labels, columns).dropna(axis=1, how="all")
    if "area" not in typed:
        return None
    if len(blank := typed.index[typed.area.isna()]):
        raise InputError(
            f"Stratum {quoted(blank)} still needs its area, under 'Strata and weights'."
        )
    text = csv_text(typed.reset_index(allow_duplicates=True).to_dict("records"))
    file = form.latest("typed", text, lambda: InputFile("typed_strata.csv", text.encode(), True))
    return Source(file)


def _ask_merges(form: Form, labels: list[str]) -> tuple[tuple[str, ...], ...]:
    """Another box appears whenever the last one holds a group."""
    groups = []
    for number in count():
        label = "And merge these" if number else "Merge these strata into one"
        hint = "A stratum needs two samples. Merge by likeness, not by the results."
        group = form.pick_many(f"merge/{number}", label, labels, help=hint, select_all=False)
        if len(group) < 2:
            break
        groups.append(tuple(group))
    return tuple(groups)


def ask_weights(form: Form, table: Table) -> dict[str, str]:
    hint = "Only if some places had a higher chance of being drawn than others in their stratum."
    options = table.numeric_columns
    column = form.pick("weights", "Unequal probabilities", options, none="Equal", help=hint)
    if column is None:
        return {}
    kinds = {"weight": "The area that each point stands for", "probability": "Each point's chance"}
    label = f"{show.escaped(column)} is proportional to"
    proposal = "probability" if "prob" in column.lower() else "weight"
    return {form.pick("weight-kind", label, list(kinds), proposal, show=kinds.__getitem__): column}
