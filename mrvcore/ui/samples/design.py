"""Step 4: how the points were drawn."""

from dataclasses import replace
from itertools import count

import streamlit as st

from mrvcore import limits
from mrvcore.analysis.preparation.clusters import could_be_drawn_fields, likely_cluster_column
from mrvcore.analysis.preparation.repeats import revisited_by
from mrvcore.analysis.preparation.strata import AREA_COLUMN, label_column
from mrvcore.analysis.request import OPTIONS, CampaignTable, MapOptions, roles
from mrvcore.errors import InputError, require_whole
from mrvcore.explain.analysis.hints import MANY_BLANK
from mrvcore.inputs.cells import natural_order
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.keys import with_keys
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.spares import SPARE
from mrvcore.inputs.tables.table import Table
from mrvcore.report.spreadsheets import csv_text
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.answers import Answers
from mrvcore.ui.samples.files import SortedFiles
from mrvcore.ui.samples.steps import FormStep
from mrvcore.wording import quoted

Merges = tuple[tuple[str, ...], ...]


def ask_pairing(answers: Answers) -> None:
    """Points that kept their name and place are proposed as revisited."""
    project = [campaign for campaign in answers.campaigns if not campaign.is_control]
    named_by = answers.get("id")
    first = with_keys(project[0].source.table(), [named_by])
    last = with_keys(project[-1].source.table(), [named_by])
    column, stayed = answers.form.latest(
        "revisits",
        (first, last, named_by),
        lambda: revisited_by(first, last, MapOptions(), named_by),
    )
    proposal = column if stayed > 0 else None
    answers.ask("pair_by", proposal, show="Yes: pair them by {}".format)


# Strata


def ask_strata(
    answers: Answers,
    step: FormStep,
    files: SortedFiles,
    attributes: dict[str, list[str]],
    covariates: list[str],
    campaign_labels: list[str],
) -> None:
    """`attributes` are the boundary's, with each polygon's value."""
    if files.with_role("zoning"):
        with step.fold:
            answers.state(merge=_ask_merged_codes(answers.form))
            answers.ask("separate")
        return

    table = answers.table
    area_tables = [files.sources[item].table(["area"]) for item in files.with_role("strata")]
    with step.main:
        stratum = _ask_stratum(answers, attributes, area_tables)
    if stratum is None:
        return
    table = with_keys(table, [stratum])
    area_tables = [with_keys(areas, [stratum]) for areas in area_tables]
    labels = _stratum_labels(stratum, table, attributes, area_tables)

    grid = files.source("grid")
    is_in_grid = grid is not None and grid.table().has(stratum)
    is_weighted = answers.form.values.get("weight") or answers.form.values.get("probability")
    if area_tables:
        _ask_area_tables(answers, step, files, campaign_labels)
    elif not (stratum in attributes or table.has(AREA_COLUMN) or is_in_grid or is_weighted):
        numeric = [column for column in covariates if column in table.numeric_columns]
        with step.main:
            answers.state(strata=_ask_typed_areas(answers.form, stratum, labels, numeric))
    with step.fold:
        answers.state(merge=_ask_merges(answers.form, labels))
        answers.ask("separate")


def _ask_stratum(
    answers: Answers, attributes: dict[str, list[str]], area_tables: list[Table]
) -> str | None:
    names = list(dict.fromkeys([*answers.table.columns, *attributes, *answers.keys_for("stratum")]))
    first_headings = [areas.columns[0].lower() for areas in area_tables]
    likely = [name for name in names if name.lower() in ("stratum", "strata")]
    likely += [name for name in names if name.lower() in first_headings]
    proposal = propose(answers.table, "stratum") or next(iter(likely), None)
    stratum: str | None = answers.ask("stratum", proposal, among=names)
    return stratum


def _stratum_labels(
    stratum: str, table: Table, attributes: dict[str, list[str]], area_tables: list[Table]
) -> list[str]:
    labels: set[str] = set()
    for areas in area_tables:
        labels.update(areas.labels(label_column(areas, stratum)).dropna())
    if not area_tables:
        labels.update(attributes.get(stratum) or table.labels(stratum).dropna())
    require_whole(f"The number of strata in {stratum}", len(labels), 1, limits.STRATA)
    return sorted(labels, key=natural_order)


def _ask_area_tables(
    answers: Answers, step: FormStep, files: SortedFiles, campaign_labels: list[str]
) -> None:
    """Land may be stratified afresh for new points, so each campaign is asked for its table."""
    if not answers.is_change or answers.get("pair_by"):
        answers.state(strata=files.source("strata"))
        return
    sources = {item.label: files.sources[item] for item in files.with_role("strata")}
    only_table = next(iter(sources)) if len(sources) == 1 else None
    picks: dict[str, Source | None] = {}  # by role
    with step.place(in_view=only_table is None):
        for label, campaign in zip(campaign_labels, answers.campaigns, strict=True):
            if not campaign.is_control:
                title = f"Areas of the strata of {show.escaped(label)}"
                picked = answers.form.pick(
                    f"strata/{label}", title, list(sources), only_table, none="No table"
                )
                picks[campaign.role] = sources.get(picked)

    distinct = set(picks.values())
    if distinct == {None} and only_table is None:
        raise InputError("Which table of strata belongs to which campaign?", remedy="strata")
    if len(distinct) == 1:
        answers.state(strata=distinct.pop())
        return
    answers.campaigns = tuple(
        replace(campaign, strata=picks.get(campaign.role)) for campaign in answers.campaigns
    )


def _ask_typed_areas(form: Form, stratum: str, labels: list[str], covariates: list[str]) -> Source:
    st.caption("Areas in ha. A covariate's means are optional, unless slopes are separate.")
    columns = list(dict.fromkeys(["area", *covariates]))
    typed = form.grid("typed-strata", "stratum", labels, columns).dropna(axis=1, how="all")
    if "area" not in typed:
        raise InputError(
            f"The strata in {quoted([stratum])} need their areas: type them in step 4, or add a "
            "table of them or the boundary in step 2. If the points were not drawn by stratum, "
            "choose None.",
            remedy="stratum",
        )
    without_area = typed.index[typed.area.isna()]
    if len(without_area):
        raise InputError(f"Stratum {quoted(without_area)} still needs its area, in step 4.")
    text = csv_text(typed.reset_index(allow_duplicates=True).to_dict("records"))
    file = form.latest(
        "typed", text, lambda: InputFile("typed_strata.csv", text.encode(), generated=True)
    )
    return Source(file)


def _ask_merges(form: Form, labels: list[str]) -> Merges:
    """Another box appears whenever the last one holds a group."""
    option = OPTIONS["merge"]
    groups: list[tuple[str, ...]] = []
    for number in count():
        label = "And merge these" if groups else option.label
        group = form.pick_many(f"merge/{number}", label, labels, help=option.help, select_all=False)
        if len(group) < 2:
            break
        groups.append(tuple(group))
    return tuple(groups)


def _ask_merged_codes(form: Form) -> Merges:
    """A raster's strata are not known before it is read, so their codes are typed."""
    text = form.text("merge/codes", "Merge these codes, as in 1,2; 5,6") or ""
    groups = [group.split(",") for group in text.split(";") if group.strip()]
    return tuple(tuple(code.strip() for code in group) for group in groups)


# Fields and control sites


def ask_clusters(answers: Answers, step: FormStep) -> None:
    """A column of draws, fields or sites that groups the points is proposed, and in view."""
    proposal = proposed_field_column(answers)
    if proposal and proposal == answers.get("by"):  # every one of them was sampled
        proposal = None
    with step.place(in_view=proposal is not None):
        cluster = answers.ask("cluster", proposal, show="Yes: by {}".format)
    if cluster:
        with step.place(in_view=propose(answers.table, "field_area") is not None):
            answers.ask("cluster_area")
    if not answers.controls:
        return
    table = answers.controls[0].source.table()
    proposal = _likely_clusters(answers, table, stratum=None)
    with step.place(in_view=proposal is not None):
        answers.ask("control_cluster", proposal, among=table.columns, show="Named by {}".format)


def proposed_field_column(answers: Answers) -> str | None:
    """Until the visitor has been asked for the strata, the likely column stands in for them."""
    stratum = answers.get("stratum") or propose(answers.table, "stratum")
    column = _likely_clusters(answers, answers.table, stratum)
    if column and could_be_drawn_fields(answers.table, column):
        return column
    return None


def _likely_clusters(answers: Answers, table: Table, stratum: str | None) -> str | None:
    named_by = answers.get("pair_by") or answers.get("id")
    return table.remember(
        ("clusters", stratum, named_by), lambda: likely_cluster_column(table, stratum, named_by)
    )


# The drawn points, the phases and the area


def ask_drawn_points(
    answers: Answers, step: FormStep, files: SortedFiles, campaign_labels: list[str]
) -> None:
    """Each campaign's drawn points. A table that is joined for its columns may be them too."""
    sources = {item.label: files.sources[item] for item in files.with_role("drawn", "join")}
    if not sources:
        return
    likely = [item.label for item in files.with_role("drawn")]
    likely += [item.label for item in files.with_role("join") if roles.names_drawn(item.label)]
    only_likely = likely[0] if len(likely) == 1 else None

    def with_drawn_points(label: str, campaign: CampaignTable) -> CampaignTable:
        picked = answers.form.pick(
            f"drawn/{label}",
            f"The points that were drawn for {show.escaped(label)}",
            list(sources),
            None if campaign.is_control else only_likely,
            none="Not given",
            help="The answer then names each point that never came back.",
        )
        return replace(campaign, drawn=sources.get(picked))

    with step.place(in_view=len(likely) > 1):
        answers.campaigns = tuple(map(with_drawn_points, campaign_labels, answers.campaigns))


def ask_phases(answers: Answers, step: FormStep, covariates: list[str], *, has_grid: bool) -> None:
    """Many rows with the covariates and no measurement are proposed as scans."""
    table = answers.table
    target = answers.get("target")
    has_scans = False
    if target:
        has_covariates = (table.cells[covariates] != "").all(axis=1)
        is_unmeasured = table.cells[target] == ""
        has_scans = bool((has_covariates & is_unmeasured).mean() > MANY_BLANK)
    label = "Two phases: rows with no measurement are scans"
    if has_grid:
        label = "Two phases: the map values are a random sample of scans"
    with step.place(in_view=has_scans):
        answers.ask("two_phase", has_scans and not table.has(SPARE), label=label)


def ask_area(answers: Answers, step: FormStep) -> None:
    """It is in view when credits need it, and nothing else gives it."""
    may_be_known = any(answers.get(name) for name in ("boundary", "rasters", "stratum", "parts"))
    is_needed = answers.is_change and not may_be_known
    placeholder = "For totals and credits" if is_needed else "From strata or maps, if given"
    with step.place(in_view=is_needed):
        answers.ask("area", placeholder=placeholder)
