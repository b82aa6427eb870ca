"""The tables of each round of sampling, and the roles by which flags and reports name them."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrvcore.errors import InputError
from mrvcore.inputs.tables.reader import Source

_SIGNS = {"samples": 1, "before": -1, "after": 1}


@dataclass(frozen=True)
class CampaignTable:
    """One round of sampling, on the project or on its control sites."""

    source: Source
    visit: str = "samples"  # or "before", "between-1" and so on, and "after"
    is_control: bool = False
    date: str | None = None  # a year or a day; found from the file unless given
    appended: tuple[Source, ...] = ()  # more rows of this campaign, such as a second lab batch
    strata: Source | None = None  # this campaign's strata, in place of the request's
    drawn: Source | None = None  # the points that were drawn for it, or their field pack

    @property
    def role(self) -> str:
        if self.is_control:
            return f"control-{self.visit}"
        return self.visit

    @property
    def sign(self) -> int:
        """With which the campaign's mean enters the change from the first to the last."""
        sign = _SIGNS.get(self.visit, 0)
        if self.is_control:
            return -sign
        return sign


def visits(count: int) -> list[str]:
    """The names of that many campaigns, from the earliest.

    >>> visits(1), visits(3)
    (['samples'], ['before', 'between-1', 'after'])
    """
    if count == 0:
        return []
    if count == 1:
        return ["samples"]
    between = [f"between-{number}" for number in range(1, count - 1)]
    return ["before", *between, "after"]


def campaigns_of(
    project: Sequence[Source], controls: Sequence[Source] = (), dates: Sequence[str | None] = ()
) -> tuple[CampaignTable, ...]:
    """The project's campaigns and then the control sites', each given from the earliest."""
    if not dates:
        dates = [None] * len(project)
    if len(dates) != len(project):
        raise InputError(f"Give a date for each of the {len(project)} campaigns.", remedy="dates")
    campaigns = []
    for source, visit, date in zip(project, visits(len(project)), dates, strict=True):
        campaigns.append(CampaignTable(source, visit, date=date))
    for source, visit in zip(controls, visits(len(controls)), strict=True):
        campaigns.append(CampaignTable(source, visit, is_control=True))
    return tuple(campaigns)
