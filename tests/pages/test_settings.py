import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from mrvcore.ui import settings
from mrvcore.ui.frame import PAGES
from mrvcore.ui.lessons.glossary import GLOSSARY
from mrvcore.ui.settings import SETTINGS

ROOT = Path(__file__).parents[2]
ABBREVIATION = re.compile(r"\b[A-Z]{2,}\b")
LINKS = sorted(
    {
        link
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        for link in re.findall(r"http://127.0.0.1:8501/(\w*)\?([^)\s]*)", page.read_text("utf-8"))
    }
)


def unexplained_abbreviations(visitor):
    app = visitor.unfold_controls().app
    texts = [block.value for block in [*app.markdown, *app.caption]]
    texts += [block.label for block in [*app.metric, *app.selectbox, *app.select_slider]]
    explained = ABBREVIATION.findall(" ".join([*GLOSSARY, *GLOSSARY.values()]))
    return set(ABBREVIATION.findall(" ".join(texts))) - {*explained, "EUR", "CSV", "UTF"}


def test_released_links_keep_their_meaning():
    released = json.loads((ROOT / "tests/data/link_defaults_v1.json").read_text("utf-8"))
    # A link without a budget never capped the advice, and still does not.
    defaults = released["defaults"] | {"budget": None}
    assert {name: SETTINGS[name].default for name in defaults} == defaults
    assert set(released["pages"]) <= set(PAGES)


def test_a_download_has_an_edit_that_came_after_its_button_was_drawn(monkeypatch):
    monkeypatch.setattr(settings.st, "session_state", {})
    latest = settings.scenario_reader()
    settings.update({"name": "Twelve farms"})
    assert latest().name == "Twelve farms"


@pytest.mark.parametrize("page", PAGES)
def test_every_page_has_a_question_and_a_sentence_before_any_click(visit, page):
    visitor = visit(page)
    assert visitor.app.title[0].value.endswith("?")
    assert visitor.sentence.endswith(".")
    assert not visitor.app.error
    assert unexplained_abbreviations(visitor) == set()


def test_settings_reach_the_url_and_survive_a_page_switch(visit):
    visitor = visit("explore", variance="777").set("select_slider", "Map quality", 0.5)
    visitor.go("samples").go("economics")
    assert visitor.app.query_params == {"variance": "777", "r2": "0.5"}
    assert visitor.widget("text_input", "Variance of").value == "777"


@pytest.mark.parametrize(
    ("name", "value"),
    [("r2", "1.5"), ("n", "4.5"), ("variance", "nan"), ("replicates", "999999999"), ("rule", "x")],
)
def test_a_bad_link_is_named_and_the_rest_is_kept(visit, name, value):
    visitor = visit("explore", seed="7", **{name: value})
    assert f"The link's {name} was set aside" in visitor.messages
    assert visitor.app.query_params == {"seed": "7"}


@pytest.mark.parametrize(("page", "query"), LINKS)
def test_links_in_the_docs_open(visit, page, query):
    asked = dict(parse_qsl(query))
    assert asked.keys() <= SETTINGS.keys()
    assert not visit(page or "explore", **asked).app.error


def test_start_again_clears_what_is_listed_as_changed_and_the_link(visit):
    visitor = visit("explore", price="80").set("select_slider", "Map quality", 0.6)
    assert visitor.says("Credit price: 80, in place of 40")
    assert visitor.says("0.6, in place of 0.3")
    visitor.click("Start again")
    assert visitor.app.query_params == {}
    assert visitor.widget("select_slider", "Map quality").value == 0.3
    assert not any(button.label == "Start again" for button in visitor.app.button)


def test_start_again_stays_in_the_lesson_and_on_the_projector(visit):
    visitor = visit("learn", lesson="3", lesson_n="5", projector="on").click("Start again")
    assert visitor.app.query_params == {"lesson": "3", "projector": "on"}


def test_a_projector_asks_for_no_name_for_the_downloads_that_it_hides(visit):
    visitor = visit("economics", name="Twelve farms", projector="on")
    assert not visitor.widgets("text_input", "Project name")
    visitor.set("toggle", "Projector", False)
    assert visitor.widget("text_input", "Project name").value == "Twelve farms"


def test_a_projector_gets_large_charts_and_no_tables_and_stays_in_the_link(visit):
    visitor = visit("stress").set("toggle", "Projector", True)
    assert not visitor.app.table
    layout = json.loads(visitor.app.get("plotly_chart")[0].proto.spec)["layout"]
    assert layout["xaxis"]["tickfont"]["size"] >= 18
    assert not visitor.go("explore").app.metric
    assert visitor.app.query_params == {"projector": "on"}
