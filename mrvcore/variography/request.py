"""What a user says about a pilot."""

from dataclasses import dataclass

from mrvcore.errors import InputError, require_choice
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.spatial.covariance import FAMILIES, USUAL_FAMILY

BEST_FAMILY = "auto"
FAMILY_CHOICES = (*FAMILIES, BEST_FAMILY)


@dataclass(frozen=True, kw_only=True)
class VariogramRequest:
    source: Source
    target: str
    x: str
    y: str
    crs: str | None = None  # a code, or "metres" for a local grid
    covariate: str | None = None  # the map, as a column
    raster: InputFile | None = None  # or as a raster
    raster_crs: str | None = None
    covariance: str = USUAL_FAMILY

    def __post_init__(self) -> None:
        require_choice("The covariance", self.covariance, FAMILY_CHOICES)
        if self.covariate and self.raster:
            raise InputError("Give the map once: as a column, or as a raster.")
        if self.raster_crs and not self.raster:
            raise InputError("A raster's coordinate system needs the raster.", remedy="raster")
