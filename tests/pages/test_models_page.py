import re

from mrvcore.simulation import make_population, simulate
from mrvcore.simulation.experiments.learners import ON_REQUEST, Pace
from mrvcore.wording import simulated_share


def test_the_switch_shows_the_interval_fail(visit):
    visitor = visit("models").set("toggle", "Cross-fitting", False)
    naive, crossed = map(int, re.findall(r"(\d+) %", visitor.sentence)[1:])
    assert naive < 90 < 93 <= crossed
    assert visitor.app.query_params == {"cross_fitting": "off"}


def test_the_page_says_where_intervals_stay_too_narrow(visit):
    assert "No interval mends hot spots" in visit("models", models_land="hot-spots").messages


def test_the_other_models_run_on_request_and_match_the_command(visit, monkeypatch):
    for model in ON_REQUEST:
        monkeypatch.setitem(ON_REQUEST, model, Pace(piece=2, request=4))
    visitor = visit("models", models_n="21").click("Run the other five")
    assert len(visitor.app.get("plotly_chart")) == 2 + 8
    visitor.click("Run 200 more").unfold("models-details")
    table = visitor.app.table[0].value.set_index("Model")
    assert table["Campaigns"]["Random forest"] == "8"
    population = make_population(900, 0.3, shape="curve")
    row = simulate(population, [21], replicates=8, model="mixed")[-2]
    expected = simulated_share(row.variance_ratio, row.variance_ratio_mcse)
    assert table["Variance left"]["Mixed model"].replace("\\", "") == expected


def test_the_page_says_where_a_learner_costs_precision(visit):
    assert (
        "a tenth more variance" in visit("models", models_land="noise-growth", models_n=40).messages
    )
