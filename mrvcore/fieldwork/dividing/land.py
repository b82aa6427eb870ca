"""A boundary on an equal-area plane, divided into farms and zones, and kept from its edges."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, require_whole
from mrvcore.fieldwork.asking.options import EACH_POLYGON, ZoneDivision
from mrvcore.fieldwork.dividing.fields import FieldRegister
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.sampling.allocation import allocate
from mrvcore.sampling.draws import Triangles
from mrvcore.sampling.patches import compact_patches
from mrvcore.sampling.polygons import inset, polygons_of, valid
from mrvcore.wording import quoted


@dataclass(frozen=True)
class Zone:
    """Land that shares no stratum with any other zone. Names that do not apply are empty."""

    shape: shapely.Geometry
    farm: str = ""
    label: str = ""  # the value of the strata's attribute
    patch: str = ""

    @property
    def area(self) -> float:
        """In ha."""
        return float(self.shape.area) / coordinates.HECTARE

    @property
    def name(self) -> str:
        return joined(self.farm, self.label, self.patch)


@dataclass(frozen=True, eq=False)
class DividedLand:
    """The population: the zones in which points may fall, and the farms that they lie on."""

    plane: CRS  # in metres, with true areas
    zones: list[Zone]
    farms: dict[str, shapely.Geometry]  # with their edges; all under "" if none is named
    attribute: str | None = None  # that the zones' labels came from
    edge: float = 0.0  # m
    edge_area: float = 0.0  # ha
    fields: FieldRegister | None = None  # if the design draws fields

    @property
    def shapes(self) -> list[shapely.Geometry]:
        return [zone.shape for zone in self.zones]

    @property
    def area(self) -> float:
        """What can be sampled, in ha."""
        return sum(zone.area for zone in self.zones)

    @property
    def has_farms(self) -> bool:
        return "" not in self.farms

    @property
    def has_patches(self) -> bool:
        return any(zone.patch for zone in self.zones)

    @cached_property
    def triangles(self) -> list[Triangles]:
        """Those of each zone. They are slow to find, and serve every seed."""
        return [Triangles.of(shape) for shape in self.shapes]

    def farms_at(self, places: Floats) -> list[str]:
        names = list(self.farms)
        shapes = list(self.farms.values())
        numbers = containing(shapes, places)
        # A place may miss its farm by a hair, where two outlines were subdivided apart.
        astray = numbers < 0
        if astray.any():
            numbers[astray] = shapely.STRtree(shapes).nearest(shapely.points(places[astray]))
        return [names[number] for number in numbers]


def joined(*names: str) -> str:
    """
    >>> joined("Elm", "", "map 2")
    'Elm / map 2'
    """
    return " / ".join(name for name in names if name)


def projected(places: Floats, source: CRS, target: CRS) -> Floats:
    """Rows of x and y, in another coordinate system."""
    return np.column_stack(coordinates.transformed(places[:, 0], places[:, 1], source, target))


def containing(shapes: list[shapely.Geometry], places: Floats) -> Ints:
    """For each place, the number of the shape that it lies in; -1 for none."""
    numbers = np.full(len(places), -1)
    x, y = places.T
    shapely.prepare(shapes)
    for number, (west, south, east, north) in enumerate(shapely.bounds(shapes)):
        in_box = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
        in_shape = shapely.intersects_xy(shapes[number], x[in_box], y[in_box])
        numbers[in_box[in_shape]] = number
    return numbers


def divide(boundary: Boundary, division: ZoneDivision) -> tuple[DividedLand, list[str]]:
    """The land within a boundary, and warnings."""
    if division.farm == EACH_POLYGON and not boundary.attribute(EACH_POLYGON):
        boundary = _with_numbered_polygons(boundary)
    farms = boundary.flat_zones(division.farm)
    zones, zone_of_polygon = _zones(boundary, division)
    land = DividedLand(boundary.equal_area, zones, farms, division.stratum)

    warnings = list(boundary.merged_names(division.stratum))
    if division.farm != division.stratum:
        warnings += boundary.merged_names(division.farm)
    if not division.edge:
        return land, warnings

    inner_zones = _inner_zones(land, boundary, zone_of_polygon, division)
    remaining = [zone for zone in inner_zones if zone.area > 0]
    if not remaining:
        message = f"No land in {boundary.name} lies {division.edge:g} m from an edge. Keep less."
        raise InputError(message, remedy="edge")
    lost = [zone.name for zone in inner_zones if zone.area <= 0]
    if lost:
        warnings.append(f"Stratum {quoted(lost)} lies wholly within the edges, and gets no points.")
    edge_area = land.area - sum(zone.area for zone in remaining)
    return replace(land, zones=remaining, edge=division.edge, edge_area=edge_area), warnings


def cut_into_patches(land: DividedLand, count: int) -> DividedLand:
    """The zones share the patches by area, since one set laid over all would leave slivers."""
    if count < len(land.zones):
        message = f"{len(land.zones)} farms or strata need at least as many patches, not {count}."
        raise InputError(message, remedy="compact")
    counts = allocate([zone.area for zone in land.zones], count, minimum=1)
    patches = []
    for zone, count_in_zone in zip(land.zones, counts.tolist(), strict=True):
        digits = len(str(count_in_zone))
        for number, shape in enumerate(compact_patches(zone.shape, count_in_zone), start=1):
            if shape.area > 0:
                patches.append(replace(zone, shape=shape, patch=f"patch {number:0{digits}}"))
    return replace(land, zones=patches)


def _with_numbered_polygons(boundary: Boundary) -> Boundary:
    names = [f"Polygon {k + 1}" for k in range(len(boundary.polygons))]
    return replace(boundary, attributes=boundary.attributes | {EACH_POLYGON: names})


def _zones(boundary: Boundary, division: ZoneDivision) -> tuple[list[Zone], Ints]:
    """A zone for each pair of a farm and a label, and the number of each polygon's zone."""
    blanks = [""] * len(boundary.polygons)
    farms = blanks
    if division.cross_farms and division.farm:
        farms = _attribute_values(boundary, division.farm)
    labels = blanks
    if division.stratum is not None:
        labels = _attribute_values(boundary, division.stratum)
    if labels == farms:
        labels = blanks

    pairs = list(zip(farms, labels, strict=True))
    numbers = {pair: number for number, pair in enumerate(dict.fromkeys(pairs))}
    require_whole("The number of strata", len(numbers), 1, limits.STRATA)
    zone_of_polygon = np.array([numbers[pair] for pair in pairs])

    polygons = np.array(boundary.polygons)
    zones = []
    for (farm, label), number in numbers.items():
        shape = shapely.union_all(polygons[zone_of_polygon == number])
        flat_shape = coordinates.reprojected(shape, boundary.crs, boundary.equal_area)
        zones.append(Zone(flat_shape, farm, label))
    return zones, zone_of_polygon


def _attribute_values(boundary: Boundary, attribute: str) -> list[str]:
    boundary.zones(attribute)  # refuses blanks and overlaps
    return respelled(boundary.attributes[boundary.attribute(attribute) or attribute])


def _inner_zones(
    land: DividedLand, boundary: Boundary, zone_of_polygon: Ints, division: ZoneDivision
) -> list[Zone]:
    """Each zone without the strip along its edges. Nothing may be left of it."""
    if _only_outline_has_edges(division, len(zone_of_polygon), len(land.zones)):
        inner_land = inset(valid(boundary.flat_zones(None)[""]), division.edge)
        shapes = [polygons_of(valid(shape).intersection(inner_land)) for shape in land.shapes]
    else:
        together = shapely.GeometryCollection(boundary.polygons)
        fields = shapely.get_parts(coordinates.reprojected(together, boundary.crs, land.plane))
        inner_fields = np.array([inset(valid(field), division.edge) for field in fields])
        numbers = range(len(land.zones))
        shapes = [shapely.union_all(inner_fields[zone_of_polygon == k]) for k in numbers]
    return [replace(zone, shape=shape) for zone, shape in zip(land.zones, shapes, strict=True)]


def _only_outline_has_edges(division: ZoneDivision, polygons: int, zones: int) -> bool:
    if division.edge_of:
        return division.edge_of == "outline"
    # Where each stratum is a single polygon, the lines between them are seldom hedges or ditches.
    return bool(division.stratum) and not division.farm and polygons == zones
