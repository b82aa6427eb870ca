"""The page's steps, gathered into a request."""

from dataclasses import dataclass

from mrvcore.analysis.request import (
    CreditingOptions,
    DesignOptions,
    DomainOptions,
    ModelOptions,
    ReportOptions,
    Request,
)
from mrvcore.explain.analysis.hints import unused_input_hints
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Table
from mrvcore.standards.rules import RULES
from mrvcore.ui.form import Form
from mrvcore.ui.samples import campaigns, covariates, design, files, learners, maps, measurement
from mrvcore.ui.samples.answers import Answers
from mrvcore.ui.samples.files import SortedFiles
from mrvcore.ui.samples.steps import FormStep
from mrvcore.wording import level

_CONFIDENCE_LEVELS = ("0.8", "0.9", "0.95", "0.99")


@dataclass(frozen=True)
class AskedRequest:
    request: Request
    notes: list[str]  # what the visitor could still give


def ask(form: Form, steps: list[FormStep]) -> AskedRequest | None:
    """None until there is a table of samples."""
    goal, uploading, understanding, drawing = steps
    answers = Answers(form)
    with goal.fold:
        answers.ask_plain(ReportOptions)
    uploaded = files.ask(form, uploading)
    chosen = campaigns.ask(form, goal, uploaded)
    if not chosen:
        return None
    answers.campaigns = tuple(chosen.values())

    measurement.ask(answers, understanding)
    attributes = maps.ask(answers, understanding, uploaded)
    with understanding.main:
        columns = covariates.ask_columns(answers)
    _ask_domains(answers, goal, uploaded, attributes)
    if answers.is_change:
        with drawing.main:
            design.ask_pairing(answers)
    with goal.fold:
        _ask_crediting(answers)

    design.ask_strata(answers, drawing, uploaded, attributes, columns, list(chosen))
    design.ask_clusters(answers, drawing)
    design.ask_drawn_points(answers, drawing, uploaded, list(chosen))
    grid = uploaded.source("grid")
    if columns:
        design.ask_phases(answers, drawing, columns, has_grid=grid is not None)
    notes = covariates.ask_means(answers, understanding, columns, grid)
    design.ask_area(answers, drawing)
    with drawing.fold:
        answers.ask_plain(DesignOptions)
        _ask_uncertainty(answers, uploaded)
    learners.ask(answers, understanding, uploaded)
    with drawing.fold:
        answers.ask_plain(ModelOptions)

    request = answers.request()
    notes += unused_input_hints(request, uploaded.with_role("samples"), grid)
    return AskedRequest(request, notes)


def _ask_domains(
    answers: Answers, step: FormStep, uploaded: SortedFiles, attributes: dict[str, list[str]]
) -> None:
    """`attributes` are the boundary's, with each polygon's value."""
    groupings = _groupings(answers.table, attributes)
    farm_column = propose(answers.table, "farm")
    farms = [name for name in groupings if name == farm_column or name.lower() == "farm"]
    complete = [name for name in farms if "" not in groupings[name] and len(groupings[name]) > 1]
    parts = uploaded.source("parts")
    if parts is None:  # fields that were drawn from many get no estimate each
        drawn_first = design.proposed_field_column(answers)
        complete = [name for name in complete if name != drawn_first]
    with step.place(in_view=bool(farms or parts or answers.form.values.get("by"))):
        proposal = complete[0] if complete else None
        if answers.ask("by", proposal, among=list(groupings), show="Yes: by {}".format):
            answers.state(parts=parts)
    with step.fold:
        answers.ask_plain(DomainOptions)


def _groupings(table: Table, attributes: dict[str, list[str]]) -> dict[str, set[str]]:
    """The columns and attributes that put the points into groups, with their labels."""
    groupings = {}
    for column in table.columns:
        labels = set(table.cells[column].unique())
        if len(labels) <= len(table.cells) / 2:
            groupings[column] = labels
    for attribute, values in attributes.items():
        groupings.setdefault(attribute, set(values))
    return groupings


def _ask_crediting(answers: Answers) -> None:
    answers.ask_plain(CreditingOptions)
    if answers.controls:
        answers.ask("control_sites")
    if answers.is_change and RULES[answers.get("rule")].permanence_discounts:
        answers.ask("permanence")


def _ask_uncertainty(answers: Answers, uploaded: SortedFiles) -> None:
    """The confidence level is one of the usual ones, or that of a project which was opened."""
    form = answers.form
    levels = sorted({*_CONFIDENCE_LEVELS, form.values.get("confidence") or "0.95"}, key=float)
    confidence = form.pick(
        "confidence", "Confidence level", levels, "0.95", show=lambda text: level(float(text))
    )
    answers.state(confidence=float(confidence))
    if len(answers.get("covariates")) + len(uploaded.with_role("quantity")) == 1:
        answers.ask("same_units")
