"""The top of every page: the product's name, what the visitor has changed, and projector mode."""

import streamlit as st

from mrvcore.ui import controls, settings, show

_LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 84 32" font-family="sans-serif" '
    'fill="#2B8AC6"><text y="16" font-size="19" font-weight="bold">mrvcore</text>'
    '<text y="30" font-size="13">soil carbon</text></svg>'
)
# These say what is in view. They change no answer, so starting again leaves them.
_VIEW = ("lesson", "projector")


def draw() -> None:
    st.logo(_LOGO, size="large")
    changed = [name for name in settings.changed_names() if name not in _VIEW]
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(key="projector", width="content"):
            controls.switch("projector")
        if changed:
            _list_changes(changed)
            st.button(
                "Start again", type="tertiary", icon=":material/replay:", on_click=_start_again
            )


def _list_changes(names: list[str]) -> None:
    with st.popover(f"{len(names)} changed", type="tertiary", key="changed-settings"):
        st.markdown("These settings follow you from page to page, and are kept in the link.")
        st.markdown(show.bullets(_change(name) for name in names))


def _change(name: str) -> str:
    """Such as "Credit price: 80, in place of 40"."""
    parameter = settings.SETTINGS[name]
    now = parameter.show(settings.get(name)) or "blank"
    default = parameter.show(parameter.default) or "blank"
    return f"{parameter.label}: {now}, in place of {default}"


def _start_again() -> None:
    """Uploads and pinned scenarios are the visitor's work, and stay."""
    kept = ["projector"]
    if st.session_state["page"] == "learn":
        kept.append("lesson")
    settings.reset(kept)
