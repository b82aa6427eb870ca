"""A raster's mean over the project area, and over each stratum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS
from rasterio.features import rasterize
from rasterio.windows import Window

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.coordinates import reprojected
from mrvcore.inputs.maps.raster import Raster
from mrvcore.wording import percent, quoted

_PREVIEW_SIDE = 200


@dataclass(frozen=True, eq=False)
class Preview:
    """Every few cells of a raster, for drawing."""

    values: Floats
    x: Floats
    y: Floats
    crs: CRS


@dataclass(frozen=True, eq=False)
class ZonalMeans:
    means: dict[str, float]
    overall: float
    valid_area: float  # ha
    uncovered: float  # the share of the boundary that has no value
    preview: Preview | None  # none for a rotated raster
    warnings: tuple[str, ...]


def zonal_means(
    raster: Raster, others: Sequence[Raster], boundary: Boundary | None, attribute: str | None
) -> ZonalMeans:
    """Weight by true area the cells whose centres lie in a zone, and that every raster covers."""
    zones = {"": raster.footprint}
    if boundary:
        own = boundary.zones(attribute)
        zones = {label: reprojected(zone, boundary.crs, raster.crs) for label, zone in own.items()}
    extent = _extent(raster, list(zones.values()), boundary)
    step = math.ceil(max(extent.width, extent.height) / _PREVIEW_SIDE)
    sums, thinned = np.zeros((3, len(zones) + 1)), []
    for window in raster.strips(extent):
        values, areas = raster.read(window), raster.cell_areas(window).ravel()
        thinned.append(values[(extent.row_off - window.row_off) % step :: step, ::step].copy())
        zone = _zone_numbers(raster, window, list(zones.values()))
        valid = ~np.isnan(values).ravel()
        for other in others:
            valid &= _has_value(other, raster, window)
        parts = areas, areas * valid, areas * np.where(valid, values.ravel(), 0)
        sums += [np.bincount(zone, part, len(zones) + 1) for part in parts]

    inside, covered, totals = sums[:, 1:]
    if bare := [label for label, area in zip(zones, covered, strict=True) if area <= 0]:
        place = f"stratum {quoted(bare)}" if attribute else "the project area"
        raise InputError(f"{raster.name} has no cell with a value in {place}.")
    on_raster = sum(
        shapely.make_valid(z).intersection(raster.footprint).area for z in zones.values()
    )
    share = on_raster / sum(zone.area for zone in zones.values()) * covered.sum() / inside.sum()
    uncovered = max(1 - float(share), 0) if boundary else 0
    return ZonalMeans(
        means=dict(zip(zones, (totals / covered).tolist(), strict=True)),
        overall=float(totals.sum() / covered.sum()),
        valid_area=float(covered.sum()),
        uncovered=uncovered,
        preview=_preview(raster, extent, step, np.vstack(thinned)),
        warnings=tuple(_warnings(raster, uncovered)),
    )


def _extent(raster: Raster, zones: list[shapely.Geometry], boundary: Boundary | None) -> Window:
    columns, rows = raster.locate(*shapely.get_coordinates(zones).T)
    height, width = raster.dataset.shape
    left, right = np.clip([np.floor(columns.min()), np.ceil(columns.max())], 0, width)
    top, bottom = np.clip([np.floor(rows.min()), np.ceil(rows.max())], 0, height)
    if not (left < right and top < bottom):
        raise InputError(
            f"{raster.name} and {boundary.name if boundary else 'the project'} do not overlap. "
            "One of them has the wrong coordinate system, swapped coordinates, or shows another "
            "place.",
            remedy="boundary-crs",
        )
    return Window(int(left), int(top), int(right - left), int(bottom - top))


def _zone_numbers(raster: Raster, window: Window, zones: list[shapely.Geometry]) -> Ints:
    """For each cell, the zone that holds its centre, counted from 1; 0 for none."""
    rows, columns = window.toranges()
    x, y = raster.place(*np.meshgrid(columns, rows))
    clipped = shapely.clip_by_rect(zones, x.min(), y.min(), x.max(), y.max())
    numbers = np.zeros((window.height, window.width), dtype=np.int64)
    if shapes := [(zone, k) for k, zone in enumerate(clipped, start=1) if zone.area > 0]:
        rasterize(shapes, out=numbers, transform=raster.dataset.window_transform(window))
    return numbers.ravel()


def _has_value(other: Raster, raster: Raster, window: Window) -> Mask:
    grids = [(r.crs, r.dataset.transform, r.dataset.shape) for r in (other, raster)]
    if grids[0] == grids[1]:
        return ~np.isnan(other.read(window)).ravel()
    rows, columns = (np.arange(*span) + 0.5 for span in window.toranges())
    x, y = raster.place(*(grid.ravel() for grid in np.meshgrid(columns, rows)))
    return ~np.isnan(other.values_at(x, y, raster.crs))


def _preview(raster: Raster, extent: Window, step: int, values: Floats) -> Preview | None:
    if raster.dataset.transform.b or raster.dataset.transform.d:
        return None
    rows, columns = (np.arange(*span)[::step] + 0.5 for span in extent.toranges())
    x, y = raster.place(columns, 0 * columns)[0], raster.place(0 * rows, rows)[1]
    return Preview(values, x, y, raster.crs)


def _warnings(raster: Raster, uncovered: float) -> list[str]:
    warnings = []
    if raster.has_undeclared:
        warnings.append(f"{raster.name} holds -9999 without declaring it. It was read as no data.")
    if raster.dataset.count > 1:
        warnings.append(f"{raster.name} has {raster.dataset.count} bands. The first was used.")
    if uncovered >= 0.0005:
        warnings.append(
            f"{percent(uncovered, 1)} of the project area has no value in {raster.name}, or in "
            "another raster. The estimates describe the rest; totals assume that it is alike."
        )
    return warnings
