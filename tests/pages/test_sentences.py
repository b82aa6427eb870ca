"""Live sentences, swept over the ranges of their controls."""

import re
from itertools import product

import pytest

from mrvcore.simulation import make_population
from mrvcore.simulation.teaching import one_campaign
from mrvcore.ui.lessons import correction

NONSENSE = re.compile(
    r"\b(nan|inf|None)\b|[-−]0(\.0+)?\b(?!\.\d)|±\s?0(\.0+)?\b(?!\.\d)"
    r"|\b1 (samples|points|strata)\b"
    r"|from ±?(?P<same>[\d.]+) to ±?(?P=same)\b(?!\.\d)"
)


def numbers(text):
    return [float(word.replace(",", "")) for word in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


@pytest.mark.parametrize(("n", "r2"), list(product([4, 20, 45, 640], [0, 0.03, 0.6, 0.99])))
@pytest.mark.parametrize("variance", [25, 2500])
def test_explore(visit, variance, n, r2):
    said = visit(
        "explore", variance=str(variance), n=str(n), r2=str(r2), replicates="1000"
    ).sentence
    assert not NONSENSE.search(said), said
    if advised := re.search(r"With the map, (\d+) samples", said):
        assert 40 <= int(advised[1]) < n


@pytest.mark.parametrize(("n", "r2"), list(product([10, 40, 640], [0, 0.3, 0.99])))
def test_designs(visit, n, r2):
    said = visit("designs", n=str(n), r2=str(r2), replicates="1000").sentence
    assert not NONSENSE.search(said), said
    if advised := re.search(r"(\d+) samples then", said):
        assert int(advised[1]) >= (40 if "with regression" in said else 10)


@pytest.mark.parametrize("r2", [0.05, 0.6, 0.95])
def test_the_correction_agrees_with_the_figures_that_it_shows(r2):
    field = make_population(225, r2)
    for n, seed in product([5, 40, 640], range(1, 60)):
        drawn = one_campaign(field, n, seed)
        means = drawn.mapped.mean(), drawn.plain.mean, drawn.regression.mean, field.mean
        said = correction.sentence(*means)
        assert not NONSENSE.search(said), said
        if "moves" in said:
            *_, before, after, truth = numbers(said)
            assert said.endswith(": closer.") == (abs(after - truth) < abs(before - truth) - 1e-9)


@pytest.mark.parametrize("lesson", "134567")
def test_every_corner_of_a_lesson(visit, lesson):
    visitor = visit("learn", lesson=lesson).set("pills", "**Predict", "Just show me")
    for corner in product([0, -1], repeat=len(visitor.app.select_slider)):
        for slider, end in zip(visitor.app.select_slider, corner, strict=True):
            slider.set_value(type(slider.value)(slider.options[end]))
        said = visitor.run().app.container(key="finding").markdown[0].value.replace("\\", "")
        assert not NONSENSE.search(said), said


def test_a_wrong_map_does_no_harm_and_a_mean_from_another_map_does(visit):
    def average(**link):
        visitor = visit("learn", lesson="4", **link).set("pills", "**Predict", "Just show me")
        said = visitor.app.container(key="finding").markdown[0].value
        return numbers(said.partition("regression averages")[2])[:2]

    for link, expected in (({}, 80), ({"map_mixed": "on"}, 80 - 15)):
        mean, error = average(**link)
        assert mean == pytest.approx(expected, abs=4 * error + 0.01)
