"""The part of the land that one map shows: in metres, with north up at its middle."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from rasterio import Affine, features

from mrvcore.arrays import Floats, Ints
from mrvcore.fieldwork.dividing.land import projected
from mrvcore.fieldwork.dividing.rules import NO_VALUE
from mrvcore.fieldwork.drawing.placement import PointSample
from mrvcore.fieldwork.mapping.labels import NamePlacement, place_names
from mrvcore.inputs.maps import coordinates

Box = tuple[float, float, float, float]  # west, south, east, north
_MARGIN = 0.06
_CLOSE_UP_MARGIN = 50  # m


@dataclass(frozen=True, eq=False)
class MapView:
    sample: PointSample
    crs: CRS
    box: Box
    points: pd.DataFrame  # with x and y
    farm: str | None = None  # that it is about
    overview: pd.DataFrame | None = None  # of a close-up: all points of the view that it is part of

    @property
    def others(self) -> pd.DataFrame:
        """The points in view that other maps name."""
        if self.overview is None:
            return self.points[:0]
        west, south, east, north = self.box
        is_in_view = self.overview.x.between(west, east) & self.overview.y.between(south, north)
        return self.overview[is_in_view].drop(self.points.index)

    @property
    def span(self) -> float:
        """The longer side, in metres."""
        west, south, east, north = self.box
        return max(east - west, north - south)

    @cached_property
    def farms(self) -> dict[str, shapely.Geometry]:
        """What can be seen of each farm that is in view."""
        farms = self.sample.strata.land.farms
        visible = zip(farms, self._visible(list(farms.values())), strict=True)
        return {name: shape for name, shape in visible if not shape.is_empty}

    @cached_property
    def zones(self) -> list[shapely.Geometry]:
        return self._visible(self.sample.strata.land.shapes)

    @cached_property
    def drawn_fields(self) -> dict[tuple[str, str], shapely.Geometry]:
        """What can be seen of each field that holds the view's points, by its farm and name."""
        fields = self.sample.strata.land.fields
        if not (fields and self.sample.points_per_field):
            return {}
        names = list(dict.fromkeys(zip(self.points.farm, self.points.field, strict=True)))
        shapes = self._visible([fields.shapes[fields.numbers[name]] for name in names])
        return dict(zip(names, shapes, strict=True))

    def strata_picture(self, side: int) -> tuple[Floats, Floats, Ints]:
        """The x and y of a grid of pixels, and the stratum of each as [y, x]; -1 for none."""
        west, south, east, north = self.box
        x = self._pixel_centres(west, east, side)
        y = self._pixel_centres(south, north, side)
        zones = self._zone_picture(len(x), len(y))
        strata = self.sample.strata
        codes = np.full(zones.shape, NO_VALUE)
        if strata.classes:
            on_land = zones >= 0
            pixels = np.dstack(np.meshgrid(x, y))
            codes[on_land] = strata.classes.codes_at(pixels[on_land], self.crs)
        return x, y, strata.numbers[zones, codes]

    def _zone_picture(self, columns: int, rows: int) -> Ints:
        """The zone of each pixel, with the southern row first; -1 for none."""
        west, south, east, north = self.box
        transform = Affine((east - west) / columns, 0, west, 0, (north - south) / rows, south)
        picture = np.full((rows, columns), -1, dtype=np.int32)
        zones = [(shape, number) for number, shape in enumerate(self.zones) if shape.area > 0]
        if zones:
            features.rasterize(zones, out=picture, transform=transform)
        return picture.astype(np.int64)

    @property
    def scale_bar(self) -> tuple[float, str]:
        """A round length in metres, of at most a quarter of the view, and its label."""
        west, _, east, _ = self.box
        longest = (east - west) / 4
        power = 10.0 ** math.floor(math.log10(longest))
        length = max(step * power for step in (1, 2, 5) if step * power <= longest)
        if length >= 1000:
            return length, f"{length / 1000:g} km"
        return length, f"{length:g} m"

    def pixels(self, places: Floats, width: float) -> Floats:
        """Where places lie on a drawing of this width, right and down from its top left."""
        west, _, east, north = self.box
        return np.asarray((places - [west, north]) * [1, -1] * width / (east - west))

    def place_names(self, width: float) -> NamePlacement:
        spots = self.pixels(places_of(self.points), width)
        return place_names(spots, list(self.points.point))

    def _pixel_centres(self, low: float, high: float, side: int) -> Floats:
        count = max(round(side * (high - low) / self.span), 2)
        return np.asarray(low + (np.arange(count) + 0.5) * (high - low) / count)

    def _visible(self, shapes: list[shapely.Geometry]) -> list[shapely.Geometry]:
        """The shapes, clipped a little outside the view, with no more detail than it can show."""
        plane = self.sample.strata.land.plane
        frame = shapely.box(*self.box).buffer(self.span / 20, join_style="mitre")
        bounds = coordinates.reprojected(frame, self.crs, plane).bounds
        clipped = shapely.clip_by_rect(shapes, *bounds)
        simple = shapely.simplify(clipped, self.span / 3000, preserve_topology=False)
        return list(shapely.transform(simple, lambda places: projected(places, plane, self.crs)))


def farm_view(sample: PointSample, farm: str | None = None, aspect: float = 1.5) -> MapView:
    """One farm with its points, or all of them. `aspect` is the width over the height."""
    land = sample.strata.land
    if farm is None:
        shapes = list(land.farms.values())
        points = sample.points
    else:
        shapes = [land.farms[farm]]
        points = sample.points.iloc[sample.rows_by_farm[farm]]

    crs = coordinates.equal_area_crs(shapely.box(*shapely.total_bounds(shapes)), land.plane)
    hull = shapely.convex_hull(shapely.GeometryCollection(shapes))
    box = _framed(coordinates.reprojected(hull, land.plane, crs).bounds, aspect)
    x, y = projected(points[["lon", "lat"]].to_numpy(), coordinates.LONLAT, crs).T
    return MapView(sample, crs, box, points.assign(x=x, y=y), farm)


def close_up(view: MapView, points: pd.DataFrame) -> MapView:
    """Some of a view's points, with a margin around them."""
    west, south, east, north = view.box
    surroundings = shapely.multipoints(places_of(points)).envelope.buffer(_CLOSE_UP_MARGIN)
    box = _framed(surroundings.bounds, aspect=(east - west) / (north - south))
    overview = view.points if view.overview is None else view.overview
    return MapView(view.sample, view.crs, box, points, view.farm, overview)


def places_of(points: pd.DataFrame) -> Floats:
    """The x and y of a view's points, as rows."""
    return np.asarray(points[["x", "y"]].to_numpy())


def rings(shapes: list[shapely.Geometry]) -> list[Floats]:
    """The corners of every outline and hole."""
    polygons = shapely.get_parts(shapely.get_parts(shapes))
    return [np.asarray(ring.coords) for ring in shapely.get_rings(polygons)]


def _framed(bounds: Box, aspect: float) -> Box:
    """A box of this aspect around the bounds, with a margin."""
    west, south, east, north = bounds
    half_width = max(east - west, (north - south) * aspect) * (0.5 + _MARGIN)
    half_height = half_width / aspect
    x = (west + east) / 2
    y = (south + north) / 2
    return x - half_width, y - half_height, x + half_width, y + half_height
