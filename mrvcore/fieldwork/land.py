"""A boundary on an equal-area plane, divided into farms and zones, and kept from its edges."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, require_whole
from mrvcore.fieldwork.request import EACH_POLYGON, Division
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.sampling.allocation import allocate
from mrvcore.sampling.patches import compact_patches
from mrvcore.sampling.polygons import inset, polygons_of, valid
from mrvcore.wording import percent, quoted


@dataclass(frozen=True)
class Zone:
    """Land that shares no stratum with any other zone. Names that do not apply are empty."""

    shape: shapely.Geometry
    farm: str = ""
    label: str = ""  # the value of the strata's attribute
    patch: str = ""

    @property
    def area(self) -> float:
        return float(self.shape.area) / coordinates.HECTARE

    @property
    def name(self) -> str:
        return joined(self.farm, self.label, self.patch)


@dataclass(frozen=True, eq=False)
class Land:
    plane: CRS  # in metres, with true areas
    zones: list[Zone]
    farms: dict[str, shapely.Geometry]  # with their edges; all under "" if none is named
    attribute: str | None = None  # that the zones' labels came from
    edge: float = 0.0  # m
    edge_area: float = 0.0  # ha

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
    def edge_note(self) -> str:
        share = percent(self.edge_area / (self.area + self.edge_area), 1)
        return (
            f"Keeping {self.edge:g} m from the edges takes {self.edge_area:,.2f} ha ({share}) out "
            f"of the population. The estimate describes the other {self.area:,.2f} ha."
        )

    def farms_at(self, places: Floats) -> list[str]:
        shapes = list(self.farms.values())
        numbers = containing(shapes, places)
        if (astray := numbers < 0).any():  # by a hair, where two outlines were subdivided apart
            numbers[astray] = shapely.STRtree(shapes).nearest(shapely.points(places[astray]))
        return list(np.array(list(self.farms), dtype=object)[numbers])


def joined(*names: str) -> str:
    return " / ".join(filter(None, names))


def moved(places: Floats, source: CRS, target: CRS) -> Floats:
    return np.column_stack(coordinates.transformed(places[:, 0], places[:, 1], source, target))


def containing(shapes: list[shapely.Geometry], places: Floats) -> Ints:
    """For each place, the number of the shape that it lies in; -1 for none."""
    numbers, (x, y) = np.full(len(places), -1), places.T
    shapely.prepare(shapes)
    for number, (west, south, east, north) in enumerate(shapely.bounds(shapes)):
        near = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
        numbers[near[shapely.intersects_xy(shapes[number], x[near], y[near])]] = number
    return numbers


def divide(boundary: Boundary, division: Division) -> tuple[Land, list[str]]:
    """The land, and warnings."""
    if division.farm == EACH_POLYGON and not boundary.attribute(EACH_POLYGON):
        names = [f"Polygon {k + 1}" for k in range(len(boundary.polygons))]
        boundary = replace(boundary, attributes=boundary.attributes | {EACH_POLYGON: names})
    farms = boundary.flat_zones(division.farm)
    members, zones = _zones(boundary, division)
    land, warnings = Land(boundary.equal_area, zones, farms, division.stratum), list[str]()
    if division.edge:
        land, warnings = _without_edges(land, boundary, members, division)
    if division.compact:
        land = replace(land, zones=_patches(land.zones, division.compact))
    attributes = dict.fromkeys((division.stratum, division.farm))
    return land, [*(note for name in attributes for note in boundary.merged_names(name)), *warnings]


def _zones(boundary: Boundary, division: Division) -> tuple[Ints, list[Zone]]:
    """Each polygon's zone, and the zones."""

    def values(attribute: str | None) -> list[str]:
        if attribute is None:
            return [""] * len(boundary.polygons)
        boundary.zones(attribute)  # refuses blanks and overlaps
        return respelled(boundary.attributes[boundary.attribute(attribute) or attribute])

    farms = values(division.farm if division.cross_farms else None)
    labels = values(division.stratum)
    names = list(zip(farms, labels if labels != farms else values(None), strict=True))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    require_whole("The number of strata", len(numbers), 1, limits.STRATA)
    members = np.array([numbers[name] for name in names])
    polygons = np.array(boundary.polygons)
    shapes = (shapely.union_all(polygons[members == number]) for number in numbers.values())
    return members, [
        Zone(coordinates.reprojected(shape, boundary.crs, boundary.equal_area), *name)
        for name, shape in zip(numbers, shapes, strict=True)
    ]


def _without_edges(
    land: Land, boundary: Boundary, members: Ints, division: Division
) -> tuple[Land, list[str]]:
    # Where each stratum is a single polygon, the lines between them are seldom hedges or ditches.
    only_strata = bool(division.stratum and not division.farm) and len(members) == len(land.zones)
    if (division.edge_of or ("outline" if only_strata else "fields")) == "outline":
        inner = inset(valid(boundary.flat_zones(None)[""]), division.edge)
        shapes = [polygons_of(valid(shape).intersection(inner)) for shape in land.shapes]
    else:
        together = shapely.GeometryCollection(boundary.polygons)
        flat = shapely.get_parts(coordinates.reprojected(together, boundary.crs, land.plane))
        fields = np.array([inset(valid(field), division.edge) for field in flat])
        shapes = [shapely.union_all(fields[members == k]) for k in range(len(land.zones))]
    zones = [replace(zone, shape=shape) for zone, shape in zip(land.zones, shapes, strict=True)]
    if not (left := [zone for zone in zones if zone.area > 0]):
        message = f"No land in {boundary.name} lies {division.edge:g} m from an edge. Keep less."
        raise InputError(message, remedy="edge")
    lost = land.area - sum(zone.area for zone in left)
    warnings = []
    if gone := [zone.name for zone in zones if zone.area <= 0]:
        warnings.append(f"Stratum {quoted(gone)} lies wholly within the edges, and gets no points.")
    return replace(land, zones=left, edge=division.edge, edge_area=lost), warnings


def _patches(zones: list[Zone], count: int) -> list[Zone]:
    """The zones share the patches by area, since one set laid over all would leave slivers."""
    if count < len(zones):
        message = f"{len(zones)} farms or strata need at least as many patches, not {count}."
        raise InputError(message, remedy="compact")
    shares = allocate([zone.area for zone in zones], count, minimum=1)
    return [
        replace(zone, shape=patch, patch=f"patch {number:0{len(str(share))}}")
        for zone, share in zip(zones, shares.tolist(), strict=True)
        for number, patch in enumerate(compact_patches(zone.shape, share), start=1)
        if patch.area > 0
    ]
