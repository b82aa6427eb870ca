"""Learn: predict, then see."""

import streamlit as st

from mrvcore.charts.fields import field_chart
from mrvcore.ui import controls, frame, settings, show
from mrvcore.ui.lessons import (
    correction,
    kriging,
    many_campaigns,
    money,
    one_campaign,
    revisiting,
    strata,
    wrong_map,
)
from mrvcore.ui.lessons.glossary import GLOSSARY
from mrvcore.ui.lessons.lesson import Lesson, colour_span, population

# By their numbers in links, which must keep their meaning.
LESSONS = {
    "1": one_campaign.LESSON,
    "2": correction.LESSON,
    "3": many_campaigns.LESSON,
    "4": wrong_map.LESSON,
    "5": money.LESSON,
    "6": strata.LESSON,
    "7": revisiting.LESSON,
    "8": kriging.LESSON,
}
NAMES = {key: f"{key} · {lesson.name}" for key, lesson in LESSONS.items()}
NAMES["glossary"] = "Glossary"
SKIP = "Just show me"


def go_to(key: str) -> None:
    settings.update({"lesson": key})


def ask_for_a_guess(key: str, lesson: Lesson) -> None:
    def keep(guess: str) -> None:
        st.session_state["guesses"][key] = guess

    with st.container(border=True, key="prediction"):
        st.pills(
            f"**Predict.** {lesson.question}",
            [*lesson.guesses, SKIP],
            required=True,
            wrap=True,
            **controls.bound(f"guess-{key}", None, keep),
        )


def show_solution(guess: str, lesson: Lesson) -> None:
    """In little room, so that the charts fit on a laptop's screen."""
    if guess == lesson.right:
        badge = ":green-badge[Right]"
    elif guess == SKIP:
        badge = ""
    else:
        badge = ":orange-badge[Not quite]"
    st.markdown(f"{lesson.question}  \n{badge} **{lesson.right}.** {lesson.reason}")


def offer_next(key: str) -> None:
    keys = list(NAMES)
    following = keys[keys.index(key) + 1]
    label = f"Next: {NAMES[following]}"
    st.button(label, icon=":material/arrow_forward:", on_click=go_to, args=(following,))


def teach(key: str, lesson: Lesson) -> None:
    page = frame.layout(lesson.title, folds=False)
    page.say(lesson.setting)
    guess = st.session_state.setdefault("guesses", {}).get(key)
    if not guess:
        with page.answer:
            ask_for_a_guess(key, lesson)
        with page.controls:
            show.chart(field_chart("The true stock", population().stock, colour_span()))
        return

    with page.answer:
        show_solution(guess, lesson)
        finding = st.container(key="finding").empty()
    with page.controls:
        lesson.ask()
        offer_next(key)

    def say(text: str) -> None:
        finding.markdown(show.escaped(text))

    page.fill(lambda: lesson.answer(say))


def glossary() -> None:
    st.title("What do the words mean?", anchor=False)
    entries = [f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items()]
    half = (len(entries) + 1) // 2
    left, right = st.columns(2, gap="large")
    left.markdown("\n\n".join(entries[:half]))
    right.markdown("\n\n".join(entries[half:]))
    frame.next_step()


frame.begin("learn")
chosen = settings.get("lesson")
st.pills(
    "Lesson",
    list(NAMES),
    format_func=NAMES.__getitem__,
    required=True,
    label_visibility="collapsed",
    wrap=True,
    **controls.bound("lesson-choice", chosen, go_to),
)
if chosen in LESSONS:
    teach(chosen, LESSONS[chosen])
else:
    glossary()
