"""A layer of a map file: features, each with a shape and attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import shapely

LONLAT_CODE = "EPSG:4326"


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    shapes: list[shapely.Geometry | None]
    attributes: Sequence[Mapping[str, object]]
    crs: str | None
    is_folder: bool = False  # a part of another layer, read only when it is asked for

    @property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(name for feature in self.attributes for name in feature))

    @property
    def has_areas(self) -> bool:
        return any(
            shape is not None and shapely.get_dimensions(shape) == 2 for shape in self.shapes
        )
