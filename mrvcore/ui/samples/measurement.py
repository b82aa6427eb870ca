"""Step 3: what was measured, as a column or as the layers of a lab sheet."""

import streamlit as st

from mrvcore.analysis.request import MeasurementOptions
from mrvcore.analysis.request.lab_sheet import LabSheetOptions
from mrvcore.analysis.request.options import BASES
from mrvcore.errors import InputError
from mrvcore.inputs.soil import columns
from mrvcore.inputs.soil.recipe import REFERENCE_CORES
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.proposals import (
    awaits_results,
    looks_like_layers,
    propose_target,
)
from mrvcore.numerals import typed_number
from mrvcore.ui.samples.answers import Answers
from mrvcore.ui.samples.steps import FormStep
from mrvcore.ui.samples.widget_names import LAYERINGS
from mrvcore.wording import quoted

_USUAL_DEPTH = 30.0
_PROPOSED_MASS = "heaviest"  # as VM0042 has it
_WHY_MASS = (
    "Compacted soil packs more carbon into the same depth, which looks like a gain. VM0042 "
    "therefore compares equal masses of soil. The answer shows both."
)


def ask(answers: Answers, step: FormStep) -> None:
    form = answers.form
    table = answers.table
    if awaits_results(table) and not form.values.get("target"):
        with step.main:
            answers.ask("target")
        raise InputError(
            f"{table.name} has no results yet. Fill it in, save it, and drop it again."
        )
    with step.fold:
        label = "A lab sheet, with a row for each layer"
        is_lab_sheet = form.toggle("lab", label, looks_like_layers(table))
    if is_lab_sheet:
        _ask_lab_sheet(answers, step)
    else:
        _ask_target(answers, step)
    with step.fold:
        answers.ask_plain(MeasurementOptions)


def _ask_target(answers: Answers, step: FormStep) -> None:
    table = answers.table
    with step.main.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        target = answers.ask("target", propose_target(table))
        if target is None:
            columns = quoted(table.columns)
            raise InputError(f"Choose the stock's column. {table.name} has {columns}.")
        is_organic_matter = quantities.is_organic_matter(table, target)
        stated_unit = quantities.stated_unit(table, target)
        usual_unit = "Unknown" if is_organic_matter else "t C/ha"
        answers.ask("unit", placeholder=stated_unit.shown if stated_unit else usual_unit, width=100)
    with step.place(in_view=is_organic_matter):
        _ask_carbon_share(answers, is_organic_matter=is_organic_matter)


def _ask_carbon_share(answers: Answers, *, is_organic_matter: bool) -> None:
    if is_organic_matter or answers.form.values.get("organic-matter-factor"):
        answers.ask("organic_matter_factor")


def _ask_lab_sheet(answers: Answers, step: FormStep) -> None:
    table = answers.table
    with step.fold:
        open_roles = _ask_lab_columns(answers)
        depth = answers.ask("depth", _USUAL_DEPTH, label="Stock down to, cm")
        answers.ask_plain(LabSheetOptions)
        answers.ask("average_replicates", label="Average repeated layers: lab replicates")
    for role in open_roles:
        columns.require_no_rivals(table, role)
    if open_roles:
        raise InputError(
            "This is read as a lab sheet of layers. Choose each of its columns in step 3."
        )
    carbon = answers.get("carbon")
    stones = answers.get("coarse")
    about_stones = f"less {stones}" if stones else "with no stones taken out"
    step.say(
        f"A lab sheet. Each {answers.get('id')} gets a stock to {depth:g} cm, from {carbon} and "
        f"{answers.get('density')}, {about_stones}."
    )
    with step.main:
        if not quantities.stated_unit(table, carbon):
            answers.ask("carbon_unit")
        _ask_carbon_share(answers, is_organic_matter=quantities.is_organic_matter(table, carbon))
    _ask_reference_mass(answers, step)


def _ask_lab_columns(answers: Answers) -> list[str]:
    """Returns the roles that still need a column. One is proposed only if it has no rival."""
    table = answers.table

    def ask_column(role: str, **more: str | None) -> None:
        answers.ask(role, columns.sole_candidate(table, role), **more)

    ask_column("id", label="Core", none=None)
    usual = columns.depth_layout(table)
    layering = answers.form.pick(
        "layering", "Depths are given as", list(LAYERINGS), usual, show=LAYERINGS.__getitem__
    )
    depth_roles = columns.DEPTH_LAYOUTS[layering]
    with st.container(horizontal=True, wrap=False):
        for role in depth_roles:
            ask_column(role)
    for role in ("carbon", "density", "coarse"):
        ask_column(role)
    return [role for role in ("id", *depth_roles, "carbon", "density") if not answers.get(role)]


def _ask_reference_mass(answers: Answers, step: FormStep) -> None:
    """Equal soil mass is proposed for a change, and a fixed depth for a single stock."""
    with step.place(in_view=answers.is_change):
        proposal = "mass" if answers.is_change else "depth"
        basis = answers.form.choose(
            "lab-basis", "Compare stocks at", BASES, proposal, help=_WHY_MASS
        )
    if basis == "depth":
        return
    with step.fold:
        text = answers.ask("reference_mass", _PROPOSED_MASS) or _PROPOSED_MASS
    if text.lower() in REFERENCE_CORES:
        answers.state(reference_mass=text.lower())
    else:
        answers.state(reference_mass=typed_number("The reference mass", text))
