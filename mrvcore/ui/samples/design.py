"""Step 4: how the points were drawn."""

from itertools import count
from typing import Any

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.repeats import revisited_by
from mrvcore.analysis.request import Campaign, Geography
from mrvcore.analysis.strata import AREA_COLUMN, label_column
from mrvcore.errors import InputError, require_whole
from mrvcore.inputs.cells import natural_order
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table
from mrvcore.report.spreadsheets import csv_text
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.files import Files
from mrvcore.ui.samples.steps import Step
from mrvcore.wording import quoted

_SEPARATE = "Needs each covariate's mean in each stratum, and about 20 samples for each slope."


def ask_pairing(form: Form, campaigns: tuple[Campaign, ...], named_by: str | None) -> str | None:
    """Points that kept their name and place are taken as revisited."""
    first, *_, last = (c.source.table() for c in campaigns if not c.is_control)
    column, stayed = form.latest(
        "revisits",
        (first, last, named_by),
        lambda: revisited_by(first, last, Geography(), named_by),
    )
    chosen: str | None = form.pick(
        "pair-by",
        "Were the same points revisited?",
        first.columns,
        column if stayed > 0 else None,
        none="No: new points were drawn",
        show=lambda name: f"Yes: pair them by {name}",
    )
    return chosen


def ask_strata(
    form: Form,
    step: Step,
    files: Files,
    table: Table,
    zones: dict[str, list[str]],
    covariates: list[str],
) -> dict[str, Any]:
    """`zones` are the boundary's attributes."""
    if files.with_role("zoning"):
        with step.fold:
            text = form.text("merge/codes", "Merge these codes, as in 1,2; 5,6") or ""
            merge = tuple(
                tuple(code.strip() for code in group.split(","))
                for group in text.split(";")
                if group.strip()
            )
            return {
                "merge": merge,
                "separate": form.toggle("separate", "A slope for each stratum", help=_SEPARATE),
            }
    strata, columns = files.source("strata"), list(dict.fromkeys([*table.columns, *zones]))
    listed = strata and strata.table(["area"])
    named = [name for name in columns if name.lower() in ("stratum", "strata")]
    named += [name for name in columns if listed and name.lower() == listed.columns[0].lower()]
    with step.main:
        proposal = propose(table, "stratum") or next(iter(named), None)
        stratum = form.pick(
            "strata", "Strata", columns, proposal, none="None: at random over the whole area"
        )
    if stratum is None:
        return {}
    labels = zones.get(stratum) or table.labels(stratum).dropna().tolist()
    if listed:
        labels = listed.labels(label_column(listed, stratum)).dropna().tolist()
    labels = sorted(set(labels), key=natural_order)
    require_whole(f"The number of strata in {stratum}", len(labels), 1, limits.STRATA)
    grid = files.source("grid")
    if not (
        strata or stratum in zones or table.has(AREA_COLUMN) or (grid and grid.table().has(stratum))
    ):
        with step.main:
            strata = _ask_typed(
                form, stratum, labels, [c for c in covariates if c in table.numeric_columns]
            )
    with step.fold:
        merge = _ask_merges(form, labels)
        separate = form.toggle("separate", "A slope for each stratum", help=_SEPARATE)
    return {"stratum": stratum, "strata": strata, "merge": merge, "separate": separate}


def _ask_typed(form: Form, stratum: str, labels: list[str], covariates: list[str]) -> Source:
    st.caption("Areas in ha. A covariate's means are optional, unless slopes are separate.")
    columns = list(dict.fromkeys(["area", *covariates]))
    typed = form.grid("typed-strata", "stratum", labels, columns).dropna(axis=1, how="all")
    if "area" not in typed:
        raise InputError(
            f"The strata in {quoted([stratum])} need their areas: type them in step 4, or add a "
            "table of them or the boundary in step 2. If the points were not drawn by stratum, "
            "choose None.",
            remedy="strata",
        )
    if len(blank := typed.index[typed.area.isna()]):
        raise InputError(f"Stratum {quoted(blank)} still needs its area, in step 4.")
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


def ask_phases(
    form: Form, step: Step, table: Table, target: str | None, columns: list[str], *, has_grid: bool
) -> dict[str, Any]:
    """Many rows with a covariate and no measurement are taken for scans."""
    if not columns:
        return {}
    filled = table.cells[[*columns, *filter(None, [target])]] != ""
    scans = bool(target) and (filled[columns].all(axis=1) & ~filled[target]).mean() > 0.3
    with step.main if scans else step.fold:
        label = "Two phases: " + (
            "the map values are a random sample of scans"
            if has_grid
            else "rows with no measurement are scans"
        )
        hint = "Cheap scans at many random points, and lab results at a random few of them."
        if not form.toggle("two-phase", label, scans and not table.has("spare"), help=hint):
            return {}
    with step.fold.container(horizontal=True, wrap=False):
        scan_cost = form.decimal("scan-cost", "Cost of a scan", 10.0)
        return {
            "two_phase": True,
            "scan_cost": scan_cost,
            "lab_cost": form.decimal("lab-cost", "Of a lab sample", 100.0),
        }
