"""A printable sheet for each farm: a map with a scale bar, and the list of its points."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import jinja2
import numpy as np
import pandas as pd
import shapely

import mrvcore
from mrvcore.arrays import Floats, Ints
from mrvcore.caching import cached
from mrvcore.charts.field_points import legend, strata_looks
from mrvcore.charts.pictures import png_base64
from mrvcore.explain.fieldwork.crew import crew_rules
from mrvcore.explain.fieldwork.summaries import farm_summary
from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.fieldwork.drawing.placement import PointSample
from mrvcore.fieldwork.mapping.views import MapView, close_up, farm_view, places_of, rings
from mrvcore.sampling.strata import even_groups

# Of a map, in the units of its drawing:
WIDTH = 720
HEIGHT = 450
_FRAME_MARGIN = 4

_MOST_ON_A_MAP = 100
_MOST_SPLITS = 5


@dataclass(frozen=True)
class SheetMap:
    picture: str  # the strata, as a PNG in base64
    zones: str  # SVG paths
    farms: str
    farm: str
    fields: str  # those that were drawn
    points: list[dict[str, object]]
    others: list[list[float]]  # the places of points that other maps name
    frames: list[tuple[float, ...]]  # left, top, width and height of each close-up's points
    bar: tuple[float, str]
    legend: dict[str, str]


@dataclass(frozen=True)
class SheetPage:
    part: str  # such as "Map 2 of 3", where a sheet has several pages
    drawing: SheetMap
    rows: list[dict[str, object]]


@dataclass(frozen=True)
class FarmSheet:
    farm: str
    title: str
    summary: str
    pages: list[SheetPage]


def farm_sheets(sample: PointSample) -> list[FarmSheet]:
    """A draw of fields passes many farms by, and those get no sheet."""
    farms = list(sample.strata.land.farms)
    if sample.points_per_field:
        farms = [farm for farm in farms if len(sample.rows_by_farm[farm])]
    return [
        FarmSheet(farm, _title(sample, farm), farm_summary(sample, farm), _pages(sample, farm))
        for farm in farms
    ]


def sheets_html(
    sheets: list[FarmSheet], campaign: FieldCampaign, spares_of: PointSample | None = None
) -> str:
    """The spares of a whole sample get a last page, since the next may lie on any farm."""
    spares = []
    spare_fields = []
    if spares_of and spares_of.points_per_field:
        spare_fields = _spare_fields(spares_of)
    elif spares_of:
        spares = spares_of.spare_points.to_dict("records")
    return _template().render(
        sheets=sheets,
        spares=spares,
        spare_fields=spare_fields,
        rules=crew_rules(campaign),
        stamp=f"mrvcore {mrvcore.__version__}, seed {campaign.request.settings.seed}",
        edge=campaign.project.strata.land.edge,
        width=WIDTH,
        height=HEIGHT,
    )


def _spare_fields(sample: PointSample) -> list[dict[str, object]]:
    """A row for each spare field, by stratum and order."""
    spares = sample.spare_points
    fields = spares[~spares.draw.isin(sample.main_points.draw)].drop_duplicates("draw")
    return list(fields.sort_values(["stratum", "spare"]).to_dict("records"))


@cached(1)
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("mrvcore.report", "")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    return environment.get_template("farm_sheets.html")


def _title(sample: PointSample, farm: str) -> str:
    if sample.is_control:
        return f"Control site: {farm}"
    return farm or "Sampling points"


def _pages(sample: PointSample, farm: str) -> list[SheetPage]:
    """One map of the farm, or an overview and its close-ups."""
    view = farm_view(sample, farm, WIDTH / HEIGHT)
    parts = list(_legible_parts(view))
    if parts == [view]:
        return [_page("", view)]
    pages = [SheetPage(f"Overview of {len(parts)} maps", _sheet_map(view, parts), [])]
    for number, part in enumerate(parts, start=1):
        pages.append(_page(f"Map {number} of {len(parts)}", part))
    return pages


def _page(part: str, view: MapView) -> SheetPage:
    return SheetPage(part, _sheet_map(view), list(view.points.sort_index().to_dict("records")))


def _legible_parts(view: MapView, splits: int = 0) -> Iterator[MapView]:
    """The view, or else close-ups on which the points' names fit."""
    count = len(view.points)
    places = places_of(view.points)
    if count > _MOST_ON_A_MAP and len(view.drawn_fields) > 1:
        groups = _halves_of_whole_fields(view.points)
    elif count > _MOST_ON_A_MAP:
        groups = even_groups(places, math.ceil(count / _MOST_ON_A_MAP))
    elif splits < _MOST_SPLITS and view.place_names(WIDTH).overlapping > count / 10:
        groups = _sides_of_widest_gap(places)  # points crowd where fields lie far apart
    else:
        yield view
        return
    for _, points in view.points.groupby(groups):
        yield from _legible_parts(close_up(view, points), splits + 1)


def _halves_of_whole_fields(points: pd.DataFrame) -> Ints:
    """0 or 1 for each point, so that a field's points stay on one map."""
    by_field = points.groupby(["farm", "field"])
    halves = even_groups(places_of(by_field[["x", "y"]].mean()), 2)
    return np.asarray(halves[by_field.ngroup()])


def _sides_of_widest_gap(places: Floats) -> Ints:
    """0 or 1 for each place, along the axis on which they spread most."""
    along = places[:, np.ptp(places, axis=0).argmax()]
    ordered = np.sort(along)
    last_before_gap = ordered[np.diff(ordered).argmax()]
    return np.asarray(along > last_before_gap, dtype=np.int64)


def _sheet_map(view: MapView, close_ups: Sequence[MapView] = ()) -> SheetMap:
    _, _, strata = view.strata_picture(WIDTH // 2)
    metres, label = view.scale_bar
    return SheetMap(
        picture=_png(view, strata),
        zones=_svg_path(view, view.zones),
        farms=_svg_path(view, list(view.farms.values())),
        farm=_svg_path(view, [shape for farm, shape in view.farms.items() if farm == view.farm]),
        fields=_svg_path(view, list(view.drawn_fields.values())),
        points=_marks(view, named=not close_ups),
        others=_other_marks(view),
        frames=[_frame(view, part) for part in close_ups],
        bar=(round(metres * WIDTH / view.span, 2), label),
        legend=legend(view.sample.strata, strata),
    )


def _svg_path(view: MapView, shapes: list[shapely.Geometry]) -> str:
    lines = []
    for ring in rings(shapes):
        corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in view.pixels(ring, WIDTH).tolist())
        lines.append(f"M{corners}Z")
    return "".join(lines)


def _marks(view: MapView, *, named: bool) -> list[dict[str, object]]:
    spots = view.pixels(places_of(view.points), WIDTH).round(1)
    marks = pd.DataFrame(spots, columns=["x", "y"])
    marks["spare"] = view.points.spare.notna().array
    if named:
        marks[["name_x", "name_y"]] = view.place_names(WIDTH).centres.round(1)
        marks["name"] = view.points.point.array
    return list(marks.to_dict("records"))


def _other_marks(view: MapView) -> list[list[float]]:
    return list(view.pixels(places_of(view.others), WIDTH).round(1).tolist())


def _frame(view: MapView, part: MapView) -> tuple[float, ...]:
    spots = view.pixels(places_of(part.points), WIDTH)
    left, top = (spots.min(axis=0) - _FRAME_MARGIN).round()
    width, height = (np.ptp(spots, axis=0) + 2 * _FRAME_MARGIN).round()
    return left, top, width, height


def _png(view: MapView, strata: Ints) -> str:
    colours = [colour for _, colour in strata_looks(view.sample.strata)]
    colours.append("#ffffff")  # for the number -1, of no stratum
    palette = np.array([list(bytes.fromhex(colour[1:])) for colour in colours], dtype=np.uint8)
    return png_base64(palette[strata])
