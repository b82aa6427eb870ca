"""Step 3: what was measured, as a column or as the layers of a lab sheet."""

from typing import Any

import streamlit as st

from mrvcore.analysis.request import Campaign
from mrvcore.errors import InputError
from mrvcore.inputs.soil.lab_sheet import CARBON_UNITS, REFERENCE_CORES, LabRecipe
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.proposals import (
    awaits_results,
    looks_like_layers,
    propose,
    propose_lab_columns,
    propose_target,
)
from mrvcore.inputs.tables.table import Table
from mrvcore.parameters import typed_number
from mrvcore.ui.form import Form
from mrvcore.ui.samples.steps import Step
from mrvcore.wording import quoted

_BASES = {"mass": "Equal soil mass", "depth": "A fixed depth"}
_WHY_MASS = (
    "Compacted soil packs more carbon into the same depth, which looks like a gain. VM0042 "
    "therefore compares equal masses of soil. The answer shows both."
)


def ask(form: Form, step: Step, campaigns: tuple[Campaign, ...]) -> dict[str, Any]:
    table, is_change = campaigns[0].source.table(), len(campaigns) > 1
    if awaits_results(table) and not form.values.get("target"):
        with step.main:
            form.pick("target", "What was measured", table.numeric_columns)
        raise InputError(
            f"{table.name} has no results yet. Fill it in, save it, and drop it again."
        )
    with step.fold:
        is_lab_sheet = form.toggle(
            "lab", "A lab sheet, with a row for each layer", looks_like_layers(table)
        )
    if is_lab_sheet:
        return {"lab": _ask_recipe(form, step, table, is_change=is_change)}
    with step.main.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        target = form.pick(
            "target", "What was measured", table.numeric_columns, propose_target(table)
        )
        stated = target and quantities.stated_unit(table, target)
        matter = bool(target) and quantities.is_organic_matter(table, target)
        usual = stated.text if stated else "Unknown" if matter else "t C/ha"
        unit = form.text("unit", "Unit", placeholder=usual, max_chars=20, width=100)
    if target is None:
        raise InputError(f"Choose the stock's column. {table.name} has {quoted(table.columns)}.")
    choices = {"target": target, "unit": unit}
    with step.main if matter else step.fold:
        choices["organic_matter_factor"] = _ask_factor(form, matter)
    with step.fold:
        choices["id"] = form.pick(
            "id", "Name of each point", table.columns, none="Found from its heading"
        )
        choices["average_replicates"] = form.toggle(
            "average-replicates", "Average rows that are one point: lab replicates"
        )
        choices["depth"] = form.decimal(
            "stated-depth", "The stocks reach down to, cm", placeholder="Not stated"
        )
        choices["increments"] = form.number(
            "increments",
            "Depth increments in each core",
            step=1,
            format="%d",
            placeholder="Not stated",
        )
        choices["basis"] = form.pick(
            "stated-basis",
            "They were computed for",
            list(_BASES),
            none="Not stated",
            show=_BASES.__getitem__,
        )
    return choices


def _ask_factor(form: Form, matter: bool) -> float | None:
    if not (matter or form.values.get("organic-matter-factor")):
        return None
    hint = "0.58 is the convention, and 0.5 is nearer the truth in many soils."
    factor: float | None = form.decimal(
        "organic-matter-factor", "Share of carbon in the organic matter", help=hint
    )
    return factor


def _ask_recipe(form: Form, step: Step, table: Table, *, is_change: bool) -> LabRecipe:
    with step.fold:
        columns = _ask_columns(form, table)
        depth = form.decimal("depth", "Stock down to, cm", 30.0)
        drop = form.toggle("faulty-cores", "Leave out cores with gaps or impossible values")
        keep = form.toggle("short-cores", "Keep short cores: they ended on rock")
    if not all(name for role, name in columns.items() if role != "coarse"):
        raise InputError(
            "This is read as a lab sheet of layers. Choose each of its columns in step 3."
        )
    carbon, stones = str(columns["carbon"]), columns["coarse"]
    step.say(
        f"A lab sheet. Each {columns['id']} gets a stock to {depth:g} cm, from {carbon} and "
        f"{columns['density']}, " + (f"less {stones}." if stones else "with no stones taken out.")
    )
    with step.main:
        unit = None
        if not quantities.stated_unit(table, carbon):
            unit = form.pick("carbon-unit", "Unit of the carbon", CARBON_UNITS)
        factor = _ask_factor(form, quantities.is_organic_matter(table, carbon))
    with step.main if is_change else step.fold:
        basis = form.choose(
            "basis", "Compare stocks at", _BASES, "mass" if is_change else "depth", help=_WHY_MASS
        )
    with step.fold:
        mass = _ask_mass(form) if basis == "mass" else None
    return LabRecipe(
        **columns,
        carbon_unit=unit,
        organic_matter_factor=factor,
        depth=depth,
        reference_mass=mass,
        faulty_cores="drop" if drop else "refuse",
        short_cores="keep" if keep else "drop",
    )


def _ask_columns(form: Form, table: Table) -> dict[str, Any]:
    def column(role: str, label: str, none: str | None = None) -> str | None:
        options = table.columns if role in ("id", "depths", "bottom") else table.numeric_columns
        name: str | None = form.pick(f"lab-{role}", label, options, propose(table, role), none=none)
        return name

    forms = {
        "bottom": "Top and bottom",
        "thickness": "Top and thickness",
        "depths": "Labels such as 0-10",
    }
    usual = next(role for role in propose_lab_columns(table) if role in forms)
    columns = {"id": column("id", "Core")}
    kind = form.pick("layering", "Depths are given as", list(forms), usual, show=forms.__getitem__)
    with st.container(horizontal=True, wrap=False):
        if kind != "depths":
            columns["top"] = column("top", "Top")
        columns[kind] = column(kind, kind.capitalize())
    columns["carbon"] = column("carbon", "Organic carbon")
    columns["density"] = column("density", "Bulk density")
    return columns | {"coarse": column("coarse", "Coarse fragments, by volume", "None")}


def _ask_mass(form: Form) -> float | str:
    label = "Reference mass: lightest, heaviest, or t/ha"
    hint = "Every core reaches the lightest core's mass. The heaviest's needs cores that go deeper."
    text = (form.text("reference-mass", label, "lightest", help=hint) or "lightest").lower()
    return text if text in REFERENCE_CORES else typed_number("The reference mass", text)
