"""When each campaign took place, and whether they were given in that order."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from mrvcore.analysis.request import Campaign
from mrvcore.errors import InputError
from mrvcore.inputs.cells import YEAR
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.table import Table


class When(NamedTuple):
    label: str
    year: float  # with a fraction, where the day is known


def when(campaign: Campaign, table: Table) -> When | None:
    """As the user says, as the rows say, or as the name of the sheet or file suggests."""
    if campaign.date:
        if stated := _parsed(campaign.date):
            return stated
        message = f"{campaign.date[:40]!r} is no date. Write it as 2025 or 2025-03-14."
        raise InputError(message, remedy="dates")
    columns = [propose(table, "time"), *(name for name, _ in campaign.source.reading.where)]
    for column in filter(None, columns):
        if years := years_in(table.cells[table.column(column)]):
            middle = years[len(years) // 2]
            return When(str(middle), middle) if years[-1] - years[0] < 2 else None
    for name in (table.sheet or "", PurePath(campaign.source.file.name).stem):
        if len(named := set(re.findall(YEAR, name))) == 1:
            return When(year := named.pop(), int(year))
    return None


def years_in(texts: pd.Series) -> list[int]:
    """In order, if most of the cells name one."""
    years = texts.iloc[:: max(len(texts) // 2000, 1)].str.extract(YEAR)[0]
    return sorted(map(int, years.dropna())) if years.notna().mean() > 0.5 else []


def _parsed(text: str) -> When | None:
    with suppress(ValueError):
        if re.fullmatch("[0-9]{4}", text := text.strip()):
            return When(text, int(text))
        day = date.fromisoformat(text + "-15" * (len(text) == 7))
        return When(text, day.year + (day.timetuple().tm_yday - 1) / 365.25)
    return None


def require_order(names: Sequence[str], dates: Sequence[When | None]) -> None:
    for (first, earlier), (second, later) in pairwise(zip(names, dates, strict=True)):
        if earlier and later and earlier.year > later.year:
            raise InputError(
                f"The campaigns are in reverse order: the earlier one, {first}, is from "
                f"{earlier.label}, and the later one, {second}, from {later.label}. That would "
                "turn a loss into a gain. Swap them, or give their true dates.",
                remedy="dates",
            )


def date_doubts(project: Sequence[When | None], controls: Sequence[When | None]) -> Iterator[str]:
    for earlier, later in pairwise(project):
        if earlier and later and earlier.year == later.year:
            yield (
                f"Two campaigns are both from {earlier.label}. If they are parts of one survey, "
                "their difference is no change: put them in one table."
            )
    for own, control in zip([project[0], project[-1]], controls, strict=False):
        if own and control and abs(own.year - control.year) > 1:
            yield (
                f"The control sites were sampled in {control.label}, and the project in "
                f"{own.label}. A change over another period is no baseline for it."
            )


def years_between(earlier: When | None, later: When | None) -> float | None:
    """To a tenth, so that a few days do not break a standard's interval."""
    if earlier and later and (years := round(later.year - earlier.year, 1)) > 0:
        return years
    return None
