"""Whether a saved project gives the same figures when it is run again."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.project_file.archive import SavedProject
from mrvcore.analysis.project_file.first_release import correction_of, results_of_first_release
from mrvcore.errors import InputError
from mrvcore.wording import counted

_TOLERANCE = 1e-6  # relative; machines round differently, far below this
_DEEPEST = 50  # levels of nesting in the saved results
# Keys whose text may change between releases
_WORDING = ("compared", "label", "topic", "why", "hte.se_method")
_ESSENTIAL = ("n", "estimates.hte.mean", "estimates.hte.se")


@dataclass(frozen=True)
class Verification:
    compared: int  # the number of saved figures
    differences: list[str]  # what does not follow from the saved inputs and choices
    corrections: list[str] = field(default_factory=list)  # what did, by a rule since corrected
    needs_answer: bool = False  # its inputs are intact, but today's checks stop the analysis

    @property
    def sentence(self) -> str:
        if self.needs_answer:
            return (
                "Its inputs match their checksums, but this release needs an answer before it can "
                "check the saved figures. Open the project on Your samples to give it."
            )
        if self.differences:
            places = counted(len(self.differences), "place")
            return f"Run again, it differs from what was saved, in {places}."
        if self.corrections:
            return (
                f"Run again, all {self.compared:,} saved figures follow from the inputs, but "
                f"mrvcore has since corrected {len(self.corrections):,} of them. Report the new "
                "figures."
            )
        return f"Run again, all {self.compared:,} saved figures agree."

    @property
    def findings(self) -> list[str]:
        return self.differences + self.corrections


def verify(project: SavedProject, analysis: Analysis) -> Verification:
    """Compare each saved figure with that of `analysis`, which is the project run again.

    A later release may give more figures than were saved, and word its sentences otherwise. A
    figure counts as corrected only if the earlier release's rule, applied now to the saved inputs,
    gives exactly the saved value. So an edited figure is a difference, in an old file too.
    """
    saved = dict(_figures(project.results))
    rerun = dict(_figures(as_json(analysis)))
    versions = {path: saved.pop(path) for path in list(saved) if path.startswith("versions.")}

    differences = list(_signs_of_editing(project, saved))
    corrections = []
    moved = [path for path in saved if not _agree(saved[path], rerun.get(path))]
    as_first_released = {}
    if moved and project.version == 1:
        as_first_released = _figures_of_first_release(analysis)
    for path in moved:
        change = f"{path} was {_shown(saved[path])}, and is {_shown(rerun.get(path))}."
        if path in as_first_released and _agree(saved[path], as_first_released[path]):
            corrections.append(f"{change} {correction_of(path, analysis)}".strip())
        else:
            differences.append(change)

    if differences:
        differences += _other_libraries(versions, rerun)
    return Verification(len(saved), differences, corrections)


def unanswered(project: SavedProject, refusal: InputError) -> Verification:
    """The verdict on a project whose analysis is refused. No figure of it has been checked."""
    edits = list(_signs_of_editing(project, dict(_figures(project.results))))
    differences = [*edits, f"It cannot be run again as it stands: {refusal}"]
    return Verification(0, differences, needs_answer=not edits)


def _signs_of_editing(project: SavedProject, saved: dict[str, Any]) -> Iterator[str]:
    for name in project.altered:
        yield f"{name} was changed after the project was saved."
    for path in _ESSENTIAL:
        if path not in saved:
            yield f"{path} is not among the saved results."


def _figures_of_first_release(analysis: Analysis) -> dict[str, Any]:
    """There are none if that release would have refused these inputs."""
    try:
        return dict(_figures(results_of_first_release(analysis)))
    except InputError:
        return {}


def _other_libraries(saved_versions: dict[str, Any], rerun: dict[str, Any]) -> Iterator[str]:
    for path, version in saved_versions.items():
        if version != rerun.get(path):
            library = path.removeprefix("versions.")[:30]
            yield (
                f"The learned model ran on {library} {_shown(version)}, and now on "
                f"{_shown(rerun.get(path))}. That may be the cause."
            )


def _figures(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every figure in the results, with its path.

    >>> dict(_figures({"campaigns": [{"n": 40, "label": "2020"}], "warnings": ["Mind"]}))
    {'campaigns.1.n': 40}
    """
    if isinstance(node, list):
        node = _by_topic_or_position(node)
    if not isinstance(node, dict):
        is_wording = isinstance(node, str) and path.endswith(_WORDING)
        if not is_wording:
            yield path, node
    elif path.count(".") < _DEEPEST:
        for name, child in node.items():
            yield from _figures(child, f"{path}.{name}" if path else name)


def _by_topic_or_position(items: list[Any]) -> dict[str, Any]:
    """A list's objects. Its texts, such as warnings, are wording."""
    objects = {}
    for position, item in enumerate(items, start=1):
        if isinstance(item, dict):
            objects[str(item.get("topic", position))] = item
    return objects


def _agree(saved: Any, rerun: Any) -> bool:
    are_numbers = isinstance(saved, float | int) and isinstance(rerun, float | int)
    if are_numbers and abs(saved) < 1e300:  # a larger whole number fits no float
        return math.isclose(saved, rerun, rel_tol=_TOLERANCE, abs_tol=1e-9)
    return bool(saved == rerun)


def _shown(value: Any) -> str:
    if value is None:
        return "unknown"
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)[:60]
