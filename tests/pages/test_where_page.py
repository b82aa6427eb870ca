import shapely

from mrvcore.economics import Scenario, advise
from mrvcore.fieldwork import example
from mrvcore.inputs.example import raster
from mrvcore.report.field_pack import field_pack
from mrvcore.report.points import point_rows
from mrvcore.report.spreadsheets import csv_text
from tests.field_support import drawn, plots

FIELD = plots((shapely.box(0, 0, 2000, 1500), {})).source


def command(visitor):
    return visitor.app.code[0].value


def test_the_whole_design_comes_from_economics(visit):
    plan = advise(Scenario()).recommendation
    visitor = visit("where")
    assert f"{plan.n} random points in {plan.strata} strata" in visitor.sentence
    assert f"{plan.control_n} on control sites" in visitor.sentence
    assert not visitor.messages

    visitor = visit("where", sampling="map-strata", strata="4", r2="0.6")
    plan = advise(Scenario(sampling="map-strata", strata=4, r2=0.6)).recommendation
    assert plan.sampling == "map-strata"
    assert f"--n {plan.n} " in command(visitor)
    assert "--map-strata 4" in command(visitor)
    assert visitor.upload("Project boundary", "field.geojson", FIELD).sentence.startswith(
        "Upload the map"
    )


def test_planning_for_this_area_leaves_economics_alone(visit):
    visitor = visit("where", area="777", price="90").upload("Project boundary", "f.geojson", FIELD)
    assert "The plan is for 777 ha; this boundary has 300.2" in visitor.messages
    assert "Give their boundary" in visitor.messages
    visitor.set("toggle", "Plan for this area", True)
    plan = advise(Scenario(area=300.24, price=90)).recommendation
    assert f" {plan.n} random points in 5 strata" in visitor.sentence
    assert "--compact 5" in command(visitor)
    assert visitor.go("economics").app.query_params == {"area": "777", "price": "90"}


def test_choices_reach_the_command_and_can_be_taken_back(visit):
    visitor = (
        visit("where").set("number_input", "Points", 90).set("selectbox", "Strata from", "none")
    )
    assert "this draw has none" in visitor.messages
    visitor.set("text_input", "Distance from field edges", "7,5")
    visitor.set("toggle", "Strata within each farm", True).set("selectbox", "Zoom to", "Farm: Elm")
    assert "90 random points in 6 strata" in visitor.sentence
    assert "--cross-farms --edge 7.5" in command(visitor)
    assert any("out of the population" in caption.value for caption in visitor.app.caption)
    assert "--stratum soil" in command(visitor.click("Back to the plan"))
    assert "gets 3 points or more" in visitor.set("number_input", "Points", 8).messages


def test_a_boundary_on_economics_sets_the_plan_and_arrives_with_it(visit):
    squares = [shapely.box(k * 700, 0, k * 700 + 600, 600) for k in range(60)]
    fields = plots(*((square, {"name": f"Plot {k}"}) for k, square in enumerate(squares)))
    visitor = visit("economics", field_cost="400", cost="35")
    assert "bad.json" in visitor.upload("Take the area", "bad.json", b"{}").messages
    visitor.upload("Take the area", "fields.geojson", fields.source)
    assert visitor.app.query_params["fields"] == "60"
    area = float(visitor.app.query_params["area"])
    assert round(area, -1) == 2160

    plan = advise(Scenario(area=area, fields=60, field_cost=400, cost=35)).recommendation
    assert f"of the 60 fields, and sample at these {plan.n} " in visitor.go("where").sentence
    assert f"--points-per-field {plan.points_per_field} " in command(visitor)
    assert "--field name" in command(visitor)
    assert "and this draw does not" in visitor.set("toggle", "Draw fields first", False).messages


def test_a_pilot_shifts_the_points(visit):
    rows = point_rows(drawn(example.farms(), 100, stratum="soil").project)
    pilot = [
        row | {"soc": k % 2 * (9 if row["stratum"] == "clay" else 1)} for k, row in enumerate(rows)
    ]
    visitor = visit("where").upload("Project boundary", "farms.geojson", example.farms().source)
    visitor.set("selectbox", "Share the points", "pilot").upload("Pilot", "p.csv", csv_text(pilot))
    points = visitor.app.table[0].value.set_index("Stratum").Points.astype(int)
    assert points.idxmax() == "clay"
    assert "--pilot p.csv" in command(visitor)


def test_an_earlier_pack_brings_its_strata_and_control_sites(visit):
    options = {"raster": (raster(),), "map_strata": 3, "control_n": 9}
    pack = field_pack(drawn(example.farms(), 12, control=example.control_sites(), **options))
    visitor = visit("where").upload("Project boundary", "pack.zip", pack)
    assert "points in 3 strata" in visitor.sentence
    assert "--control pack.zip" in command(visitor)


def test_field_names_that_recur_on_other_farms_are_proposed(visit):
    squares = [shapely.box(k * 700, 0, k * 700 + 600, 600) for k in range(20)]
    names = [{"farm": f"Farm {k // 10}", "name": f"Field {k % 10}"} for k in range(20)]
    fields = plots(*zip(squares, names, strict=True))
    visitor = visit("where", fields="20", field_cost="400", area="720")
    visitor.upload("Project boundary", "fields.geojson", fields.source)
    assert "--field name" in command(visitor)
    assert "--farm farm" in command(visitor)
