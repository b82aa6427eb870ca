"""One self-contained HTML file that prints well."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

import mrvcore
from mrvcore.charts.chart import Chart
from mrvcore.explain.key_figures import Figure
from mrvcore.report.spreadsheets import Rows


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it. All text is escaped, so it may be a user's."""

    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Rows] = ()
    items: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    code: Sequence[str] = ()
    attachments: Mapping[str, str] = field(default_factory=dict)  # file name: base64
    figures: Sequence[Figure] = ()  # a row of large numbers
    links: Sequence[str] = ()
    compact: bool = False  # in small print
    new_page: bool = False


def html_document(title: str, lead: str, sections: Sequence[Section], byline: str = "") -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mrvcore.report", ""), autoescape=True, trim_blocks=True
    )
    environment.filters |= {"figure": _figure, "number_columns": _number_columns}
    return environment.get_template("document.html").render(
        title=title,
        lead=lead,
        byline=byline,
        sections=sections,
        version=mrvcore.__version__,
        today=date.today().isoformat(),
        plotly=get_plotlyjs(),
    )


def _number_columns(rows: Rows) -> set[str]:
    """They are set flush right."""
    number = re.compile(r"[-−]?[\d,.]*( %)?")

    def holds_numbers(column: str) -> bool:
        return all(number.fullmatch(str(row.get(column, ""))) for row in rows)

    return set(filter(holds_numbers, rows[0]))


def _figure(chart: Chart) -> object:
    figure = json.loads(plotly.io.to_json(chart.figure(), validate=False))
    grid = {"gridcolor": "#e6e6e6"}
    figure["layout"]["template"] = {"layout": {"xaxis": grid, "yaxis": grid}}
    figure["layout"]["height"] *= 0.85  # three to a printed page
    return figure
