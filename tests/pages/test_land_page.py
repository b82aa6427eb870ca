import gc
import re
import weakref

import numpy as np
import pytest

from mrvcore.variography.example import example_pilot


def table(values, places):
    rows = (f"{x:.1f},{y:.1f},{value:.2f}" for (x, y), value in zip(places, values, strict=True))
    return "\n".join(["x,y,soc", *rows])


def noise(count, side):
    rng = np.random.default_rng(0)
    return table(rng.normal(60, 5, count), rng.uniform(0, side, (count, 2)))


def test_one_click_takes_designs_to_land_like_the_pilot_s(visit):
    visitor = visit("land", land="own")
    fitted_range = int(re.search(r"over (\d+) m apart", visitor.sentence)[1])
    visitor.click("Try the designs").go("designs")
    link = visitor.app.query_params
    assert "land" not in link
    assert float(link["cell_metres"]) == pytest.approx(4, rel=0.1)
    assert int(link["range_delta"]) * float(link["cell_metres"]) == pytest.approx(
        fitted_range, 0.04
    )
    assert visitor.sentence.startswith("Take")
    assert any("1 km a side" in caption.value for caption in visitor.app.caption)


def test_designs_gives_pure_noise_no_range(visit):
    link = {"nugget": "1", "range_delta": "1", "cell_metres": "6.1", "replicates": "300"}
    app = visit("designs", **link).app
    captions = " ".join(caption.value for caption in app.caption)
    assert "misses is pure noise" in captions
    assert "6.1 m" not in captions.replace("\\", "")
    assert "Make the patterns broad" not in [button.label for button in app.button]


def test_an_ambiguous_grid_is_asked_about_in_place(visit):
    visitor = visit("land").upload("Your pilot", "plot.csv", noise(60, 80))
    assert "could be degrees, or metres" in visitor.messages
    visitor.app.text_input(key="land-offered-crs").set_value("metres")
    assert "pure noise" in visitor.run().sentence
    assert "60 points give only a rough" in visitor.messages


def test_too_few_points_are_refused(visit):
    assert "12 places" in visit("land").upload("Your pilot", "few.csv", noise(12, 900)).messages


def test_an_upload_is_freed_with_its_visitor_s_form(visit):
    start = b"\n".join(example_pilot().source.splitlines()[:80])
    visitor = visit("land").upload("Your pilot", "mine.csv", start)
    form = visitor.app.session_state["form-land"]
    file = weakref.ref(form.all_files[0])
    assert file().name == "mine.csv"
    form.reset()
    visitor.go("explore").go("land")
    gc.collect()
    assert file() is None


def test_designs_simulates_the_chosen_family(visit):
    def table_of(**link):
        visitor = visit("designs", replicates="300", **link).unfold("designs-formulas")
        return visitor.app.table[0].value

    assert not table_of(covariance="gaussian").equals(table_of())
    assert table_of(cell_metres="5").equals(table_of())


@pytest.mark.parametrize("nugget", ["0.1", "0.9"])
def test_the_kriging_lesson_always_says_both_halves(visit, nugget):
    visitor = visit("learn", lesson="8", lesson_nugget=nugget)
    visitor.set("pills", "**Predict", "Just show me")
    finding = visitor.app.container(key="finding").markdown[0].value.replace("\\", "")
    kriging_miss, regression_miss = map(float, re.findall(r"\d\.\d\d", finding))
    noise_share, _, kriging_holds, regression_holds = map(int, re.findall(r"(\d+) %", finding))
    assert kriging_miss < 0.9 * regression_miss
    assert noise_share == {"0.1": 80, "0.9": 90}[nugget]
    assert len(visitor.app.select_slider) == 1
    assert kriging_holds < 90 < 93 <= regression_holds
