"""Step 1: a stock or a change, and of which campaigns."""

from dataclasses import replace
from itertools import islice, pairwise, product
from typing import NamedTuple

import streamlit as st

from mrvcore.analysis import roles
from mrvcore.analysis.dates import when
from mrvcore.analysis.request import Campaign, campaigns_of
from mrvcore.errors import InputError
from mrvcore.inputs.tables.reader import Source
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.files import Files
from mrvcore.ui.samples.restoring import campaign_label
from mrvcore.ui.samples.steps import Step

_GOALS = {"stock": "The stock", "change": "The change"}
_MOST_SPLITS = 60


class _Candidate(NamedTuple):
    name: str  # as it is shown
    typed_date: str | None
    year: float | None


def ask(form: Form, step: Step, files: Files) -> tuple[Campaign, ...]:
    sources = _sources(files)
    controls = [label for label in sources if roles.names_controls(label)]
    project = [label for label in sources if label not in controls] or controls
    with step.main:
        proposal, label = "change" if len(project) > 1 else "stock", "What do you want to know?"
        goal = form.choose("goal", label, _GOALS, proposal, label_visibility="collapsed")
    if not sources:
        return ()
    _admit_newcomers(form, {"campaigns": project, "controls": controls})
    with step.fold:
        candidates = {label: _dated(form, label, sources) for label in sources}
    if goal == "change":
        chosen, sites = _ask_change(form, step, candidates, project)
    else:
        chosen, sites = _in_order(project, candidates)[-1:], []
        if len(sources) > 1:
            with step.main:
                chosen = [
                    form.pick(
                        "campaign",
                        "Of",
                        list(sources),
                        chosen[0],
                        show=lambda own: candidates[own].name,
                    )
                ]
    project_sources, control_sources = (
        [sources[label] for label in own] for own in (chosen, sites)
    )
    return campaigns_of(
        project_sources, control_sources, [candidates[label].typed_date for label in chosen]
    )


def _admit_newcomers(form: Form, proposals: dict[str, list[str]]) -> None:
    """A campaign that is added later joins those that were chosen."""
    seen = form.notes.get("campaigns")
    for name, labels in proposals.items():
        if seen is not None and name in form.values:
            form.values[name] = [
                *form.values[name],
                *(label for label in labels if label not in seen),
            ]
    form.notes["campaigns"] = {label for labels in proposals.values() for label in labels}


def _in_order(labels: list[str], candidates: dict[str, _Candidate]) -> list[str]:
    dated = all(candidates[label].year for label in labels)
    return sorted(
        labels, key=lambda label: (dated and candidates[label].year, roles.likely_order(label))
    )


def _ask_change(
    form: Form, step: Step, candidates: dict[str, _Candidate], project: list[str]
) -> tuple[list[str], list[str]]:
    """The project's campaigns and the control sites', each from the earliest."""
    if len(candidates) < 2:
        raise InputError(
            "A change needs two campaigns. Add the other's file in step 2; if both are in one "
            "table, split its rows.",
            remedy="where",
        )

    def pick(
        name: str, label: str, options: list[str], proposal: list[str], **more: str
    ) -> list[str]:
        picked = form.pick_many(
            name,
            label,
            options,
            proposal,
            select_all=False,
            format_func=lambda own: candidates[own].name,
            **more,
        )
        return _in_order(picked, candidates)

    chosen = _in_order(list(candidates), candidates)
    if len(candidates) > 2:
        with step.main:
            hint = "With three or more, the change runs from the first to the last."
            chosen = pick("campaigns", "Between", chosen, _in_order(project, candidates), help=hint)
    others = [label for label in candidates if label not in chosen]
    proposed, sites = _in_order([label for label in others if label not in project], candidates), []
    with step.main if proposed or form.values.get("controls") else step.fold:
        if others:
            label, ends = (
                "Less the change on control sites, between",
                proposed[:1] + proposed[1:][-1:],
            )
            sites = pick("controls", label, others, ends, placeholder="No control sites")
        else:
            st.caption("For a baseline, add the control sites' two campaigns in step 2.")
    _require_comparable(candidates, chosen, sites)
    undated = not all(candidates[label].year for label in chosen)
    with step.main:
        if undated and form.toggle("reverse", "The other way round", help="Or give their dates."):
            chosen, sites = chosen[::-1], sites[::-1]
    order = f"Earlier: {candidates[chosen[0]].name}. Later: {candidates[chosen[-1]].name}."
    step.say(order + " Nothing dates them: check that." * undated)
    return chosen, sites


def _require_comparable(
    candidates: dict[str, _Candidate], chosen: list[str], sites: list[str]
) -> None:
    if len(chosen) < 2:
        raise InputError("A change needs two campaigns. Choose another in step 1.")
    if len(sites) not in (0, 2):
        message = "Control sites need an earlier and a later campaign. Give both, or none."
        raise InputError(message, remedy="controls")
    for first, second in pairwise(candidates[label] for label in chosen):
        if first.year and first.year == second.year:
            raise InputError(
                f"{first.name} and {second.name} are both from {first.year:.0f}, so one does not "
                "follow the other. If they are parts of one survey, put them in one table. If one "
                "is of control sites, move it there in step 1. Or else give their dates.",
                remedy="dates",
            )


def _short(label: str, sources: dict[str, Source]) -> str:
    """Without the file's name, if all campaigns are rows of one table."""
    tables = {(source.file, source.reading.sheet) for source in sources.values()}
    where = sources[label].reading.where
    return ", ".join(value for _, value in where) if len(tables) == 1 and where else label


def _sources(files: Files) -> dict[str, Source]:
    """Every table of samples, or each of the groups that its rows are split into."""
    sources = {}
    for item in files.with_role("samples"):
        whole, columns = files.sources[item], files.splits.get(item, [])
        table = replace(whole, joins=()).table()
        for values in islice(
            product(*(roles.split_values(table, c) for c in columns)), _MOST_SPLITS
        ):
            where = tuple(zip(columns, values, strict=True))
            source = replace(whole, reading=replace(whole.reading, where=where))
            try:
                replace(source, joins=()).table()
            except InputError:  # no row has all of these values
                continue
            sources[campaign_label(item, where)] = source
    return sources


def _dated(form: Form, label: str, sources: dict[str, Source]) -> _Candidate:
    source = sources[label]
    table = replace(source, joins=()).table()
    date = when(Campaign(source), table)
    hint = date.label if date else "Such as 2025, or 2025-03-14"
    if typed := form.text(f"dates/{label}", f"Date of {show.escaped(label)}", placeholder=hint):
        date = when(Campaign(source, date=typed), table)
    return _Candidate(_short(label, sources), typed, date.year if date else None)
