"""How well a coordinate system is tied to GPS.

Where PROJ knows no shift between two datums, it applies none and says nothing. On an older
national datum, that moves every place by up to some hundred metres.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import pyproj
from pyproj import CRS

from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.maps import coordinates
from mrvcore.wording import quoted

_TOLERATED_METRES = 5  # about what a handheld GPS misses by
_WGS84_AXES = (6_378_137.0, 6_356_752.314245)  # GRS 80 differs from it by 0.1 mm
_MARGIN_DEGREES = 5  # a system is often used somewhat beyond its zone
_UNKNOWN = math.inf


@dataclass(frozen=True, eq=False)
class PlacedSystem:
    """A file's coordinate system, with a place in the file: the best shift differs by region."""

    file_name: str
    crs: CRS
    x: float
    y: float
    remedy: str  # the option that gives the true system

    @cached_property
    def error(self) -> float:
        """In metres, as PROJ states it for the way to WGS 84. Infinite if no shift is known."""
        operation = coordinates.transformer(self.crs, coordinates.LONLAT)
        longitude, latitude = operation.transform(self.x, self.y)
        with suppress(pyproj.exceptions.ProjError):  # raised if there was only one to choose from
            operation = operation.get_last_used_operation()
        is_applied = "ballpark" not in operation.description.lower()
        if is_applied and _is_made_for(operation, longitude, latitude):
            return max(operation.accuracy, 0.0)  # a shift that the file itself gives states none
        if self._needs_no_shift:
            return 0.0
        return _UNKNOWN

    @property
    def has_local_ellipsoid(self) -> bool:
        """Such an ellipsoid was fitted to one region, and lies well off the Earth's centre."""
        ellipsoid = self.crs.ellipsoid
        if ellipsoid is None or ellipsoid.semi_major_metre == ellipsoid.semi_minor_metre:
            return False  # global grids on a sphere take GPS latitudes as they are
        axes = (ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre)
        return math.dist(axes, _WGS84_AXES) > 0.01

    @property
    def _needs_no_shift(self) -> bool:
        """GRS 80 under no registered datum leaves a doubt: a few grids on it lie far off."""
        if self.has_local_ellipsoid:
            return False
        ellipsoid = self.crs.ellipsoid
        is_grs80 = ellipsoid is not None and "GRS" in ellipsoid.name.upper()
        geodetic = self.crs.geodetic_crs
        is_registered = geodetic is not None and geodetic.to_authority(min_confidence=70)
        return bool(is_registered or not is_grs80)

    @property
    def datum_name(self) -> str:
        return self.crs.datum.name if self.crs.datum else self.crs.name


def _is_made_for(operation: pyproj.Transformer, longitude: float, latitude: float) -> bool:
    """Where none of a datum's shifts holds, PROJ may take that of another region."""
    area = operation.area_of_use
    if area is None:
        return True
    width = (area.east - area.west) % 360 or 360
    from_west = (longitude - area.west + _MARGIN_DEGREES) % 360
    fits_across = from_west <= width + 2 * _MARGIN_DEGREES
    return fits_across and area.south - _MARGIN_DEGREES <= latitude <= area.north + _MARGIN_DEGREES


def datum_warnings(systems: Sequence[PlacedSystem]) -> list[str]:
    """For files that are laid over each other. If all share one datum, none is shifted."""
    if all(system.crs.datum == systems[0].crs.datum for system in systems):
        return []
    warnings = [warning for system in systems for warning in warnings_against_gps(system)]
    return list(dict.fromkeys(warnings))


def warnings_against_gps(system: PlacedSystem) -> list[str]:
    if system.error <= _TOLERATED_METRES:
        return []
    if system.error != _UNKNOWN:
        text = (
            f"The shift from the datum of {system.file_name}, {system.datum_name}, to GPS "
            f"coordinates is only good to about {system.error:g} m. For better, export the file in "
            "WGS 84 from a GIS that has the national grid shift."
        )
        return [text]
    return [Doubt(_no_shift(system), system.remedy)]


def require_tied_to_gps(system: PlacedSystem) -> None:
    """Refuse land on which a crew would be sent to the wrong places."""
    if system.error == _UNKNOWN and system.has_local_ellipsoid:
        raise InputError(_no_shift(system), remedy=system.remedy)


def _no_shift(system: PlacedSystem) -> str:
    harm = "That is right for most modern systems, but a few lie over 100 m off."
    if system.has_local_ellipsoid:
        harm = "Its places may then lie some hundred metres off."
    return (
        f"No shift is known here from the datum of {system.file_name}, "
        f"{quoted([system.datum_name])}, to that of GPS, so none can be applied. {harm} Give the "
        "system's EPSG code, or export the file in WGS 84."
    )
