import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from mrvcore.ui import settings
from mrvcore.ui.frame import PAGES
from mrvcore.ui.settings import SETTINGS

ROOT = Path(__file__).parents[2]
LINKS = sorted(
    {
        link
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
        for link in re.findall(r"http://127.0.0.1:8501/(\w*)\?([^)\s]*)", page.read_text("utf-8"))
    }
)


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
