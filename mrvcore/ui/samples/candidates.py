"""The tables that could be campaigns, with their dates and their likely order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mrvcore.analysis.preparation.dates import when
from mrvcore.analysis.request import CampaignTable, roles
from mrvcore.analysis.request.roles import FileItem
from mrvcore.inputs.tables.reader import Source


@dataclass(frozen=True)
class CampaignCandidate:
    label: str  # names its widgets
    title: str  # as it is shown
    source: Source
    typed_date: str | None
    year: float | None
    appended: tuple[Source, ...] = ()


def campaign_label(item: FileItem, where: Sequence[tuple[str, str]]) -> str:
    """Such as "2020, control, lab.csv", for the rows of lab.csv with those two values."""
    values = [value for _, value in where]
    return ", ".join([*values, item.label])


def year_of(source: Source, typed_date: str | None) -> float | None:
    table = replace(source, joins=()).table()
    date = when(CampaignTable(source, date=typed_date), table)
    return date.year if date else None


def are_dated(candidates: Sequence[CampaignCandidate]) -> bool:
    return all(candidate.year for candidate in candidates)


def in_likely_order(candidates: Sequence[CampaignCandidate]) -> list[CampaignCandidate]:
    """From the earliest: by their dates if all have one, and else by their names."""
    by_name = sorted(candidates, key=lambda candidate: roles.likely_order(candidate.label))
    if not are_dated(candidates):
        return by_name
    return sorted(by_name, key=lambda candidate: candidate.year or 0)


def controls_turn_too(project: Sequence[str], controls: Sequence[str]) -> bool:
    """Whether turning the project's campaigns round turns undated controls with them.

    It does, unless only the controls' labels tell which came first.

    >>> controls_turn_too(["new.csv", "old.csv"], ["control_new.csv", "control_old.csv"])
    True
    >>> controls_turn_too(["new.csv", "old.csv"], ["control_before.csv", "control_after.csv"])
    False
    """
    return roles.names_tell_order(project) or not roles.names_tell_order(controls)
