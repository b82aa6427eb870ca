"""Step 1: a stock or a change, and of which campaigns."""

from dataclasses import replace
from itertools import islice, pairwise, product
from typing import Any

import streamlit as st

from mrvcore.analysis.preparation.dates import when
from mrvcore.analysis.request import CampaignTable, campaigns_of, roles
from mrvcore.errors import InputError
from mrvcore.inputs.tables.reader import Source
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.candidates import (
    CampaignCandidate,
    are_dated,
    campaign_label,
    controls_turn_too,
    in_likely_order,
    year_of,
)
from mrvcore.ui.samples.files import SortedFiles, is_readable
from mrvcore.ui.samples.steps import FormStep
from mrvcore.wording import listing

Candidates = list[CampaignCandidate]

_GOALS = {"stock": "The stock", "change": "The change"}
_MOST_SPLITS = 60


def ask(form: Form, step: FormStep, files: SortedFiles) -> dict[str, CampaignTable]:
    """The campaigns by their labels: the project's from the earliest, and then the controls'."""
    sources = _sources(files)
    with step.fold:
        candidates = [_ask_date(form, label, sources) for label in sources]
    candidates = _ask_batches(form, step, candidates)
    likely_controls = [table for table in candidates if roles.names_controls(table.label)]
    likely_project = [table for table in candidates if table not in likely_controls] or candidates
    with step.main:
        goal = form.choose(
            "goal",
            "What do you want to know?",
            _GOALS,
            "change" if len(likely_project) > 1 else "stock",
            label_visibility="collapsed",
        )
    if not candidates:
        return {}
    _admit_newcomers(form, {"campaigns": likely_project, "control": likely_controls})

    if goal == "stock":
        project = [_ask_one(form, step, candidates, likely_project)]
        controls = []
    else:
        project = _ask_project(form, step, candidates, likely_project)
        others = [table for table in candidates if table not in project]
        controls = _ask_controls(form, step, others, likely_project, len(project))
        project, controls = _ask_order(form, step, project, controls)
    return _campaign_tables(project, controls)


def _campaign_tables(project: Candidates, controls: Candidates) -> dict[str, CampaignTable]:
    campaigns = campaigns_of(
        [table.source for table in project],
        [table.source for table in controls],
        [table.typed_date for table in project],
    )
    pairs = zip([*project, *controls], campaigns, strict=True)
    return {table.label: replace(campaign, appended=table.appended) for table, campaign in pairs}


# The candidates


def _sources(files: SortedFiles) -> dict[str, Source]:
    """Every table of samples, or each of the groups that its rows are split into."""
    sources = {}
    for item in files.with_role("samples"):
        whole = files.sources[item]
        columns = files.splits.get(item, [])
        table = replace(whole, joins=()).table()
        values_by_column = [roles.split_values(table, column) for column in columns]
        for values in islice(product(*values_by_column), _MOST_SPLITS):
            where = tuple(zip(columns, values, strict=True))
            source = replace(whole, reading=replace(whole.reading, where=where))
            if is_readable(replace(source, joins=())):  # or no row has all of these values
                sources[campaign_label(item, where)] = source
    return sources


def _ask_date(form: Form, label: str, sources: dict[str, Source]) -> CampaignCandidate:
    source = sources[label]
    try:
        date = when(CampaignTable(source), replace(source, joins=()).table())
    except InputError:  # `year_of` refuses it below, unless a typed date settles it
        date = None
    hint = date.shown if date else "Such as 2025, or 2025-03-14"
    typed = form.text(f"dates/{label}", f"Date of {show.escaped(label)}", placeholder=hint)
    return CampaignCandidate(label, _title(label, sources), source, typed, year_of(source, typed))


def _title(label: str, sources: dict[str, Source]) -> str:
    """The label without the file's name, if all campaigns are rows of one table."""
    tables = {(source.file, source.reading.sheet) for source in sources.values()}
    where = sources[label].reading.where
    if len(tables) == 1 and where:
        return ", ".join(value for _, value in where)
    return label


def _ask_batches(form: Form, step: FormStep, candidates: Candidates) -> Candidates:
    """The candidates that are left once each group of batches is appended to its first.

    Another box appears whenever the last one holds a group.
    """
    label = "Batches of one campaign, to put together"
    hint = "Such as two lab reports of one survey. Their rows become one table."
    free = candidates
    joined: Candidates = []
    while len(free) > 1:
        with step.fold:
            group = _pick(form, f"append/{len(joined)}", label, free, [], help=hint)
        if len(group) < 2:
            break
        first, *later = group
        step.say(f"{listing(table.title for table in group)} are one campaign.")
        joined.append(replace(first, appended=tuple(table.source for table in later)))
        free = [table for table in free if table not in group]
        label = "More batches of one campaign"
    return joined + free


def _admit_newcomers(form: Form, proposals: dict[str, Candidates]) -> None:
    """A campaign that is added later joins those that were chosen. `proposals` are by widget."""
    seen = form.notes.get("campaigns")
    for widget, tables in proposals.items():
        if seen is not None and widget in form.values:
            newcomers = [table.label for table in tables if table.label not in seen]
            form.values[widget] = list(dict.fromkeys([*form.values[widget], *newcomers]))
    form.notes["campaigns"] = {table.label for tables in proposals.values() for table in tables}


def _pick(
    form: Form, widget: str, label: str, options: Candidates, proposal: Candidates, **more: Any
) -> Candidates:
    by_label = {table.label: table for table in options}
    picked = form.pick_many(
        widget,
        label,
        list(by_label),
        [table.label for table in proposal],
        select_all=False,
        format_func=lambda label: by_label[label].title,
        **more,
    )
    return [by_label[label] for label in picked]


# The choice among them


def _ask_one(
    form: Form, step: FormStep, candidates: Candidates, likely_project: Candidates
) -> CampaignCandidate:
    latest = in_likely_order(likely_project)[-1]
    if len(candidates) == 1:
        return latest
    by_label = {table.label: table for table in candidates}
    with step.main:
        label = form.pick(
            "campaign", "Of", list(by_label), latest.label, show=lambda name: by_label[name].title
        )
    return by_label[label]


def _ask_project(
    form: Form, step: FormStep, candidates: Candidates, likely_project: Candidates
) -> Candidates:
    if len(candidates) < 2:
        raise InputError(
            "A change needs two campaigns. Add the other's file in step 2; if both are in one "
            "table, split its rows.",
            remedy="where",
        )
    project = candidates
    if len(candidates) > 2:
        with step.main:
            project = _pick(
                form,
                "campaigns",
                "Between",
                in_likely_order(candidates),
                in_likely_order(likely_project),
                help="With three or more, each period is credited in turn.",
            )
    if len(project) < 2:
        raise InputError("A change needs two campaigns. Choose another in step 1.")
    return in_likely_order(project)


def _ask_controls(
    form: Form, step: FormStep, others: Candidates, likely_project: Candidates, campaigns: int
) -> Candidates:
    """`others` are the candidates that are not among the project's `campaigns`."""
    proposal = in_likely_order([table for table in others if table not in likely_project])
    if len(proposal) > 2 and len(proposal) != campaigns:
        proposal = [proposal[0], proposal[-1]]
    with step.place(in_view=bool(proposal or form.values.get("control"))):
        if not others:
            st.caption("For a baseline, add the control sites' table of each campaign in step 2.")
            return []
        controls = _pick(
            form,
            "control",
            "Less the change on control sites, between",
            others,
            proposal,
            placeholder="No control sites",
            help="One table for each campaign, so that every period has its own baseline.",
        )
    return in_likely_order(controls)


def _ask_order(
    form: Form, step: FormStep, project: Candidates, controls: Candidates
) -> tuple[Candidates, Candidates]:
    """Dates settle the order. Without them it is proposed from the names, and can be turned."""
    _require_comparable(project, controls)
    labels = [[table.label for table in site] for site in (project, controls)]
    hint = "Or give their dates."
    project_is_turned = False
    with step.main:
        if not are_dated(project):
            project_is_turned = form.toggle("reverse", "The other way round", help=hint)
        if project_is_turned:
            project = project[::-1]
        if not are_dated(controls):
            turns_with_project = project_is_turned and controls_turn_too(*labels)
            turns_alone = form.toggle("reverse-control", "Turn only the controls round", help=hint)
            if turns_with_project != turns_alone:
                controls = controls[::-1]

    order = f"Earlier: {project[0].title}. Later: {project[-1].title}."
    if controls:
        order += f" Control sites: from {controls[0].title} to {controls[-1].title}."
    if not are_dated([*project, *controls]):
        order += " Not all of them are dated: check that."
    step.say(order)
    return project, controls


def _require_comparable(project: Candidates, controls: Candidates) -> None:
    if len(controls) == 1:
        raise InputError(
            "Control sites need an earlier and a later campaign. Give both, or none.",
            remedy="control",
        )
    for first, second in pairwise(project):
        if first.year and first.year == second.year:
            raise InputError(
                f"{first.title} and {second.title} are both from {int(first.year)}, so one does "
                "not follow the other. If they are batches of one campaign, put them together "
                "here. If one is of control sites, or their dates differ, say so in step 1.",
                remedy="append",
            )
