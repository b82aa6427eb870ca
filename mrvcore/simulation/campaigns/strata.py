"""A `SurveyDesign`, laid on the cells of a simulated population.

To simulate a new stratification, add the function that labels the cells to `_LABELS`, and the
design's name to `SAMPLINGS`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.caching import Cache
from mrvcore.errors import InputError, require_choice, require_whole
from mrvcore.sampling.design import NAMED_DESIGNS, SurveyDesign
from mrvcore.sampling.strata import Cuts
from mrvcore.simulation.engine import entry
from mrvcore.simulation.populations.population import MAP, STOCK, Population

SAMPLINGS = {name: NAMED_DESIGNS[name] for name in ("simple", "map-strata", "compact", "hot-spots")}
SAMPLINGS["fields"] = SurveyDesign(points_per_field=4)

# Unless another number of strata is asked for.
MAP_STRATA = 5
_SAMPLES_PER_PATCH = 3
_MOST_PATCHES = 100

_ALLOCATIONS_KEPT = 64


def simulated_design(
    sampling: str, strata: int | None, n: int, points_per_field: int | None = None
) -> SurveyDesign:
    """The design of this name for n samples, with these strata or else its usual number.

    >>> simulated_design("compact", None, 60).strata, simulated_design("simple", 7, 60).strata
    (20, 1)
    """
    require_choice("The sampling design", sampling, SAMPLINGS)
    if strata is not None:
        require_whole("The number of strata", strata, 1, limits.STRATA)
    if strata is None or not has_free_strata(SAMPLINGS[sampling]):
        strata = _usual_strata(sampling, n)
    design = SAMPLINGS[sampling].with_strata(strata)
    if points_per_field is None or not design.draws_fields:
        return design
    require_whole("The number of points in a field", points_per_field, 1, limits.SAMPLE_SIZE)
    return replace(design, points_per_field=points_per_field)


def _usual_strata(sampling: str, n: int) -> int:
    if sampling == "map-strata":
        return MAP_STRATA
    if sampling == "compact":
        return min(n // _SAMPLES_PER_PATCH, _MOST_PATCHES)
    if sampling == "hot-spots":
        return 2
    return 1


def has_free_strata(design: SurveyDesign) -> bool:
    """Whether the number of its strata can be chosen."""
    return design.stratification in ("map", "compact")


def design_name(design: SurveyDesign) -> str:
    """The name that `simulate` and `--sampling` know the design by."""
    names = {(named.stratification, named.draws_fields): name for name, named in SAMPLINGS.items()}
    return names[design.stratification, design.draws_fields]


@dataclass(frozen=True, eq=False)
class StratifiedCells:
    """A population's cells, sorted into the strata of a design."""

    design: SurveyDesign  # it counts only the strata that hold cells
    labels: Ints  # each cell's stratum
    cells: Ints  # the cells' numbers, stratum by stratum
    table: Floats  # the population's rows, in that order
    sizes: Ints  # the number of cells in each stratum
    _allocations: Cache = field(
        default_factory=lambda: Cache(_ALLOCATIONS_KEPT), init=False, repr=False
    )

    def counts(self, n: int) -> Ints:
        """How many of n samples each stratum gets."""
        return self._allocations.get(n, lambda: self.design.allocate(self.sizes, n))

    @property
    def explained(self) -> float:
        """The share of the stock's variance that lies between the strata."""
        return float(self._between[STOCK, STOCK])

    @property
    def with_slope(self) -> float:
        """The share that the strata and one slope on the map explain together.

        It is 1 - W_zz + W_zx² / W_xx, with W the covariances within strata of stock z and map x.
        """
        stock_and_map = self.table[:, : MAP + 1]
        within = stock_and_map.T @ stock_and_map / len(stock_and_map) - self._between
        by_strata = 1 - within[STOCK, STOCK]
        if within[MAP, MAP] <= 1e-12:
            return float(by_strata)
        return float(by_strata + within[STOCK, MAP] ** 2 / within[MAP, MAP])

    @cached_property
    def padded_table(self) -> Floats:
        return entry.padded(self.table)

    @cached_property
    def _between(self) -> Floats:
        """The covariances of the strata's means, for the stock and the map."""
        first_rows = np.cumsum(self.sizes) - self.sizes
        totals = np.add.reduceat(self.table[:, : MAP + 1], first_rows)
        return np.asarray((totals.T / self.sizes) @ totals / len(self.table))


def stratify(population: Population, design: SurveyDesign) -> StratifiedCells | None:
    """The cells in the design's strata, or None if it has none.

    Sorting costs as much as thousands of replicates, so the population keeps the result.
    """
    if not design.is_stratified:
        return None
    return population.arrangements.get(design, lambda: _sorted_cells(population, design))


def _sorted_cells(population: Population, design: SurveyDesign) -> StratifiedCells:
    labels = _LABELS[design.stratification](population, design.strata)
    sizes = np.bincount(labels)

    # A map with few values leaves some strata empty. The others are numbered afresh.
    has_cells = sizes > 0
    labels = (np.cumsum(has_cells) - 1)[labels]
    sizes = sizes[has_cells]

    cells = np.argsort(labels.astype(np.uint16), kind="stable")
    table = population.table.take(cells, axis=0)
    return StratifiedCells(design.with_strata(len(sizes)), labels, cells, table, sizes)


def _map_strata(population: Population, count: int) -> Ints:
    mapped = population.table[:, MAP]
    stratum_of = Cuts.at_equal_areas(mapped, count)
    return stratum_of(mapped)


def _compact_patches(population: Population, count: int) -> Ints:
    if population.grid is None:
        raise InputError("Compact patches need places, and a table has none. Give a raster.")
    return population.grid.patches(count)


def _hot_spots(population: Population, count: int) -> Ints:
    if population.hot_spots is None:
        raise InputError("This population has no hot spots to make a stratum.", remedy="hot-spots")
    return population.hot_spots.astype(np.int64)


_LABELS: dict[str, Callable[[Population, int], Ints]] = {
    "map": _map_strata,
    "compact": _compact_patches,
    "hot-spots": _hot_spots,
}
