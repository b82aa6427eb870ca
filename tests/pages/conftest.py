from hashlib import sha256
from pathlib import Path

import pytest
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from mrvcore.charts.chart import Chart
from tests.chart_support import differences

APP = Path(__file__).parents[2] / "app.py"
FOLDS = ("inputs-", "samples-how/")  # the keys of those that hold controls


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
        for exception in self.app.run().exception:
            pytest.fail("\n".join([exception.message, *exception.stack_trace]), pytrace=False)
        return self

    def widget(self, kind, label):
        """If it is not in view, the folds of controls are opened, as a visitor would open them."""
        if not self.widgets(kind, label):
            self.unfold_controls()
        return self.widgets(kind, label)[0]

    def unfold_controls(self):
        return self.unfold(*(key for key in self.app.session_state if key.startswith(FOLDS)))

    def widgets(self, kind, label):
        return [widget for widget in self.app.get(kind) if widget.label.startswith(label)]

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

    def unfold(self, *keys):
        for key in keys:
            self.app.session_state[key] = True
        return self.run()

    @property
    def sentence(self):
        shown = self.app.container(key="sentence").markdown[0].value
        return shown.replace("\\", "").replace("\u00a0%", " %")

    @property
    def request(self):
        return self.app.session_state["form-samples"].notes["request"]

    def says(self, text):
        return any(text in block.value.replace("\\", "") for block in self.app.markdown)

    @property
    def messages(self):
        alerts = [*self.app.error, *self.app.warning, *self.app.info]
        return " ".join(alert.value for alert in alerts).replace("\\", "")


@pytest.fixture(scope="session")
def checked_charts():
    """The digests of the charts that have passed, since most tests draw the same ones."""
    return set()


@pytest.fixture
def visit(monkeypatch, checked_charts):
    """Every chart drawn must export its numbers, and equal the figure that Plotly validates."""
    figure = Chart.figure

    def checked_figure(chart):
        quick = figure(chart)
        digest = sha256(quick.to_json().encode()).digest()
        if digest not in checked_charts:
            assert chart.numbers() or not chart.traces
            unlike_plotly = differences(quick, figure(chart, validate=True))
            assert not unlike_plotly, f"{chart.title} {unlike_plotly}"
            checked_charts.add(digest)
        return quick

    monkeypatch.setattr(Chart, "figure", checked_figure)
    # For each session, AppTest would search all installed packages for components. We use none.
    monkeypatch.setattr(manifest_scanner, "scan_component_manifests", list)
    return Visitor
