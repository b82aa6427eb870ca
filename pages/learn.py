"""Learn: predict, then see."""

import streamlit as st

from mrvcore.charts.fields import field_chart
from mrvcore.ui import controls, frame, settings, show
from mrvcore.ui.lessons import (
    correction,
    many_campaigns,
    money,
    one_campaign,
    revisiting,
    strata,
    wrong_map,
)
from mrvcore.ui.lessons.glossary import GLOSSARY
from mrvcore.ui.lessons.lesson import Lesson, colour_span, field

MODULES = (one_campaign, correction, many_campaigns, wrong_map, money, strata, revisiting)
LESSONS: dict[str, Lesson] = {str(k): module.LESSON for k, module in enumerate(MODULES, start=1)}
NAMES = {key: f"{key} · {own.name}" for key, own in LESSONS.items()} | {"glossary": "Glossary"}
SKIP = "Just show me"


def go_to(key: str) -> None:
    settings.update({"lesson": key})


def predict(key: str, lesson: Lesson) -> bool:
    """Whether the reader has made a guess."""
    guesses = st.session_state.setdefault("guesses", {})
    guess = guesses.get(key)
    with st.container(border=True, key="prediction"):
        st.pills(
            f"**Predict.** {lesson.question}",
            [*lesson.guesses, SKIP],
            required=True,
            wrap=True,
            **controls.bound(f"guess-{key}", guess, lambda new: guesses.update({key: new})),
        )
        if guess:
            marks = {lesson.right: ":green-badge[Right]", SKIP: ""}
            mark = marks.get(guess, ":orange-badge[Not quite]")
            st.markdown(f"{mark} **{lesson.right}.** {lesson.reason}")
    return guess is not None


def teach(key: str, lesson: Lesson) -> None:
    page = frame.layout(lesson.title)
    page.say(lesson.setting)
    with page.answer:
        guessed = predict(key, lesson)
    with page.controls:
        if not guessed:
            show.chart(field_chart("The true stock", field().stock, colour_span(field())))
            return
        lesson.ask()
        following = list(NAMES)[int(key)]
        label = f"Next: {NAMES[following]}"
        st.button(label, icon=":material/arrow_forward:", on_click=go_to, args=(following,))
    finding = page.answer.container(key="finding").empty()
    page.fill(lambda: lesson.answer(lambda text: finding.markdown(show.escaped(text))))


def glossary() -> None:
    st.title("What do the words mean?", anchor=False)
    entries = [f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items()]
    half = (len(entries) + 1) // 2
    for column, own in zip(
        st.columns(2, gap="large"), (entries[:half], entries[half:]), strict=True
    ):
        column.markdown("\n\n".join(own))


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
