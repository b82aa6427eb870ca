import io
import json
import zipfile
from contextlib import suppress
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mrvcore import InputError, limits
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.project_file import dump_project, load_project
from mrvcore.analysis.project_file.verifying import verify
from mrvcore.economics import Scenario
from mrvcore.economics.assumptions.scenario_file import dump_scenarios
from mrvcore.inputs.files import InputFile
from tests.project_support import PROJECTS
from tests.support import zipped

LAB = "a lab sheet of three campaigns"


@cache
def saved(kind=LAB):
    return dump_project(PROJECTS[kind](), dump_scenarios(Scenario(), {}))


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(path, value, kind=LAB):
    parts = members(saved(kind))
    manifest = json.loads(parts["project.json"])
    reduce(getitem, path[:-1], manifest)[path[-1]] = value
    return zipped(parts | {"project.json": json.dumps(manifest)})


def verified(content):
    project = load_project(InputFile("a.mrv", content))
    return verify(project, analyse(project.request))


@pytest.mark.parametrize("kind", PROJECTS)
def test_a_project_comes_back_whole(kind):
    project = load_project(InputFile("a.mrv", saved(kind)))
    analysis = analyse(project.request)
    assert as_json(analysis) == project.results
    assert dump_project(analysis, project.plan) == saved(kind)


def test_a_changed_figure_choice_or_input_is_named():
    assert verified(saved()).differences == []
    assert (
        "estimates.hte.se was 0.1"
        in verified(edited(["results", "estimates", "hte", "se"], 0.1)).differences[0]
    )
    assert (
        "area was 40, and is 50"
        in verified(edited(["request", "sampling", "area"], 50)).differences[0]
    )
    assert "not among the saved results" in verified(edited(["results"], {})).differences[0]
    parts = members(saved())
    parts["files/0"] += b"\n"
    assert verified(zipped(parts)).differences == [
        "lab.csv was changed after the project was saved."
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"point,soc", "not a project file"),
        (lambda: zipped({"a.csv": "1"}), "not a project file"),
        (lambda: saved()[:-30], "damaged"),
        (lambda: edited(["version"], 3), "newer release"),
        (lambda: edited(["request", "campaigns", 0, "source", "file"], 9), "damaged"),
        (lambda: edited(["request", "model", "confidence"], "high"), "confidence"),
        (lambda: edited(["request", "model", "confidence"], 95), "confidence level"),
    ],
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        load_project(InputFile("a.mrv", content()))


def test_an_oversized_project_is_refused_from_its_directory(monkeypatch):
    content = zipped(members(saved()) | {"files/0": " " * 2**21})
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="limit of 1 MB"):
        load_project(InputFile("a.mrv", content))


def test_no_name_in_a_project_is_used_as_a_path(tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    parts = members(edited(["files", 0, "name"], str(tmp_path / "lab.csv")))
    assert verified(zipped(parts | {"../escaped.csv": "1"})).differences == []
    assert [path.name for path in tmp_path.rglob("*")] == ["inner"]


def paths(node, path=()):
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    for name, child in children:
        if path[:1] not in (("results",), ("plan",)):
            yield from paths(child, (*path, name))
    yield from [path] if path else []


ODD = [
    None,
    True,
    -1,
    0,
    1,
    2,
    1e308,
    -0.5,
    "",
    "x",
    "../a",
    "point",
    "all",
    [],
    [[]],
    [0],
    {},
    {"a": 1},
]


@settings(max_examples=150, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.sampled_from(list(PROJECTS)), st.sampled_from(ODD), st.data())
def test_any_value_anywhere_gives_a_verdict_or_a_refusal(kind, value, data):
    path = data.draw(st.sampled_from(list(paths(json.loads(members(saved(kind))["project.json"])))))
    with suppress(InputError):
        assert verified(edited(path, value, kind)).sentence.startswith("Run again")


@settings(max_examples=400, deadline=None, derandomize=True, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(st.floats(0, 1, exclude_max=True), st.binary(max_size=3)), min_size=1, max_size=3
    )
)
def test_damaged_bytes_never_pass_for_another_project(blows):
    content, whole = bytearray(saved()), load_project(InputFile("a.mrv", saved()))
    for share, patch in blows:
        start = int(share * len(content))
        content[start : start + max(len(patch), 1)] = patch
    with suppress(InputError):
        project = load_project(InputFile("a.mrv", bytes(content)))
        assert (project.results, project.altered) == (whole.results, [])


def test_version_1_still_opens_and_agrees():
    project = load_project(InputFile.at(str(Path(__file__).parents[1] / "data" / "project_v1.mrv")))
    assert verify(project, analyse(project.request)).differences == []
    assert (project.request.about.name, json.loads(project.plan)["scenario"]["area"]) == (
        "Synthetic farms",
        831,
    )
