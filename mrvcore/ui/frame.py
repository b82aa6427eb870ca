"""What every page has: the navigation, a question, a sentence, controls and an answer."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

# Plotly uses pandas if it is loaded, and fails while another visitor's thread is loading it.
import pandas  # noqa: F401
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore.errors import InputError
from mrvcore.ui import settings, show

# The names are the pages' files and their links. No page has a Material icon, since the browser
# would fetch it from the internet for its tab.
PAGES = {
    "explore": "Explore",
    "economics": "Economics",
    "designs": "Designs",
    "where": "Where to sample",
    "samples": "Your samples",
    "learn": "Learn",
    "stress": "Stress test",
    "models": "Cleverer models",
    "paper": "The paper's study",
}
_STYLE = files("mrvcore.ui").joinpath("style.css").read_text(encoding="utf-8")
_TO_TOP = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"


def navigation() -> Any:
    pages = [
        st.Page(f"pages/{name}.py", title=title, default=not position)
        for position, (name, title) in enumerate(PAGES.items())
    ]
    return st.navigation(pages, position="top")


def page_link(name: str) -> None:
    st.page_link(f"pages/{name}.py", label=f"Open {PAGES[name]}")


@dataclass(frozen=True)
class Layout:
    sentence: DeltaGenerator
    controls: DeltaGenerator
    answer: DeltaGenerator

    def say(self, text: str) -> None:
        self.sentence.markdown(show.escaped(text))

    def fill(
        self, draw: Callable[[], object], offer: Callable[[InputError], object] | None = None
    ) -> None:
        """Draw the answer, or else bad input's message with any control that mends it."""
        with self.answer:
            try:
                settings.require_accepted()
                draw()
            except InputError as error:
                self.say("One thing must be settled before there is an answer.")
                st.error(show.escaped(str(error)), icon=":material/error:")
                if offer:
                    offer(error)


def begin(name: str) -> None:
    """Every page's first call. A deep link to a new server skips app.py, so this repeats it."""
    st.set_page_config(f"{PAGES[name]} · mrvcore", "🌱", "wide")
    navigation()
    st.html(f"<style>{_STYLE}</style>")
    with st.container(key="scroll"):  # the script runs anew only when the page's name changes
        st.html(f"<script>/* {name} */ {_TO_TOP}</script>", unsafe_allow_javascript=True)
    with st.container(key="notices"):
        for fault in settings.synchronise(name):
            st.error(show.escaped(fault), icon=":material/link_off:")


def layout(question: str, controls_share: float = 0.27, *, long_form: bool = False) -> Layout:
    """The controls stay in view as the page scrolls; beside a long form, the answer does."""
    st.title(question, anchor=False)
    sentence = st.container(key="sentence").empty()
    left, right = st.columns([controls_share, 1 - controls_share], gap="medium")
    controls = left.container(key="form" if long_form else "controls")
    return Layout(sentence, controls, right.container(key="answer"))
