"""The project boundary: its polygons, their true area, and the strata that they may mark."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.errors import InputError, require_choice, require_whole
from mrvcore.inputs.cells import MISSING_LABELS, key, respelled
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.features import read_layers
from mrvcore.inputs.maps.layer import Layer
from mrvcore.parameters import spelled
from mrvcore.wording import counted, listing, percent, quoted

FRAMES = ("keep", "drop")


@dataclass(frozen=True, eq=False)
class Boundary:
    name: str
    polygons: list[shapely.Geometry]
    attributes: dict[str, list[str]]
    crs: CRS
    warnings: tuple[str, ...]

    @cached_property
    def shape(self) -> shapely.Geometry:
        return shapely.union_all(self.polygons)

    @cached_property
    def equal_area(self) -> CRS:
        return coordinates.equal_area_crs(self.shape, self.crs)

    @cached_property
    def area(self) -> float:
        return hectares(self.flat_zones(None))[""]

    def attribute(self, name: str) -> str | None:
        return next((own for own in self.attributes if key(own) == key(name)), None)

    def zones(self, attribute: str | None) -> dict[str, shapely.Geometry]:
        """The land under each value of an attribute; without one, all of it under ""."""
        if attribute is None:
            return {"": self.shape}
        if (own := self.attribute(attribute)) is None:
            others = quoted(self.attributes) or "none"
            raise InputError(
                f"{self.name} has no attribute {quoted([attribute])}; it has {others}."
            )
        labels, parts = respelled(self.attributes[own]), defaultdict(list)
        if blank := [i + 1 for i, label in enumerate(labels) if label.lower() in MISSING_LABELS]:
            raise InputError(
                f"Polygon {listing(blank)} of {self.name} has no {own}, or one such as NA that "
                "counts as none. Give it one."
            )
        for label, polygon in zip(labels, self.polygons, strict=True):
            parts[label].append(polygon)
        require_whole("The number of strata", len(parts), 1, limits.STRATA)
        zones = {label: shapely.union_all(polygons) for label, polygons in parts.items()}
        if sum(zone.area for zone in zones.values()) > 1.005 * self.shape.area:
            raise InputError(f"The zones in {self.name} overlap. Each place needs one {own}.")
        return zones

    def merged_names(self, attribute: str | None) -> list[str]:
        """A warning, if values of the attribute differ only in spelling."""
        texts = self.attributes.get(self.attribute(attribute or "") or "", [])
        pairs = dict.fromkeys(zip(respelled(texts), texts, strict=True))
        merged = [
            f"{quoted([text])} with {quoted([label])}" for label, text in pairs if label != text
        ]
        said = f"In {self.name}, {attribute} {listing(merged)} was read as one name."
        return [f"{said} If they differ, rename one."] if merged else []

    def flat_zones(self, attribute: str | None) -> dict[str, shapely.Geometry]:
        """The zones in the `equal_area` system."""
        return {
            label: coordinates.reprojected(zone, self.crs, self.equal_area)
            for label, zone in self.zones(attribute).items()
        }


def hectares(flat_zones: Mapping[str, shapely.Geometry]) -> dict[str, float]:
    return {label: float(zone.area) / coordinates.HECTARE for label, zone in flat_zones.items()}


def read_boundary(
    file: InputFile, crs: str | None = None, layer: str | None = None, frame: str | None = None
) -> Boundary:
    """
    Args:
        crs: Stands in for a coordinate system that is missing from the file, or wrong.
        layer: Of a GeoPackage or an archive, or a folder of a KML file.
        frame: Whether to "keep" or "drop" a polygon that is drawn around all the others.
    """
    require_choice("The frame", frame or "keep", FRAMES)
    return file.remember(
        ("boundary", crs, layer, frame),
        lambda: _boundary(file.name, _chosen_layer(file, layer), crs, frame),
    )


def polygon_layers(file: InputFile) -> list[Layer]:
    return [layer for layer in read_layers(file) if layer.has_areas]


def _chosen_layer(file: InputFile, name: str | None) -> Layer:
    layers = polygon_layers(file)
    if not layers:
        shapes = (shape for layer in read_layers(file) for shape in layer.shapes)
        kinds = {shape.geom_type.lower() + "s" for shape in shapes if shape is not None}
        raise InputError(
            f"{file.name} holds {listing(sorted(kinds)) or 'nothing'} and no area. A boundary "
            "needs polygons; sampling points go in the table of samples."
        )
    fitting = [
        layer for layer in layers if (key(layer.name) == key(name) if name else not layer.is_folder)
    ]
    if not fitting or (len(fitting) > 1 and not name):
        fault = f"no layer {quoted([name])} of polygons" if name else "several layers of polygons"
        message = f"{file.name} has {fault}. Choose {quoted((own.name for own in layers), 'or')}."
        raise InputError(message, remedy="layer")
    return fitting[-1]


def _boundary(name: str, layer: Layer, given_crs: str | None, frame: str | None) -> Boundary:
    if not np.isfinite(shapely.get_coordinates(layer.shapes)).all():
        raise InputError(f"{name} has corners with no coordinates. Export it again.")
    if not (declared := given_crs or layer.crs):
        message = f"{name} names no coordinate system. Add its .prj file, or give the system."
        raise InputError(message, remedy="boundary-crs")
    crs = coordinates.parse_crs(declared, "boundary-crs")
    shapes = layer.shapes
    if crs.is_geographic and coordinates.looks_like_degrees(*shapely.get_coordinates(shapes).T):
        shapes = coordinates.unwrapped(shapes)
    polygons = {i: _polygons_in(shape) for i, shape in enumerate(shapes) if shape}
    polygons = {i: polygon for i, polygon in polygons.items() if polygon.area > 0}
    if not polygons:
        raise InputError(f"The polygons in {name} have no area. Export it again.")
    _require_plausible(name, list(polygons.values()), crs)

    warnings = []
    if skipped := len(shapes) - len(polygons):
        warnings.append(f"{name} has {counted(skipped, 'feature')} with no area, left out.")
    if broken := [i + 1 for i in polygons if not shapely.is_valid(shapes[i])]:
        warnings.append(f"Polygon {listing(broken)} of {name} crosses itself, and was repaired.")
    polygons, nested = _unframed(name, polygons, frame)
    rows = [layer.attributes[i] for i in polygons]
    attributes = {
        field: ["" if row.get(field) is None else spelled(row[field]).strip() for row in rows]
        for field in dict.fromkeys(field for row in rows for field in row)
    }
    return Boundary(name, list(polygons.values()), attributes, crs, (*warnings, *nested))


def _unframed(
    name: str, polygons: dict[int, shapely.Geometry], frame: str | None
) -> tuple[dict[int, shapely.Geometry], list[str]]:
    """A polygon around all the others may be the project, or only a frame around its fields."""
    numbers, shapes = np.array(list(polygons)), np.array(list(polygons.values()))
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    areas = shapely.area(shapes)
    inner, outer = (side[areas[inner] < areas[outer]] for side in (inner, outer))
    nested = shapely.area(shapely.intersection(shapes[inner], shapes[outer])) > 0.95 * areas[inner]
    inner, outer, largest = inner[nested], outer[nested], areas.argmax()
    if not len(inner):
        return polygons, []
    if (outer == largest).sum() == len(shapes) - 1:
        if frame == "drop":
            rest = {i: polygon for i, polygon in polygons.items() if i != numbers[largest]}
            return rest, [f"Polygon {numbers[largest] + 1} of {name} was left out as a frame."]
        if frame == "keep":
            return polygons, []
        if (filled := shapely.union_all(np.delete(shapes, largest)).area / areas.max()) < 0.9:
            raise InputError(
                f"Polygon {numbers[largest] + 1} of {name} overlaps all the others, which fill "
                f"{percent(filled)} of it. Keep it if all its land is in the project, or drop it "
                "if it is only a frame around the fields.",
                remedy="frame",
            )
    inside, around = (listing(np.unique(numbers[side]) + 1, most=8) for side in (inner, outer))
    return polygons, [
        f"In {name}, polygon {inside} lies inside polygon {around}. All the land of the outer one "
        "counts, once. If it is a frame, or the inner one is meant as a hole, mend the file."
    ]


def _polygons_in(shape: shapely.Geometry) -> shapely.Geometry:
    valid = shapely.make_valid(shapely.force_2d(shape), method="structure", keep_collapsed=False)
    return shapely.union_all([part for part in shapely.get_parts(valid) if part.area > 0])


def _require_plausible(name: str, polygons: list[shapely.Geometry], crs: CRS) -> None:
    x, y = shapely.get_coordinates(polygons).T
    degrees = coordinates.looks_like_degrees(x, y)
    if crs.is_geographic and not degrees and coordinates.looks_like_degrees(y, x):
        raise InputError(f"Longitude and latitude are swapped in {name}. Export it again.")
    if not coordinates.fit_system(x, y, crs, tiny=max(np.ptp(x), np.ptp(y)) < 5):
        raise InputError(
            f"The coordinates in {name}, such as {x[0]:.8g}, {y[0]:.8g}, do not fit {crs.name}. "
            "Give its true coordinate system.",
            remedy="boundary-crs",
        )
