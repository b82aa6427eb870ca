"""Projects that the command of release 0.1 saved, opened on Your samples."""

from pathlib import Path

import pytest

from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.project_file import load_project
from mrvcore.inputs.files import InputFile

SAVED = Path(__file__).parents[1] / "data" / "first_release"


@pytest.mark.parametrize("name", ["stated_mean", "replicates_by_place", "idle_options"])
def test_an_edit_of_the_author_changes_no_figure(visit, name):
    path = SAVED / f"{name}.mrv"
    saved = load_project(InputFile.at(str(path))).results["estimates"]
    visitor = visit("samples").drop(saved_mrv=path.read_bytes())
    visitor.set("text_input", "Author of the report", "The soil team")
    means = {name: fit.mean for name, fit in analyse(visitor.request).estimates.items()}
    assert means == pytest.approx({name: saved[name]["mean"] for name in saved if saved[name]})


def test_a_selection_that_is_now_refused_can_be_lifted_in_place(visit):
    visitor = visit("samples").drop(saved_mrv=(SAVED / "selection_with_map.mrv").read_bytes())
    (offered,) = [widget for widget in visitor.app.multiselect if "offered" in widget.key]
    offered.set_value([])
    assert visitor.run().sentence.startswith("The mean is")
