"""Analyses that between them use every choice that a project file holds."""

import numpy as np

from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.request import Covariate, RasterChoice
from mrvcore.inputs import example
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.tables.reader import Join, Reading, Source
from tests.support import analysed, changed, geotiff, requested, sample_rows, source, text, xlsx

RECIPE = {"id": "point", "top": "top", "bottom": "bottom", "carbon": "carbon", "density": "density"}


def lab_campaigns(years=(2020, 2025), n=12):
    """One lab sheet, whose soil gains a little carbon and is compacted over the years."""
    rng = np.random.default_rng(1)
    rows = [["year", "point", "lon", "lat", "top", "bottom", "carbon (%)", "density"]]
    places = rng.uniform(0, 0.01, (n, 2)).round(6)
    levels = rng.uniform(1.5, 2.5, n)
    for year in years:
        for k, (place, level) in enumerate(zip(places.tolist(), levels, strict=True)):
            for top, bottom, share in ((0, 15, 1), (15, 40, 0.5)):
                carbon = share * level + 0.01 * (year - 2020) + rng.normal(0, 0.05)
                density = 1.2 + top / 100 + 0.01 * (year - 2020) + rng.normal(0, 0.02)
                rows.append(
                    [year, f"P{k + 1}", *place, top, bottom, round(carbon, 3), round(density, 3)]
                )
    return text(rows)


def by_year(content, *years, **more):
    file = source(content, "lab.csv").file
    return [Source(file, Reading(where=(("year", str(year)), *more.items()))) for year in years]


def _lab_series():
    recipe = LabRecipe(**RECIPE, depth=30.0, reference_mass="lightest")
    campaigns = by_year(lab_campaigns((2015, 2020, 2025)), 2015, 2020, 2025)
    return changed(
        *campaigns, lab=recipe, pair_by="point", area=40.0, rule="accu", name="Hill farm"
    )


def _workbook():
    rows = [*sample_rows(), ["P049", "Côte", "< LOD", 0.5]]
    areas = [["zone", "area (acres)"], ["Côte", 10], ["Große Wiese", 30]]
    field = [
        [row[0], row[1], row[3], "ab"[k % 3 > 0] if k else "soil"] for k, row in enumerate(rows)
    ]
    book = source(
        xlsx(Lab=[[row[0], row[2]] for row in rows], Field=field, Areas=areas), "a.xlsx"
    ).file
    samples = Source(
        book, Reading(below_limit=30.0), (Join(book, "point", Reading(sheet="Field")),)
    )
    covariates = Covariate("NDVI", 0.57), Covariate("soil", {"a": 0.3, "B": 0.7})
    design = {"stratum": "zone", "strata": Source(book), "se_method": "jackknife"}
    return analysed(samples, covariates=covariates, unit="kg/m2", confidence=0.975, **design)


def _maps():
    codes = np.add.outer(np.arange(8) // 4, np.arange(8) // 6).astype("uint8")
    cover = geotiff(codes, west=10.42, north=52.39, cell=0.0125, crs="EPSG:4326")
    rasters = example.raster(), RasterChoice(cover, use="classes", nodata=255.0)
    maps = {"rasters": rasters, "boundary": example.quarters(), "x": "lon", "y": "lat"}
    return analysed(Source(example.samples()), stratum="stratum", by="farm", **maps)


def _learned():
    maps = {"rasters": (example.raster(),), "boundary": example.quarters(), "x": "lon", "y": "lat"}
    model = {"learner": "spline", "seed": 7, "interval": "skew-aware"}
    return analysed(Source(example.samples()), stratum="stratum", **maps, **model)


def _controls():
    content = example.campaigns().source
    project, controls = (by_year(content, 2020, 2025, land=land) for land in ("project", "control"))
    controls = [Source(project[0].file, control.reading) for control in controls]
    design = {"stratum": "stratum", "boundary": example.quarters(), "x": "lon", "y": "lat"}
    dates = "2020-03-01", "2025-03-09"
    return analyse(
        requested(
            project,
            controls,
            dates,
            pair_by="point",
            buffer=0.2,
            depth=30.0,
            basis="mass",
            **design,
        )
    )


def _two_phases():
    covariates = (Covariate("scan"),)
    return analysed(Source(example.scans()), covariates=covariates, two_phase=True, scan_cost=4.0)


PROJECTS = {
    "a lab sheet of three campaigns": _lab_series,
    "a workbook with a join": _workbook,
    "maps and farms": _maps,
    "a learned model": _learned,
    "control sites": _controls,
    "two phases": _two_phases,
}
