"""Stratification rules on rasters: each gives a cell the code of its class, from its values."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

import numpy as np
import rasterio
from pyproj import CRS

from mrvcore.analysis.request import RasterChoice
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.fieldwork.asking.options import MOST_CLASSES
from mrvcore.fieldwork.dividing.land import DividedLand
from mrvcore.inputs.maps.raster import Raster, open_bands
from mrvcore.sampling.draws import even_places
from mrvcore.sampling.strata import Cuts, NearestCentre
from mrvcore.wording import listing

NO_VALUE = 0  # the code of a cell that is off a raster, or on no-data
UNMAPPED = "unmapped"  # the name of its class
MAP_CLASS = "map "  # and a number: the name of a class that is cut from maps
BLOCK_CACHE = 2**25  # bytes for GDAL; each block is read once, and the classes need the memory
_PLACES = 200_000  # equal areas come out within about 0.1 % of the land


@dataclass(frozen=True, eq=False)
class MapCut:
    """Classes by a rule in the values of one or several maps. Their codes start at 1."""

    rule: Cuts | NearestCentre
    maps: list[str]

    def __call__(self, values: Floats) -> Ints:
        return self.rule(values) + 1

    @property
    def names(self) -> dict[int, str]:
        digits = len(str(self.rule.count))
        return {code: f"{MAP_CLASS}{code:0{digits}}" for code in range(1, self.rule.count + 1)}

    def meaning(self, code: int) -> str:
        """
        >>> MapCut(Cuts(np.array([40.0, 55.0])), ["soc"]).meaning(2)
        'soc from 40 to below 55'
        """
        if isinstance(self.rule, NearestCentre):
            centre = zip(self.maps, self.rule.centres[code - 1], strict=True)
            return "nearest to " + listing(f"{name} {value:.6g}" for name, value in centre)
        ends = []
        if code > 1:
            ends.append(f"from {self.rule.cuts[code - 2]:.15g}")
        if code < self.rule.count:
            ends.append(f"below {self.rule.cuts[code - 1]:.15g}")
        if not ends:
            return ""
        return f"{self.maps[0]} {' to '.join(ends)}"


@dataclass(frozen=True, eq=False)
class ClassValues:
    """Each value of a raster is a class, and gets its code when it is first met."""

    raster: str
    codes: dict[int, int] = field(default_factory=dict)  # by value

    @property
    def maps(self) -> list[str]:
        return [self.raster]

    def __call__(self, values: Floats) -> Ints:
        levels, level_of_cell = np.unique(values.ravel(), return_inverse=True)
        if len(levels) > MOST_CLASSES or (levels != levels.round()).any():
            raise self._not_classes()
        codes = [self.codes.setdefault(int(level), len(self.codes) + 1) for level in levels]
        if len(self.codes) > MOST_CLASSES:
            raise self._not_classes()
        return np.asarray(np.array(codes, dtype=np.int64)[level_of_cell])

    @property
    def names(self) -> dict[int, str]:
        return {self.codes[value]: str(value) for value in sorted(self.codes)}

    def meaning(self, code: int) -> str:
        return f"{self.raster} is {self.names[code]}"

    def _not_classes(self) -> InputError:
        return InputError(
            f"{self.raster} is not a raster of classes, which holds up to {MOST_CLASSES} "
            "different whole numbers. Cut strata from it as a map.",
            remedy="map-strata",
        )


StratificationRule = MapCut | ClassValues


@contextmanager
def open_rasters(choices: Sequence[RasterChoice], crs: str | None) -> Iterator[list[Raster]]:
    """Each chosen band as a raster."""
    with ExitStack() as stack:
        rasters: list[Raster] = []
        for choice in choices:
            bands = open_bands(choice.file, crs, choice.bands, choice.nodata)
            rasters += stack.enter_context(bands)
        with rasterio.Env(GDAL_CACHEMAX=BLOCK_CACHE):
            yield rasters


def values_at(rasters: list[Raster], x: Floats, y: Floats, crs: CRS) -> Floats:
    """A row for each place, and a column for each raster."""
    return np.column_stack([raster.values_at(x, y, crs) for raster in rasters])


def rule_of_classes(rasters: list[Raster]) -> ClassValues:
    if len(rasters) > 1:
        raise InputError("Classes come from one band. Choose it.", remedy="band")
    return ClassValues(rasters[0].name)


def fit_map_cut(rasters: list[Raster], land: DividedLand, count: int, cut: str | None) -> MapCut:
    """Cut one map at equal areas or by k-means, and several by k-means on standardised values."""
    x, y = even_places(land.shapes, _PLACES).T
    values = values_at(rasters, x, y, land.plane)
    values = values[~np.isnan(values).any(axis=1)]
    if not len(values):
        raise no_overlap(rasters)
    names = [raster.name for raster in rasters]

    if len(rasters) > 1:
        if cut == "equal-areas":
            message = "Equal areas are cut from one map. Several need k-means."
            raise InputError(message, remedy="cut")
        return MapCut(NearestCentre.by_k_means(values, count, standardise=True), names)

    if cut == "k-means":
        centres = NearestCentre.by_k_means(values, count, standardise=True).centres.ravel()
        cuts = Cuts((centres[1:] + centres[:-1]) / 2)
    else:
        cuts = Cuts.at_equal_areas(values.ravel(), count)
    return MapCut(cuts.rounded(values), names)


def no_overlap(rasters: list[Raster]) -> InputError:
    return InputError(
        f"No place in the boundary has a value in {listing(raster.name for raster in rasters)}. "
        "A file has the wrong coordinate system, or shows another place.",
        remedy="raster-crs",
    )
