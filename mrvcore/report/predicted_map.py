"""A learned model's map as a GeoTIFF, on the finest raster's grid, written strip by strip."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from rasterio.io import DatasetWriter
from rasterio.windows import Window

from mrvcore.analysis.estimates.learned import term_columns
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.preparation.maps import ProjectMaps
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.estimation import Grid
from mrvcore.explain.analysis.learners import about_predicted_map
from mrvcore.explain.analysis.sentences import quantity_name
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.maps.patches import GriddedLand, Patch
from mrvcore.inputs.maps.zonal import complete_patches

NO_DATA = -9999.0
_CELLS_AT_ONCE = 50_000


def predicted_map(analysis: Analysis) -> bytes:
    """The GeoTIFF's bytes. The mean of its cells, by area, is the estimate with no baseline."""
    if analysis.is_mismatched:
        raise InputError("There is no predicted map: the rasters do not match the samples.")
    if not (analysis.maps and analysis.has_predicted_map):
        raise InputError(
            "A predicted map needs a learned model whose covariates are all rasters, and for the "
            "mixed model a boundary that marks the farms.",
            remedy="model",
        )
    farm_attribute = None
    if analysis.domains and _is_mixed_model(analysis):
        farm_attribute = analysis.domains.attribute
    with analysis.maps.land(farm_attribute) as (land, zoning), TemporaryDirectory() as folder:
        path = Path(folder, "predicted.tif")
        with rasterio.open(path, "w", **_profile(land)) as tiff:
            _describe(tiff, analysis)
            strips = groupby(complete_patches(land, zoning), lambda patch: patch.window)
            for window, patches in strips:
                strip = _strip(analysis, analysis.maps, window, patches, land.divisions)
                top = window.row_off - land.extent.row_off
                tiff.write(strip, 1, window=Window(0, top, window.width, window.height))
        return path.read_bytes()


def _is_mixed_model(analysis: Analysis) -> bool:
    return analysis.learned[0].training.learner.needs_parts


def _describe(tiff: DatasetWriter, analysis: Analysis) -> None:
    fit = analysis.learned[0]
    tiff.descriptions = [f"{quantity_name(analysis)}, predicted"]
    tiff.units = [analysis.read.scale.written_unit]
    tiff.update_tags(model=fit.model, seed=fit.seed, caution=about_predicted_map(analysis))


def _profile(land: GriddedLand) -> dict[str, object]:
    extent = land.extent
    grid = land.grid.transform
    west, north = land.grid.place(np.array(extent.col_off), np.array(extent.row_off))
    return {
        "driver": "GTiff",
        "width": extent.width,
        "height": extent.height,
        "count": 1,
        "dtype": "float32",
        "nodata": NO_DATA,
        "crs": land.grid.crs.to_wkt(),
        "transform": rasterio.Affine(grid.a, grid.b, float(west), grid.d, grid.e, float(north)),
        "compress": "deflate",
        "bigtiff": "if_safer",
    }


def _strip(
    analysis: Analysis, maps: ProjectMaps, window: Window, patches: Iterable[Patch], divisions: int
) -> Floats:
    """A cell that zones or finer grids divide takes the mean of its pieces, by their areas."""
    cell_count = window.height * window.width
    totals = np.zeros(cell_count)
    areas = np.zeros(cell_count)
    for patch in patches:
        rows, columns = np.divmod(patch.cells, window.width * divisions)
        cells = rows // divisions * window.width + columns // divisions
        batches = []
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            bands = patch.values[:, start : start + _CELLS_AT_ONCE]
            batches.append(_predict(analysis, maps, patch.zone, bands))
        predictions = np.concatenate(batches)
        totals += np.bincount(cells, patch.areas * predictions, cell_count)
        areas += np.bincount(cells, patch.areas, cell_count)
    means = np.divide(totals, areas, out=np.full(cell_count, NO_DATA), where=areas > 0)
    return np.asarray(means.reshape(window.height, window.width))


def _predict(analysis: Analysis, maps: ProjectMaps, zone: str, bands: Floats) -> Floats:
    """The prediction for cells of one zone. For a change, it is the later less the earlier."""
    cell_count = bands.shape[1]
    total = np.zeros(cell_count)
    for fitted, fit in zip(analysis.project, analysis.learned, strict=True):
        farms = None
        strata = None
        if analysis.domains and _is_mixed_model(analysis):
            farms = np.repeat(respelled([zone], analysis.domains.estimates), cell_count)
        elif fit.training.area.is_stratified:
            strata = np.repeat(respelled([zone], fitted.design.label_shares), cell_count)
        cells = Grid(term_columns(fitted.terms, maps, bands), strata=strata, parts=farms)
        total += fitted.sample.sign * fit.predict(cells)
    return total
