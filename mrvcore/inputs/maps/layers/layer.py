"""A layer of a map file: features, each with a shape and attributes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
import shapely

from mrvcore.wording import quoted

LONLAT_CODE = "EPSG:4326"

Stored = TypeVar("Stored")  # a shape as some format stores it
Ring = Sequence[Sequence[float]]


class UnreadableShape(NamedTuple):
    reason: str


ReadShape: TypeAlias = shapely.Geometry | UnreadableShape | None


def read_shape(build: Callable[[Stored], shapely.Geometry | None], stored: Stored) -> ReadShape:
    """One feature's shape. A fault in it is kept, so that it can be told with the feature."""
    try:
        with np.errstate(invalid="ignore"):  # corners that are NaN are looked for later
            return build(stored)
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError) as error:
        return UnreadableShape(str(error).strip()[:80])


def polygon_of(rings: Sequence[Ring]) -> shapely.Geometry:
    """From an outline and its holes. A ring of fewer than three corners encloses nothing."""
    if not rings or len(rings[0]) < 3:
        return shapely.Polygon()
    return shapely.Polygon(rings[0], [hole for hole in rings[1:] if len(hole) >= 3])


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    shapes: list[shapely.Geometry | None]
    attributes: Sequence[Mapping[str, object]]
    crs: str | None
    is_folder: bool = False  # a part of another layer, read only when it is asked for
    unreadable: Mapping[int, str] = field(default_factory=dict)  # why, by feature number from 1
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        name: str,
        shapes: Sequence[ReadShape],
        attributes: Sequence[Mapping[str, object]],
        crs: str | None,
        *,
        is_folder: bool = False,
    ) -> Self:
        """A feature whose shape is unreadable has none."""
        readable: list[shapely.Geometry | None] = []
        unreadable = {}
        for number, shape in enumerate(shapes, start=1):
            if isinstance(shape, UnreadableShape):
                unreadable[number] = shape.reason
                readable.append(None)
            else:
                readable.append(shape)
        return cls(name, readable, attributes, crs, is_folder, unreadable)

    @property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(name for feature in self.attributes for name in feature))

    @property
    def has_areas(self) -> bool:
        return any(
            shape is not None and shapely.get_dimensions(shape) == 2 for shape in self.shapes
        )

    def feature_title(self, number: int) -> str:
        """Its number from 1, and the first text among its attributes, which is mostly its name."""
        for value in self.attributes[number - 1].values():
            if isinstance(value, str) and value.strip():
                return f"{number} ({quoted([value.strip()])})"
        return str(number)
