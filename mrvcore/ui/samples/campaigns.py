"""Asking for the tables of samples, any of which may be a lab sheet of layers."""

from dataclasses import dataclass, field, replace
from pathlib import PurePath

import streamlit as st

from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.soil.lab_sheet import CARBON_UNITS, LabSheet
from mrvcore.inputs.soil.stocks import core_stocks, lightest_mass
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Source
from mrvcore.report.spreadsheets import csv_text
from mrvcore.report.verification import LabStep
from mrvcore.ui import tables
from mrvcore.ui.form import Form

_SHARED = "On another sheet, or in other rows, such as those of another year."
_LATER = {
    "after": "The later campaign",
    "control-before": "Control sites, earlier",
    "control-after": "Control sites, later",
}


@dataclass
class Campaigns:
    """By slot: "samples" is the only or the earlier campaign."""

    sources: dict[str, Source] = field(default_factory=dict)
    lab_steps: list[LabStep] = field(default_factory=list)


def ask_later(form: Form, first: Source) -> dict[str, Source]:
    """The second campaign, and then those of any control sites."""
    found: dict[str, Source] = {}
    for slot, label in _LATER.items():
        if slot == "control-before" and not (found and form.toggle("controls", "Control sites")):
            break
        shared = form.toggle(f"shared/{slot}", f"{label}: in the first file", help=_SHARED)
        file = first.file if shared else tables.ask_file(form, slot, label)
        if source := tables.ask_source(form, slot, file):
            if source in (first, *found.values()):
                raise InputError(
                    f"{label} and another campaign are the same rows of {source.file.name}. "
                    "Choose each one's sheet, or select its rows under 'How to read it'."
                )
            found[slot] = source
    if len(found) == 2:
        raise InputError("Control sites need both campaigns. Give the other, or switch them off.")
    return found


def ask_stocks(form: Form, sources: dict[str, Source]) -> Campaigns:
    """Every campaign's sheet has the first one's columns, depth and reference mass."""
    first = _ask_lab_sheet(form, sources["samples"])
    sheets = {slot: replace(first, source=source) for slot, source in sources.items()}
    by_mass = "Equivalent soil mass"
    why = "Compares the same mass of soil in every core. VM0042 demands it for a change."
    if form.toggle("by-mass", by_mass, len(sources) > 1, help=why):
        mass = form.number("mass", "Reference mass, t/ha", placeholder="The lightest core's")
        if mass is None:
            mass = form.latest("lightest", sheets, lambda: lightest_mass(sheets.values()))
            st.caption(f"The lightest core has {mass:,.0f} t/ha down to {first.depth:g} cm.")
        sheets = {slot: replace(sheet, reference_mass=mass) for slot, sheet in sheets.items()}
    return form.latest("stocks", sheets, lambda: _stocks(sheets))


def _ask_lab_sheet(form: Form, source: Source) -> LabSheet:
    table = source.table()

    def column(role: str, label: str, none: str | None = None) -> str:
        options = table.columns if role in ("id", "depths") else table.numeric_columns
        return str(form.pick(f"lab-{role}", label, options, propose(table, role), none=none) or "")

    columns = {"id": column("id", "Core")}
    labelled = bool(propose(table, "depths") and not propose(table, "top"))
    if form.toggle("labelled", "Depths are labels, such as 0-10", labelled):
        columns["depths"] = column("depths", "Depths, cm")
    else:
        with st.container(horizontal=True, wrap=False):
            columns |= {"top": column("top", "Top, cm"), "bottom": column("bottom", "Bottom, cm")}
    with st.container(horizontal=True, wrap=False):
        columns["carbon"] = column("carbon", "Organic carbon")
        unit = form.pick("carbon-unit/samples", "Carbon unit", list(CARBON_UNITS))
    columns["density"] = column("density", "Bulk density, g/cm³")
    coarse = column("coarse", "Coarse fragments, % by volume", "None")
    depth = form.number("depth", "Stock down to, cm", 30.0, step=5.0)
    drop = form.toggle("faulty-cores", "Leave out cores with gaps or impossible values")
    keep = form.toggle("short-cores", "Keep short cores: they ended on rock")
    if not all(columns.values()):
        raise InputError("This is read as a lab sheet of layers. Choose each of its columns.")
    if unit is None:
        message = f"{source.file.name} is a lab sheet. Is its carbon in percent or in g/kg?"
        raise InputError(message, remedy="carbon-unit")
    return LabSheet(
        source=source,
        carbon_unit=unit,
        coarse=coarse or None,
        depth=depth,
        faulty_cores="drop" if drop else "refuse",
        short_cores="keep" if keep else "drop",
        **columns,  # type: ignore[arg-type]
    )


def _stocks(sheets: dict[str, LabSheet]) -> Campaigns:
    found = Campaigns()
    for slot, sheet in sheets.items():
        stocks, stem = core_stocks(sheet), PurePath(sheet.source.file.name).stem
        name = f"{stem}_stocks.csv" if slot == "samples" else f"{stem}_{slot}_stocks.csv"
        content = csv_text(stocks.table.to_dict("records")).encode()
        found.sources[slot] = Source(InputFile(name, content, generated=True))
        found.lab_steps.append(LabStep(sheet, name, stocks.warnings))
    return found
