"""The drawn campaign: its sentence, its pack and its map."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore.charts.chart import Chart
from mrvcore.charts.field_points import points_map
from mrvcore.explain.fieldwork.standard import control_site_notes, shallow_core_warnings
from mrvcore.fieldwork.campaign import Campaign
from mrvcore.fieldwork.placement import Sample
from mrvcore.fieldwork.views import farm_view
from mrvcore.inputs.maps.coordinates import HECTARE
from mrvcore.report.field_pack import PACK_NAME, field_pack, sample_command
from mrvcore.report.points import POINT_FORMATS, point_rows
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.where.plan import Planned
from mrvcore.wording import hectares, percent

_ALONE = {"csv": "Points as CSV", "gpx": "GPX for a GPS", "kml": "KML", "geojson": "GeoJSON"}
_LONG_TABLE = 12


def sentence(campaign: Campaign) -> str:
    project, control = campaign.project, campaign.control
    land, strata = project.strata.land, len(project.counts)
    text = f"Sample at these {project.n:,} random points" + f" in {strata} strata" * (strata > 1)
    farms = f"{len(land.farms)} farms with " * (len(land.farms) > 1)
    text += f", on {farms}{hectares(land.area)}"
    text += f", and at {control.n:,} on control sites" if control else ""
    return f"{text}. The field pack holds what the crew and the lab need."


def present(form: Form, campaign: Campaign, plan: Planned) -> None:
    with (row := st.container(horizontal=True, vertical_alignment="center")):
        pack = partial(field_pack, campaign)
        show.download("Download the field pack", PACK_NAME, pack, "primary")
        with st.popover("Only the points", type="tertiary"):
            for ending, label in _ALONE.items():
                show.download(label, f"points.{ending}", partial(_points, campaign, ending))
    land = campaign.project.strata.land
    show.warnings([*plan.notes, *_departures(campaign, plan), *campaign.warnings])
    show.warnings(shallow_core_warnings(campaign.request))
    _map(form, campaign, row)
    st.caption(show.escaped(" ".join([plan.words] + [land.edge_note] * (land.edge > 0))))
    for note in control_site_notes(campaign.request):
        st.caption(show.escaped(note))
    _table("strata", _strata_rows(campaign))
    if land.has_farms:
        _table("farms", _farm_rows(campaign.project))
    st.caption(
        "The guarantees rest on these points being random. Keep the first draw even if its pattern "
        "looks uneven, and never move a point: take the next spare of its stratum. When the lab "
        "has filled in the pack's template, upload it as it is."
    )
    st.code(sample_command(campaign.request), "bash", wrap_lines=True)


def _points(campaign: Campaign, ending: str) -> bytes:
    text = POINT_FORMATS[ending](point_rows(campaign.project))
    return text.encode("utf-8-sig" if ending == "csv" else "utf-8", "replace")


def _departures(campaign: Campaign, plan: Planned) -> Iterator[str]:
    if plan.control_n and not campaign.control:
        yield (
            f"The plan also takes {plan.control_n:,} points on control sites. Give their boundary "
            "under Control sites."
        )
    if (count := len(campaign.project.counts)) < plan.strata:
        fewer = count if count > 1 else "none. Most standards demand them"
        yield f"The plan counts on {plan.strata} strata, and this draw has {fewer}."


def _map(form: Form, campaign: Campaign, controls: DeltaGenerator) -> None:
    places: dict[str, tuple[Sample, str | None]] = {"The whole project": (campaign.project, None)}
    for sample, mark in zip(campaign.samples, ("Farm", "Control site"), strict=False):
        places |= {"All control sites": (sample, None)} if sample.is_control else {}
        places |= {f"{mark}: {farm}": (sample, farm) for farm in sample.strata.land.farms if farm}
    chosen = next(iter(places))
    if len(places) > 1:
        with controls:
            st.space("stretch")
            st.markdown("Zoom to", width="content")
            hidden: dict[str, Any] = {"label_visibility": "collapsed", "width": 280}
            chosen = form.pick("zoom", "Zoom to", list(places), chosen, **hidden)

    def draw() -> Chart:
        return points_map(
            farm_view(*places[chosen], aspect=2.2),
            "The points" + " on synthetic farms" * bool(form.example),
        )

    show.chart(form.latest("map", (campaign, chosen), draw))


def _table(what: str, rows: list[dict[str, object]]) -> None:
    if len(rows) > 1:
        with st.expander(f"The {len(rows)} {what}", expanded=len(rows) <= _LONG_TABLE):
            show.table(rows, f"{what}.csv")


def _strata_rows(campaign: Campaign) -> list[dict[str, object]]:
    project, rows = campaign.project, []
    for stratum, count in zip(project.strata.members, project.counts.tolist(), strict=True):
        row: dict[str, object] = {"Stratum": stratum.name, "Area, ha": f"{stratum.area:,.2f}"}
        row |= {"Share": percent(stratum.area / project.strata.land.area, 1), "Points": count}
        rows.append(row | ({"Where": stratum.meaning} if project.strata.classes else {}))
    return rows


def _farm_rows(sample: Sample) -> list[dict[str, object]]:
    points = sample.points
    main, spares = (points.farm[points.spare.isna() == is_main] for is_main in (True, False))
    return [
        {"Farm": farm, "Area, ha": f"{shape.area / HECTARE:,.1f}"}
        | {"Points": int((main == farm).sum()), "Spares": int((spares == farm).sum())}
        for farm, shape in sample.strata.land.farms.items()
    ]
