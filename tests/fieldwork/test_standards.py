"""A design is drawn as it is given, and the chosen standard sets the limits."""

from dataclasses import replace

import pytest
import shapely

from mrvcore import InputError
from mrvcore.analysis.request import RasterChoice
from mrvcore.economics import Scenario, advise
from mrvcore.explain.fieldwork.crew import crew_rules
from mrvcore.explain.fieldwork.plan import StartingPlan, departures
from mrvcore.explain.fieldwork.summaries import campaign_sentence, farms_table
from mrvcore.explain.fieldwork.warnings import campaign_warnings
from mrvcore.fieldwork import example
from mrvcore.fieldwork.asking.options import DesignFlags, DrawSettings, StrataMaps
from mrvcore.fieldwork.asking.request import BoundaryChoice, FieldRequest
from mrvcore.fieldwork.drawing.campaign import draw
from mrvcore.inputs.example import raster
from mrvcore.sampling.design import NAMED_DESIGNS, SurveyDesign
from mrvcore.standards import conditions
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES
from tests.field_support import drawn, plots

STRICT = Rule(
    "Strict",
    quantile=0.9,
    source="",
    conditions=(
        conditions.stratified(4, ""),
        conditions.stratum_size(5, ""),
        conditions.control_sites(2, ""),
    ),
)
UNEVEN = plots(
    (shapely.box(0, 0, 900, 100), {"soil": "clay"}),
    (shapely.box(0, 200, 50, 300), {"soil": "peat"}),
)
ONE_SITE = plots((shapely.box(0, 500, 90, 600), {}))


def request_for(design, n):
    return FieldRequest(
        design=design,
        boundary=BoundaryChoice(example.farms()),
        settings=DrawSettings(n=n),
        maps=StrataMaps(raster=(RasterChoice(raster()),)),
    )


def test_the_design_that_economics_advises_is_drawn_as_it_is():
    plan = advise(Scenario(sampling="map-strata", strata=4, r2=0.6)).recommendation
    campaign = draw(request_for(plan.design, plan.n))
    assert campaign.project.strata.names == ["map 1", "map 2", "map 3", "map 4"]
    assert campaign.project.counts == pytest.approx(plan.n / 4, abs=1 + plan.n / 200)
    assert f"{plan.n} random points in 4 strata" in campaign_sentence(campaign)


def test_a_design_brings_its_minimum_and_its_cores():
    design = SurveyDesign(stratification="compact", strata=3, fewest_in_stratum=7, cores=4)
    campaign = draw(request_for(design, 21))
    assert campaign.project.counts.tolist() == [7, 7, 7]
    assert "4 cores" in crew_rules(campaign)[0]
    with pytest.raises(InputError, match="3 strata gets 7 points"):
        draw(request_for(design, 20))


@pytest.mark.parametrize("name", ["simple", "map-strata", "compact"])
def test_flags_spell_a_design_and_read_it_back(name):
    design = NAMED_DESIGNS[name].with_strata(6)
    design = replace(design, allocation="neyman", fewest_in_stratum=4, cores=2)
    assert DesignFlags.of(design).design(has_known_strata=False) == design


@pytest.mark.parametrize(
    ("name", "cause"), [("hot-spots", "real land"), ("strata", "attribute or a raster")]
)
def test_strata_that_the_files_do_not_give_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        draw(request_for(NAMED_DESIGNS[name].with_strata(2), 20))


@pytest.mark.parametrize(
    ("standard", "fewest"), [(STRICT, 5), (RULES["vm0042"], 3), (RULES["crcf"], 2)]
)
def test_a_small_stratum_gets_the_standards_minimum(standard, fewest):
    campaign = drawn(UNEVEN, 20, stratum="soil", edge=1, standard=standard)
    assert campaign.project.counts.tolist() == [20 - fewest, fewest]
    assert not campaign_warnings(campaign)


def test_a_stratum_below_the_standards_minimum_is_named():
    campaign = drawn(UNEVEN, 60, stratum="soil", standard=STRICT)
    (warning,) = campaign_warnings(campaign)
    assert campaign.project.counts.tolist() == [57, 3]
    assert "'peat' has fewer than 5" in warning
    assert "Strict" in warning


def test_only_the_chosen_standard_makes_demands_of_control_sites():
    def warnings(standard):
        options = {"stratum": "soil", "minimum": 5, "control": ONE_SITE, "control_n": 9}
        return " ".join(campaign_warnings(drawn(UNEVEN, 20, standard=standard, **options)))

    assert "1 site. Strict demands 2" in warnings(STRICT)
    assert "VM0042" not in warnings(STRICT)
    assert "demands" not in warnings(RULES["gold-standard"])
    assert "not in the project's strata" in warnings(RULES["gold-standard"])


@pytest.mark.parametrize(("standard", "is_too_few"), [(STRICT, True), (RULES["vm0042"], False)])
def test_fewer_strata_than_planned_are_held_against_the_standard(standard, is_too_few):
    plan = StartingPlan(NAMED_DESIGNS["strata"].with_strata(5), 20, 0, "")
    (warning,) = departures(drawn(UNEVEN, 20, stratum="soil", standard=standard), plan)
    assert "5 strata, and this draw has 2" in warning
    assert ("demands 4" in warning) == is_too_few


def test_the_table_of_farms_counts_every_point_once():
    sample = drawn(UNEVEN, 20, stratum="soil", farm="soil", spare=3).project
    assert [(row["Points"], row["Spares"]) for row in farms_table(sample)] == [(18, 3), (2, 3)]
