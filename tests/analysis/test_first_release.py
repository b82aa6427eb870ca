"""Projects that release 0.1 saved, whose analyses have since been corrected or are questioned."""

import json
from pathlib import Path

import pytest

from mrvcore.analysis.project_file import load_project
from mrvcore.cli import main
from mrvcore.inputs.files import InputFile
from mrvcore.report.commands import request_command
from tests.analysis.test_project_file import members, with_value
from tests.support import zipped

SAVED = Path(__file__).parents[1] / "data" / "first_release"


@pytest.fixture
def verdict(tmp_path, capsys):
    def verify(content):
        path = tmp_path / "project.mrv"
        path.write_bytes(content)
        status = main(["verify", str(path), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return verify


@pytest.mark.parametrize(("name", "cause"), [("selection", "domain"), ("jackknife", "jackknife")])
def test_a_corrected_figure_is_told_from_an_edited_one(verdict, name, cause):
    content = (SAVED / f"{name}.mrv").read_bytes()
    status, honest = verdict(content)
    assert (status, honest["differences"]) == (0, [])
    assert cause in honest["corrections"][0]

    status, edited = verdict(with_value(content, ["results", "estimates", "hte", "se"], 0.1))
    assert (status, len(edited["differences"])) == (1, 1)


def test_a_new_question_is_no_sign_of_editing(verdict):
    content = (SAVED / "layers.mrv").read_bytes()
    status, honest = verdict(content)
    assert (status, honest["agrees"], honest["needs_answer"]) == (1, False, True)
    assert "depth layers" in honest["differences"][0]

    parts = members(content)
    parts["files/0"] += b"\n"
    _, edited = verdict(zipped(parts))
    assert not edited["needs_answer"]
    assert "was changed" in edited["differences"][0]


def test_idle_options_do_not_block_a_project(verdict):
    status, idle = verdict((SAVED / "idle_options.mrv").read_bytes())
    assert (status, idle["corrections"]) == (0, [])


def test_the_command_of_a_report_leaves_out_what_would_be_refused():
    request = load_project(InputFile.at(str(SAVED / "idle_options.mrv"))).request
    assert (request.measurement.increments, request.sampling.scan_cost) == (3, 3)
    command = request_command(request)
    assert "--depth 30" in command
    assert "--increments" not in command
    assert "--scan-cost" not in command
