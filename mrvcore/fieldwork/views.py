"""What a map of a sample shows, on a page or on paper: in metres, with north up at its middle."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from mrvcore.arrays import Floats, Ints
from mrvcore.fieldwork.land import moved
from mrvcore.fieldwork.placement import Sample
from mrvcore.inputs.maps import coordinates

Box = tuple[float, float, float, float]  # west, south, east, north
_MARGIN = 0.06
_LETTER, _LINE = 6.2, 11  # the size of a name's letters, in pixels
SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))  # right, and down


class Names(NamedTuple):
    """Where the points' names stand on a drawing."""

    sides: Ints
    centres: Floats
    overlapping: int


@dataclass(frozen=True, eq=False)
class View:
    sample: Sample
    crs: CRS
    box: Box
    points: pd.DataFrame  # with x and y
    farm: str | None = None  # that it is about
    others: pd.DataFrame | None = None  # of a close-up: the farm's points that other maps name

    @property
    def span(self) -> float:
        west, south, east, north = self.box
        return max(east - west, north - south)

    @cached_property
    def farms(self) -> dict[str, shapely.Geometry]:
        farms = self.sample.strata.land.farms
        shown = dict(zip(farms, self._visible(list(farms.values())), strict=True))
        return {name: shape for name, shape in shown.items() if not shape.is_empty}

    @cached_property
    def zones(self) -> list[shapely.Geometry]:
        return self._visible(self.sample.strata.land.shapes)

    def strata(self, side: int) -> tuple[Floats, Floats, Ints]:
        """The x and y of a grid of pixels, and the stratum of each as [y, x]; -1 for none."""
        west, south, east, north = self.box
        x, y = (
            low + (np.arange(count) + 0.5) * (high - low) / count
            for low, high in ((west, east), (south, north))
            for count in [max(round(side * (high - low) / self.span), 2)]
        )
        strata, pixels = self.sample.strata, np.dstack(np.meshgrid(x, y)).reshape(-1, 2)
        places = moved(pixels, self.crs, strata.land.plane)
        return x, y, strata.at(places).reshape(len(y), len(x))

    @property
    def scale_bar(self) -> tuple[float, str]:
        """A round length in metres, of at most a quarter of the view, and its label."""
        most = (self.box[2] - self.box[0]) / 4
        power = 10.0 ** math.floor(math.log10(most))
        length = max(step * power for step in (1, 2, 5) if step * power <= most)
        return length, f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"

    def pixels(self, places: Floats, width: float) -> Floats:
        """From the top left of a drawing of this width."""
        west, _, east, north = self.box
        return np.asarray((places - [west, north]) * [1, -1] * width / (east - west))

    def names(self, width: float) -> Names:
        spots = self.pixels(self.points[["x", "y"]].to_numpy(), width)
        return place_names(spots, list(self.points.point))

    def _visible(self, shapes: list[shapely.Geometry]) -> list[shapely.Geometry]:
        """Clipped a little outside the view, and with no more detail than it can show."""
        plane = self.sample.strata.land.plane
        frame = shapely.box(*self.box).buffer(self.span / 20, join_style="mitre")
        bounds = coordinates.reprojected(frame, self.crs, plane).bounds
        clipped = shapely.clip_by_rect(shapes, *bounds)
        light = shapely.simplify(clipped, self.span / 3000, preserve_topology=False)
        return list(shapely.transform(light, lambda places: moved(places, plane, self.crs)))


def place_names(spots: Floats, names: list[str], size: float = 1) -> Names:
    """Each name goes on the side of its spot where it hides least."""
    centres, halves, sides, overlapping = [*spots], [np.full(2, 4.0 * size)] * len(spots), [], 0
    for spot, name in zip(spots, names, strict=True):
        half = size * np.array([_LETTER * len(name), _LINE]) / 2
        tried = spot + np.array(SIDES) * (half + 5 * size)
        overlaps = (half + np.array(halves) - np.abs(tried[:, None] - centres)).clip(0)
        hiding = overlaps.prod(axis=2).sum(axis=1)
        sides.append(hiding.argmin())
        centres.append(tried[sides[-1]])
        halves.append(half)
        overlapping += bool(hiding.min())
    return Names(np.array(sides), np.reshape(centres[len(spots) :], (-1, 2)), overlapping)


def farm_view(sample: Sample, farm: str | None = None, aspect: float = 1.5) -> View:
    """One farm with its points, or all of them. `aspect` is the width over the height."""
    land, points = sample.strata.land, sample.points
    shapes = list(land.farms.values()) if farm is None else [land.farms[farm]]
    crs = coordinates.equal_area_crs(shapely.box(*shapely.total_bounds(shapes)), land.plane)
    hull = shapely.convex_hull(shapely.GeometryCollection(shapes))
    points = points if farm is None else points[points.farm == farm]
    x, y = coordinates.transformed(
        points.lon.to_numpy(), points.lat.to_numpy(), coordinates.LONLAT, crs
    )
    box = _framed(coordinates.reprojected(hull, land.plane, crs).bounds, aspect)
    return View(sample, crs, box, points.assign(x=x, y=y), farm)


def close_up(view: View, points: pd.DataFrame, least: float = 100) -> View:
    """Some of a view's points, with at least `least` metres around them."""
    west, south, east, north = view.box
    around = shapely.multipoints(points[["x", "y"]].to_numpy()).envelope.buffer(least / 2)
    box = _framed(around.bounds, (east - west) / (north - south))
    others = pd.concat([view.others, view.points.drop(points.index)])
    return View(view.sample, view.crs, box, points, view.farm, others)


def rings(shapes: list[shapely.Geometry]) -> list[Floats]:
    polygons = shapely.get_parts(shapely.get_parts(shapes))
    return [np.asarray(ring.coords) for ring in shapely.get_rings(polygons)]


def _framed(bounds: Box, aspect: float) -> Box:
    west, south, east, north = bounds
    half = max(east - west, (north - south) * aspect) * (0.5 + _MARGIN)
    x, y = (west + east) / 2, (south + north) / 2
    return x - half, y - half / aspect, x + half, y + half / aspect
