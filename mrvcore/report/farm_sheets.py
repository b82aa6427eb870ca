"""A printable sheet for each farm: a map with a scale bar, and the list of its points."""

from collections.abc import Iterator
from dataclasses import dataclass

import jinja2
import numpy as np
import pandas as pd
import shapely

import mrvcore
from mrvcore.arrays import Ints
from mrvcore.charts.field_points import legend, strata_looks
from mrvcore.charts.pictures import png_base64
from mrvcore.fieldwork.campaign import Campaign
from mrvcore.fieldwork.placement import Sample
from mrvcore.fieldwork.views import View, close_up, farm_view, rings
from mrvcore.inputs.maps.coordinates import HECTARE
from mrvcore.sampling.strata import even_groups
from mrvcore.wording import counted, listing

WIDTH, HEIGHT = 720, 450  # of a map, in the units of its drawing
_MOST_ON_A_MAP = 100


@dataclass(frozen=True)
class Drawing:
    picture: str  # the strata, as a PNG in base64
    zones: str  # SVG paths
    farms: str
    farm: str
    points: list[dict[str, object]]
    others: list[list[float]]  # the places of points that other maps name
    frames: list[tuple[float, ...]]  # left, top, width and height of each close-up's points
    bar: tuple[float, str]
    legend: dict[str, str]


@dataclass(frozen=True)
class Page:
    part: str
    drawing: Drawing
    rows: list[dict[str, object]]


@dataclass(frozen=True)
class Sheet:
    title: str
    summary: str
    pages: list[Page]


def farm_sheets(sample: Sample) -> list[Sheet]:
    return [_sheet(sample, farm) for farm in sample.strata.land.farms]


def sheets_html(sheets: list[Sheet], campaign: Campaign, spares_of: Sample | None = None) -> str:
    """The spares of a whole sample get a last page, since the next may lie on any farm."""
    spares = spares_of.points[spares_of.n :].to_dict("records") if spares_of else []
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mrvcore.report", ""), autoescape=True, trim_blocks=True
    )
    return environment.get_template("farm_sheets.html").render(
        sheets=sheets,
        spares=spares,
        rules=crew_rules(campaign),
        stamp=f"mrvcore {mrvcore.__version__}, seed {campaign.request.effort.seed}",
        edge=campaign.project.strata.land.edge,
        width=WIDTH,
        height=HEIGHT,
    )


def crew_rules(campaign: Campaign) -> list[str]:
    coring = campaign.request.coring
    cores = "one core" if coring.cores == 1 else f"{coring.cores} cores within 10 m, mixed by layer"
    layers = listing(f"{top:g}–{bottom:g}" for top, bottom in coring.layers)
    failing = "leave it out and note why"
    if campaign.project.spares:
        failing = (
            "note why, and take the first unused spare of the same stratum, even if it lies on "
            "another farm. Spare S2-1 comes before S2-2. Leave other spares alone"
        )
    return [
        f"At each point take {cores}: {layers} cm. Label each bag with its point and depth.",
        f"Never move a point to a handier spot. If one cannot be sampled, {failing}.",
        "Write down the date. Every campaign must be in the same season of the year.",
    ]


def _sheet(sample: Sample, farm: str) -> Sheet:
    view = farm_view(sample, farm, WIDTH / HEIGHT)
    spares, area = int(view.points.spare.notna().sum()), sample.strata.land.farms[farm].area
    summary = counted(len(view.points) - spares, "point")
    summary += f" and {counted(spares, 'spare')}" * bool(spares) + f" on {area / HECTARE:,.1f} ha"
    summary += ", edges included" * (sample.strata.land.edge > 0)
    title = f"Control site: {farm}" if sample.is_control else farm or "Sampling points"
    parts = list(_legible_parts(view))
    if parts == [view]:
        return Sheet(title, summary, [Page("", _drawing(view), _rows(view))])
    pages = [Page(f"Overview of {len(parts)} maps", _drawing(view, parts), [])]
    pages += [
        Page(f"Map {k} of {len(parts)}", _drawing(part), _rows(part))
        for k, part in enumerate(parts, start=1)
    ]
    return Sheet(title, summary, pages)


def _legible_parts(view: View, depth: int = 0) -> Iterator[View]:
    """The view, or else close-ups on which the points' names fit."""
    points, places = view.points, view.points[["x", "y"]].to_numpy()
    if len(points) > _MOST_ON_A_MAP:
        groups = even_groups(places, -(-len(points) // _MOST_ON_A_MAP))
    elif depth < 5 and view.names(WIDTH).overlapping > len(points) / 10:
        # Points crowd where fields lie far apart, so part them at the widest gap.
        along = places[:, np.ptp(places, axis=0).argmax()]
        ordered = np.sort(along)
        groups = (along > ordered[np.diff(ordered).argmax()]).astype(np.int64)
    else:
        yield view
        return
    for _, part in points.groupby(groups):
        yield from _legible_parts(close_up(view, part), depth + 1)


def _rows(view: View) -> list[dict[str, object]]:
    return list(view.points.to_dict("records"))


def _drawing(view: View, parts: list[View] | None = None) -> Drawing:
    def path(shapes: list[shapely.Geometry]) -> str:
        lines = (view.pixels(ring, WIDTH) for ring in rings(shapes))
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line) + "Z" for line in lines)

    spots = view.pixels(view.points[["x", "y"]].to_numpy(), WIDTH).round(1)
    marks = pd.DataFrame(spots, columns=["x", "y"]).assign(spare=view.points.spare.notna().array)
    if not parts:
        marks[["name_x", "name_y"]] = view.names(WIDTH).centres.round(1)
        marks["name"] = view.points.point.array
    rest = view.points[:0] if view.others is None else view.others
    others, frames = view.pixels(rest[["x", "y"]].to_numpy(), WIDTH), []
    for part in parts or []:
        around = view.pixels(part.points[["x", "y"]].to_numpy(), WIDTH)
        frames.append((*(around.min(axis=0) - 4).round(), *(np.ptp(around, axis=0) + 8).round()))
    numbers, (length, label) = view.strata(WIDTH // 2)[2], view.scale_bar
    return Drawing(
        picture=_png(view, numbers),
        zones=path(view.zones),
        farms=path(list(view.farms.values())),
        farm=path([shape for farm, shape in view.farms.items() if farm == view.farm]),
        points=list(marks.to_dict("records")),
        others=others[((others > 0) & (others < (WIDTH, HEIGHT))).all(axis=1)].round(1).tolist(),
        frames=frames,
        bar=(round(length * WIDTH / view.span, 2), label),
        legend=legend(view.sample.strata, numbers),
    )


def _png(view: View, numbers: Ints) -> str:
    colours = [colour for _, colour in strata_looks(view.sample.strata)] + ["#ffffff"]
    palette = np.array([list(bytes.fromhex(colour[1:])) for colour in colours], dtype=np.uint8)
    return png_base64(palette[numbers])
