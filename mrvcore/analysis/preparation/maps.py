"""What the rasters and the boundary say about the project area."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely
from pyproj import CRS

from mrvcore import limits
from mrvcore.analysis.request import Geography
from mrvcore.errors import InputError, require_whole
from mrvcore.inputs.maps.boundary import Boundary, hectares, read_boundary
from mrvcore.inputs.maps.patches import Land
from mrvcore.inputs.maps.preview import Preview, preview
from mrvcore.inputs.maps.random_cells import Cells, random_cells
from mrvcore.inputs.maps.raster import Raster, open_bands
from mrvcore.inputs.maps.zonal import Mean, ZonalMeans, zonal_means


class Band(NamedTuple):
    raster: Raster
    use: str  # as in a RasterChoice


@dataclass(frozen=True, eq=False)
class ProjectMaps:
    geography: Geography
    boundary: Boundary | None
    attribute: str | None  # of the boundary, if it marks the strata
    uses: dict[str, str]  # of each band, by its name
    crs: CRS  # for drawing: the first raster's, or else the boundary's

    @cached_property
    def zonal(self) -> ZonalMeans | None:
        """Over the strata."""
        return self.means_over(self.attribute, zoned=True) if self.uses else None

    def means_over(self, attribute: str | None, *, zoned: bool = False) -> ZonalMeans:
        """Over the zones of a boundary attribute, or, if `zoned`, those of a raster of strata."""

        def compute() -> ZonalMeans:
            with opened_bands(self.geography) as bands:
                rasters = [band.raster for band in bands]
                classes = [band.raster for band in bands if band.use != "quantity"]
                zoning = next((b.raster for b in bands if zoned and b.use == "strata"), None)
                return zonal_means(
                    rasters, self.boundary, attribute, classes=classes, zoning=zoning
                )

        geography = self.geography
        key = (geography.rasters, geography.raster_crs, self.boundary, attribute, zoned)
        return geography.rasters[0].file.remember(key, compute)

    @contextmanager
    def land(self, parts: str | None = None) -> Iterator[tuple[Land, Raster | None]]:
        """Zoned by strata, with their raster if they have one, or by an attribute of `parts`."""
        with opened_bands(self.geography) as bands:
            zoning = next((band.raster for band in bands if band.use == "strata"), None)
            rasters = [band.raster for band in bands]
            yield Land(rasters, self.boundary, parts or self.attribute), None if parts else zoning

    def cells(self, count: int, seed: int) -> Cells:
        """About so many, at random in each stratum."""

        def compute() -> Cells:
            assert self.zonal
            with self.land() as (land, zoning):
                return random_cells(land, zoning, self.zonal.areas, count, seed)

        return self.geography.rasters[0].file.remember((self.zonal, count, seed), compute)

    def covariates(self, zonal: ZonalMeans | None = None) -> dict[str, Mean | dict[str, Mean]]:
        """By band: its mean, or each of its classes' share."""
        zonal = zonal or self.zonal
        means = dict(zip(self.uses, zonal.means, strict=True)) if zonal else {}
        return {name: mean for name, mean in means.items() if self.uses[name] != "strata"}

    @property
    def area(self) -> float:
        if self.boundary:
            return self.boundary.area
        assert self.zonal
        return self.zonal.valid_area

    @property
    def strata_areas(self) -> dict[str, float]:
        if self.zonal and self.geography.strata_rasters:
            scale = self.area / self.zonal.valid_area
            return {label: area * scale for label, area in sorted(self.zonal.areas.items())}
        return hectares(self.flat_zones(self.attribute)) if self.attribute else {}

    def zone_areas(self, name: str) -> dict[str, float]:
        attribute = self.boundary.attribute(name) if self.boundary else None
        return hectares(self.flat_zones(attribute)) if attribute else {}

    def flat_zones(self, attribute: str | None) -> dict[str, shapely.Geometry]:
        boundary, file = self.boundary, self.geography.boundary
        if not (boundary and file):
            return {}
        return file.remember((boundary, attribute), lambda: boundary.flat_zones(attribute))

    @property
    def preview(self) -> Preview | None:
        def compute() -> Preview:
            with opened_bands(self.geography) as bands:
                return preview(bands[0].raster, self.boundary)

        if not self.uses:
            return None
        first = self.geography.rasters[0]
        return first.file.remember((first, self.geography.raster_crs, self.boundary), compute)

    @property
    def warnings(self) -> list[str]:
        merged = self.boundary.merged_names(self.attribute) if self.boundary else []
        return [
            text for part in (self.boundary, self.zonal) if part for text in part.warnings
        ] + merged


@contextmanager
def opened_bands(geography: Geography) -> Iterator[list[Band]]:
    with ExitStack() as stack:
        bands = []
        for choice in geography.rasters:
            opening = open_bands(choice.file, geography.raster_crs, choice.bands, choice.nodata)
            rasters = stack.enter_context(opening)
            if choice.use == "strata" and len(rasters) > 1:
                raise InputError(f"Strata come from one band of {choice.file.name}.", remedy="band")
            bands += [Band(raster, choice.use) for raster in rasters]
        yield bands


def read_maps(geography: Geography, stratum: str | None) -> ProjectMaps:
    boundary = None
    if geography.boundary:
        reading = geography.boundary_crs, geography.layer, geography.frame
        boundary = read_boundary(geography.boundary, *reading)
    attribute = boundary.attribute(stratum) if boundary and stratum else None
    with opened_bands(geography) as bands:
        require_whole("The number of bands", len(bands), 0, limits.COVARIATES)
        names = [band.raster.name for band in bands]
        names = [f"{n} ({i + 1})" if names.count(n) > 1 else n for i, n in enumerate(names)]
        uses = {name: band.use for name, band in zip(names, bands, strict=True)}
        crs = next(owner.crs for owner in (*(band.raster for band in bands), boundary) if owner)
    return ProjectMaps(geography, boundary, attribute, uses, crs)


Maps = ProjectMaps  # moved
