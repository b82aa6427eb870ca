"""Learned models and the skew-aware interval, from files."""

import numpy as np
import pytest
import rasterio
import shapely

import mrvcore
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.next_campaign import measured, next_mix
from mrvcore.analysis.request import Covariate, RasterChoice
from mrvcore.errors import InputError
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.remarks import remarks
from mrvcore.report import analysis_tables as tables
from mrvcore.report.analysis_export import domain_numbers
from mrvcore.report.predicted_map import predicted_map
from mrvcore.report.verification import report
from tests.support import NDVI, analysed, changed, geojson, geotiff, sample_rows, source

WEST = 500_000
NORTH = 5_800_000
PLACES = {"x": "x", "y": "y", "crs": "32632"}


def land(side=60, n=100, seed=0):
    """A curved relation, and a richer soil class in the south. Cells are 10 m wide."""
    rng = np.random.default_rng(seed)
    ndvi = np.random.default_rng(9).uniform(0, 1, (side, side))
    soil = (np.arange(side)[:, None] >= side // 2) * np.ones(side, "uint8")
    stock = 40 + 160 * (ndvi - 0.5) ** 2 + 15 * soil
    i, j = rng.integers(side, size=(2, n))
    columns = {"point": range(n), "x": WEST + 10 * j + 5, "y": NORTH - 10 * i - 5}
    columns |= {"soc": (stock[i, j] + rng.normal(0, 3, n)).round(3), "ndvi": ndvi[i, j]}
    columns["farm"] = np.array(list("ABCD"))[4 * j // side]
    rows = [list(columns), *zip(*(np.array(c).tolist() for c in columns.values()), strict=True)]
    return rows, ndvi, soil, stock


def scanned(n):
    """Rows for n points, of which only the first 60 have a stock."""
    rows = land(n=n)[0]
    return rows[:61] + [(*row[:3], "", *row[4:]) for row in rows[61:]]


def farms(side=60):
    edges = WEST + 2.5 * side * np.arange(5)
    boxes = (shapely.box(edges[k], NORTH - 10 * side, edges[k + 1], NORTH) for k in range(4))
    return geojson(dict(zip("ABCD", boxes, strict=True)), "EPSG:32632")


def read(analysis):
    with rasterio.MemoryFile(predicted_map(analysis)) as memory, memory.open() as tiff:
        return tiff.read(1, masked=True), tiff.bounds


def test_a_raster_and_a_grid_table_give_the_librarys_result():
    rows, ndvi, *_ = land()
    soc, x = (np.array([row[k] for row in rows[1:]]) for k in (3, 4))
    expected = mrvcore.estimate(soc, covariates=x, population=ndvi.ravel(), model="spline", seed=4)
    grid = source([["ndvi"], *ndvi.reshape(-1, 1).tolist()], "grid.csv")
    for maps in (
        {"rasters": [geotiff(ndvi)], **PLACES},
        {"covariates": (Covariate("ndvi"),), "grid": grid},
    ):
        figures = as_json(analysed(rows, learner="spline", seed=4, **maps))
        learned = figures["estimates"]["learned"]
        assert (learned["low"], learned["high"]) == pytest.approx(expected.confidence_interval())
        assert (figures["recommended"], learned["sampled_cells"]) == ("learned", None)
        assert learned["se"] < 0.7 * figures["estimates"]["regression"]["se"]


@pytest.mark.parametrize("use", ["classes", "strata"])
@pytest.mark.parametrize("side", [60, 400])
def test_classes_and_strata_on_small_and_sampled_rasters(use, side):
    rows, ndvi, soil, stock = land(side)
    rasters = geotiff(ndvi), RasterChoice(geotiff(soil), use=use)
    analysis = analysed(rows, rasters=rasters, learner="auto", **PLACES)
    assert (analysis.learned[0].sampled_cells or 0) == pytest.approx(20_000 * (side > 60), rel=0.03)
    assert abs(analysis.best.mean - stock.mean()) < 3 * analysis.best.standard_error < 1.3
    predicted, bounds = read(analysis)
    assert (bounds.left, bounds.top) == (WEST, NORTH)
    assert np.sqrt(np.mean((predicted - stock) ** 2)) < 1.5
    assert predicted.mean() == pytest.approx(analysis.best.mean, abs=0.3 if side > 60 else 1e-4)


def test_the_map_keeps_to_the_boundary_on_the_finer_grid():
    rows, ndvi, soil, stock = land(n=200)
    corners = [(WEST + 100, NORTH - 50), (WEST + 600, NORTH - 50), (WEST + 100, NORTH - 550)]
    boundary = geojson({"": shapely.Polygon(corners)}, "EPSG:32632")
    rasters = RasterChoice(geotiff(soil[::3, ::3], cell=30), use="classes"), geotiff(ndvi)
    predicted, bounds = read(
        analysed(rows, rasters=rasters, boundary=boundary, learner="spline", **PLACES)
    )
    assert (bounds.left, bounds.top, predicted.shape) == (WEST + 100, NORTH - 50, (50, 50))
    assert predicted.count() == 50 * 51 / 2
    assert np.abs(predicted - stock[5:55, 10:]).mean() < 1.5


@pytest.mark.parametrize("pair_by", [None, "point"])
def test_a_change_and_its_map(pair_by):
    before, ndvi, *_ = land()
    after = land(seed=0 if pair_by else 1)[0]
    noise = np.random.default_rng(2).normal(0, 1, 100).tolist()
    after[1:] = [
        (*r[:3], r[3] + 40 * r[4] ** 3 + e, *r[4:]) for r, e in zip(after[1:], noise, strict=True)
    ]
    analysis = changed(
        before, after, rasters=[geotiff(ndvi)], learner="kernel", pair_by=pair_by, **PLACES
    )
    change = analysis.estimates["learned"]
    figures = as_json(analysis)
    assert abs(change.mean - 40 * np.mean(ndvi**3)) < 3 * change.standard_error
    assert read(analysis)[0].mean() == pytest.approx(change.mean, abs=1e-4)
    assert figures["campaigns"][1]["step"]["mean"] == change.mean
    assert f"scikit-learn {figures['versions']['scikit-learn']}" in report(analysis)
    with rasterio.MemoryFile(predicted_map(analysis)) as memory, memory.open() as tiff:
        assert ("may be all noise" in tiff.tags()["caution"]) == (not pair_by)
    assert ("need not subtract" in " ".join(sentences.context(analysis))) == bool(pair_by)


def test_each_period_of_revisited_points_has_its_own_learner():
    first, ndvi, *_ = land()
    rng = np.random.default_rng(2)

    def revisited(rows):
        later = [(*row[:3], row[3] + rng.normal(9 * row[4] ** 3), *row[4:]) for row in rows[1:]]
        return [rows[0], *later]

    second = revisited(first)
    third = revisited(second)
    options = {"rasters": [geotiff(ndvi)], "learner": "spline", "pair_by": "point", **PLACES}
    period = as_json(changed(first, second, third, **options))["periods"][1]
    alone = changed(second, third, **options).estimates["learned"]
    assert (period["mean"], period["se"]) == pytest.approx((alone.mean, alone.standard_error))


def test_scans_serve_a_learner():
    rows = scanned(300)
    analysis = analysed(rows, covariates=(Covariate("ndvi"),), two_phase=True, learner="neighbours")
    assert analysis.learned[0].sampled_cells == 300
    assert analysis.variance_ratio < 0.7


@pytest.mark.parametrize("mapped", [True, False])
def test_the_mixed_model_predicts_farms_with_too_few_samples(mapped):
    rows, ndvi, *_ = land()
    rows = [
        rows[0],
        *(row for row in rows[1:] if row[5] != "D"),
        next(r for r in rows if r[5] == "D"),
    ]
    maps = {"rasters": [geotiff(ndvi)] * mapped, "boundary": farms(), **PLACES}
    analysis = analysed(rows, by="zone", learner="mixed", **maps)
    parts = as_json(analysis)["parts"]
    assert [name for name, part in parts.items() if "model_based" in part] == ["D"]
    assert parts["D"]["mean"] is None
    assert parts["D"]["model_based"]["low"] < 61 < parts["D"]["model_based"]["high"]
    assert "±" in tables.domains_table(analysis)[3]["Model-based"]
    assert domain_numbers(analysis)[3]["model_based_mean"] == parts["D"]["model_based"]["mean"]
    assert (analysis.recommended, analysis.has_predicted_map) == ("learned", mapped)
    if mapped:
        assert read(analysis)[0].mean() == pytest.approx(analysis.best.mean, abs=1e-4)


def test_what_a_learner_lacks_is_named():
    with pytest.raises(InputError, match="needs 'ndvi' all over the area"):
        analysed(sample_rows(), covariates=NDVI, learner="forest")
    with pytest.raises(InputError, match="each point's farm"):
        analysed(sample_rows(), covariates=NDVI, learner="mixed")
    with pytest.raises(InputError, match="all rasters"):
        predicted_map(analysed(sample_rows(), covariates=NDVI))
    for rows, options, cause in (
        (sample_rows(12), {"covariates": NDVI, "learner": "spline"}, "takes 20 to"),
        (sample_rows(), {"learner": "spline"}, "no covariate"),
        (sample_rows(), {"learner": "mixed", "by": "zone"}, "area of each zone"),
    ):
        analysis = analysed(rows, **options)
        assert cause in " ".join(analysis.warnings)
        assert analysis.recommended == "hte"


def test_the_skew_aware_interval_is_shown_when_the_check_fires_and_on_request():
    soc = np.random.default_rng(0).lognormal(4, 0.9, 50).round(2)
    rows = [["soc"], *soc[:, None].tolist()]
    ends = mrvcore.estimate(soc).confidence_interval(interval="skew-aware")
    usual = analysed(rows)
    asked = analysed(rows, interval="skew-aware")
    plain, leaning = (as_json(analysis)["estimates"]["hte"] for analysis in (usual, asked))
    assert (plain["skew_aware_low"], plain["skew_aware_high"]) == pytest.approx(ends)
    assert (leaning["low"], leaning["high"]) == pytest.approx(ends)
    assert plain["high"] < leaning["high"]
    assert "Allowing for the skew" in remarks(usual)[0]
    assert "(−" in sentences.summary(asked)
    assert not remarks(asked) + remarks(analysed(sample_rows()))


def with_grid(rows, cells, **options):
    grid = source([["ndvi"], *np.reshape(cells, (-1, 1)).tolist()], "grid.csv")
    return analysed(rows, covariates=(Covariate("ndvi"),), grid=grid, **options)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda ndvi: ndvi.reshape(30, 2, 30, 2).mean((1, 3)), "disagree on 'ndvi'"),
        (lambda ndvi: ndvi * 100, "disagree on 'ndvi'"),
        (lambda ndvi: ndvi[0, :12], "only 12 rows"),
    ],
)
def test_a_learner_is_never_reported_from_a_grid_unlike_the_samples(spoil, cause):
    rows, ndvi, *_ = land()
    analysis = with_grid(rows, spoil(ndvi), learner="spline")
    assert (analysis.recommended, "learned" in analysis.estimates) == ("hte", False)
    assert cause in " ".join(analysis.warnings)
    assert "do not match" in sentences.verdict(analysis)
    assert not remarks(analysis)


def test_advice_and_planning_figures_are_the_learners():
    rows = scanned(400)
    scans = {"covariates": (Covariate("ndvi"),), "two_phase": True}
    line = analysed(rows, **scans)
    spline = analysed(rows, learner="spline", **scans)
    assert not next_mix(line).scans
    mix = next_mix(spline)
    assert mix.scans
    assert mix.lab_only_samples == pytest.approx(spline.equivalent_n("learned"), abs=1)
    assert measured(line).inputs["r2"] < 0.1 < 0.5 < measured(spline).inputs["r2"]


def test_several_influential_rows_are_plural():
    rows = [["soc"], *([50 + k % 7] for k in range(60)), [400], [410]]
    assert "Rows 62 and 63 are influential" in " ".join(analysed(rows).warnings)
