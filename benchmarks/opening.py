"""The server's time to answer on Cleverer models, against Stress test's."""

from pathlib import Path
from statistics import median

from streamlit.testing.v1 import AppTest

from benchmarks.measure import report, seconds

APP = str(Path(__file__).parents[1] / "app.py")


def opened(page, seed):
    app = AppTest.from_file(APP, default_timeout=120)
    app.query_params["seed"] = str(seed)
    return seconds(app.switch_page(f"pages/{page}.py").run)


def run():
    """Each opening has a seed of its own, so that no result comes from a cache."""
    turns = [(opened("stress", 2 * k), opened("models", 2 * k + 1)) for k in range(16)]
    report("Their first openings, in that order", "{:.2f} s, then {:.2f} s".format(*turns[0]))
    stress, models = map(median, zip(*turns[1:], strict=True))
    figure = f"{models:.2f} s against {stress:.2f} s: {models / stress:.2f} times"
    report("Cleverer models against Stress test", figure, "1 times", models <= stress)
