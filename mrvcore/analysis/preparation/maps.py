"""What the rasters and the boundary say about the project area."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.analysis.request import MapOptions
from mrvcore.errors import InputError, require_whole
from mrvcore.inputs.maps.boundary import Boundary, hectares, read_boundary
from mrvcore.inputs.maps.datums import PlacedSystem, datum_warnings
from mrvcore.inputs.maps.patches import GriddedLand
from mrvcore.inputs.maps.preview import Preview, preview
from mrvcore.inputs.maps.random_cells import Cells, random_cells
from mrvcore.inputs.maps.raster import Raster, open_bands
from mrvcore.inputs.maps.zonal import Mean, ZonalMeans, zonal_means


class OpenBand(NamedTuple):
    raster: Raster
    use: str  # "quantity", "classes" or "strata"


@dataclass(frozen=True, eq=False)
class ProjectMaps:
    """The project's rasters and boundary. What is slow to compute is kept with their files."""

    geography: MapOptions
    boundary: Boundary | None
    attribute: str | None  # of the boundary, if it marks the strata
    uses: dict[str, str]  # of each band, by its name
    crs: CRS  # for drawing: the first raster's, or else the boundary's

    @cached_property
    def zonal(self) -> ZonalMeans | None:
        """The bands' means over the strata, or None if there is no raster."""
        if not self.uses:
            return None
        return self.means_over(self.attribute, by_strata_raster=True)

    def means_over(self, attribute: str | None, *, by_strata_raster: bool = False) -> ZonalMeans:
        """The bands' means over the zones of a boundary attribute, or of a raster of strata."""

        def compute() -> ZonalMeans:
            with opened_bands(self.geography) as bands:
                rasters = [band.raster for band in bands]
                classes = [band.raster for band in bands if band.use != "quantity"]
                zoning = _strata_raster(bands) if by_strata_raster else None
                return zonal_means(
                    rasters, self.boundary, attribute, classes=classes, zoning=zoning
                )

        choices = self.geography.rasters
        key = (choices, self.geography.raster_crs, self.boundary, attribute, by_strata_raster)
        return choices[0].file.remember(key, compute)

    @contextmanager
    def land(self, domains: str | None = None) -> Iterator[tuple[GriddedLand, Raster | None]]:
        """The land with its rasters open, and the raster that zones it, if one does.

        Its zones are the strata, unless `domains` names an attribute of the boundary.
        """
        with opened_bands(self.geography) as bands:
            rasters = [band.raster for band in bands]
            if domains:
                yield GriddedLand(rasters, self.boundary, domains), None
            else:
                yield GriddedLand(rasters, self.boundary, self.attribute), _strata_raster(bands)

    def cells(self, count: int, seed: int) -> Cells:
        """About `count` cells, drawn at random within each stratum."""

        def compute() -> Cells:
            assert self.zonal
            with self.land() as (land, zoning):
                return random_cells(land, zoning, self.zonal.areas, count, seed)

        return self.geography.rasters[0].file.remember((self.zonal, count, seed), compute)

    def covariates(self, zonal: ZonalMeans | None = None) -> dict[str, Mean | dict[str, Mean]]:
        """For each band that is a covariate, its mean, or the share of each of its classes."""
        zonal = zonal or self.zonal
        if zonal is None:
            return {}
        means = zip(self.uses, zonal.means, strict=True)
        return {name: mean for name, mean in means if self.uses[name] != "strata"}

    @property
    def area(self) -> float:
        """In ha: the boundary's, or else that of the cells in which every band has a value."""
        if self.boundary:
            return self.boundary.area
        assert self.zonal
        return self.zonal.valid_area

    @property
    def strata_areas(self) -> dict[str, float]:
        """In ha. Cells without a value are shared among a raster's strata in proportion."""
        if self.zonal and self.geography.strata_rasters:
            factor = self.area / self.zonal.valid_area
            return {label: area * factor for label, area in sorted(self.zonal.areas.items())}
        if self.attribute:
            return hectares(self.flat_zones(self.attribute))
        return {}

    def zone_areas(self, name: str) -> dict[str, float]:
        """The hectares of each value of a boundary attribute, if there is one of this name."""
        attribute = self.boundary.attribute(name) if self.boundary else None
        if not attribute:
            return {}
        return hectares(self.flat_zones(attribute))

    def flat_zones(self, attribute: str | None) -> dict[str, shapely.Geometry]:
        """The boundary's zones in its equal-area projection."""
        boundary = self.boundary
        file = self.geography.boundary
        if boundary is None or file is None:
            return {}
        return file.remember((boundary, attribute), lambda: boundary.flat_zones(attribute))

    @property
    def preview(self) -> Preview | None:
        """A small picture of the first band."""
        if not self.uses:
            return None

        def compute() -> Preview:
            with opened_bands(self.geography) as bands:
                return preview(bands[0].raster, self.boundary)

        first = self.geography.rasters[0]
        return first.file.remember((first, self.geography.raster_crs, self.boundary), compute)

    @cached_property
    def systems(self) -> list[PlacedSystem]:
        """Those of the rasters and the boundary."""

        def of_rasters() -> list[PlacedSystem]:
            with opened_bands(self.geography) as bands:
                return [band.raster.system for band in bands]

        systems = []
        choices = self.geography.rasters
        if choices:
            key = ("systems", choices, self.geography.raster_crs)
            systems += choices[0].file.remember(key, of_rasters)
        if self.boundary:
            systems.append(self.boundary.system)
        return systems

    @property
    def warnings(self) -> list[str]:
        warnings = datum_warnings(self.systems)
        if self.boundary:
            warnings += self.boundary.warnings
        if self.zonal:
            warnings += self.zonal.warnings
        if self.boundary:
            warnings += self.boundary.merged_names(self.attribute)
        return warnings


def _strata_raster(bands: Sequence[OpenBand]) -> Raster | None:
    for band in bands:
        if band.use == "strata":
            return band.raster
    return None


@contextmanager
def opened_bands(geography: MapOptions) -> Iterator[list[OpenBand]]:
    """Every chosen band of every raster, open for reading until the block ends."""
    with ExitStack() as stack:
        bands = []
        for choice in geography.rasters:
            opening = open_bands(choice.file, geography.raster_crs, choice.bands, choice.nodata)
            rasters = stack.enter_context(opening)
            if choice.use == "strata" and len(rasters) > 1:
                raise InputError(f"Strata come from one band of {choice.file.name}.", remedy="band")
            bands += [OpenBand(raster, choice.use) for raster in rasters]
        yield bands


def read_maps(geography: MapOptions, stratum: str | None) -> ProjectMaps:
    """Open the maps. The boundary marks the strata if it has an attribute named `stratum`."""
    boundary = None
    attribute = None
    if geography.boundary:
        boundary = read_boundary(
            geography.boundary, geography.boundary_crs, geography.layer, geography.frame
        )
        if stratum:
            attribute = boundary.attribute(stratum)

    with opened_bands(geography) as bands:
        require_whole("The number of bands", len(bands), 0, limits.COVARIATES)
        uses = _uses_by_name(bands)
        first_map = bands[0].raster if bands else boundary
        assert first_map is not None
        return ProjectMaps(geography, boundary, attribute, uses, first_map.crs)


def _uses_by_name(bands: Sequence[OpenBand]) -> dict[str, str]:
    """Bands that share a name are told apart by their number."""
    names = [band.raster.name for band in bands]
    uses = {}
    for number, band in enumerate(bands, start=1):
        name = band.raster.name
        if names.count(name) > 1:
            name = f"{name} ({number})"
        uses[name] = band.use
    return uses
