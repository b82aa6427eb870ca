"""A layer of points as a table: its attributes, and its coordinates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.layers.layer import Layer
from mrvcore.inputs.maps.layers.opening import read_layers
from mrvcore.inputs.tables.sheets.raw_sheet import (
    Position,
    RawSheet,
    framed,
    is_stored_as_number,
    require_dimensions,
)
from mrvcore.numerals import spelled


def point_sheets(file: InputFile) -> list[RawSheet]:
    """A sheet for each layer. Its first row has the names, so feature 1 is in row 2."""
    layers = [layer for layer in read_layers(file) if any(map(_can_be_sample, layer.shapes))]
    if not layers:
        raise InputError(f"{file.name} holds no points, as samples are. Is it the boundary?")
    return [_raw_sheet(file.name, _only_points(layer)) for layer in layers]


def _can_be_sample(shape: shapely.Geometry | None) -> bool:
    return shape is None or shapely.get_dimensions(shape) == 0


def _only_points(layer: Layer) -> Layer:
    """Polygons and lines among the points become blank rows, so that the numbering holds."""
    shapes = list(layer.shapes)
    attributes = list(layer.attributes)
    for number, shape in enumerate(layer.shapes):
        if not _can_be_sample(shape):
            shapes[number] = None
            attributes[number] = {}
    return replace(layer, shapes=shapes, attributes=attributes)


def _raw_sheet(file_name: str, layer: Layer) -> RawSheet:
    fields = layer.field_names
    require_dimensions(file_name, len(layer.shapes), len(fields))
    rows: list[list[object]] = [list(fields)]
    rows += [list(map(feature.get, fields)) for feature in layer.attributes]
    understood = f"layer {layer.name!r}"

    warnings = layer.warnings
    position = None
    if any(shape is not None for shape in layer.shapes):
        places, stored_crs = _places(layer)
        position = _position(fields, stored_crs)
        rows[0] += [position.x, position.y]
        for row, place in zip(rows[1:], places, strict=True):
            row += place
        understood += " of points"
        if layer.crs and not stored_crs:
            warnings += (f"The coordinate system in {file_name} does not fit, and was set aside.",)

    texts = [list(map(_text, row)) for row in rows]
    typed = [list(map(is_stored_as_number, row)) for row in rows]
    return RawSheet(
        framed([texts]),
        understood,
        layer.name,
        typed=pd.DataFrame(typed, index=range(1, len(rows) + 1)),
        position=position,
        warnings=warnings,
        layer="folder" if layer.is_folder else "layer",
    )


def _places(layer: Layer) -> tuple[list[list[float]], str | None]:
    """Each feature's x and y, and the layer's system if that could turn them into degrees."""
    shapes = np.array(layer.shapes, dtype=object)
    is_one_point = shapely.get_num_coordinates(shapes) == 1
    places = np.full((len(shapes), 2), np.nan)
    places[is_one_point] = shapely.get_coordinates(shapes[is_one_point])
    crs = _system(layer)
    if crs is None:
        return places.tolist(), None
    x, y = places.T
    if not coordinates.fit_system(x[is_one_point], y[is_one_point], crs, tiny=True):
        return places.tolist(), None
    in_degrees = coordinates.transformed(x, y, crs, coordinates.LONLAT)
    return np.column_stack(in_degrees).tolist(), layer.crs


def _system(layer: Layer) -> CRS | None:
    """None if it has none that can be used, so that the user can give one."""
    try:
        return coordinates.parse_crs(layer.crs or "", "crs")
    except InputError:
        return None


def _position(fields: list[str], stored_crs: str | None) -> Position:
    """Names for the coordinates' columns, which no attribute has."""
    x, y = ("lon", "lat") if stored_crs else ("x", "y")
    if any(key(field) in (x, y) for field in fields):
        return Position(f"point_{x}", f"point_{y}", stored_crs)
    return Position(x, y, stored_crs)


def _text(value: object) -> str:
    is_nan = value != value
    if value is None or is_nan:
        return ""
    return spelled(value)
