"""Showing the drawn campaign: its pack, its warnings, its map and its tables."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore.charts.chart import Chart
from mrvcore.charts.field_points import points_map
from mrvcore.explain.fieldwork.plan import StartingPlan, departures
from mrvcore.explain.fieldwork.standard import control_site_notes, shallow_core_warnings
from mrvcore.explain.fieldwork.summaries import (
    KEEP_THE_DRAW,
    edge_notes,
    farms_table,
    strata_table,
)
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.fieldwork.drawing.placement import PointSample
from mrvcore.fieldwork.mapping.views import farm_view
from mrvcore.report.field_pack import field_pack
from mrvcore.report.points import POINT_FORMATS, point_rows
from mrvcore.report.sample_command import PACK_NAME, sample_command
from mrvcore.ui import show
from mrvcore.ui.form import Form

_FORMAT_LABELS = {
    "csv": "Points as CSV",
    "gpx": "GPX for a GPS",
    "kml": "KML",
    "geojson": "GeoJSON",
}
_WHOLE_PROJECT = "The whole project"
_LONG_TABLE = 12  # rows


def present(form: Form, campaign: FieldCampaign, plan: StartingPlan) -> None:
    request = campaign.request
    land = campaign.project.strata.land
    buttons = st.container(horizontal=True, vertical_alignment="center")
    with buttons:
        _offer_downloads(campaign)
    show.warnings([*plan.warnings, *departures(campaign, plan), *campaign_warnings(campaign)])
    show.warnings(shallow_core_warnings(request))

    _show_map(form, campaign, buttons)
    st.caption(show.escaped(" ".join([plan.sentence, *edge_notes(land)])))
    for note in control_site_notes(request):
        st.caption(show.escaped(note))

    _show_table("strata", strata_table(campaign.project))
    if land.has_farms:
        _show_table("farms", farms_table(campaign.project))
    st.caption(KEEP_THE_DRAW)
    st.code(sample_command(request), "bash", wrap_lines=True)


def _offer_downloads(campaign: FieldCampaign) -> None:
    show.download("Download the field pack", PACK_NAME, partial(field_pack, campaign), "primary")
    with st.popover("Only the points", type="tertiary"):
        for ending, label in _FORMAT_LABELS.items():
            show.download(label, f"points.{ending}", partial(_points_file, campaign, ending))


def _points_file(campaign: FieldCampaign, ending: str) -> bytes:
    text = POINT_FORMATS[ending](point_rows(campaign.project))
    encoding = "utf-8-sig" if ending == "csv" else "utf-8"
    return text.encode(encoding, "replace")


def _show_map(form: Form, campaign: FieldCampaign, controls: DeltaGenerator) -> None:
    places = _places_to_zoom_to(campaign)
    chosen = _WHOLE_PROJECT
    if len(places) > 1:
        with controls:
            st.space("stretch")
            st.markdown("Zoom to", width="content")
            chosen = form.pick(
                "zoom", "Zoom to", list(places), chosen, label_visibility="collapsed", width=280
            )

    def draw() -> Chart:
        sample, farm = places[chosen]
        title = "The points on synthetic farms" if form.example else "The points"
        return points_map(farm_view(sample, farm, aspect=2.2), title)

    show.chart(form.latest("map", (campaign, chosen), draw))


def _places_to_zoom_to(campaign: FieldCampaign) -> dict[str, tuple[PointSample, str | None]]:
    """By label: a sample, and one of its farms or None for all."""
    places: dict[str, tuple[PointSample, str | None]] = {}
    for sample in campaign.samples:
        if sample.is_control:
            places["All control sites"] = (sample, None)
            noun = "Control site"
        else:
            places[_WHOLE_PROJECT] = (sample, None)
            noun = "Farm"
        for farm in sample.strata.land.farms:
            if farm:
                places[f"{noun}: {farm}"] = (sample, farm)
    return places


def _show_table(what: str, rows: list[dict[str, object]]) -> None:
    if len(rows) > 1:
        with st.expander(f"The {len(rows)} {what}", expanded=len(rows) <= _LONG_TABLE):
            show.table(rows, f"{what}.csv")
