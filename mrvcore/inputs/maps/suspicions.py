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


class Tally:
    """What a raster holds within the project, gathered a patch at a time."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self.area = 0.0
        self.zero_runs = 0.0  # the area of zeros that lie between zeros
        self.extremes: Counter[float] = Counter()  # the area of each patch's two lowest and highest
        self.some: list[Floats] = []  # a few values of each patch
        self.distinct: set[float] = set()  # until there are too many for classes

    def add(self, values: Floats, areas: Floats) -> None:
        if not len(values):
            return
        self.area += areas.sum()
        self.some.append(values[:: max(len(values) // 500, 1)].copy())
        if (zeros := values == self.raster.offset).any():
            self.zero_runs += areas[1:-1] @ (zeros[:-2] & zeros[1:-1] & zeros[2:])
        low, high = float(values.min()), float(values.max())
        inner = values[(values > low) & (values < high)]
        for value in {low, high}:
            self.extremes[value] += areas @ (values == value)
        self.extremes.update(dict.fromkeys((inner.min(), inner.max()) if len(inner) else (), 0))
        if len(self.distinct) <= _MOST_CLASSES:
            self.distinct.update(pd.unique(values)[: _MOST_CLASSES + 1].tolist())

    @property
    def looks_like_classes(self) -> bool:
        whole = all(value % 1 == 0 for value in self.distinct)
        return whole and 2 < len(self.distinct) <= _MOST_CLASSES

    def warnings(self) -> Iterator[str]:
        name = self.raster.name
        if self.looks_like_classes:
            yield (
                f"{name} holds only the whole numbers {listing(map(int, sorted(self.distinct)))}, "
                "which look like codes for classes. It was read as a quantity. If they are "
                "classes, give it as a raster of classes."
            )
        if self.raster.trusted or len(self.distinct) <= 2:
            return
        yield from self._fills()
        low, high = np.quantile(np.concatenate(self.some), [0.25, 0.75])
        if low > 0 and (lowest := min(self.extremes)) < -20 * high:
            yield (
                f"{name} is mostly {low:.4g} to {high:.4g}, but goes down to {lowest:.4g}. A fill "
                "value may have been smeared into its neighbours by resampling, which spoils the "
                "mean. Export it again with its no-data value declared."
            )
        if self.zero_runs > 0.002 * self.area and not self.looks_like_classes:
            yield (
                f"{name} has blocks of zeros on {percent(self.zero_runs / self.area, 1)} of the "
                "area. They were read as values. If they mean no data, give 0 as its no-data value."
            )

    def _fills(self) -> Iterator[str]:
        """A whole number at either end of the range, far from the rest or very common."""
        raster, ends = self.raster, sorted(self.extremes)
        for value, *rest in (ends, ends[::-1]):
            stored = (value - raster.offset) / (raster.scale or 1)
            code = float(f"{stored:.7g}")
            usual = code in _USUAL_CODES or re.fullmatch(r"-?99+\.9+", str(code))
            if not code or (code % 1 and not usual):
                continue
            gap, spread = abs(value - rest[0]), np.ptp(rest)
            share = self.extremes[value] / self.area
            said = (
                f"{raster.name} holds {code:.10g} on {percent(share, 2)} of the area, and "
                f"otherwise {min(rest):.4g} to {max(rest):.4g}."
            )
            if gap > spread * (0.5 if usual else 5):
                raise InputError(
                    f"{said} That looks like a code for no data. Give it as the no-data value, or "
                    "give 'none' if every value is real.",
                    remedy="nodata",
                )
            if usual and share > 0.01 and not self.looks_like_classes:
                yield f"{said} If {code:.10g} means no data, give it as the no-data value."
