"""Signs that a raster's numbers are not all measurements: fill values, and codes for classes."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs.maps.raster import Raster
from mrvcore.wording import listing, percent

_USUAL_CODES = {255, 254, 127, -128, -127, -1, -9, -99, -999, -3000, -8888, 99, 999, 9999, 99999}
_MOST_CLASSES = 20
_SAMPLED_IN_A_PATCH = 500


class ValueTally:
    """What a raster holds within the project, gathered a patch at a time."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self.area = 0.0
        self.area_of_zero_runs = 0.0  # of zeros that lie between zeros
        self.extremes: Counter[float] = Counter()  # each patch's outermost values, with their area
        self.samples: list[Floats] = []
        self.distinct: set[float] = set()  # until there are too many for classes

    def add(self, values: Floats, areas: Floats) -> None:
        if not len(values):
            return
        self.area += areas.sum()
        step = max(len(values) // _SAMPLED_IN_A_PATCH, 1)
        self.samples.append(values[::step].copy())
        is_stored_zero = values == self.raster.offset
        if is_stored_zero.any():
            is_in_run = is_stored_zero[:-2] & is_stored_zero[1:-1] & is_stored_zero[2:]
            self.area_of_zero_runs += areas[1:-1] @ is_in_run
        self._add_extremes(values, areas)
        if len(self.distinct) <= _MOST_CLASSES:
            self.distinct.update(pd.unique(values)[: _MOST_CLASSES + 1].tolist())

    def _add_extremes(self, values: Floats, areas: Floats) -> None:
        lowest = float(values.min())
        highest = float(values.max())
        for value in {lowest, highest}:
            self.extremes[value] += areas @ (values == value)
        # The runners-up show how far those lie from the rest. Their area is never needed.
        between = values[(values > lowest) & (values < highest)]
        if len(between):
            self.extremes.setdefault(between.min(), 0)
            self.extremes.setdefault(between.max(), 0)

    @property
    def looks_like_classes(self) -> bool:
        are_whole = all(value % 1 == 0 for value in self.distinct)
        return are_whole and 2 < len(self.distinct) <= _MOST_CLASSES

    def warnings(self) -> Iterator[str]:
        """A value that is all but surely a code for no data is refused instead."""
        if self.looks_like_classes:
            codes = listing(map(int, sorted(self.distinct)))
            yield (
                f"{self.raster.name} holds only the whole numbers {codes}, which look like codes "
                "for classes. It was read as a quantity. If they are classes, give it as a raster "
                "of classes."
            )
        if self.raster.has_no_fills or len(self.distinct) <= 2:
            return
        ascending = sorted(self.extremes)
        yield from self._possible_fill(ascending)
        yield from self._possible_fill(ascending[::-1])
        yield from self._smeared_fill()
        yield from self._blocks_of_zeros()

    def _possible_fill(self, extremes: list[float]) -> Iterator[str]:
        """The first of the extremes may be a fill, if it is far from the rest or very common."""
        value, *rest = extremes
        stored = (value - self.raster.offset) / (self.raster.scale or 1)
        code = float(f"{stored:.7g}")
        is_usual_code = code in _USUAL_CODES or re.fullmatch(r"-?99+\.9+", str(code))
        is_whole = code % 1 == 0
        if code == 0 or not (is_whole or is_usual_code):
            return

        share = self.extremes[value] / self.area
        finding = (
            f"{self.raster.name} holds {code:.10g} on {percent(share, 2)} of the area, and "
            f"otherwise {min(rest):.4g} to {max(rest):.4g}."
        )
        gap = abs(value - rest[0])
        widest_gap = np.ptp(rest) * (0.5 if is_usual_code else 5)
        if gap > widest_gap:
            raise InputError(
                f"{finding} That looks like a code for no data. Give it as the no-data value, or "
                "give 'none' if every value is real.",
                remedy="nodata",
            )
        if is_usual_code and share > 0.01 and not self.looks_like_classes:
            yield f"{finding} If {code:.10g} means no data, give it as the no-data value."

    def _smeared_fill(self) -> Iterator[str]:
        lower_quartile, upper_quartile = np.quantile(np.concatenate(self.samples), [0.25, 0.75])
        lowest = min(self.extremes)
        if lower_quartile > 0 and lowest < -20 * upper_quartile:
            yield (
                f"{self.raster.name} is mostly {lower_quartile:.4g} to {upper_quartile:.4g}, but "
                f"goes down to {lowest:.4g}. A fill value may have been smeared into its "
                "neighbours by resampling, which spoils the mean. Export it again with its "
                "no-data value declared."
            )

    def _blocks_of_zeros(self) -> Iterator[str]:
        if self.area_of_zero_runs > 0.002 * self.area and not self.looks_like_classes:
            share = percent(self.area_of_zero_runs / self.area, 1)
            yield (
                f"{self.raster.name} has blocks of zeros on {share} of the area. They were read as "
                "values. If they mean no data, give 0 as its no-data value."
            )
