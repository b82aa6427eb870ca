"""What every page has: the navigation, a question, a sentence, controls and an answer."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import NamedTuple

# Plotly uses pandas if it is loaded, and fails while another visitor's thread is loading it.
import pandas  # noqa: F401
import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.navigation.page import StreamlitPage

from mrvcore.errors import InputError
from mrvcore.ui import settings, show, toolbar


class MenuEntry(NamedTuple):
    title: str
    purpose: str  # what a visitor came for: its heading in the navigation
    next_page: str
    next_step: str


# The names are the pages' files and their links. No page has a Material icon, since the browser
# would fetch it from the internet for its tab.
PAGES = {
    "explore": MenuEntry("Explore", "Understand", "learn", "Next, see why this works"),
    "learn": MenuEntry(
        "Learn", "Understand", "economics", "After the lessons, plan your own project"
    ),
    "economics": MenuEntry("Economics", "Plan", "where", "Next, draw this survey's points"),
    "land": MenuEntry("My own land", "Plan", "designs", "Next, compare the sampling designs"),
    "designs": MenuEntry("Designs", "Plan", "economics", "Next, see what a design costs and earns"),
    "where": MenuEntry("Where to sample", "Plan", "samples", "Next, bring the lab's results back"),
    "samples": MenuEntry("Your samples", "Measure", "stress", "Next, see when such intervals fail"),
    "stress": MenuEntry("Stress test", "Check", "models", "Next, see if another model helps"),
    "models": MenuEntry("Cleverer models", "Check", "samples", "Next, try one on your own data"),
    "paper": MenuEntry("The paper's study", "Check", "stress", "Next, find where it stops holding"),
}
# The line above each page's question says what the page is for, and explains its answer's words.
_LEADS = {
    "explore": (
        "mrvcore helps project developers, auditors and students to plan and check the soil "
        "sampling behind carbon credits. A map is any prediction of soil carbon, such as "
        "from satellites."
    ),
    "learn": (
        "Nine short lessons on how soil samples measure the stock, which is the carbon per "
        "hectare. Take them in order, and guess each answer before you see it."
    ),
    "economics": (
        "Plan a carbon project's soil sampling. Strata are zones of similar land. Control sites "
        "lie outside the project, for comparison. To revisit is to sample the same points again."
    ),
    "land": "For specialists: upload a trial survey, and see how soil carbon varies with distance.",
    "designs": (
        "Compare ways to measure today's soil carbon. Strata are zones of similar land, and "
        "regression corrects the result with a map."
    ),
    "where": (
        "Upload your land's boundary, and get random points for the crew. Strata are zones of "
        "similar land."
    ),
    "samples": (
        "Upload your lab results, and get the mean soil carbon or its change. The regression "
        "estimate is the mean, corrected with a map."
    ),
    "stress": (
        "An interval is the error bar around a result. Stocks are skewed where a few spots hold "
        "much of the carbon; the page Your samples warns you if yours are."
    ),
    "models": (
        "For specialists: a model turns a map's values into soil carbon. The usual one is a "
        "straight line, and a spline is a smooth curve."
    ),
    "paper": "For auditors: this page repeats the research paper's test of measuring with a map.",
}
_HOME = "explore"
_STYLE = files("mrvcore.ui").joinpath("style.css").read_text(encoding="utf-8")
_PROJECTOR_STYLE = files("mrvcore.ui").joinpath("projector.css").read_text(encoding="utf-8")
# The style sheet shows this on a phone alone, and hides the controls until it is opened.
_FOLD = '<details class="phone-fold"><summary>Change the inputs</summary></details>'
_TO_TOP = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"


def navigation() -> StreamlitPage:
    """Draw the menu, and return the page that the visitor is on."""
    groups: dict[str, list[StreamlitPage]] = {}
    for name, page in PAGES.items():
        entry = st.Page(f"pages/{name}.py", title=page.title, default=name == _HOME)
        groups.setdefault(page.purpose, []).append(entry)
    return st.navigation(groups, position="top")


def page_link(name: str) -> None:
    st.page_link(f"pages/{name}.py", label=f"Open {PAGES[name].title}")


def next_step() -> None:
    """The link at the foot of a page."""
    page = PAGES[st.session_state["page"]]
    label = f"{page.next_step}: **{PAGES[page.next_page].title}**"
    with st.container(key="next-step"):
        st.page_link(f"pages/{page.next_page}.py", label=label, icon=":material/arrow_forward:")


@dataclass(frozen=True)
class Layout:
    """The three places of a page."""

    sentence: DeltaGenerator
    controls: DeltaGenerator
    answer: DeltaGenerator

    def say(self, text: str) -> None:
        """Set the sentence that answers the page's question."""
        self.sentence.markdown(show.escaped(text).replace(" %", "\u00a0%"))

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
                _show_error(error)
                if offer:
                    offer(error)


def _show_error(error: InputError) -> None:
    message = show.escaped(str(error))
    is_question = error.remedy and str(error).endswith("?")
    if is_question:
        st.info(message, icon=":material/help:")
    else:
        st.error(message, icon=":material/error:")


def begin(name: str) -> None:
    """Every page's first call. A deep link to a new server skips app.py, so this repeats it."""
    st.set_page_config(f"{PAGES[name].title} · mrvcore", "🌱", "wide")
    navigation()
    link_faults = settings.synchronise(name)
    style = _STYLE
    if settings.is_on("projector"):
        style += _PROJECTOR_STYLE
    st.html(f"<style>{style}</style>")
    toolbar.draw()
    with st.container(key="scroll"):  # the script runs anew only when the page's name changes
        st.html(f"<script>/* {name} */ {_TO_TOP}</script>", unsafe_allow_javascript=True)
    show.start_page()
    with st.container(key="notices"):
        for fault in link_faults:
            st.error(show.escaped(fault), icon=":material/link_off:")


def layout(
    question: str,
    controls_share: float = 0.27,
    *,
    long_form: bool = False,
    folds: bool = True,
) -> Layout:
    """Draw the page's question, and make room for its sentence, controls and answer.

    The controls stay in view as the page scrolls. Beside a `long_form`, the answer does.
    On a phone they follow the answer, and fold into a bar at the foot of the screen if `folds`.
    """
    lead = _LEADS.get(st.session_state["page"])
    if lead:
        st.container(key="lead").caption(lead)
    st.title(question, anchor=False)
    sentence = st.container(key="sentence").empty()
    left, right = st.columns([controls_share, 1 - controls_share], gap="medium")
    controls = left.container(key="form" if long_form else "controls")
    if folds:
        controls.html(_FOLD)
    next_step()
    return Layout(sentence, controls, right.container(key="answer"))
