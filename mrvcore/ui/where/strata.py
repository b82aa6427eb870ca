"""Asking how the land is divided."""

import re
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore import limits
from mrvcore.fieldwork.request import CUTS, EACH_POLYGON, EDGES
from mrvcore.inputs.cells import MISSING_LABELS, key
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.ui.form import Form
from mrvcore.ui.where import chosen_design, files
from mrvcore.ui.where.plan import Planned

Choices = dict[str, Any]  # by the names of a request's fields
SOURCES = {
    "none": "No strata",
    "attribute": "An attribute of the boundary",
    "map": "A map, cut into strata",
    "classes": "A raster of classes",
    "compact": "Compact patches",
}
WHOLE = {"step": 1, "format": "%d"}
_STRATA_NAMES = "strat|zone|soil|boden|class|land.?use|texture"
_FARM_NAMES = "farm|owner|holding|betrieb|grower|producer", "name"


def ask_strata(form: Form, boundary: Boundary, plan: Planned, fold: DeltaGenerator) -> Choices:
    attribute = _likely(boundary, _STRATA_NAMES, most=plan.n // 3)
    proposal = "map" if plan.cuts_map else "attribute" if attribute else "compact"
    planned = (proposal, plan.strata) if plan.strata > 1 else ("none", 5)
    proposal, count = planned
    if chosen := chosen_design.recall():
        proposal, count = chosen.stratification, chosen.strata
    source = form.pick(
        "strata",
        "Strata from",
        [name for name in SOURCES if name != "attribute" or boundary.attributes],
        proposal,
        show=SOURCES.__getitem__,
        help="Each stratum is sampled on its own. Compact patches need no data, and spread the "
        "points evenly.",
    )
    if source == "attribute":
        names = list(boundary.attributes)
        return {"stratum": form.pick("stratum", "Attribute", names, attribute or names[0])}
    if source == "classes":
        return {"classes": files.ask_classes(form, fold)}
    if source == "none":
        return {}
    count = form.number("count", "Number of strata", count, **WHOLE)
    if source == "compact":
        st.caption("Some standards expect strata by soil and management: use those if you can.")
        return {"compact": count}
    return {"map_strata": count, "raster": files.ask_maps(form, fold)}


def ask_farms(form: Form, boundary: Boundary, strata: Choices) -> Choices:
    several = len(boundary.polygons) > 1
    numbered = [EACH_POLYGON] * (several and not boundary.attribute(EACH_POLYGON))
    likely = (_likely(boundary, names, limits.STRATA) for names in _FARM_NAMES)
    farm = form.pick(
        "farm",
        "Farms named by",
        [*boundary.attributes, *numbered],
        next(filter(None, likely), None),
        none="No farms",
        show=lambda name: "The polygons' numbers" if name in numbered else name,
        help="Each farm gets its own sheet, and can be zoomed to.",
    )
    purpose = "Every farm then gets points, and an estimate of its own. It takes more strata."
    choices = {"farm": farm}
    if farm:
        choices["cross_farms"] = form.toggle("cross", "Strata within each farm", help=purpose)
    if len(strata.get("raster", ())) == 1:
        choices["cut"] = form.pick("cut", "Cut the map by", ["k-means"], none=CUTS["equal-areas"])
    if strata.keys() & {"raster", "classes"}:
        purpose = "A class with less land than this joins another."
        choices["smallest"] = form.decimal("smallest", "Smallest stratum, ha", 0.01, help=purpose)
    return choices


def ask_edge(form: Form) -> Choices:
    purpose = "Verra's draft handbook advises 10 m. The strip is left out of the estimate too."
    edge = form.decimal("edge", "Distance from field edges, m", 0.0, help=purpose)
    if not edge:
        return {}
    edge_of = form.pick(
        "edge-of",
        "What has edges",
        list(EDGES),
        none="Every polygon, unless it is a whole stratum",
        show=EDGES.__getitem__,
    )
    return {"edge": edge, "edge_of": edge_of}


def _likely(boundary: Boundary, names: str, most: int) -> str | None:
    """The first attribute with such a name that has no blanks, and from 2 to `most` values."""
    for name, values in boundary.attributes.items():
        labels = set(map(key, values))
        if re.search(names, key(name)) and 1 < len(labels) <= most and not labels & MISSING_LABELS:
            return name
    return None


def waiting_for(choices: Choices) -> str | None:
    """What to ask for, if the chosen strata lack their file."""
    if choices.get("map_strata") is not None and not choices["raster"]:
        return "Upload the map to cut the strata from, or choose compact patches, which need none."
    if "classes" in choices and not choices["classes"]:
        return "Upload the raster of classes, or choose other strata."
    return None
