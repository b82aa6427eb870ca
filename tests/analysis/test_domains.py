"""Farms, grids and two phases, from files."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mrvcore import InputError
from mrvcore.analysis.request import Covariate, RasterChoice
from mrvcore.explain.analysis.remarks import about_domains, about_phases
from tests.analysis.test_maps import COLUMN, ROW, SOC, VALUES, located, strip
from tests.support import analysed, changed, geojson, geotiff, source

RNG = np.random.default_rng(3)
CELLS = pd.DataFrame(
    {"farm": RNG.choice(list("ABC"), 600, p=[0.6, 0.3, 0.1]), "x": RNG.normal(5, 1, 600).round(2)}
)
CELLS["zone"] = np.where(RNG.random(600) < 0.3, "wet", "dry")
CELLS["soc"] = (30 + 6 * CELLS.x + 10 * (CELLS.farm == "B") + RNG.normal(0, 3, 600)).round(1)
DRAWN = CELLS[:80]
X = (Covariate("x"),)


def table(frame, name="samples.csv"):
    return source(frame.to_csv(index=False), name)


def means(analysis):
    return {name: part.estimate.mean for name, part in analysis.domains.estimates.items()}


def test_without_covariates_a_farm_has_its_own_t_interval():
    parts = analysed(table(DRAWN), by="farm").domains.estimates
    for name, values in DRAWN.groupby("farm").soc:
        assert (parts[name].estimate.mean, parts[name].estimate.df) == pytest.approx(
            (values.mean(), len(values) - 1)
        )
        assert parts[name].estimate.standard_error == pytest.approx(stats.sem(values), rel=0.1)


def test_a_grid_and_a_table_of_parts_say_the_same():
    listed = CELLS.groupby("farm").agg(area=("x", "size"), x=("x", "mean")).reset_index()
    by_grid = analysed(
        table(DRAWN), covariates=X, by="farm", grid=table(CELLS.drop(columns="soc")), area=600
    )
    by_list = analysed(table(DRAWN), covariates=X, by="farm", parts=table(listed))
    assert means(by_grid) == pytest.approx(means(by_list))
    assert (by_grid.best.mean, by_grid.area) == pytest.approx((by_list.best.mean, by_list.area))
    assert by_grid.domains.weighted_mean == pytest.approx(
        np.average([*means(by_list).values()], weights=listed.area)
    )


def test_farms_from_a_boundary_take_the_rasters_mean_within_each():
    boundary = geojson({"west": strip(0, 10), "east": strip(10, 30)}, "EPSG:32632")
    west = COLUMN < 10
    x = VALUES[ROW, COLUMN]
    level, step, slope = np.linalg.lstsq(np.c_[np.ones(50), west, x], SOC)[0]
    expected = {
        "east": level + slope * VALUES[:, 10:30].mean(),
        "west": level + step + slope * VALUES[:, :10].mean(),
    }
    assert means(located(geotiff(VALUES), boundary=boundary, by="zone")) == pytest.approx(expected)


def test_a_raster_of_strata_is_like_their_polygons():
    boundary = geojson({"1": strip(0, 10), "2": strip(10, 60)}, "EPSG:32632")
    codes = RasterChoice(
        geotiff(np.tile(np.where(np.arange(60) < 10, 1, 2), (40, 1)).astype("uint8")), use="strata"
    )
    by_raster = located(geotiff(VALUES), codes, separate=True).best
    by_polygons = located(geotiff(VALUES), boundary=boundary, stratum="zone", separate=True).best
    assert (by_raster.mean, by_raster.standard_error) == pytest.approx(
        (by_polygons.mean, by_polygons.standard_error)
    )


def test_a_farms_change_and_those_too_thin_to_stand_alone():
    lone = pd.DataFrame({"farm": ["D", "E", "E"], "soc": [50, 51, 55]})
    analysis = changed(
        table(pd.concat([DRAWN, lone])), table(pd.concat([CELLS[80:200], lone]), "b.csv"), by="farm"
    )
    parts = analysis.domains.estimates
    earlier = DRAWN.groupby("farm").soc.mean()["A"]
    later = CELLS[80:200].groupby("farm").soc.mean()["A"]
    assert parts["A"].estimate.mean == pytest.approx(later - earlier)
    assert parts["D"].estimate is None
    assert about_domains(analysis)[-1].endswith("D and E.")


def test_strata_that_were_drawn_afresh_are_doubtful_domains():
    def campaign(cells, wet_area, name):
        areas = np.where(cells.zone == "wet", wet_area, 100 - wet_area)
        return table(cells.assign(stratum_area=areas), name)

    earlier = campaign(DRAWN, 30, "a.csv")
    same = changed(earlier, campaign(CELLS[80:200], 30, "b.csv"), stratum="zone", by="zone")
    assert same.domains.estimates["wet"].area == 30
    assert same.domains.warnings == []
    redrawn = changed(earlier, campaign(CELLS[80:200], 60, "b.csv"), stratum="zone", by="zone")
    assert redrawn.domains.estimates["wet"].area is None
    assert "need not be the same land" in redrawn.domains.warnings[0]


def test_two_phases_within_strata_in_one_table_or_two():
    scans = CELLS.assign(soc=CELLS.soc.where(CELLS.index < 80))
    design = {"stratum": "zone", "strata": source("zone,area\nwet,40\ndry,60"), "covariates": X}
    one = analysed(table(scans), two_phase=True, **design)
    two = analysed(table(DRAWN), two_phase=True, grid=table(CELLS[["zone", "x"]]), **design)
    known = analysed(table(DRAWN), grid=table(CELLS[["zone", "x"]]), **design)
    slope = known.best.slopes[0]
    by_zone = CELLS.groupby("zone").x
    added = slope**2 * (by_zone.var() / by_zone.size()) @ [0.6**2, 0.4**2]
    for analysis in (one, two):
        assert (analysis.n, analysis.omissions) == (80, [])
        assert analysis.best.mean == pytest.approx(known.best.mean)
        assert analysis.best.standard_error**2 == pytest.approx(
            known.best.standard_error**2 + added
        )
    assert "Next time" in about_phases(one)[0]
    with pytest.raises(InputError, match="no first phase"):
        analysed(table(DRAWN), two_phase=True, **design)
