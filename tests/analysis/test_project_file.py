import io
import json
import random
import zipfile
from collections import Counter
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest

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
    return with_value(saved(kind), path, value)


def with_value(content, path, value):
    parts = members(content)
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


def test_an_option_of_a_later_release_is_not_passed_over():
    with pytest.raises(InputError, match="unknown option, 'lunar_phase'"):
        load_project(InputFile("a.mrv", edited(["request", "sampling", "lunar_phase"], "field")))


def paths(node, path=()):
    """Of every value in a manifest, but for those within its results and plan."""
    if path:
        yield path
    if path in (("results",), ("plan",)):
        return
    if isinstance(node, list):
        node = dict(enumerate(node))
    if isinstance(node, dict):
        for name, child in node.items():
            yield from paths(child, (*path, name))


ODD_NUMBERS = [None, True, -1, 0, 1, 2, 1e308, -0.5]
ODD_VALUES = [*ODD_NUMBERS, "", "x", "../a", "point", "all", [], [[]], [0], {}, {"a": 1}]


@pytest.mark.parametrize("kind", PROJECTS)
def test_any_value_anywhere_gives_a_verdict_or_a_refusal(kind):
    """Any other error fails the test, and so does a run in which one of the two never comes."""
    rng = random.Random(kind)
    every_path = list(paths(json.loads(members(saved(kind))["project.json"])))
    outcomes = Counter()
    for path in rng.sample(every_path, 25):
        try:
            verdict = verified(edited(path, rng.choice(ODD_VALUES), kind))
        except InputError:
            outcomes["refused"] += 1
        else:
            assert verdict.sentence.startswith("Run again")
            outcomes["judged"] += 1
    assert outcomes.keys() == {"refused", "judged"}


def test_damaged_bytes_never_pass_for_another_project():
    rng = random.Random(1)
    whole = load_project(InputFile("a.mrv", saved()))
    outcomes = Counter()
    for _ in range(400):
        content = bytearray(saved())
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(content))
            patch = rng.randbytes(rng.randint(0, 3))
            content[start : start + max(len(patch), 1)] = patch
        try:
            project = load_project(InputFile("a.mrv", bytes(content)))
        except InputError:
            outcomes["refused"] += 1
        else:
            assert (project.results, project.altered) == (whole.results, [])
            outcomes["unharmed"] += 1
    assert outcomes.keys() == {"refused", "unharmed"}


def stored(name):
    return (Path(__file__).parents[1] / "data" / f"{name}.mrv").read_bytes()


def moved_figures(findings):
    return {finding.split(" was ")[0] for finding in findings}


def test_version_1_still_opens_and_agrees():
    assert verified(stored("project_v1")).differences == []
    project = load_project(InputFile("a.mrv", stored("project_v1")))
    assert project.request.about.name == "Synthetic farms"
    assert json.loads(project.plan)["scenario"]["area"] == 831


def test_version_2_still_opens_and_agrees():
    assert verified(stored("project_v2")).findings == []
    request = load_project(InputFile("a.mrv", stored("project_v2"))).request
    assert request.tables.keys() >= {"append-1", "drawn-before", "control-between-1"}
    assert request.crediting.permanence == 25


OLD_FIGURES = [  # each file was saved by release 0.1
    ("project_v1_periods", "estimates.hte.credits"),
    ("project_v1_periods", "years"),
    ("project_v1_strata", "estimates.hte.mean"),
]


@pytest.mark.parametrize(("name", "figure"), OLD_FIGURES)
def test_a_corrected_figure_is_told_from_an_edited_one(name, figure):
    verdict = verified(stored(name))
    assert verdict.differences == []
    assert figure in moved_figures(verdict.corrections)

    path = ["results", *figure.split(".")]
    value = reduce(getitem, path, json.loads(members(stored(name))["project.json"]))
    verdict = verified(with_value(stored(name), path, value * 1.001))
    assert moved_figures(verdict.differences) == {figure}
    assert figure not in moved_figures(verdict.corrections)


def test_an_edited_choice_in_an_old_file_is_no_correction():
    content = with_value(stored("project_v1_periods"), ["request", "crediting", "buffer"], 0.5)
    assert "estimates.hte.credits" in moved_figures(verified(content).differences)


def test_only_a_file_of_version_1_has_corrected_figures():
    verdict = verified(with_value(stored("project_v1_periods"), ["version"], 2))
    assert verdict.corrections == []
    assert "estimates.hte.credits" in moved_figures(verdict.differences)
