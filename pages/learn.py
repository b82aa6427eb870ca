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


def mark(guess: str, lesson: Lesson) -> None:
    """In little room, so that the charts fit on a laptop's screen."""
    badge = {lesson.right: ":green-badge[Right]", SKIP: ""}.get(guess, ":orange-badge[Not quite]")
    st.markdown(f"{lesson.question}  \n{badge} **{lesson.right}.** {lesson.reason}")


def teach(key: str, lesson: Lesson) -> None:
    guessed = st.session_state.setdefault("guesses", {}).get(key)
    page = frame.layout(lesson.title, folds=False)
    page.say(lesson.setting)
    with page.answer:
        if guessed:
            mark(guessed, lesson)
        else:
            ask_for_a_guess(key, lesson)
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
