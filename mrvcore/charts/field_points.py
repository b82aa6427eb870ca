"""The drawn points over their strata and farms, without any tile server."""

import math

import numpy as np
import pandas as pd
import shapely

from mrvcore.arrays import Floats, Ints
from mrvcore.charts.chart import MOST_POINTS, Chart, Spec, axis, dots, line, plain
from mrvcore.fieldwork.dividing.rules import MAP_CLASS, UNMAPPED
from mrvcore.fieldwork.dividing.strata import LandStrata
from mrvcore.fieldwork.mapping.labels import SIDES, place_names
from mrvcore.fieldwork.mapping.views import MapView, rings

# Light enough for black points and names. Paul Tol's light scheme, with a darker fifth
# for deuteranopes, and a ramp for ordered strata.
_UNORDERED = ("#EEDD88", "#99DDFF", "#FFAABB", "#BBCC33", "#6B8FD8", "#EE8866", "#44BB99")
_RAMP = np.array([[255, 250, 222], [244, 205, 132], [200, 130, 72]])
_PLAIN = "#E6EBD5"
_UNMAPPED = "#DDDDDD"
_INK = "#111111"
_LINE = "#6B7178"

# Plotly's words for a step down, and for a step to the right.
_VERTICAL = {-1: "top", 0: "middle", 1: "bottom"}
_HORIZONTAL = {-1: "left", 0: "center", 1: "right"}
_WIDTH = 800  # pixels, for which the names are placed
_MOST_NAMED_POINTS = 100
_MOST_NAMED_FARMS = 25
_MOST_BOLD_OUTLINES = 100
_MOST_IN_LEGEND = 12
_LONGEST_NAME = 30


def strata_looks(strata: LandStrata) -> list[tuple[str, str]]:
    """Each stratum's name in a legend, and its colour, which it shares with those of its kind."""
    names = []
    for stratum in strata.members:
        zone = strata.land.zones[stratum.zone]
        names.append(stratum.class_name or zone.patch or zone.label)
    kinds = [name for name in dict.fromkeys(names) if name not in ("", UNMAPPED)]

    are_ordered = strata.classes and all(kind.startswith(MAP_CLASS) for kind in kinds)
    if are_ordered:
        colours = _ramp_colours(kinds)
    else:
        colours = {kind: _UNORDERED[k % len(_UNORDERED)] for k, kind in enumerate(kinds)}
    colours |= {"": _PLAIN, UNMAPPED: _UNMAPPED}
    return [(name, colours[name]) for name in names]


def _ramp_colours(kinds: list[str]) -> dict[str, str]:
    """By number, so that control sites that lack a stratum keep the project's colours."""
    numbers = {kind: int(kind.removeprefix(MAP_CLASS)) for kind in kinds}
    highest = max(numbers.values(), default=1)
    colours = {}
    for kind, number in numbers.items():
        position = 2 * (number - 1) / max(highest - 1, 1)
        shade = [round(np.interp(position, [0, 1, 2], channel)) for channel in _RAMP.T]
        colours[kind] = f"#{bytes(shade).hex()}"
    return colours


def legend(strata: LandStrata, shown: Ints) -> dict[str, str]:
    """The colours of the strata that a picture shows, unless they are too many to tell apart."""
    looks = strata_looks(strata)
    shown_looks = [looks[number] for number in np.unique(shown[shown >= 0])]
    entries = {name: colour for name, colour in shown_looks if name}
    colours_repeat = len(set(entries.values())) < len(entries)
    if colours_repeat or len(entries) > _MOST_IN_LEGEND:
        return {}
    return entries


def points_map(view: MapView, title: str) -> Chart:
    strata = view.sample.strata
    x, y, numbers = view.strata_picture(420)
    if view.farm:  # the neighbours keep only their outlines
        on_farm = shapely.intersects_xy(view.farms.get(view.farm), *np.meshgrid(x, y))
        numbers = np.where(on_farm, numbers, -1)
    farms = list(view.farms.values())
    is_crowded = shapely.get_num_geometries(farms).sum() > _MOST_BOLD_OUTLINES
    traces = [
        _strata_picture(strata, x, y, numbers),
        _outline("Zones", view.zones, 0.6),
        _outline("Boundary", farms, 0.3 if is_crowded else 1.8),
        *_point_traces(view),
    ]
    for name, colour in legend(strata, numbers).items():
        traces.append(dots(name[:_LONGEST_NAME], [np.nan], [np.nan], colour, "square", 14))

    west, south, east, north = view.box
    bar, bar_label = _scale_bar(view)
    hidden = {"visible": False, "constrain": "domain"}
    layout = {
        "xaxis": axis("Metres east of the middle", range=[west, east], **hidden),
        "yaxis": axis("Metres north", range=[south, north], scaleanchor="x", **hidden),
        "shapes": [bar],
        "annotations": [bar_label, *_farm_names(view)],
        "dragmode": "zoom",
        "height": 430,
    }
    return Chart(title, traces, layout, "North is up. Drag to zoom in, and double-click to return.")


def _strata_picture(strata: LandStrata, x: Floats, y: Floats, numbers: Ints) -> Spec:
    colours = [colour for _, colour in strata_looks(strata)]
    steps = []
    for k, colour in enumerate(colours):
        steps += [[k / len(colours), colour], [(k + 1) / len(colours), colour]]
    return {
        "type": "heatmap",
        "name": "Stratum",
        "x": x,
        "y": y,
        "z": np.where(numbers < 0, np.nan, numbers + 1).astype(np.float32),
        "zmin": 0.5,
        "zmax": len(colours) + 0.5,
        "colorscale": steps,
        "showscale": False,
        "hoverinfo": "skip",
    }


def _scale_bar(view: MapView) -> tuple[Spec, Spec]:
    """The bar, and its label."""
    west, south, _, _ = view.box
    length, text = view.scale_bar
    left = west + view.span / 50
    level = south + view.span / 80
    bar: Spec = {"type": "line", "x0": left, "x1": left + length, "y0": level, "y1": level}
    bar["line"] = {"color": _LINE, "width": 4}
    label = {"x": left + length / 2, "y": level, "text": text}
    return bar, label | {"yanchor": "bottom", "showarrow": False}


def _outline(name: str, shapes: list[shapely.Geometry], width: float) -> Spec:
    gap = np.full((1, 2), np.nan)
    parts = [gap]
    for ring in rings(shapes):
        parts += [ring, gap]
    x, y = np.vstack(parts).astype(np.float32).T
    trace = line(name, x, y, _LINE, hoverinfo="skip")
    trace["line"]["width"] = width
    return trace | {"showlegend": False}


def _point_traces(view: MapView) -> list[Spec]:
    """The main points and the spares. Of very many, only every few are shown."""
    step = max(math.ceil(len(view.points) / MOST_POINTS), 1)
    shown = view.points.iloc[::step]
    are_named = len(shown) <= _MOST_NAMED_POINTS
    sides = [(0, 0)] * len(shown)
    if are_named:
        sides = [SIDES[side] for side in view.place_names(_WIDTH).sides]
    positions = [f"{_VERTICAL[down]} {_HORIZONTAL[right]}" for right, down in sides]
    shown = shown.assign(position=positions)

    size = 8 if len(shown) <= 200 else 5
    main = shown[shown.spare.isna()]
    spares = shown[shown.spare.notna()]
    traces = []
    if len(main):
        rim = 1.2 if are_named else 0.7
        traces.append(_markers("Points", main, "circle", size, rim))
    if len(spares):
        traces.append(_markers("Spares", spares, "diamond-open", size, rim=1.2))
    mode = "markers+text" if are_named else "markers"
    return [trace | {"mode": mode} for trace in traces]


def _markers(name: str, points: pd.DataFrame, symbol: str, size: int, rim: float) -> Spec:
    hover_texts = []
    for point in points.itertuples():
        field = getattr(point, "field", "")
        facts = [point.point, point.farm, field, point.stratum, f"{point.lat}, {point.lon}"]
        hover_texts.append("<br>".join(plain(fact) for fact in facts if fact))
    trace = dots(name, points.x.to_numpy(), points.y.to_numpy(), _INK, symbol, size)
    trace["marker"]["line"] = {"color": "white", "width": rim}
    return trace | {
        "hovertext": hover_texts,
        "hoverinfo": "text",
        "text": points.point.tolist(),
        "textposition": points.position.tolist(),
        "textfont": {"size": 11, "color": _INK, "shadow": "0 0 3px white"},
    }


def _farm_names(view: MapView) -> list[Spec]:
    """A name stands on its farm, or with a pointer beside one that it would hide."""
    frame = shapely.box(*view.box)
    spots = {}
    for farm, shape in view.farms.items():
        spot = shapely.point_on_surface(shape)
        if farm not in ("", view.farm) and frame.contains(spot):
            spots[farm] = spot
    if not 0 < len(spots) <= _MOST_NAMED_FARMS:
        return []

    places = shapely.get_coordinates(list(spots.values()))
    pixels = view.pixels(places, _WIDTH)
    names = [farm[:_LONGEST_NAME] for farm in spots]
    shifts = place_names(pixels, names, size=1.5).centres - pixels
    notes = []
    for farm, (x, y), (right, down) in zip(spots, places.tolist(), shifts.tolist(), strict=True):
        is_small = view.farms[farm].area < (view.span / 12) ** 2
        note = {
            "x": x,
            "y": y,
            "text": plain(farm[:_LONGEST_NAME]),
            "font": {"color": _INK, "size": 13},
            "bgcolor": "rgba(255,255,255,0.8)",
            "bordercolor": _LINE,
            "showarrow": is_small,
            "ax": right,
            "ay": down,
            "arrowcolor": _LINE,
            "arrowwidth": 1,
        }
        notes.append(note)
    return notes
