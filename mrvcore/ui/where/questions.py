"""From the controls to a request."""

import math
from dataclasses import dataclass, replace
from typing import Self

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore import limits
from mrvcore.explain.fieldwork.plan import StartingPlan
from mrvcore.fieldwork.asking.options import (
    Coring,
    DesignFlags,
    DrawSettings,
    StrataMaps,
    ZoneDivision,
)
from mrvcore.fieldwork.asking.request import BoundaryChoice, FieldRequest, depths_under
from mrvcore.fieldwork.dividing.saved import read_saved
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.drawing.campaign import boundary_of
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.ui import settings, show, uploads
from mrvcore.ui.form import Form
from mrvcore.ui.where import chosen_design, files, strata
from mrvcore.ui.where.allocation import ask_allocation
from mrvcore.ui.where.plan import ask_plan, offer_return
from mrvcore.ui.where.strata import StrataChoice
from mrvcore.ui.where.widgets import ask_count, ask_field
from mrvcore.wording import listing

_USUAL_POINTS_PER_FIELD = 4


@dataclass(frozen=True)
class PlannedRequest:
    """What the visitor asks for, and the plan that the controls started from."""

    request: FieldRequest
    plan: StartingPlan


@dataclass(frozen=True)
class _ControlPlaces:
    """The places for the controls, from the top down."""

    main: DeltaGenerator
    farms: DeltaGenerator
    crew: DeltaGenerator
    allocation: DeltaGenerator
    sites: DeltaGenerator
    reading: DeltaGenerator

    @classmethod
    def lay_out(cls) -> Self:
        return cls(
            main=st.container(),
            farms=st.container(),
            crew=st.expander("Edges, spares and cores"),
            allocation=st.expander("Sharing out the points"),
            sites=st.expander("Control sites"),
            reading=st.expander("Seed, and how to read the files"),
        )


def ask(form: Form) -> PlannedRequest | str:
    """The request, or else the sentence that asks for a missing file."""
    formats = "Polygons in a map file, such as GeoJSON, KML or a shapefile; or a field pack."
    file = files.ask_file(form, "boundary", "Project boundary", limits.BOUNDARY_BYTES, formats)
    if not file:
        return "Give the project's boundary, and get random points within it."
    places = _ControlPlaces.lay_out()
    standard = settings.scenario().standard

    with places.reading:
        seed = ask_field(form, DrawSettings, "seed")
        raster_crs = uploads.crs(form, "raster")
    saved = read_saved(file)
    with places.main:
        boundary = files.ask_boundary(form, "boundary", file, places.reading)
        plan = ask_plan(form, saved.land.area if saved else boundary_of(boundary).area)
        points_per_field = _ask_points_per_field(form, plan, boundary, saved)
        n = ask_count(form, "n", "Points", _proposed_n(plan, points_per_field), plan.sentence)
    if saved:
        choice = _saved_strata(form, saved, plan, places)
    else:
        choice = _ask_new_strata(form, boundary_of(boundary), plan, points_per_field, places)

    with places.crew:
        proposed_spares = _proposed_spares(n // (points_per_field or 1), choice, plan)
        label = "Spare fields in each stratum" if points_per_field else None
        spare = ask_field(form, DrawSettings, "spare", proposed_spares, label=label)
        cores = ask_field(form, DesignFlags, "cores", plan.design.cores)
        depths = ask_field(form, Coring, "depths", depths_under(standard))
    with places.allocation:
        sharing = ask_allocation(
            form,
            places.reading,
            strata_cut_map=choice.design.cuts_map,
            has_saved_spreads=bool(saved and saved.has_spreads),
        )
    maps = replace(choice.maps, raster=sharing.rasters or choice.maps.raster)
    with places.sites:
        control, control_n = _ask_controls(form, plan, boundary, places.reading)
        if saved and sharing.rasters is None:
            maps = _ask_maps_for_sites(form, saved, maps, places.reading)
    if maps.for_strata:
        maps = replace(maps, raster_crs=raster_crs)
    if choice.missing_file:
        return choice.missing_file

    request = FieldRequest(
        design=replace(
            choice.design,
            allocation=sharing.allocation,
            fewest_in_stratum=sharing.minimum,
            points_per_field=points_per_field,
            cores=cores,
        ),
        boundary=boundary,
        settings=DrawSettings(n=n, seed=seed, r2=sharing.r2, spare=spare, control_n=control_n),
        division=choice.division,
        maps=maps,
        pilot=sharing.pilot,
        control=control,
        coring=Coring(depths=depths),
        standard=standard,
    )
    return PlannedRequest(request, plan)


def _ask_points_per_field(
    form: Form, plan: StartingPlan, boundary: BoundaryChoice, saved: LandStrata | None
) -> int | None:
    """None if the points are drawn without regard to fields."""
    if saved and not saved.land.fields:
        return None
    if not saved and len(boundary_of(boundary).polygons) == 1:
        return None
    purpose = "For many fields: the crew enters only some of them, and takes a few points in each."
    proposal = plan.design.draws_fields or bool(saved)
    if not form.toggle("fields-first", "Draw fields first", proposal, help=purpose):
        return None
    planned = plan.design.points_per_field or _USUAL_POINTS_PER_FIELD
    points: int = ask_field(form, DesignFlags, "points_per_field", planned)
    DesignFlags(points_per_field=points)  # refuses a number beyond its limits
    return points


def _saved_strata(
    form: Form, saved: LandStrata, plan: StartingPlan, places: _ControlPlaces
) -> StrataChoice:
    with places.main:
        st.caption("These are saved strata, with their edges. A new seed draws new points.")
        offer_return(form)
    design = replace(plan.design, stratification="known", strata=len(saved.members))
    return StrataChoice(design, ZoneDivision(), StrataMaps())


def _ask_new_strata(
    form: Form,
    boundary: Boundary,
    plan: StartingPlan,
    points_per_field: int | None,
    places: _ControlPlaces,
) -> StrataChoice:
    proposal = chosen_design.recall() or plan.design
    draws = plan.n // (points_per_field or 1)
    most_strata = draws // settings.scenario().standard.fewest_in_stratum
    with places.main:
        choice = strata.ask_strata(form, boundary, proposal, most_strata, places.reading)
        offer_return(form)
    with places.farms.expander("Farms, and more on strata"):
        division = choice.division
        if points_per_field:
            division = strata.ask_fields(form, boundary, division)
        division = strata.ask_farms(form, boundary, division)
        maps = strata.ask_how_to_cut(form, choice.maps)
    with places.crew:
        division = strata.ask_edge(form, division)
    return replace(choice, division=division, maps=maps)


def _proposed_n(plan: StartingPlan, points_per_field: int | None) -> int:
    """The plan's points, in whole fields. The strata may need more than the plan has."""
    points_per_draw = points_per_field or 1
    draws = math.ceil(plan.n / points_per_draw)
    design = chosen_design.recall() or plan.design
    if design is not plan.design or points_per_field != plan.design.points_per_field:
        draws = max(draws, design.strata * settings.scenario().standard.fewest_in_stratum)
    return draws * points_per_draw


def _proposed_spares(n: int, choice: StrataChoice, plan: StartingPlan) -> int:
    """A tenth of a stratum's points or fields, but from 2 to 20."""
    count = plan.design.strata
    if choice.design.stratification in ("map", "compact") and choice.design.strata > 0:
        count = choice.design.strata
    return min(max(round(n / count / 10), 2), 20)


def _ask_controls(
    form: Form, plan: StartingPlan, project: BoundaryChoice, fold: DeltaGenerator
) -> tuple[BoundaryChoice | None, int | None]:
    """The control sites and their number of points, or None for both."""
    formats = "Land outside the project that stays under the old practice."
    file = files.ask_file(form, "control", "Control sites", limits.BOUNDARY_BYTES, formats)
    if file:
        control = files.ask_boundary(form, "control", file, fold)
    elif read_saved(project.file, control=True):
        st.caption(show.escaped(f"They are those saved in {project.file.name}."))
        control = BoundaryChoice(project.file)
    else:
        return None, None

    proposal = plan.control_n
    if not proposal and not form.example:  # the visitor gave sites that the plan does not need
        proposal = plan.n
    n = ask_field(form, DrawSettings, "control_n", proposal)
    if not n:
        return None, None
    return control, n


def _ask_maps_for_sites(
    form: Form, saved: LandStrata, maps: StrataMaps, fold: DeltaGenerator
) -> StrataMaps:
    """New control sites can be put into saved strata only with the rasters that gave those."""
    if not saved.rule or "control" not in form.files:
        return maps
    st.caption(show.escaped(f"To put them in the strata, give {listing(saved.rule.maps)}."))
    return replace(maps, raster=files.ask_maps(form, fold))
