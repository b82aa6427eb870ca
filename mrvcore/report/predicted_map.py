"""A learned model's map as a GeoTIFF, on the finest raster's grid, written strip by strip."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from rasterio.windows import Window

from mrvcore.analysis.estimates.learned import term_columns
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.maps import Maps
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.estimation import Grid
from mrvcore.explain.analysis.learners import about_predicted_map
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.maps.patches import Land, Patch
from mrvcore.inputs.maps.zonal import complete_patches

NO_DATA = -9999.0
_CELLS_AT_ONCE = 50_000


def predicted_map(analysis: Analysis) -> bytes:
    """The mean of its cells, by their area in the project, is the estimate with no baseline."""
    if analysis.is_mismatched:
        raise InputError("There is no predicted map: the rasters do not match the samples.")
    if not (analysis.maps and analysis.has_predicted_map):
        raise InputError(
            "A predicted map needs a learned model whose covariates are all rasters, and for the "
            "mixed model a boundary that marks the farms.",
            remedy="model",
        )
    farms = analysis.parts.attribute if analysis.parts and _by_farm(analysis) else None
    with analysis.maps.land(farms) as (land, zoning), TemporaryDirectory() as folder:
        path = Path(folder, "predicted.tif")
        with rasterio.open(path, "w", **_profile(land)) as tiff:
            what = "Change in " * analysis.request.is_change + analysis.target
            tiff.descriptions, tiff.units = [f"{what}, predicted"], [analysis.unit]
            tiff.update_tags(model=analysis.learned[0].model, seed=analysis.learned[0].seed)
            tiff.update_tags(caution=about_predicted_map(analysis))
            for window, patches in groupby(complete_patches(land, zoning), lambda p: p.window):
                strip = _strip(analysis, analysis.maps, window, patches, land.divisions)
                top = window.row_off - land.extent.row_off
                tiff.write(strip, 1, window=Window(0, top, window.width, window.height))
        return path.read_bytes()


def _by_farm(analysis: Analysis) -> bool:
    return analysis.learned[0].training.learner.needs_parts


def _profile(land: Land) -> dict[str, object]:
    extent, grid = land.extent, land.grid.transform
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
    analysis: Analysis, maps: Maps, window: Window, patches: Iterable[Patch], divisions: int
) -> Floats:
    """A cell that zones or other grids divide takes its pieces' mean."""
    totals, areas = np.zeros((2, window.height * window.width))
    for patch in patches:
        rows, columns = np.divmod(patch.cells, window.width * divisions)
        cells = rows // divisions * window.width + columns // divisions
        starts = range(0, len(cells), _CELLS_AT_ONCE)
        pieces = (patch.values[:, start : start + _CELLS_AT_ONCE] for start in starts)
        predictions = np.concatenate([_predict(analysis, maps, patch.zone, p) for p in pieces])
        totals += np.bincount(cells, patch.areas * predictions, len(totals))
        areas += np.bincount(cells, patch.areas, len(totals))
    means = np.divide(totals, areas, out=np.full(len(totals), NO_DATA), where=areas > 0)
    return np.asarray(means.reshape(window.height, window.width))


def _predict(analysis: Analysis, maps: Maps, zone: str, bands: Floats) -> Floats:
    total = np.zeros(bands.shape[1])
    for fitted, fit in zip(analysis.project, analysis.learned, strict=True):
        labels = {}
        if analysis.parts and _by_farm(analysis):
            labels["parts"] = np.repeat(respelled([zone], analysis.parts.estimates), len(total))
        elif fit.training.area.is_stratified:
            labels["strata"] = np.repeat(respelled([zone], fitted.design.label_shares), len(total))
        total += fitted.sample.sign * fit.predict(
            Grid(term_columns(fitted.terms, maps, bands), **labels)
        )
    return total
