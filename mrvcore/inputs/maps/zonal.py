"""Rasters' means and their classes' shares, over the project area and over each of its zones."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs.maps.boundary import Boundary
from mrvcore.inputs.maps.patches import Land, Patch
from mrvcore.inputs.maps.raster import Raster
from mrvcore.inputs.maps.suspicions import Tally
from mrvcore.parameters import spelled
from mrvcore.wording import percent, quoted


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


def zonal_means(
    rasters: Sequence[Raster],
    boundary: Boundary | None,
    attribute: str | None = None,
    *,
    classes: Collection[Raster] = (),
    zoning: Raster | None = None,
) -> ZonalMeans:
    """The zones are the values of the boundary's attribute, or the classes of `zoning`."""
    land, areas = Land(rasters, boundary, attribute), Counter[str]()
    tallies = {raster: Tally(raster) for raster in rasters if raster not in classes}
    totals: list[defaultdict[str, Counter[str]]] = [defaultdict(Counter) for _ in rasters]
    for patch in complete_patches(land, zoning):
        areas[patch.zone] += patch.areas.sum()
        for raster, values, total in zip(rasters, patch.values, totals, strict=True):
            if raster in tallies:
                tallies[raster].add(values, patch.areas)
                total[""][patch.zone] += patch.areas @ values
                continue
            labels, positions = _classes(raster, values, total)
            for label, area in zip(labels, np.bincount(positions, patch.areas), strict=True):
                total[label][patch.zone] += area
    if bare := [zone for zone in land.zones if not areas[zone] and not (zoning and areas)]:
        place = f"{attribute} {quoted(bare)}" if attribute else "the project area"
        names = quoted(raster.name for raster in rasters)
        raise InputError(f"No cell has a value in {place}, in {names}.")

    def mean(total: Counter[str]) -> Mean:
        by_zone = {zone: float(total[zone] / area) for zone, area in areas.items()}
        return Mean(float(total.total() / areas.total()), by_zone)

    uncovered = 1 - areas.total() / boundary.area if boundary else 0
    uncovered = float(uncovered) if uncovered >= 0.0005 else 0.0  # less is the datum's doing
    return ZonalMeans(
        areas={zone: float(area) for zone, area in areas.items()},
        means=[
            mean(total[""]) if raster in tallies else {k: mean(own) for k, own in total.items()}
            for raster, total in zip(rasters, totals, strict=True)
        ],
        uncovered=uncovered,
        warnings=tuple(_warnings(rasters, tallies.values(), uncovered)),
    )


def complete_patches(land: Land, zoning: Raster | None = None) -> Iterator[Patch]:
    """The land on which every raster has a value, divided by the classes of one of them."""
    seen: set[str] = set()
    for patch in land.patches():
        if not (whole := ~np.isnan(patch.values).any(axis=0)).all():
            patch = patch.where(np.asarray(whole))
        if zoning:
            labels, positions = _classes(zoning, patch.values[land.rasters.index(zoning)], seen)
            seen.update(labels)
            for k, label in enumerate(labels):
                yield replace(patch.where(positions == k), zone=label)
        elif len(patch.areas):
            yield patch


def class_label(code: float) -> str:
    return spelled(float(f"{code:.7g}") + 0)


def _classes(raster: Raster, codes: Floats, known: Collection[str]) -> tuple[list[str], Floats]:
    positions, distinct = pd.factorize(codes)
    labels = [class_label(code) for code in distinct[: limits.STRATA + 1]]
    if len({*labels, *known}) > limits.STRATA:
        raise InputError(f"{raster.name} has over {limits.STRATA} values, so they are no classes.")
    return labels, positions


def _warnings(
    rasters: Sequence[Raster], tallies: Collection[Tally], uncovered: float
) -> Iterator[str]:
    for raster in rasters:
        yield from raster.warnings
    for tally in tallies:
        yield from tally.warnings()
    if uncovered:
        names = rasters[0].name if len(rasters) == 1 else "one raster or another"
        yield (
            f"{percent(uncovered, 1)} of the project area has no value in {names}. The estimates "
            "describe the rest; totals assume that it is alike."
        )
