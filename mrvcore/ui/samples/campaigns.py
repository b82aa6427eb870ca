"""Step 1: a stock or a change, and of which campaigns."""

from dataclasses import replace
from itertools import islice, product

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


def ask(form: Form, step: Step, files: Files) -> tuple[Campaign, ...]:
    sources = _candidates(files)
    controls = [label for label in sources if roles.CONTROL.search(label)]
    project = [label for label in sources if label not in controls] or controls
    with step.main:
        proposal = "change" if len(project) > 1 else "stock"
        goal = form.choose(
            "goal", "What do you want to know?", _GOALS, proposal, label_visibility="collapsed"
        )
    if not sources:
        return ()
    years = {label: _ask_date(form, step, label, source) for label, source in sources.items()}

    def in_order(labels: list[str]) -> list[str]:
        if all(years[label][1] for label in labels):
            return sorted(labels, key=lambda label: (years[label][1], roles.likely_order(label)))
        return sorted(labels, key=roles.likely_order)

    with step.main:
        if goal == "stock":
            chosen = [in_order(project)[-1]]
            if len(sources) > 1:
                chosen = [
                    form.pick(
                        "campaign",
                        "Of",
                        list(sources),
                        chosen[0],
                        show=lambda own: _short(own, sources),
                    )
                ]
            return campaigns_of([sources[chosen[0]]], dates=[years[chosen[0]][0]])
        chosen = in_order(_ask_project(form, sources, in_order(project)))
        undated = len({years[label][1] for label in chosen} - {None}) < len(chosen)
        if undated and form.toggle(
            "reverse", "The other way round", help="Or give their years below."
        ):
            chosen.reverse()
    first, last = (_short(label, sources) for label in (chosen[0], chosen[-1]))
    step.say(f"Earlier: {first}. Later: {last}." + " Nothing dates them: check that." * undated)
    others = [label for label in sources if label not in chosen]
    with step.main if set(others) & set(controls) else step.fold:
        proposed = in_order([label for label in controls if label in others])
        sites = in_order(_ask_controls(form, sources, others, [*proposed[:1], *proposed[1:][-1:]]))
    if undated and form.values.get("reverse"):
        sites.reverse()
    dates = [years[label][0] for label in chosen]
    return campaigns_of(
        [sources[label] for label in chosen], [sources[label] for label in sites], dates
    )


def _short(label: str, sources: dict[str, Source]) -> str:
    """Without the file's name, if all campaigns are rows of one table."""
    tables = {(source.file, source.reading.sheet) for source in sources.values()}
    where = sources[label].reading.where
    return ", ".join(value for _, value in where) if len(tables) == 1 and where else label


def _candidates(files: Files) -> dict[str, Source]:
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


def _ask_date(
    form: Form, step: Step, label: str, source: Source
) -> tuple[str | None, float | None]:
    """What the visitor typed, and the year in force."""
    table = replace(source, joins=()).table()
    found = when(Campaign(source), table)
    with step.fold:
        hint = found.label if found else "Such as 2025, or 2025-03-14"
        typed = form.text(f"dates/{label}", f"Date of {show.escaped(label)}", placeholder=hint)
    dated = when(Campaign(source, date=typed), table) if typed else found
    return typed, dated and dated.year


def _ask_project(form: Form, sources: dict[str, Source], proposal: list[str]) -> list[str]:
    if len(sources) < 2:
        raise InputError(
            "A change needs two campaigns. Add the other's file in step 2; if both are in one "
            "table, split its rows.",
            remedy="where",
        )
    if len(sources) == 2:
        return list(sources)
    hint = "With three or more, the change runs from the first to the last."
    chosen = form.pick_many(
        "campaigns",
        "Between",
        list(sources),
        proposal,
        help=hint,
        select_all=False,
        format_func=lambda label: _short(label, sources),
    )
    if len(chosen) < 2:
        raise InputError("A change needs two campaigns. Choose another in step 1.")
    return chosen


def _ask_controls(
    form: Form, sources: dict[str, Source], options: list[str], proposal: list[str]
) -> list[str]:
    if not options:
        st.caption("For a baseline, add the control sites' two campaigns in step 2.")
        return []
    label = "Less the change on control sites, between"
    chosen = form.pick_many(
        "controls",
        label,
        options,
        proposal,
        select_all=False,
        placeholder="No control sites",
        format_func=lambda own: _short(own, sources),
    )
    if len(chosen) not in (0, 2):
        raise InputError(
            "Control sites need an earlier and a later campaign. Give both, or none.",
            remedy="controls",
        )
    return chosen
