import pytest

from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.project_file import dump_project
from mrvcore.analysis.request import Covariate
from mrvcore.economics import Scenario
from mrvcore.economics.assumptions.scenario_file import dump_scenarios
from mrvcore.explain.analysis.sentences import summary
from mrvcore.inputs import example
from tests.project_support import PROJECTS
from tests.support import NDVI, analysed, changed, sample_rows, source, text, xlsx

ROWS = sample_rows()
EXPECTED = summary(analysed(ROWS, covariates=NDVI))


def uploaded(visit, content):
    return visit("samples").drop(own_csv=text(content) if isinstance(content, list) else content)


def with_ndvi(visitor):
    return visitor.set("multiselect", "A map's value", ["ndvi"]).set(
        "text_input", "Mean of ndvi", "0,57"
    )


@pytest.mark.parametrize(
    ("title", "said"),
    [
        ("Lab sheet and maps", "Report the regression"),
        ("Change by farm", "The effect against the control sites"),
        ("Scans", "Report the regression"),
    ],
)
def test_examples_take_one_click(visit, title, said):
    visitor = visit("samples").set("pills", "Synthetic examples", title)
    assert visitor.sentence.startswith("A made-up example")
    assert said in visitor.sentence


def test_one_upload_and_two_choices_which_survive_a_page_switch(visit):
    visitor = uploaded(visit, ROWS)
    assert visitor.widget("multiselect", "A map's value").value == []
    visitor.set("multiselect", "A map's value", ["ndvi"])
    assert "never from the samples" in visitor.messages
    visitor.set("text_input", "Mean of ndvi", "0,57")
    assert visitor.go("explore").go("samples").sentence.startswith(EXPECTED)
    assert visitor.click("Remove").sentence.startswith("Drop a table")


def test_a_pasted_table(visit):
    visitor = visit("samples")
    visitor.widget("text_area", "Cells copied").set_value(text(ROWS, "\t"))
    assert with_ndvi(visitor.click("Use this table")).sentence.startswith(EXPECTED)


def test_a_choice_is_offered_beside_its_error(visit):
    visitor = uploaded(visit, [*ROWS, ["X", "Côte", "< LOD", 0.5]])
    assert "row 50" in visitor.messages
    (offered,) = visitor.app.container(key="answer").text_input
    offered.set_value("drop")
    assert with_ndvi(visitor.run()).sentence.startswith(EXPECTED)


def test_a_lone_stratum_is_merged_on_the_page(visit):
    rows = [["point", "stratum", "soc", "ndvi"], *ROWS[1:], ["X", "peat", 80, 0.7]]
    visitor = uploaded(visit, rows)
    assert "need their areas" in visitor.messages
    visitor.drop(areas_csv="name,area\nCôte,10\nGroße Wiese,30\npeat,1\n")
    (offered,) = visitor.app.container(key="answer").multiselect
    offered.set_value(["peat", "Côte"])
    assert visitor.run().sentence.startswith("The mean is")


@pytest.mark.parametrize("dates", [("2020", "2025"), ("14.03.2020", "2025-04-01")])
def test_campaigns_in_one_table_are_compared_in_the_order_of_their_years(visit, dates):
    rows = [[*row, date] for k, date in enumerate(dates) for row in sample_rows(seed=k)[1:]]
    visitor = uploaded(visit, [[*ROWS[0], "date"], *rows[::-1]])
    assert visitor.sentence.startswith(summary(changed(ROWS, sample_rows(seed=1))))
    assert visitor.says("48 and 48 points taken as new draws, no baseline subtracted")


def test_the_later_campaign_may_come_first_and_control_sites_are_known_by_name(visit):
    tables = [sample_rows(seed=seed) for seed in range(4)]
    visitor = visit("samples").drop(after_csv=text(tables[1])).drop(before_csv=text(tables[0]))
    assert visitor.sentence.startswith(summary(changed(*tables[:2])))
    assert "Give both" in visitor.drop(control2025_csv=text(tables[3])).messages
    visitor.drop(control2020_csv=text(tables[2]))
    assert visitor.sentence.startswith(summary(changed(*tables[:2], controls=tables[2:])))


def test_each_sheet_of_a_workbook_gets_its_role(visit):
    areas = [["zone", "area"], ["Côte", 10], ["Große Wiese", 30]]
    book = xlsx(
        Weather=[["day", "rain"], *[[1, 2]] * 99],
        Field=[[row[0], row[1], row[3]] for row in ROWS],
        Lab=[[row[0], row[2]] for row in ROWS],
        Areas=areas,
    )
    expected = analysed(ROWS, covariates=NDVI, stratum="zone", strata=source(areas))
    assert with_ndvi(visit("samples").drop(own_xlsx=book)).sentence.startswith(summary(expected))


def test_maps_may_come_before_the_samples(visit):
    visitor = visit("samples").drop(own_tif=example.raster().source)
    assert visitor.sentence.startswith("Drop a table")
    assert "Report the regression" in visitor.drop(own_csv=example.samples().source).sentence


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"PK\x03\x04junk", b"a,b\nx,y\n", b"soc\n1\n"])
def test_unusable_files_get_a_message(visit, content):
    assert uploaded(visit, content).app.error


def test_measurements_are_carried_to_planning_and_an_r2_only_with_a_map(visit):
    visitor = uploaded(visit, ROWS).click("Use these in")
    assert "measured" not in visitor.go("explore").messages
    with_ndvi(visitor.go("samples")).click("Use these in")
    assert "measured in your samples" in visitor.go("explore").messages
    assert visitor.widget("select_slider", "Samples n").value == 48
    assert "measured" not in visitor.set("select_slider", "Map quality", 0.1).messages


@pytest.mark.parametrize("kind", PROJECTS)
def test_a_project_opens_verified_and_its_choices_are_the_pages(visit, kind):
    analysis = PROJECTS[kind]()
    plan = dump_scenarios(Scenario(area=777), {})
    visitor = visit("samples").drop(saved_mrv=dump_project(analysis, plan))
    assert "saved figures agree" in visitor.app.success[0].value
    assert visitor.says("Saved")
    assert visitor.app.session_state["settings"]["area"] == 777

    # After an edit the request is built from the widgets, and must give the same figures.
    visitor.set("text_input", "Author of the report", "The soil team")
    assert visitor.says("Not saved")
    rebuilt = visitor.app.session_state["form-samples"].latest("analysis", visitor.request, None)
    for part in ("estimates", "parts", "campaigns"):
        assert as_json(rebuilt).get(part) == as_json(analysis).get(part)


def test_a_damaged_project_leaves_the_work_in_hand(visit):
    saved = dump_project(analysed(ROWS, covariates=(Covariate("ndvi", 0.4),)))
    visitor = with_ndvi(uploaded(visit, ROWS)).drop(saved_mrv=saved[:-50])
    assert "damaged" in visitor.messages
    assert visitor.sentence.startswith(EXPECTED)


def test_a_learned_model_is_offered_with_a_raster_and_a_second_try_is_warned_of(visit):
    visitor = visit("samples")
    assert visitor.widget("selectbox", "Working model").disabled
    visitor.set("pills", "Synthetic examples", "Lab sheet and maps")
    visitor.set("selectbox", "Working model", "spline")
    assert "Report the learned model's estimate" in visitor.sentence
    assert "Other splits would move" in visitor.messages
    assert visitor.widget("download_button", "Predicted map")
    assert "You have seen" not in visitor.messages
    assert "You have seen" in visitor.set("selectbox", "Working model", "neighbours").messages


def test_a_column_for_each_year_is_a_change_at_revisited_points(visit):
    later = sample_rows(seed=1)
    wide = [[row[0], row[2], other[2] / 10] for row, other in zip(ROWS[1:], later[1:], strict=True)]
    visitor = uploaded(visit, [["point", "soc_2020 (t/ha)", "soc_2025 (kg/m2)"], *wide])
    assert visitor.sentence.startswith(summary(changed(ROWS, later, pair_by="point")))


def test_two_tables_of_one_year_are_no_change_and_a_namesake_replaces_nothing(visit):
    first, second = (
        [[*ROWS[0], "year"], *([*row, 2020] for row in sample_rows(seed=k)[1:])] for k in (0, 1)
    )
    visitor = uploaded(visit, first).drop(own_csv=text(second))
    assert "this is own (2).csv" in visitor.messages
    assert "both from 2020" in visitor.messages


def test_unnoticed_pairs_are_asked_about_beside_the_warning(visit):
    later = [ROWS[0], *([*row[:2], row[2] + k % 3, row[3]] for k, row in enumerate(ROWS[1:]))]
    visitor = visit("samples").drop(a2020_csv=text(ROWS), a2025_csv=text(later))
    (offered,) = visitor.app.container(key="answer").selectbox
    offered.set_value("point")
    assert visitor.run().says("48 revisited points")


def test_a_project_takes_a_new_campaign_and_unsaved_work_can_be_had_back(visit):
    tables = [source(sample_rows(seed=year), f"a{year}.csv") for year in (2020, 2025, 2030)]
    visitor = with_ndvi(uploaded(visit, ROWS)).drop(saved_mrv=dump_project(changed(*tables[:2])))
    assert visitor.drop(a2030_csv=tables[2].file.source).says("2020 to 2030")
    assert visitor.says("Not saved")
    assert visitor.click("Go back to it").sentence.startswith(EXPECTED)


def test_a_template_with_no_results_says_so(visit):
    rows = [["point", "spare", "soc"], *([f"P{k}", k % 3 or "", ""] for k in range(12))]
    assert "no results yet" in uploaded(visit, rows).messages


def test_an_unused_grid_is_pointed_out_and_a_slow_learner_runs_apart(visit, monkeypatch):
    rows = sample_rows(60)
    cells = [["ndvi"], *([row[3]] for row in rows[1:] * 20)]
    options = {"covariates": (Covariate("ndvi"),), "grid": source(cells, "grid.csv")}
    expected = summary(analysed(rows, learner="forest", **options))
    visitor = uploaded(visit, rows).drop(grid_csv=text(cells))
    assert "is not used yet" in visitor.messages
    monkeypatch.setattr("mrvcore.learning.estimator.Training", None)  # in this process alone
    visitor.set("multiselect", "A map's value", ["ndvi"]).set("selectbox", "Working", "forest")
    assert visitor.sentence.startswith(expected)
    assert "is not used yet" not in visitor.messages


def test_the_headline_does_not_vouch_for_a_column_of_one_value(visit):
    visitor = uploaded(visit, "id,soc\n" + "".join(f"p{k},50.1\n" for k in range(45)))
    assert "50.10 ± 0.00 " in visitor.sentence
    assert visitor.sentence.endswith("puts the interval in doubt.")
    assert not visitor.says("Measured here")
    assert "doubt" not in uploaded(visit, ROWS).sentence
