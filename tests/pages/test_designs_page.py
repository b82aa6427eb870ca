import numpy as np
import pytest

from mrvcore.fieldwork.formulas import planned_share
from mrvcore.simulation import make_population
from mrvcore.simulation.comparison import try_design
from mrvcore.simulation.teaching import remeasured
from tests.support import geotiff


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ({}, "Take 5 strata cut from the map"),
        ({"range_delta": "100"}, "Take 33 compact patches, with regression"),
        ({"land": "hot-spots"}, "Take a stratum for the hot spots"),
        ({"r2": "0", "nugget": "1"}, "no design beats a simple random sample"),
        ({"n": "4", "r2": "0"}, "no design beats a simple random sample"),
    ],
)
def test_the_advice_follows_the_land(visit, query, advice):
    assert advice in visit("designs", **query).sentence


def test_the_advice_can_be_carried_out(visit):
    visitor = visit("designs").click("Make the patterns broad")
    assert "100 samples then do the work of 2" in visitor.sentence
    visitor.click("Draw 33 compact patches").go("where")
    assert "in 33 strata" in visitor.sentence
    assert "in 5 strata" in visitor.click("Back to the plan").sentence


def test_many_patches_bring_the_points_that_they_need(visit):
    visitor = visit("designs", n="640", range_delta="100", replicates="1000")
    visitor.click("Draw 213 compact patches").go("where")
    assert "639 random points in 213 strata" in visitor.sentence


def test_nothing_is_offered_without_a_gain_and_a_bar_passed_over_is_explained(visit):
    assert not any(own.label.startswith("Draw") for own in visit("designs", r2="0").app.button)
    assert "advised only from 40" in visit("designs", r2="0.99", n="15").sentence


def test_the_designs_are_tried_on_a_visitors_own_map(visit):
    visitor = visit("designs", land="own")
    assert visitor.sentence.startswith("Upload a map")
    slope = np.add.outer(np.arange(60.0), np.arange(90.0))
    visitor.upload("Your map", "slope.tif", geotiff(np.where(slope < 30, np.nan, slope)).source)
    assert "compact patches" in visitor.set("selectbox", "Take it as", "stock").sentence
    assert "not a GeoTIFF" in visitor.upload("Your map", "notes.tif", b"text").messages


@pytest.mark.parametrize("sampling", ["simple", "map-strata", "compact"])
def test_the_planning_formula_is_near_the_simulation(sampling):
    population = make_population(900, 0.4, range_delta=128, nugget=0.1)
    trial = try_design(population, 120, sampling, 10, replicates=10_000)
    for name, row in trial.by_estimator.items():
        planned = planned_share(trial, name, population.r2)
        assert row.design_effect == pytest.approx(planned, abs=4 * row.design_effect_mcse)


def test_revisiting_leaves_one_less_the_correlation_of_the_variance():
    again = remeasured(make_population(225, 0.6), 40, correlation=0.7, gain=2, replicates=20_000)
    assert again.new_points.var() == pytest.approx(2 * 225 / 40, rel=0.04)
    assert again.same_points.var() == pytest.approx(0.3 * 2 * 225 / 40, rel=0.04)
