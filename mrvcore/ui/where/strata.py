"""Asking how the land is divided."""

import re
from dataclasses import dataclass, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore import limits
from mrvcore.fieldwork.asking.options import EACH_POLYGON, StrataMaps, ZoneDivision
from mrvcore.fieldwork.dividing.fields import tells_polygons_apart
from mrvcore.inputs.cells import MISSING_LABELS, key
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.sampling.design import SurveyDesign
from mrvcore.ui.form import Form
from mrvcore.ui.where import files
from mrvcore.ui.where.widgets import ask_count, ask_field

SOURCES = {
    "none": "No strata",
    "attribute": "An attribute of the boundary",
    "map": "A map, cut into strata",
    "classes": "A raster of classes",
    "compact": "Compact patches",
}
_USUAL_COUNT = 5  # of strata, where the plan has none
# Patterns for the names of attributes.
_STRATA_NAMES = "strat|zone|soil|boden|class|land.?use|texture"
_FARM_NAMES = "farm|owner|holding|betrieb|grower|producer"
_FIELD_NAMES = "field|parcel|paddock|schlag|name|^id$"


@dataclass(frozen=True)
class StrataChoice:
    """The design with the strata that the visitor chose, and what they are made from."""

    design: SurveyDesign
    division: ZoneDivision
    maps: StrataMaps
    missing_file: str | None = None  # the sentence that asks for it


def ask_strata(
    form: Form, boundary: Boundary, proposal: SurveyDesign, most: int, fold: DeltaGenerator
) -> StrataChoice:
    """`most` is the number of strata that the plan's points could fill."""
    attribute = _likely_attribute(boundary, _STRATA_NAMES, most)
    source = form.pick(
        "strata",
        "Strata from",
        [name for name in SOURCES if name != "attribute" or boundary.attributes],
        _source_of(proposal, attribute),
        show=SOURCES.__getitem__,
        help="Each stratum is sampled on its own. Compact patches need no data, and spread the "
        "points evenly.",
    )
    if source == "none":
        simple = replace(proposal, stratification="none", strata=1)
        return StrataChoice(simple, ZoneDivision(), StrataMaps())
    if source in ("map", "compact"):
        count = proposal.strata if proposal.strata > 1 else _USUAL_COUNT
        count = ask_count(form, "count", "Number of strata", count)
        return _ask_cut_strata(form, replace(proposal, stratification=source, strata=count), fold)

    known = replace(proposal, stratification="known")
    if source == "attribute":
        names = list(boundary.attributes)
        stratum = form.pick("stratum", "Attribute", names, attribute or names[0])
        return StrataChoice(known, ZoneDivision(stratum=stratum), StrataMaps())
    classes = files.ask_classes(form, fold)
    choice = StrataChoice(known, ZoneDivision(), StrataMaps(classes=classes))
    if classes:
        return choice
    return replace(choice, missing_file="Upload the raster of classes, or choose other strata.")


def _source_of(design: SurveyDesign, attribute: str | None) -> str:
    """Where a design's strata can come from. Patches stand in for known strata that are lacking."""
    if design.strata == 1:
        return "none"
    if design.stratification in SOURCES:
        return design.stratification
    if attribute:
        return "attribute"
    return "compact"


def _ask_cut_strata(form: Form, design: SurveyDesign, fold: DeltaGenerator) -> StrataChoice:
    if not design.cuts_map:
        st.caption("Some standards expect strata by soil and management: use those if you can.")
        return StrataChoice(design, ZoneDivision(), StrataMaps())
    rasters = files.ask_maps(form, fold)
    choice = StrataChoice(design, ZoneDivision(), StrataMaps(raster=rasters))
    if rasters:
        return choice
    sentence = "Upload the map to cut the strata from, or choose compact patches, which need none."
    return replace(choice, missing_file=sentence)


def ask_fields(form: Form, boundary: Boundary, division: ZoneDivision) -> ZoneDivision:
    """An attribute is proposed only if it keeps every polygon a field of its own."""
    farm = _likely_attribute(boundary, _FARM_NAMES)  # two farms may each have a "North field"
    proposal = None
    for name in boundary.attributes:
        if re.search(_FIELD_NAMES, key(name)) and tells_polygons_apart(boundary, name, farm):
            proposal = proposal or name
    field = form.pick(
        "field",
        "Fields named by",
        list(boundary.attributes),
        proposal,
        none="The polygons' numbers",
        help="Polygons of one farm that have the same name are one field.",
    )
    return replace(division, field=field)


def ask_farms(form: Form, boundary: Boundary, division: ZoneDivision) -> ZoneDivision:
    labels = {name: name for name in boundary.attributes}
    if len(boundary.polygons) > 1 and not boundary.attribute(EACH_POLYGON):
        labels[EACH_POLYGON] = "The polygons' numbers"
    proposal = _likely_attribute(boundary, _FARM_NAMES)
    if not proposal and not division.field:
        proposal = _likely_attribute(boundary, "name")
    farm = form.pick(
        "farm",
        "Farms named by",
        list(labels),
        proposal,
        none="No farms",
        show=labels.__getitem__,
        help="Each farm gets its own sheet, and can be zoomed to.",
    )
    if not farm:
        return division
    return replace(division, farm=farm, cross_farms=ask_field(form, ZoneDivision, "cross_farms"))


def ask_how_to_cut(form: Form, maps: StrataMaps) -> StrataMaps:
    if len(maps.raster) == 1:
        maps = replace(maps, cut=ask_field(form, StrataMaps, "cut", among=["k-means"]))
    if maps.for_strata:
        maps = replace(maps, smallest=ask_field(form, StrataMaps, "smallest"))
    return maps


def ask_edge(form: Form, division: ZoneDivision) -> ZoneDivision:
    edge = ask_field(form, ZoneDivision, "edge")
    if not edge:
        return division
    return replace(division, edge=edge, edge_of=ask_field(form, ZoneDivision, "edge_of"))


def _likely_attribute(boundary: Boundary, pattern: str, most: int = limits.STRATA) -> str | None:
    """The first attribute with such a name that has no blanks, and from 2 to `most` values."""
    for name, values in boundary.attributes.items():
        labels = {key(value) for value in values}
        has_blanks = not labels.isdisjoint(MISSING_LABELS)
        if re.search(pattern, key(name)) and 1 < len(labels) <= most and not has_blanks:
            return name
    return None
