"""The drawn points over their strata and farms, without any tile server."""

import math

import numpy as np
import shapely

from mrvcore.arrays import Ints
from mrvcore.charts.chart import MOST_POINTS, Chart, Spec, axis, dots, line, plain
from mrvcore.fieldwork.classes import UNMAPPED
from mrvcore.fieldwork.strata import Strata
from mrvcore.fieldwork.views import SIDES, View, place_names, rings

# Light enough for black points and names. Paul Tol's light scheme, with a darker fifth
# for deuteranopes, and a ramp for ordered strata.
_UNORDERED = ("#EEDD88", "#99DDFF", "#FFAABB", "#BBCC33", "#6B8FD8", "#EE8866", "#44BB99")
_RAMP = np.array([[255, 250, 222], [244, 205, 132], [200, 130, 72]])
_PLAIN, _UNMAPPED, _INK, _LINE = "#E6EBD5", "#DDDDDD", "#111111", "#6B7178"
_ROWS, _COLUMNS, _WIDTH = ("middle", "bottom", "top"), ("center", "right", "left"), 800
_MOST_NAMED_POINTS, _MOST_NAMED_FARMS, _MOST_IN_LEGEND = 100, 60, 12


def strata_looks(strata: Strata) -> list[tuple[str, str]]:
    """Each stratum's name in a legend, and its colour, which it shares with those of its kind."""
    zones = [strata.land.zones[stratum.zone] for stratum in strata.members]
    names = [
        stratum.class_name or zone.patch or zone.label
        for stratum, zone in zip(strata.members, zones, strict=True)
    ]
    kinds = [name for name in dict.fromkeys(names) if name not in ("", UNMAPPED)]
    colours = {kind: _UNORDERED[k % len(_UNORDERED)] for k, kind in enumerate(kinds)}
    if strata.classes and all(kind.startswith("map ") for kind in kinds):
        # By number, so that control sites that lack a stratum keep the project's colours.
        top = max((int(kind[4:]) for kind in kinds), default=1)
        for kind in kinds:
            along = 2 * (int(kind[4:]) - 1) / max(top - 1, 1)
            shade = (round(np.interp(along, [0, 1, 2], part)) for part in _RAMP.T)
            colours[kind] = f"#{bytes(shade).hex()}"
    return [(name, (colours | {"": _PLAIN}).get(name, _UNMAPPED)) for name in names]


def legend(strata: Strata, shown: Ints) -> dict[str, str]:
    """The colours of the strata that a picture shows, unless they are too many to tell apart."""
    looks = strata_looks(strata)
    entries = dict(looks[number] for number in np.unique(shown[shown >= 0]) if looks[number][0])
    distinct = len(set(entries.values())) == len(entries) <= _MOST_IN_LEGEND
    return entries if distinct else {}


def points_map(view: View, title: str) -> Chart:
    strata, (west, south, east, north) = view.sample.strata, view.box
    x, y, numbers = view.strata(420)
    colours = [colour for _, colour in strata_looks(strata)]
    if view.farm:  # the neighbours keep only their outlines
        inside = shapely.intersects_xy(view.farms.get(view.farm), *np.meshgrid(x, y))
        numbers = np.where(inside, numbers, -1)
    steps = [[(k + end) / len(colours), c] for k, c in enumerate(colours) for end in (0, 1)]
    picture: Spec = {"type": "heatmap", "name": "Stratum", "x": x, "y": y, "colorscale": steps}
    picture |= {"z": np.where(numbers < 0, np.nan, numbers + 1).astype(np.float32)}
    picture |= {"zmin": 0.5, "zmax": len(colours) + 0.5, "showscale": False, "hoverinfo": "skip"}
    traces = [picture, _outline("Zones", view.zones, 0.6)]
    traces += [_outline("Boundary", list(view.farms.values()), 1.8), *_points(view)]
    for name, colour in legend(strata, numbers).items():
        traces.append(dots(name[:30], [np.nan], [np.nan], colour, "square", 14))
    length, label = view.scale_bar
    left, level = west + view.span / 50, south + view.span / 80
    bar = {"type": "line", "x0": left, "x1": left + length, "y0": level, "y1": level}
    scale = {"x": left + length / 2, "y": level, "text": label, "yanchor": "bottom"}
    bare = {"visible": False, "constrain": "domain"}
    layout = {
        "xaxis": axis("Metres east of the middle", range=[west, east], **bare),
        "yaxis": axis("Metres north", range=[south, north], scaleanchor="x", **bare),
        "shapes": [bar | {"line": {"color": _LINE, "width": 4}}],
        "annotations": [scale | {"showarrow": False}, *_farm_names(view)],
        "dragmode": "zoom",
        "height": 430,
    }
    return Chart(title, traces, layout, "North is up. Drag to zoom in, and double-click to return.")


def _outline(name: str, shapes: list[shapely.Geometry], width: float) -> Spec:
    gap = np.full((1, 2), np.nan)
    x, y = np.vstack([gap, *(part for ring in rings(shapes) for part in (ring, gap))]).T
    trace = line(name, x.astype(np.float32), y.astype(np.float32), _LINE, hoverinfo="skip")
    trace["line"]["width"] = width
    return trace | {"showlegend": False}


def _points(view: View) -> list[Spec]:
    shown = view.points.iloc[:: math.ceil(len(view.points) / MOST_POINTS) or 1]
    named, traces = len(shown) <= _MOST_NAMED_POINTS, []
    sides = [SIDES[side] for side in view.names(_WIDTH).sides] if named else [(0, 0)] * len(shown)
    shown = shown.assign(position=[f"{_ROWS[down]} {_COLUMNS[right]}" for right, down in sides])
    for name, symbol, spare in (("Points", "circle", False), ("Spares", "diamond-open", True)):
        if len(points := shown[shown.spare.notna() == spare]):
            facts = ((p.point, p.farm, p.stratum, f"{p.lat}, {p.lon}") for p in points.itertuples())
            hover = ["<br>".join(map(plain, filter(None, lines))) for lines in facts]
            size = 8 if len(shown) <= 200 else 5
            trace = dots(name, points.x.to_numpy(), points.y.to_numpy(), _INK, symbol, size)
            trace["marker"]["line"] = {"color": "white", "width": 1.2 if named or spare else 0.7}
            trace |= {"hovertext": hover, "hoverinfo": "text", "text": points.point.tolist()}
            trace |= {"textposition": points.position.tolist()}
            trace |= {"textfont": {"size": 11, "color": _INK, "shadow": "0 0 3px white"}}
            traces.append(trace | {"mode": "markers+text" if named else "markers"})
    return traces


def _farm_names(view: View) -> list[Spec]:
    """A name stands on its farm, or with a pointer beside one that it would hide."""
    frame = shapely.box(*view.box)
    spots = {name: shapely.point_on_surface(shape) for name, shape in view.farms.items()}
    farms = [name for name in spots if name not in ("", view.farm) and frame.contains(spots[name])]
    if not 0 < len(farms) <= _MOST_NAMED_FARMS:
        return []
    places = shapely.get_coordinates([spots[name] for name in farms])
    pixels = view.pixels(places, _WIDTH)
    shifts = place_names(pixels, [name[:30] for name in farms], 1.5).centres - pixels
    notes = []
    for name, (x, y), (right, down) in zip(farms, places.tolist(), shifts.tolist(), strict=True):
        note = {"x": x, "y": y, "text": plain(name[:30]), "ax": right, "ay": down}
        note |= {"showarrow": view.farms[name].area < (view.span / 12) ** 2, "arrowcolor": _LINE}
        note |= {"bgcolor": "rgba(255,255,255,0.8)", "bordercolor": _LINE, "arrowwidth": 1}
        notes.append(note | {"font": {"color": _INK, "size": 13}})
    return notes
