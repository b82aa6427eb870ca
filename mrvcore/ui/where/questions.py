"""From the controls to a request."""

from dataclasses import dataclass, fields
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore import limits
from mrvcore.fieldwork.campaign import boundary_of
from mrvcore.fieldwork.request import (
    Coring,
    Division,
    Effort,
    FieldRequest,
    Maps,
    Outline,
    Pilot,
    depths_under,
    parse_depths,
)
from mrvcore.fieldwork.saved import read_saved
from mrvcore.inputs.tables.proposals import propose, propose_target
from mrvcore.ui import settings, show, tables, uploads
from mrvcore.ui.form import Form
from mrvcore.ui.where import chosen_design, files, strata
from mrvcore.ui.where.plan import Planned, ask_plan, offer_return
from mrvcore.ui.where.strata import WHOLE, Choices
from mrvcore.wording import listing

Part = TypeVar("Part", Coring, Division, Effort, Maps)
_MOST_BYTES = limits.BOUNDARY_BYTES
_FROM_THE_PLAN = ("n", "strata", "count", "control-n", "cores")
_SHARING = {
    "area": "By area",
    "map": "By the map's spread (Neyman)",
    "pilot": "By a pilot's spread (Neyman)",
    "saved": "By the saved spreads (Neyman)",
}


@dataclass(frozen=True)
class Asked:
    request: FieldRequest
    plan: Planned


def ask(form: Form) -> Asked | str:
    """The request, or else the sentence that asks for a missing file."""
    formats = "Polygons as GeoJSON, KML, GeoPackage or a shapefile; or a field pack."
    if not (file := files.ask_file(form, "boundary", "Project boundary", _MOST_BYTES, formats)):
        return "Give the project's boundary, and get random points within it."
    main, farms = st.container(), st.container()
    crew, sharing = st.expander("Edges, spares and cores"), st.expander("Sharing out the points")
    sites, more = st.expander("Control sites"), st.expander("Seed, and how to read the files")
    with more:
        seed = form.number("seed", "Seed", 1, help="Fix it before you look.", **WHOLE)
        choices: Choices = {"seed": seed, "raster_crs": uploads.crs(form, "raster")}
    saved = read_saved(file)
    with main:
        outline = files.ask_outline(form, "boundary", file, more)
        plan = ask_plan(form, saved.land.area if saved else boundary_of(outline).area)
        choices["n"] = form.number("n", "Points", _proposed_n(plan), help=plan.words, **WHOLE)
        if saved:
            st.caption("These are saved strata, with their edges. A new seed draws new points.")
        else:
            choices |= strata.ask_strata(form, boundary_of(outline), plan, more)
        offer_return(form, _FROM_THE_PLAN)
    if not saved:
        with farms.expander("Farms, and more on strata"):
            choices |= strata.ask_farms(form, boundary_of(outline), choices)
        with crew:
            choices |= strata.ask_edge(form)
    with crew:
        choices |= _ask_crew(form, plan, choices)
    with sharing:
        has_spreads = bool(saved and saved.members[0].spread is not None)
        choices |= _ask_sharing(form, choices, more, has_spreads=has_spreads)
    with sites:
        choices |= _ask_controls(form, plan, outline, more)
        if saved and saved.sorter and "control" in form.files and "raster" not in choices:
            st.caption(
                show.escaped(f"To put them in the strata, give {listing(saved.sorter.maps)}.")
            )
            choices["raster"] = files.ask_maps(form, more)
    return strata.waiting_for(choices) or Asked(_request(outline, choices), plan)


def _proposed_n(plan: Planned) -> int:
    """Strata that came from Designs may need more points than the plan has."""
    chosen = chosen_design.recall()
    if not chosen:
        return plan.n
    return max(plan.n, chosen.strata * settings.scenario().standard.fewest_in_stratum)


def _request(outline: Outline, choices: Choices) -> FieldRequest:
    def part(kind: type[Part]) -> Part:
        return kind(**{f.name: choices[f.name] for f in fields(kind) if f.name in choices})

    return FieldRequest(
        boundary=outline,
        effort=part(Effort),
        division=part(Division),
        maps=part(Maps),
        pilot=choices.get("pilot"),
        control=choices.get("control"),
        coring=part(Coring),
        standard=settings.scenario().standard,
    )


def _ask_crew(form: Form, plan: Planned, choices: Choices) -> Choices:
    count = max(choices.get("compact") or choices.get("map_strata") or plan.strata, 1)
    tenth = min(max(round(choices["n"] / count / 10), 2), 20)
    spares = "They stand in, in order, for points that cannot be sampled."
    standard = settings.scenario().standard
    layers = f"Where each layer starts and ends. Proposed for the standard: {standard.title}."
    depths = ", ".join(f"{depth:g}" for depth in depths_under(standard))
    return {
        "spare": form.number("spare", "Spare points in each stratum", tenth, help=spares, **WHOLE),
        "cores": form.number("cores", "Cores at each point", plan.cores, **WHOLE),
        "depths": parse_depths(form.text("depths", "Depths, cm", depths, help=layers) or ""),
    }


def _ask_sharing(
    form: Form, choices: Choices, fold: DeltaGenerator, *, has_spreads: bool
) -> Choices:
    way = form.pick(
        "sharing",
        "Share the points",
        [way for way in _SHARING if way != "saved" or has_spreads],
        "area",
        show=_SHARING.__getitem__,
        help="By area is safe. Neyman puts more points where the soil varies more.",
    )
    standard = settings.scenario().standard
    purpose, fewest = f"Proposed for the standard: {standard.title}.", standard.fewest_in_stratum
    minimum = form.number("minimum", "Fewest points in a stratum", fewest, help=purpose, **WHOLE)
    sharing = {"minimum": minimum, "allocation": "proportional" if way == "area" else "neyman"}
    if way == "map":
        sharing |= {} if "raster" in choices else {"raster": files.ask_maps(form, fold)}
        purpose = "A weak map says little about the spread, so the shares stay near the areas'."
        sharing["r2"] = form.decimal("r2", "Map's r²", settings.get("r2"), help=purpose)
    return sharing | ({"pilot": _ask_pilot(form)} if way == "pilot" else {})


def _ask_pilot(form: Form) -> Pilot | None:
    file = tables.ask_file(form, "pilot", "Pilot samples")
    if not (source := tables.ask_source(form, "pilot", file)):
        return None
    table = source.table()
    target = form.pick("target", "Column of carbon", table.numeric_columns, propose_target(table))
    x, y = (
        form.pick(axis, label, table.columns, propose(table, axis), none="From the file")
        for axis, label in (("x", "Longitude or easting"), ("y", "Latitude or northing"))
    )
    crs = form.text("crs", "Their coordinate system", Pilot.crs)
    return Pilot(source, target or Pilot.target, x, y, crs or Pilot.crs)


def _ask_controls(form: Form, plan: Planned, project: Outline, fold: DeltaGenerator) -> Choices:
    formats = "Land outside the project that stays under the old practice."
    if file := files.ask_file(form, "control", "Control sites", _MOST_BYTES, formats):
        control = files.ask_outline(form, "control", file, fold)
    elif read_saved(project.file, control=True):
        st.caption(show.escaped(f"They are those saved in {project.file.name}."))
        control = Outline(project.file)
    else:
        return {}
    proposal = plan.control_n or (0 if form.example else plan.n)
    n = form.number("control-n", "Control points", proposal, **WHOLE)
    return {"control": control, "control_n": n} if n else {}
