import json

import numpy as np

from mrvcore.cli import main
from tests.support import geotiff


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


def test_the_designs_are_tried_on_a_visitors_own_map(visit):
    visitor = visit("designs", land="own")
    assert visitor.sentence.startswith("Upload a map")
    slope = np.add.outer(np.arange(60.0), np.arange(90.0))
    visitor.upload("Your map", "slope.tif", geotiff(np.where(slope < 30, np.nan, slope)).source)
    assert "compact patches" in visitor.set("selectbox", "Take it as", "stock").sentence
    assert "not a GeoTIFF" in visitor.upload("Your map", "notes.tif", b"text").messages


def test_nothing_is_offered_without_a_gain(visit):
    visitor = visit("designs", n="4", r2="0")
    assert "no design beats" in visitor.sentence
    assert not any(button.label.startswith("Draw") for button in visitor.app.button)


def test_each_design_has_a_command_that_repeats_it(visit):
    visitor = visit("designs", land="hot-spots")
    assert "Take a stratum for the hot spots" in visitor.sentence
    visitor.app.session_state["designs-formulas"] = True
    commands = visitor.run().app.code[0].value.splitlines()
    assert [line.partition("--sampling ")[2] for line in commands] == [
        "simple",
        "map-strata --strata 5",
        "compact --strata 33",
        "hot-spots",
    ]


def test_the_command_for_fields_repeats_the_page(visit, capsys):
    visitor = visit("designs", n="62", points_in_field="4").unfold("designs-fields")
    assert visitor.says("60 points in 15 fields are worth 32 independent ones")
    wrong, right, _ = visitor.app.table[0].value["95 % intervals that hold"]
    assert main([*visitor.app.code[0].value.split()[1:], "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    coverage = {row["estimator"]: f"{100 * row['coverage']:.1f}" for row in rows}
    assert wrong.replace("\\", "").startswith(coverage["HTE-independent"])
    assert right.replace("\\", "").startswith(coverage["HTE"])
