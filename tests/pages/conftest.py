from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from mrvcore.charts.chart import Chart

APP = Path(__file__).parents[2] / "app.py"


class Visitor:
    """One session, which fails a test on any exception."""

    def __init__(self, page, **query):
        self.app = AppTest.from_file(str(APP), default_timeout=120)
        self.app.query_params.update(query)
        self.go(page)

    def go(self, page):
        self.app.switch_page(f"pages/{page}.py")
        return self.run()

    def run(self):
        assert not self.app.run().exception
        return self

    def widget(self, kind, label):
        return next(own for own in self.app.get(kind) if own.label.startswith(label))

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    def upload(self, label, name, content):
        content = content.encode() if isinstance(content, str) else content
        self.widget("file_uploader", label).upload(name, content)
        return self.run()

    def drop(self, **files):
        """On Your samples. Underscores in a name stand for dots."""
        for name, content in files.items():
            content = content.encode() if isinstance(content, str) else content
            self.widget("file_uploader", "Drop all").upload(name.replace("_", "."), content)
        return self.run()

    def tab(self, label):
        self.app.session_state["tab"] = label
        return self.run()

    @property
    def sentence(self):
        shown = self.app.container(key="sentence").markdown[0].value
        return shown.replace("\\", "").replace("\u00a0%", " %")

    @property
    def request(self):
        return self.app.session_state["form-samples"].notes["request"]

    def says(self, text):
        return any(text in own.value.replace("\\", "") for own in self.app.markdown)

    @property
    def messages(self):
        alerts = [*self.app.error, *self.app.warning, *self.app.info]
        return " ".join(alert.value for alert in alerts).replace("\\", "")


@pytest.fixture
def visit(monkeypatch):
    """Every chart drawn is also validated by Plotly, and its numbers are exported."""
    figure = Chart.figure

    def checked(chart):
        assert chart.numbers() or not chart.traces
        return figure(chart, validate=True)

    monkeypatch.setattr(Chart, "figure", checked)
    return Visitor
