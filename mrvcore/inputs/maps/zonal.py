"""Rasters' means and their classes' shares, over the project area and over each of its zones."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.patches import GriddedLand, Patch
from mrvcore.inputs.maps.raster import Raster
from mrvcore.inputs.maps.raster_warnings import ValueTally
from mrvcore.numerals import spelled
from mrvcore.wording import percent, quoted

_NEGLIGIBLE_SHARE = 0.0005  # of the land; so much may differ from one datum to another


class Mean(NamedTuple):
    overall: float
    by_zone: dict[str, float]


@dataclass(frozen=True, eq=False)
class ZonalMeans:
    """Only the land on which every raster has a value counts."""

    areas: dict[str, float]  # ha, by zone
    means: list[Mean | dict[str, Mean]]  # for each raster; for one of classes, each one's share
    uncovered: float  # the share of the boundary that has no value
    warnings: tuple[str, ...]

    @property
    def valid_area(self) -> float:
        return sum(self.areas.values())


class _QuantitySums:
    """Σ area × value in each zone, for a raster of a quantity."""

    def __init__(self, raster: Raster) -> None:
        self.tally = ValueTally(raster)
        self.by_zone = Counter[str]()

    def add(self, patch: Patch, values: Floats) -> None:
        self.tally.add(values, patch.areas)
        self.by_zone[patch.zone] += np.dot(patch.areas, values)

    def means(self, areas: Counter[str]) -> Mean:
        return _mean(self.by_zone, areas)


class _ClassSums:
    """The area of each class in each zone, for a raster of classes."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self.by_class: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, patch: Patch, values: Floats) -> None:
        labels, positions = _classes(self.raster, values, self.by_class)
        for label, area in zip(labels, np.bincount(positions, patch.areas), strict=True):
            self.by_class[label][patch.zone] += area

    def means(self, areas: Counter[str]) -> dict[str, Mean]:
        return {label: _mean(by_zone, areas) for label, by_zone in self.by_class.items()}


def _mean(sums: Counter[str], areas: Counter[str]) -> Mean:
    by_zone = {zone: float(sums[zone] / area) for zone, area in areas.items()}
    return Mean(float(sums.total() / areas.total()), by_zone)


def zonal_means(
    rasters: Sequence[Raster],
    boundary: Boundary | None,
    attribute: str | None = None,
    *,
    classes: Collection[Raster] = (),
    zoning: Raster | None = None,
) -> ZonalMeans:
    """Area-weighted means, Σ aᵢ xᵢ / Σ aᵢ, where aᵢ is the true area of cell i inside the zone.

    Args:
        attribute: The boundary's attribute whose values are the zones.
        classes: Those of the rasters that hold codes. Each class gets its share of the area.
        zoning: One of the rasters, whose classes are the zones.
    """
    land = GriddedLand(rasters, boundary, attribute)
    areas = Counter[str]()
    sums = [_sums_for(raster, classes) for raster in rasters]
    for patch in complete_patches(land, zoning):
        areas[patch.zone] += patch.areas.sum()
        for raster_sums, values in zip(sums, patch.values, strict=True):
            raster_sums.add(patch, values)
    if not (zoning and areas):
        _require_values_in_each_zone(land, areas, attribute)

    uncovered = _uncovered_share(boundary, areas.total())
    return ZonalMeans(
        areas={zone: float(area) for zone, area in areas.items()},
        means=[raster_sums.means(areas) for raster_sums in sums],
        uncovered=uncovered,
        warnings=tuple(_warnings(rasters, sums, uncovered)),
    )


def _sums_for(raster: Raster, classes: Collection[Raster]) -> _QuantitySums | _ClassSums:
    if raster in classes:
        return _ClassSums(raster)
    return _QuantitySums(raster)


def _require_values_in_each_zone(
    land: GriddedLand, areas: Counter[str], attribute: str | None
) -> None:
    empty_zones = [zone for zone in land.zones if not areas[zone]]
    if not empty_zones:
        return
    place = "the project area"
    if attribute:
        place = f"{attribute} {quoted(empty_zones)}"
    names = quoted(raster.name for raster in land.rasters)
    raise InputError(f"No cell has a value in {place}, in {names}.")


def _uncovered_share(boundary: Boundary | None, area_with_values: float) -> float:
    if boundary is None:
        return 0.0
    share = float(1 - area_with_values / boundary.area)
    if share < _NEGLIGIBLE_SHARE:
        return 0.0
    return share


def complete_patches(land: GriddedLand, zoning: Raster | None = None) -> Iterator[Patch]:
    """The land on which every raster has a value, divided by the classes of one of them."""
    known_classes: set[str] = set()
    for patch in land.patches():
        is_complete = ~np.isnan(patch.values).any(axis=0)
        if not is_complete.all():
            patch = patch.where(np.asarray(is_complete))
        if zoning:
            codes = patch.values[land.rasters.index(zoning)]
            labels, positions = _classes(zoning, codes, known_classes)
            known_classes.update(labels)
            for position, label in enumerate(labels):
                yield replace(patch.where(positions == position), zone=label)
        elif len(patch.areas):
            yield patch


def class_label(code: float) -> str:
    """The name of a class, which is its code to the precision of a 32-bit float.

    >>> class_label(30.0), class_label(0.10000000149), class_label(-0.0)
    ('30', '0.1', '0')
    """
    rounded = float(f"{code:.7g}")
    return spelled(rounded or 0.0)


def _classes(raster: Raster, codes: Floats, known: Collection[str]) -> tuple[list[str], Ints]:
    """The labels of the classes among these codes, and each code's position among the labels."""
    positions, distinct = pd.factorize(codes)
    labels = [class_label(code) for code in distinct[: limits.STRATA + 1]]
    if len({*labels, *known}) > limits.STRATA:
        raise InputError(f"{raster.name} has over {limits.STRATA} values, so they are no classes.")
    return labels, positions


def _warnings(
    rasters: Sequence[Raster], sums: Sequence[_QuantitySums | _ClassSums], uncovered: float
) -> Iterator[str]:
    for raster in rasters:
        yield from raster.warnings
    for raster_sums in sums:
        if isinstance(raster_sums, _QuantitySums):
            yield from raster_sums.tally.warnings()
    if uncovered:
        names = rasters[0].name if len(rasters) == 1 else "one raster or another"
        yield (
            f"{percent(uncovered, 1)} of the project area has no value in {names}. The estimates "
            "describe the rest; totals assume that it is alike."
        )
