"""A layer of points as a table: its attributes, and its own coordinates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.maps import coordinates
from mrvcore.inputs.maps.features import read_layers
from mrvcore.inputs.maps.layer import Layer
from mrvcore.inputs.tables.grid import Grid, Position, framed, require_dimensions
from mrvcore.parameters import spelled


def point_grids(file: InputFile) -> list[Grid]:
    """A grid for each layer. Its first row has the names, so feature 1 is in row 2."""
    layers = [layer for layer in read_layers(file) if any(map(_is_row, layer.shapes))]
    if not layers:
        raise InputError(f"{file.name} holds no points, as samples are. Is it the boundary?")
    return [_grid(file.name, _only_rows(layer)) for layer in layers]


def _is_row(shape: shapely.Geometry | None) -> bool:
    return shape is None or shapely.get_dimensions(shape) == 0


def _only_rows(layer: Layer) -> Layer:
    """Polygons and lines among the points become blank rows, so that the numbering holds."""
    pairs = list(zip(layer.shapes, layer.attributes, strict=True))
    shapes = [shape if _is_row(shape) else None for shape, _ in pairs]
    attributes = [values if _is_row(shape) else {} for shape, values in pairs]
    return replace(layer, shapes=shapes, attributes=attributes)


def _grid(name: str, layer: Layer) -> Grid:
    fields = list(dict.fromkeys(field for row in layer.attributes for field in row))
    require_dimensions(name, len(layer.shapes), len(fields))
    rows = [[feature.get(field) for field in fields] for feature in layer.attributes]
    position = None
    if any(shape is not None for shape in layer.shapes):
        places, in_degrees = _places(layer)
        axes = ["lon", "lat"] if in_degrees else ["x", "y"]
        if {*axes} & {*map(key, fields)}:
            axes = [f"point_{axis}" for axis in axes]
        position = Position(axes[0], axes[1], in_degrees)
        fields += axes
        rows = [[*row, *place] for row, place in zip(rows, places, strict=True)]
    rows.insert(0, [*fields])
    texts = [
        ["" if value is None or value != value else spelled(value) for value in r] for r in rows
    ]
    typed = pd.DataFrame([[type(value) in (int, float) for value in row] for row in rows])
    typed.index += 1
    understood = f"layer {layer.name!r}" + " of points" * bool(position)
    return Grid(
        framed([texts]),
        understood,
        layer.name,
        typed,
        position=position,
        layer="folder" if layer.is_folder else "layer",
    )


def _places(layer: Layer) -> tuple[list[list[float]], bool]:
    shapes = np.array(layer.shapes, dtype=object)
    single = shapely.get_num_coordinates(shapes) == 1
    x, y = np.full((2, len(shapes)), np.nan)
    x[single], y[single] = shapely.get_coordinates(shapes[single]).T
    crs = coordinates.parse_crs(layer.crs, "crs") if layer.crs else None
    if crs is None or not coordinates.fit_system(x[single], y[single], crs, tiny=True):
        return np.column_stack([x, y]).tolist(), False
    return np.column_stack(coordinates.transformed(x, y, crs, coordinates.LONLAT)).tolist(), True
