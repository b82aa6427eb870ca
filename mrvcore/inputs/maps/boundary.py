"""The project boundary: its polygons, their true area, and the strata that they may mark."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.errors import InputError, require_choice, require_whole
from mrvcore.inputs.cells import MISSING_LABELS, key, respelled
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates, repairs
from mrvcore.inputs.maps.datums import PlacedSystem
from mrvcore.inputs.maps.frames import settle_frame
from mrvcore.inputs.maps.layers.layer import Layer
from mrvcore.inputs.maps.layers.opening import read_layers
from mrvcore.numerals import spelled
from mrvcore.wording import listing, quoted

FRAMES = ("keep", "drop")
_TOLERATED_OVERLAP = 0.005  # of the land, where hand-drawn zones meet


@dataclass(frozen=True, eq=False)
class Boundary:
    name: str
    polygons: list[shapely.Geometry]
    attributes: dict[str, list[str]]  # by name, a text for each polygon
    crs: CRS
    warnings: tuple[str, ...]
    has_frame: bool = False  # one polygon of the file surrounds all the others, kept or not

    @cached_property
    def shape(self) -> shapely.Geometry:
        return shapely.union_all(self.polygons)

    @cached_property
    def equal_area(self) -> CRS:
        return coordinates.equal_area_crs(self.shape, self.crs)

    @cached_property
    def system(self) -> PlacedSystem:
        inside = self.polygons[0].representative_point()
        return PlacedSystem(self.name, self.crs, inside.x, inside.y, "boundary-crs")

    @cached_property
    def area(self) -> float:
        """In ha. Land that several polygons cover counts once."""
        return hectares(self.flat_zones(None))[""]

    def attribute(self, name: str) -> str | None:
        """The attribute that `name` means, as the file spells it."""
        for attribute in self.attributes:
            if key(attribute) == key(name):
                return attribute
        return None

    def zones(self, attribute: str | None) -> dict[str, shapely.Geometry]:
        """The land under each value of an attribute; without one, all of it under ""."""
        if attribute is None:
            return {"": self.shape}
        field = self.attribute(attribute)
        if field is None:
            others = quoted(self.attributes) or "none"
            raise InputError(
                f"{self.name} has no attribute {quoted([attribute])}; it has {others}."
            )
        polygons_by_label = defaultdict(list)
        for label, polygon in zip(self._labels(field), self.polygons, strict=True):
            polygons_by_label[label].append(polygon)
        require_whole("The number of strata", len(polygons_by_label), 1, limits.STRATA)

        zones = {label: shapely.union_all(parts) for label, parts in polygons_by_label.items()}
        summed_area = sum(zone.area for zone in zones.values())
        if summed_area > (1 + _TOLERATED_OVERLAP) * self.shape.area:
            raise InputError(f"The zones in {self.name} overlap. Each place needs one {field}.")
        return zones

    def _labels(self, field: str) -> list[str]:
        labels = respelled(self.attributes[field])
        unlabelled = [
            number for number, label in enumerate(labels, 1) if label.lower() in MISSING_LABELS
        ]
        if unlabelled:
            raise InputError(
                f"Polygon {listing(unlabelled)} of {self.name} has no {field}, or one such as NA "
                "that counts as none. Give it one."
            )
        return labels

    def merged_names(self, attribute: str | None) -> list[str]:
        """A warning, if values of the attribute differ only in spelling."""
        field = self.attribute(attribute or "")
        if field is None:
            return []
        texts = self.attributes[field]
        label_by_text = dict(zip(texts, respelled(texts), strict=True))
        mergers = [
            f"{quoted([text])} with {quoted([label])}"
            for text, label in label_by_text.items()
            if label != text
        ]
        if not mergers:
            return []
        return [
            f"In {self.name}, {attribute} {listing(mergers)} was read as one name. "
            "If they differ, rename one."
        ]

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
    """The polygons of a map file, checked and repaired.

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
        for layer in read_layers(file):
            repairs.require_readable(file.name, layer)
        raise _no_polygons(file)
    if name:
        fitting = [layer for layer in layers if key(layer.name) == key(name)]
        if fitting:
            return fitting[-1]
        fault = _why_no_layer(file, name)
    else:
        fitting = [layer for layer in layers if not layer.is_folder]
        if len(fitting) == 1:
            return fitting[0]
        fault = "several layers of polygons"
    choices = quoted((layer.name for layer in layers), "or")
    raise InputError(f"{file.name} has {fault}. Choose {choices}.", remedy="layer")


def _why_no_layer(file: InputFile, name: str) -> str:
    was_numbered = any(key(layer.name) == key(f"{name} (2)") for layer in read_layers(file))
    if was_numbered:
        return f"several layers named {quoted([name])}"
    return f"no layer {quoted([name])} of polygons"


def _no_polygons(file: InputFile) -> InputError:
    kinds: set[str] = set()
    for layer in read_layers(file):
        kinds.update(shape.geom_type.lower() + "s" for shape in layer.shapes if shape is not None)
    return InputError(
        f"{file.name} holds {listing(sorted(kinds)) or 'nothing'} and no area. A boundary needs "
        "polygons; sampling points go in the table of samples."
    )


def _boundary(file_name: str, layer: Layer, users_crs: str | None, frame: str | None) -> Boundary:
    repairs.require_readable(file_name, layer)
    corners = shapely.get_coordinates(layer.shapes)
    crs_text = users_crs or layer.crs
    if not crs_text:
        message = f"{file_name} names no coordinate system. Add its .prj file, or give the system."
        raise InputError(message, remedy="boundary-crs")
    crs = coordinates.parse_crs(crs_text, "boundary-crs")

    if crs.is_geographic and coordinates.looks_like_degrees(*corners.T):
        layer = replace(layer, shapes=coordinates.unwrapped(layer.shapes))
    polygons = repairs.valid_polygons(file_name, layer.shapes)
    _require_plausible(file_name, list(polygons.values()), crs)
    repair_warnings = repairs.repair_warnings(file_name, layer, polygons, crs)
    polygons, frame_warnings, has_frame = settle_frame(file_name, polygons, frame)
    attributes = _by_attribute([layer.attributes[number - 1] for number in polygons])
    warnings = (*layer.warnings, *repair_warnings, *frame_warnings)
    return Boundary(file_name, list(polygons.values()), attributes, crs, warnings, has_frame)


def _by_attribute(features: list[Mapping[str, object]]) -> dict[str, list[str]]:
    fields = dict.fromkeys(field for feature in features for field in feature)
    return {field: [_text(feature.get(field)) for feature in features] for field in fields}


def _text(value: object) -> str:
    if value is None:
        return ""
    return spelled(value).strip()


def _require_plausible(file_name: str, polygons: list[shapely.Geometry], crs: CRS) -> None:
    x, y = shapely.get_coordinates(polygons).T
    fits_swapped = coordinates.looks_like_degrees(y, x) and not coordinates.looks_like_degrees(x, y)
    if crs.is_geographic and fits_swapped:
        raise InputError(f"Longitude and latitude are swapped in {file_name}. Export it again.")
    extent = max(np.ptp(x), np.ptp(y))
    if not coordinates.fit_system(x, y, crs, tiny=extent < 5):
        raise InputError(
            f"The coordinates in {file_name}, such as {x[0]:.8g}, {y[0]:.8g}, do not fit "
            f"{crs.name}. Give its true coordinate system.",
            remedy="boundary-crs",
        )
