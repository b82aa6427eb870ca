"""Strata on real land. Each is a zone, or the part of a zone that lies in some classes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.fieldwork.dividing.classes import ClassMap
from mrvcore.fieldwork.dividing.land import DividedLand, containing
from mrvcore.fieldwork.dividing.rules import NO_VALUE, StratificationRule

_CODES = 256  # that a cell of a class map can hold


@dataclass(frozen=True)
class Stratum:
    """Its fields are stored under these names in saved strata."""

    name: str
    zone: int
    area: float  # ha
    codes: tuple[int, ...] = (NO_VALUE,)  # its class, then any that were merged into it
    class_name: str = ""
    meaning: str = ""
    spread: float | None = None  # relative; known where Neyman allocation was used


@dataclass(frozen=True, eq=False)
class LandStrata:
    """All the strata of a project, or of its control sites."""

    land: DividedLand
    members: list[Stratum]
    classes: ClassMap | None = None
    rule: StratificationRule | None = None
    plain: bool = False  # the polygons as they are, which the first release could sample too
    warnings: tuple[str, ...] = ()

    @property
    def areas(self) -> Floats:
        return np.array([stratum.area for stratum in self.members])

    @property
    def names(self) -> list[str]:
        return [stratum.name for stratum in self.members]

    @property
    def has_spreads(self) -> bool:
        return all(stratum.spread is not None for stratum in self.members)

    @cached_property
    def numbers(self) -> Ints:
        """The stratum of each [zone, code], or -1. The last row is for places in no zone."""
        numbers = np.full((len(self.land.zones) + 1, _CODES), -1)
        for number, stratum in enumerate(self.members):
            numbers[stratum.zone, list(stratum.codes)] = number
        return numbers

    def at(self, places: Floats) -> Ints:
        """The stratum of each place on the land's plane; -1 for none."""
        zones = containing(self.land.shapes, places)
        codes = np.full(len(places), NO_VALUE)
        if self.classes:
            on_land = zones >= 0
            codes[on_land] = self.classes.codes_at(places[on_land], self.land.plane)
        return np.asarray(self.numbers[zones, codes])

    def label_of(self, stratum: Stratum) -> str:
        """The stratum's value of the boundary's attribute, if the strata came from one."""
        return self.land.zones[stratum.zone].label
