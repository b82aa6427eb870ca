"""What happens between campaigns, on the page Your samples."""

import pytest

from mrvcore import limits
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.project_file import dump_project
from mrvcore.cli import main
from mrvcore.inputs import example
from tests.project_support import lab_campaigns
from tests.request_support import ZONES, campaign_rows, campaign_text, without_farm
from tests.support import changed, source, text


def names(campaigns):
    return [campaign.source.file.name.removesuffix(".csv") for campaign in campaigns]


def results(visitor):
    form = visitor.app.session_state["form-samples"]
    return as_json(form.latest("analysis", visitor.request, None))


def offered(visitor, kind, label):
    widgets = visitor.app.container(key="answer").get(kind)
    return next(widget for widget in widgets if widget.label.startswith(label))


@pytest.mark.parametrize(
    "controls",
    [("control_old", "control_new"), ("control2020", "control2025"), ("ctrl_pre", "ctrl_post")],
)
def test_the_other_way_round_leaves_the_controls_running_the_same_way(visit, controls):
    files = {"old_csv": campaign_text(0, 0), "new_csv": campaign_text(4, 1)}
    for seed, name in enumerate(controls):
        files[f"{name.replace('_', '-')}_csv"] = campaign_text(seed, seed + 2, prefix="C")
    visitor = visit("samples").drop(**files)
    assert names(visitor.request.project) == ["new", "old"]
    visitor.set("toggle", "The other way round", True)
    expected = ["old", "new", *(name.replace("_", "-") for name in controls)]
    assert names(visitor.request.campaigns) == expected
    assert results(visitor)["estimates"]["hte"]["mean"] == pytest.approx(4 - 1, abs=1)


def test_an_opened_project_keeps_its_order_and_turns_round_whole(visit):
    tables = [campaign_rows(seed, seed) for seed in range(4)]
    order = ["old", "new", "control a", "control b"]
    sources = [source(rows, f"{name}.csv") for rows, name in zip(tables, order, strict=True)]
    saved = dump_project(changed(*sources[:2], controls=sources[2:]))
    visitor = visit("samples").drop(saved_mrv=saved).set("text_input", "Author", "A")
    assert names(visitor.request.campaigns) == order
    visitor.set("toggle", "The other way round", False)
    assert names(visitor.request.campaigns) == ["new", "old", "control b", "control a"]


@pytest.mark.parametrize("days", [("2020-03-02", "2020-05-20"), ("2020", "2020")])
def test_two_batches_are_offered_to_be_put_together(visit, days):
    visitor = visit("samples").drop(
        one_csv=campaign_text(0, 0, day=days[0]),
        two_csv=campaign_text(-8, 1, day=days[1], prefix="Q"),
    )
    assert "batches of one campaign" in visitor.messages
    offered(visitor, "multiselect", "Batches").set_value(["one.csv", "two.csv"])
    assert not visitor.run().request.is_change
    assert results(visitor)["n"] == 48


def test_each_campaign_gets_its_own_controls(visit):
    files = {}
    for seed, year in enumerate((2015, 2020, 2025)):
        files[f"farm{year}_csv"] = campaign_text(3 * seed, seed)
        files[f"control{year}_csv"] = campaign_text(seed, seed + 10, prefix="C")
    visitor = visit("samples").drop(**files)
    assert names(visitor.request.control_campaigns) == ["control2015", "control2020", "control2025"]
    assert [period["has_baseline"] for period in results(visitor)["periods"]] == [True, True]


def test_each_campaign_is_asked_for_its_table_of_strata(visit):
    visitor = visit("samples").drop(
        a2020_csv=campaign_text(0, 0),
        a2025_csv=campaign_text(3, 1, prefix="Q"),
        old_csv=text(ZONES),
        new_csv="zone,area\nnorth,300\nsouth,100\n",
    )
    assert "Which table of strata" in visitor.messages
    visitor.set("selectbox", "Areas of the strata of a2020", "old.csv")
    visitor.set("selectbox", "Areas of the strata of a2025", "new.csv")
    tables = [campaign.strata.file.name for campaign in visitor.request.campaigns]
    assert tables == ["old.csv", "new.csv"]
    assert results(visitor)["area"] == 400


def test_the_field_pack_names_the_points_that_never_came_back(visit, tmp_path, capsys):
    boundary, pack = tmp_path / "land.geojson", tmp_path / "pack.zip"
    boundary.write_bytes(example.boundary().source)
    main(["sample", str(boundary), "--n", "12", "--pack", str(pack)])
    capsys.readouterr()
    main(["sample", str(boundary), "--n", "12"])
    header, *points = (line.split(",")[:3] for line in capsys.readouterr().out.splitlines())
    returned = [[*header, "soc"], *([*point, 50 + k] for k, point in enumerate(points[2:]))]
    visitor = visit("samples").drop(pack_zip=pack.read_bytes(), lab_csv=text(returned))
    assert visitor.request.campaigns[0].drawn.file.name == "pack.zip"
    assert points[0][0] in visitor.messages
    assert points[1][0] in visitor.messages


def test_the_heaviest_reference_mass_is_proposed_for_a_change(visit):
    visitor = visit("samples").drop(lab_csv=lab_campaigns())
    assert visitor.request.measurement.lab.reference_mass == "heaviest"
    assert results(visitor)["n"] == 12


def test_a_farm_that_left_raises_the_question_of_the_area(visit):
    later = text(without_farm(campaign_rows(3, 1), "Cedar"))
    visitor = visit("samples").drop(a2020_csv=campaign_text(), a2025_csv=later)
    visitor.set("selectbox", "Were the same points", "point").set("text_input", "Area, ha", "90")
    assert "which area holds" in visitor.messages
    offered(visitor, "selectbox", "If a farm left").set_value("remaining")
    assert results(visitor.run())["area"] == pytest.approx(60)


def test_saved_is_said_only_once_the_file_was_made(visit, monkeypatch):
    visitor = visit("samples").drop(own_csv=campaign_text())
    with monkeypatch.context() as patch:
        patch.setattr(limits, "PROJECT_BYTES", 2**20)
        visitor.widget("download_button", "Save the project").click()
        assert visitor.run().says("Not saved")
        assert "was not saved. A project file holds 1 MB" in visitor.messages
    visitor.widget("download_button", "Save the project").click()
    assert visitor.run().says("[Saved]")
