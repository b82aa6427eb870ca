"""Whether a saved project gives the same figures when it is run again."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mrvcore.analysis.figures import as_json
from mrvcore.analysis.project_file import Project
from mrvcore.analysis.result import Analysis
from mrvcore.wording import counted

_TOLERANCE = 1e-6  # relative; machines round differently, far below this
_WORDING = ("compared", "label", "topic", "why")
_ESSENTIAL = ("n", "estimates.hte.mean", "estimates.hte.se")


@dataclass(frozen=True)
class Verdict:
    compared: int
    differences: list[str]

    @property
    def sentence(self) -> str:
        if self.differences:
            places = counted(len(self.differences), "place")
            return f"Run again, it differs from what was saved, in {places}."
        return f"Run again, all {self.compared:,} saved figures agree."


def verify(project: Project, analysis: Analysis) -> Verdict:
    """A later release may give more figures than were saved, and word its warnings otherwise."""
    saved, rerun = dict(_figures(project.results)), dict(_figures(as_json(analysis)))
    versions = {path: saved.pop(path) for path in list(saved) if path.startswith("versions.")}
    differences = [f"{name} was changed after the project was saved." for name in project.altered]
    differences += [
        f"{path} is not among the saved results." for path in _ESSENTIAL if path not in saved
    ]
    differences += [
        f"{path} was {_shown(value)}, and is {_shown(rerun.get(path))}."
        for path, value in saved.items()
        if not _agree(value, rerun.get(path))
    ]
    differences += [
        f"The learned model ran on {path.removeprefix('versions.')[:30]} {_shown(number)}, and "
        f"now on {_shown(rerun.get(path))}. That may be the cause."
        for path, number in versions.items()
        if differences and number != rerun.get(path)
    ]
    return Verdict(len(saved), differences)


def _figures(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, list):
        node = {
            str(item.get("topic", k + 1)): item
            for k, item in enumerate(node)
            if isinstance(item, dict)
        }
    if isinstance(node, dict):
        for name, child in node.items():
            yield from (
                _figures(child, f"{path}.{name}" if path else name) if path.count(".") < 50 else ()
            )
    elif not (isinstance(node, str) and path.endswith(_WORDING)):
        yield path, node


def _agree(saved: Any, rerun: Any) -> bool:
    if isinstance(saved, float | int) and isinstance(rerun, float | int) and abs(saved) < 1e300:
        return math.isclose(saved, rerun, rel_tol=_TOLERANCE, abs_tol=1e-9)
    return bool(saved == rerun)


def _shown(value: Any) -> str:
    return (
        "unknown"
        if value is None
        else f"{value:.10g}"
        if isinstance(value, float)
        else str(value)[:60]
    )
