import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from mrvcore.explain.simulation import paper_findings
from mrvcore.explain.simulation.interval_faults import FAULTS
from mrvcore.numerals import typed_number
from mrvcore.simulation.experiments.paper import shared_study
from mrvcore.ui.lessons.course import LESSONS
from mrvcore.ui.settings import SETTINGS
from tests.sentence_support import NONSENSE
from tests.support import sample_rows, text

README = Path(__file__).parents[2] / "README.md"
EXPLORE = ["variance", "r2", "replicates", "seed", "range_x", "range_delta", "confidence"]
STRESS = ["skew", "covariates", "mean_error", "tolerance", "at_n", "r2"]


def test_explore_answers_in_a_sentence_and_four_numbers(visit):
    visitor = visit("explore")
    assert "from ±4.4 to ±3.7 t C/ha" in visitor.sentence
    assert [metric.value for metric in visitor.app.metric] == ["±4.4", "±3.7", "28", "Yes"]
    assert visitor.set("select_slider", "Samples n", 5).app.metric[3].value == "No"


@pytest.mark.parametrize("end", ["low", "high"])
@pytest.mark.parametrize(
    ("page", "name"),
    [("explore", name) for name in EXPLORE] + [("stress", name) for name in STRESS],
)
def test_the_ends_of_every_control_give_a_result(visit, page, name, end):
    query = {"replicates": "300", "tolerance": "0.05", name: str(getattr(SETTINGS[name], end))}
    visitor = visit(page, **query)
    assert not visitor.app.error
    assert re.search(r"\d", visitor.sentence)
    assert not re.search(r"\b(nan|inf)\b", visitor.sentence)


def test_the_smallest_n_gives_a_result_and_a_huge_one_a_message(visit):
    assert "widens" in visit("explore", n="4", r2="0").sentence
    assert (
        "n must be between 4 and 100,000"
        in visit("explore", n="5000000", replicates="100").messages
    )
    assert "limit" in visit("explore", n="90000", replicates="100000").messages


def test_a_pinned_scenario_is_compared_with_the_next(visit):
    visitor = visit("explore").click("Pin to compare").set("select_slider", "Map quality", 0.6)
    assert visitor.app.table[0].value["Samples saved"].tolist() == ["28", "58"]
    assert not visitor.click("Unpin").app.table


def test_the_papers_study(visit):
    visitor = visit("paper")
    assert visitor.sentence.startswith("Yes.")
    assert "73 %" in visitor.tab("Figure by figure").app.table[1].value["The paper"].tolist()
    for tab in ("Bias", "t test of the bias", "Coverage", "Gain"):
        assert len(visitor.tab(tab).app.get("plotly_chart")) == 6
    visitor.set("selectbox", SETTINGS["quantile"].label, "normal")
    assert visitor.sentence.startswith("Run the study")
    assert visitor.click("Run the study").app.table[0].value["Holds?"].iloc[0] == "Yes"


def test_the_papers_verdict_follows_the_run():
    study = shared_study(lambda done: None, seed=1, se_method="g-weight", quantile="t")
    rows = [replace(row, coverage=0.9) for row in study.rows]
    assert paper_findings.summary(replace(study, rows=rows)).startswith(
        "Not wholly, with these settings. With 40"
    )


@pytest.mark.parametrize("preset", FAULTS)
def test_each_preset_opens_on_a_failure(visit, preset):
    visitor = visit("stress", shape="gaussian").set("pills", "Try a hard case", preset)
    assert FAULTS[preset].cure in visitor.messages
    verdicts = visitor.app.table[0].value.set_index("Interval")["Samples needed"]
    assert verdicts["With the map"].split()[-1] not in ("5", "10", "15", "20", "30", "40")


def test_stress_offers_the_skew_aware_interval_and_judges_a_change(visit):
    visitor = visit("stress")
    assert re.search(r"only 91.2 %.* skew-aware .* 94.8 %", visitor.sentence)
    needed = re.search(r"\d+ to \d+ samples", visitor.sentence)[0]
    assert needed in " ".join(README.read_text("utf-8").split())
    assert "interval for the change" in visitor.set("selectbox", "What is", "change").sentence
    assert visitor.sentence.startswith("With skewed stocks, on land that all gains alike")


@pytest.mark.parametrize("judge", ["stock", "change"])
def test_stress_folds_away_every_standard_error(visit, judge):
    visitor = visit("stress", judge=judge, interval="skew-aware", at_n="33", replicates="300")
    visitor.app.session_state["stress-details"] = True
    assert len(visitor.run().app.table[1].value) == 6
    assert ("--change" in visitor.app.code[0].value) == (judge == "change")


def test_stress_on_the_users_own_table(visit):
    visitor = visit("stress", shape="own").upload("Pilot", "pilot.csv", text(sample_rows()))
    assert "hides the tails" in visitor.messages
    assert "holds the truth" in visitor.sentence


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_asks_first_and_answers_at_every_corner_of_its_controls(visit, lesson):
    visitor = visit("learn", lesson=lesson)
    assert not visitor.app.select_slider
    visitor.set("pills", "**Predict", "Just show me")
    assert 1 <= len(visitor.app.select_slider) + len(visitor.app.button) - 1 <= 3
    visitor.app.session_state["lesson-method"] = True
    assert visitor.run().app.code[0].value == LESSONS[lesson].method.code
    for corner in product([0, -1], repeat=len(visitor.app.select_slider)):
        for slider, end in zip(visitor.app.select_slider, corner, strict=True):
            stop = typed_number("A stop", slider.options[end], is_share=True)
            slider.set_value(type(slider.value)(stop))
        said = finding(visitor.run())
        assert re.search(r"\d", said)
        assert not NONSENSE.search(said), said
        assert not visitor.app.error


def test_a_projector_shows_an_answer_with_its_question(visit):
    visitor = visit("learn", lesson="1", projector="on").set("pills", "**Predict", "Just show me")
    assert visitor.sentence.endswith("What happens to the typical miss? It halves.")
    assert visitor.says(LESSONS["1"].reason)


def test_a_link_takes_the_mean_from_another_map(visit):
    visitor = visit("learn", lesson="4", map_mixed="on").set("pills", "**Predict", "Just show me")
    assert "does not cancel" in finding(visitor)


def finding(visitor):
    return visitor.app.container(key="finding").markdown[0].value.replace("\\", "")


def test_the_dots_of_the_first_lesson_pile_up(visit):
    visitor = visit("learn").set("pills", "**Predict", "Just show me")
    assert "In your 27 campaigns" in finding(visitor.click("Draw 25").click("Draw again"))


def test_draws_in_one_lesson_leave_the_next_as_its_question_describes_it(visit):
    visitor = visit("learn").set("pills", "**Predict", "Just show me").click("Draw again")
    visitor.click("Next").set("pills", "**Predict", "Just show me")
    assert finding(visitor).endswith("The truth is 80.0: closer.")


def test_the_map_of_the_second_lesson_does_not_give_the_truth_away(visit):
    said = finding(visit("learn", lesson="2").set("pills", "**Predict", "Just show me"))
    assert "70.0 over the field" in said
    assert "The truth is 80.0" in said
