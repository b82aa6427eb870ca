"""Charts, tables, numbers and warnings on a page. Users' text stays text in all of them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal

import pandas as pd
import streamlit as st

from mrvcore.charts.chart import Chart
from mrvcore.charts.echarts import curves_option
from mrvcore.charts.pictures import picture_html
from mrvcore.explain.key_figures import Figure as Figure
from mrvcore.report.spreadsheets import Rows, csv_bytes
from mrvcore.ui import settings

Drawing = Callable[[Chart, str], None]  # puts a chart on the page, under a key

_MARKUP = re.compile(r"[\\`*_\[\]<>#|~$&]|:(?=\w)|^[-+]|(?<=\d)[.)](?= )")
# Links, emoji and arrows are found after escapes are read, so an invisible joiner breaks them.
_AUTOMATIC = re.compile(r":(?=//|[\w+/-]+:)|@|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==)", re.I)
_NARROW_COLUMNS = 3
_TOOLS = {"displaylogo": False, "modeBarButtons": [["toImage"]]}


def escaped(text: str) -> str:
    r"""Text that Streamlit's Markdown shows as it is.

    >>> print(escaped("*soc* in [A](b)"))
    \*soc\* in \[A\](b)
    """
    unlinked = _AUTOMATIC.sub("\\g<0>\u2060", " ".join(text.split()))
    return _MARKUP.sub(r"\\\g<0>", unlinked)


def units_unbroken(text: str) -> str:
    """For narrow places, where a line would end between the t and the C of t C/ha."""
    return re.sub(r"\bt (?=C/ha|CO2e)", "t\u00a0", text)


def figures(*items: Figure) -> None:
    """A row of large numbers, which a projector leaves out."""
    if settings.is_on("projector"):
        return
    for column, item in zip(st.columns(len(items), border=True), items, strict=True):
        with column.container(gap=None):
            st.metric(escaped(item.label), escaped(item.value), help=item.help)
            st.caption(escaped(item.note))


def download(
    label: str,
    name: str,
    make: Callable[[], bytes | str],
    kind: Literal["primary", "secondary", "tertiary"] = "secondary",
    *,
    key: str | None = None,
) -> None:
    """A button for the file `name`. `make` runs only on a click, and cannot see the session."""
    icon = ":material/download:"
    st.download_button(label, make, name, key=key or name, on_click="ignore", type=kind, icon=icon)


def _description(drawn: Chart) -> str:
    return f"{drawn.title} {drawn.caption}"


def as_figure(drawn: Chart, key: str) -> None:
    st.plotly_chart(drawn.figure(), config=_TOOLS, key=key, alt=_description(drawn))


def as_curves(drawn: Chart, key: str) -> None:
    """For curves against the sample size, which then follow a slider sooner."""
    option = curves_option(drawn)
    st.echarts_chart(option, height=drawn.height, key=key, renderer="svg", alt=_description(drawn))


def as_picture(drawn: Chart, key: str) -> None:
    """For a map without gaps or points."""
    st.html(picture_html(drawn))


def chart(drawn: Chart, draw: Drawing = as_figure) -> None:
    """A chart under its title, with its numbers to download and its caption."""
    if settings.is_on("projector"):
        drawn = drawn.enlarged()
    name = "-".join(re.findall(r"\w+", drawn.title.lower()))
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{escaped(drawn.title)}**", width="stretch")
            download("CSV", f"{name}.csv", lambda: csv_bytes(drawn.numbers()), "tertiary")
        draw(drawn, f"chart-{name}")
        if drawn.caption:
            st.caption(escaped(drawn.caption))


def charts(drawn: Sequence[Chart], across: int = 2, draw: Drawing = as_figure) -> None:
    """Charts in rows of `across`."""
    for start in range(0, len(drawn), across):
        row = drawn[start : start + across]
        columns = st.columns(len(row), gap="medium")
        for column, one_chart in zip(columns, row, strict=True):
            with column:
                chart(one_chart, draw)


def folded(label: str, key: str, draw: Callable[[], object]) -> None:
    """A closed section, whose content costs nothing until a visitor opens it."""
    fold = st.expander(label, key=key, on_change="rerun")
    if fold.open:
        with fold:
            draw()


def start_page() -> None:
    st.session_state["wide-tables"] = 0


def _as_cards_on_a_phone(headings: list[str]) -> str | None:
    """The key of a wide table's container. The style sheet sets each heading above its cells."""
    if len(headings) <= _NARROW_COLUMNS:
        return None
    st.session_state["wide-tables"] += 1
    key = f"wide-table-{st.session_state['wide-tables']}"
    rules = (
        f'.st-key-{key} td:nth-child({column}) {{ --heading: "{_css_text(heading)}"; }}'
        for column, heading in enumerate(headings, start=1)
    )
    st.html(f"<style>{' '.join(rules)}</style>")
    return key


def _css_text(text: object) -> str:
    """Every character is escaped, so that a user's heading stays text."""
    return "".join(f"\\{ord(letter):06x}" for letter in str(text))


def _table_cell(value: object) -> str:
    return units_unbroken(escaped(str(value)))


def _table_row(row: Mapping[str, object]) -> dict[str, str]:
    return {_table_cell(heading): _table_cell(value) for heading, value in row.items()}


def table(rows: Rows, file_name: str | None = None) -> None:
    """A table of text. With a file name, it can be downloaded. A projector leaves it out."""
    if not rows or settings.is_on("projector"):
        return
    cells = [_table_row(row) for row in rows]
    with st.container(gap=None, key=_as_cards_on_a_phone(list(rows[0]))):
        st.table(pd.DataFrame(cells, dtype=object), border="horizontal", hide_index=True)
        if file_name:
            download("This table as CSV", file_name, lambda: csv_bytes(rows), "tertiary")


def bullets(texts: Iterable[str]) -> str:
    return "\n".join(f"- {escaped(text)}" for text in texts)


def warnings(texts: Sequence[str]) -> None:
    """All in one box, if there are any."""
    if len(texts) == 1:
        st.warning(escaped(texts[0]), icon=":material/warning:")
    elif texts:
        st.warning(bullets(texts), icon=":material/warning:")
