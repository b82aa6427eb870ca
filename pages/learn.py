"""Learn: predict, then see."""

import streamlit as st

from mrvcore.charts.fields import field_chart
from mrvcore.explain.simulation.lesson_methods import LessonMethod
from mrvcore.ui import controls, frame, settings, show
from mrvcore.ui.lessons.course import LESSONS
from mrvcore.ui.lessons.glossary import GLOSSARY
from mrvcore.ui.lessons.lesson import Lesson, colour_span, population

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


def show_method(method: LessonMethod) -> None:
    for formula in method.formulas:
        st.latex(formula)
    st.markdown(method.symbols)
    st.code(method.code, method.language)
    st.caption("This uses the lesson's first settings, and may draw other points. It prints:")
    st.code(method.prints, None)


def offer_next(key: str) -> None:
    keys = list(NAMES)
    following = keys[keys.index(key) + 1]
    label = f"Next: {NAMES[following]}"
    st.button(label, icon=":material/arrow_forward:", on_click=go_to, args=(following,))


def teach(key: str, lesson: Lesson) -> None:
    guess = st.session_state.setdefault("guesses", {}).get(key)
    page = frame.layout(lesson.title, folds=bool(guess))
    if guess and settings.is_on("projector"):  # the room has read the setting, and needs the space
        page.say(f"{lesson.question} {lesson.right}.")
    else:
        page.say(lesson.setting)
    if not guess:
        with page.answer:
            ask_for_a_guess(key, lesson)
        with page.controls:
            show.chart(field_chart("The true stock", population().stock, colour_span()))
        return

    with page.answer:
        if not settings.is_on("projector"):
            show_solution(guess, lesson)
        finding = st.container(key="finding").empty()
    with page.controls:
        lesson.ask()
        offer_next(key)
        if settings.is_on("projector"):
            st.markdown(lesson.reason)

    def say(text: str) -> None:
        finding.markdown(show.escaped(text))

    page.fill(lambda: lesson.answer(say))
    with page.answer:
        label = "The formulas, and the code that repeats this"
        show.folded(label, "lesson-method", lambda: show_method(lesson.method))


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
