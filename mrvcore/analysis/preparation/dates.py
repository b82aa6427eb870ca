"""When each campaign took place, and what follows from the time between campaigns.

A campaign's date is the one that the user typed. Otherwise it is the median day in a column of
dates, or else a year in the table, or else a day or year in the name of the sheet or file. The
years between campaigns are given to a tenth. If a file tells only a year, whole years are counted.
A year that the user typed counts from 1 January.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations, pairwise
from pathlib import PurePath
from statistics import median_high, median_low
from typing import Self

import pandas as pd

from mrvcore.analysis.preparation.days import MID_MONTH, ColumnDays, read_day, read_days
from mrvcore.analysis.request import CampaignTable
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import MISSING, YEAR, as_words, key
from mrvcore.inputs.tables.proposals import candidates, holds_geodetic_datum, propose
from mrvcore.inputs.tables.table import YEAR_COLUMN, Table
from mrvcore.wording import counted, listing, quoted

DAYS_IN_YEAR = 365.25
BATCH_DAYS = 270  # campaigns that are closer than this may be batches of one
_SHORT_CAMPAIGN_DAYS = 31  # a longer campaign is shown by its months
_MOST_CELLS = 2000  # that are read to date a campaign

_DATE_HEADING = re.compile(r"\b(date|datum|fecha|sampled|collected)\b|(sample|sampling)date|datum$")
_LAB_HEADING = re.compile(r"\b(lab|analy|report|receiv|print|updat|eingang)")
_DAY_IN_NAME = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}([-_.]?)[01][0-9]\1[0-3][0-9](?![0-9])")
_ASK = "Give the campaigns' dates, or write them as 2025-03-14."


@dataclass(frozen=True)
class SamplingDate:
    """When a campaign took place. One that took several days has its median day."""

    label: str
    year: float  # with a fraction, where the day is known
    day: date | None = None
    is_rough: bool = False  # the file tells only the year, and the user has not typed a date
    span: str | None = None  # the first and the last month or year, if the campaign took long

    @classmethod
    def on(cls, day: date, label: str | None = None) -> Self:
        days_into_year = day.timetuple().tm_yday - 1
        return cls(label or day.isoformat(), day.year + days_into_year / DAYS_IN_YEAR, day)

    @classmethod
    def over(cls, days: Sequence[date]) -> Self:
        """The date of a campaign whose samples were taken on these days.

        >>> SamplingDate.over([date(2016, 7, 12), date(2016, 11, 2), date(2017, 8, 12)]).shown
        'Jul 2016–Aug 2017'
        """
        middle = cls.on(median_low(days))
        first = min(days)
        last = max(days)
        if (last - first).days <= _SHORT_CAMPAIGN_DAYS:
            return middle
        return replace(middle, span=f"{first:%b %Y}–{last:%b %Y}")

    @classmethod
    def during(cls, years: Sequence[int]) -> Self:
        """The date of a campaign whose rows tell only their years.

        >>> SamplingDate.during([2024, 2025, 2025]).shown
        '2024–2025'
        """
        middle_year = median_high(years)
        middle = cls(str(middle_year), middle_year, is_rough=True)
        if min(years) == max(years):
            return middle
        return replace(middle, span=f"{min(years)}–{max(years)}")

    @property
    def shown(self) -> str:
        """For people to read, who would take a median day for the day of sampling."""
        return self.span or self.label

    @property
    def phrase(self) -> str:
        """As in "on 2025-03-14" or "in 2025"."""
        if self.day and self.shown == self.day.isoformat():
            return f"on {self.shown}"
        return f"in {self.shown}"


def when(campaign: CampaignTable, table: Table) -> SamplingDate | None:
    """The campaign's date, for a caller that has no use for the warnings."""
    sampling_date, _ = read_date(campaign, [table])
    return sampling_date


def read_date(
    campaign: CampaignTable, batches: Sequence[Table]
) -> tuple[SamplingDate | None, list[str]]:
    """The date that the user typed, or that the rows give, or that the file's name suggests.

    The warnings say why a column of dates could not be used, or how it was understood.
    """
    if campaign.date:
        return _typed_date(campaign.date), []

    selecting_columns = [column for column, _ in campaign.source.reading.where]
    days: list[date] = []
    years: list[int] = []
    warnings: list[str] = []
    for batch in batches:
        batch_years = _years_in_rows(batch, selecting_columns)
        batch_days, batch_warnings = _days_in_rows(batch, batch_years)
        days += batch_days
        years += [day.year for day in batch_days] or batch_years
        warnings += batch_warnings

    if not years:
        return _date_in_names(batches[0].sheet, campaign.source.file.name), warnings
    if max(years) - min(years) >= 2:
        names = listing(dict.fromkeys(batch.name for batch in batches))
        spread = (
            f"The dates in {names} run from {min(years)} to {max(years)}, so they do "
            "not date one campaign. Select the rows of one, or give the campaigns' dates."
        )
        return None, [Doubt(spread, "dates")]
    if days:
        return SamplingDate.over(days), warnings
    warnings += _season_warnings(campaign, batches[0])
    return SamplingDate.during(years), warnings


def _season_warnings(campaign: CampaignTable, table: Table) -> Iterator[str]:
    """Columns that were selected as 2021Fall are dated by their year alone."""
    for column, value in campaign.source.reading.where:
        if table.year and key(column) == YEAR_COLUMN and value != table.year:
            yield Doubt(
                f"The columns of {value} are dated only as {table.year}, so whole years are "
                "counted. For the true interval, give the campaigns' dates.",
                "dates",
            )


def _typed_date(text: str) -> SamplingDate:
    label = text.strip()
    if re.fullmatch("[0-9]{4}", label):
        return SamplingDate(label, int(label))
    whole_date = label
    if len(label) == len("2025-03"):
        whole_date = f"{label}-{MID_MONTH}"
    try:
        return SamplingDate.on(date.fromisoformat(whole_date), label)
    except ValueError:
        message = f"{text[:40]!r} is no date. Write it as 2025 or 2025-03-14."
        raise InputError(message, remedy="dates") from None


def _date_in_names(sheet: str | None, file_name: str) -> SamplingDate | None:
    for name in (sheet or "", PurePath(file_name).stem):
        years = set(re.findall(YEAR, name))
        if len(years) != 1:
            continue
        written_day = _DAY_IN_NAME.search(name)
        day = read_day(written_day[0]) if written_day else None
        if day:
            return SamplingDate.on(day)
        year = years.pop()
        return SamplingDate(year, int(year), is_rough=True)
    return None


def _some_cells(table: Table, column: str) -> pd.Series:
    """Cells that are spread evenly over the column, few enough to read quickly."""
    step = max(len(table.cells) // _MOST_CELLS, 1)
    return table.cells[table.column(column)].iloc[::step]


def _years_in_rows(table: Table, selecting_columns: Sequence[str]) -> list[int]:
    """The years in the first column of time in which most cells name one."""
    for column in (propose(table, "time"), *selecting_columns):
        if not (column and table.has(column)):
            continue
        years = _some_cells(table, column).str.extract(YEAR)[0]
        if years.notna().mean() > 0.5:
            return [int(year) for year in years.dropna()]
    return []


def _days_in_rows(table: Table, years: Sequence[int]) -> tuple[list[date], list[str]]:
    """The days in the first column that holds days of these years, and the warnings about it."""
    unused_columns: list[str] = []
    for column, texts in _date_columns(table):
        filled = [text for text in texts if text.lower() not in MISSING]
        reading = read_days(filled)
        is_read = len(reading.days) > len(filled) / 2
        if is_read and _are_of_years(reading.days, years, table):
            return reading.days, list(_reading_notes(table, column, reading))
        if filled and not is_read:
            unused_columns += _why_unused(table, column, filled[0], reading)
    return [], unused_columns[:1]


def _date_columns(table: Table) -> Iterator[tuple[str, list[str]]]:
    """The name and cells of each column that may hold the days of sampling, the likeliest first."""
    named = [column for column in table.columns if _DATE_HEADING.search(as_words(column))]
    columns = list(dict.fromkeys([*named, *candidates(table, "time")]))
    for column in columns:
        if not (_LAB_HEADING.search(as_words(column)) or holds_geodetic_datum(table, column)):
            yield column, _some_cells(table, column).tolist()

    if table.has("year") and table.has("month"):
        parts = [_some_cells(table, name) for name in ("year", "month", "day") if table.has(name)]
        yield table.column("month"), ["-".join(cells) for cells in zip(*parts, strict=True)]


def date_columns(table: Table) -> list[str]:
    """The columns that are headed like dates, and hold some."""

    def find() -> list[str]:
        columns = [column for column, texts in _date_columns(table) if _are_dates(texts)]
        return list(dict.fromkeys(columns))

    return table.remember("date columns", find)


def _are_dates(texts: Sequence[str]) -> bool:
    """Whether most of the filled cells name a year or a day."""
    filled = [text for text in texts if text.lower() not in MISSING]
    dated = [text for text in filled if _is_date(text)]
    return len(dated) > len(filled) / 2


def _is_date(text: str) -> bool:
    return bool(re.search(YEAR, text) or read_day(text) or read_day(text, month_first=True))


def _are_of_years(days: Sequence[date], years: Sequence[int], table: Table) -> bool:
    """A column of days may be about something else, or about another campaign of a wide table."""
    year_of_days = median_low(days).year
    if table.year:
        return year_of_days == int(table.year)
    return not years or abs(year_of_days - median_low(years)) <= 1


def _reading_notes(table: Table, column: str, reading: ColumnDays) -> Iterator[str]:
    if reading.are_serial_numbers:
        yield Doubt(
            f"{quoted([column])} of {table.name} holds a spreadsheet's serial numbers. They were "
            f"read as days, which dates the samples to {median_low(reading.days)}. If that is "
            "wrong, give the campaigns' dates.",
            "dates",
        )


def _why_unused(table: Table, column: str, example: str, reading: ColumnDays) -> Iterator[str]:
    subject = f"{quoted([column])} of {table.name}"
    if reading.ambiguous_text:
        yield Doubt(
            f"In {subject}, does {quoted([reading.ambiguous_text])} give the day or the month "
            f"first? The days were not used, so the season is not known. {_ASK}",
            "dates",
        )
    elif _DATE_HEADING.search(as_words(column)) and not re.fullmatch(YEAR, example):
        yield Doubt(
            f"The dates in {subject}, such as {quoted([example])}, were not understood as days. "
            f"{_ASK}",
            "dates",
        )


def _elapsed_years(earlier: SamplingDate, later: SamplingDate) -> float:
    """Where a file tells only the year of one campaign, the other's day cannot count either."""
    if earlier.is_rough or later.is_rough:
        return int(later.year) - int(earlier.year)
    return later.year - earlier.year


def years_between(earlier: SamplingDate | None, later: SamplingDate | None) -> float | None:
    """To a tenth of a year, so that a few days do not break a standard's interval.

    >>> years_between(SamplingDate.on(date(2015, 1, 12)), SamplingDate.on(date(2020, 12, 14)))
    5.9
    """
    if earlier is None or later is None:
        return None
    years = round(_elapsed_years(earlier, later), 1)
    return years if years > 0 else None


def season_gap(dates: Sequence[SamplingDate | None]) -> float | None:
    """The most days between two campaigns' times of year, or None unless all days are known.

    >>> season_gap([SamplingDate.on(date(2015, 12, 10)), SamplingDate.on(date(2021, 1, 20))])
    41
    """
    days = [campaign.day for campaign in dates if campaign and campaign.day]
    if len(days) < max(len(dates), 2):
        return None
    gaps = []
    for one, other in combinations(days, 2):
        # Any day can be moved into a leap year.
        within_year = abs(other.replace(year=2000) - one.replace(year=2000)).days
        gaps.append(min(within_year, 366 - within_year))
    return max(gaps)


def require_order(names: Sequence[str], dates: Sequence[SamplingDate | None]) -> None:
    """Refuse campaigns that were given from the latest to the earliest."""
    for (first, earlier), (second, later) in pairwise(zip(names, dates, strict=True)):
        if earlier and later and _elapsed_years(earlier, later) < 0:
            raise InputError(
                f"The campaigns are in reverse order: the earlier one, {first}, is from "
                f"{earlier.shown}, and the later one, {second}, from {later.shown}. That would "
                "turn a loss into a gain. Swap them, or give their true dates.",
                remedy="dates",
            )


def batch_warnings(names: Sequence[str], dates: Sequence[SamplingDate | None]) -> Iterator[str]:
    """Warn of campaigns that are so close in time that they may be lab batches of one."""
    for (first, earlier), (second, later) in pairwise(zip(names, dates, strict=True)):
        closeness = _closeness(earlier, later) if earlier and later else None
        if closeness:
            yield Doubt(
                f"{first} and {second} are {closeness}. If they are batches of one campaign, "
                "their difference is no change: append the one to the other, with --append.",
                "append",
            )


def _closeness(earlier: SamplingDate, later: SamplingDate) -> str | None:
    if earlier.day and later.day:
        days = (later.day - earlier.day).days
        if days == 0:
            return "from the same day"
        return f"only {counted(days, 'day')} apart" if days < BATCH_DAYS else None
    if int(earlier.year) == int(later.year):
        return f"both from {int(earlier.year)}"
    return None


def baseline_warning(project: SamplingDate | None, controls: SamplingDate | None) -> Iterator[str]:
    """Warn if the control sites were not sampled together with the project."""
    if project and controls and abs(_elapsed_years(project, controls)) > 1:
        yield (
            f"The control sites were sampled {controls.phrase}, and the project "
            f"{project.phrase}. A change over another period is no baseline for it."
        )


def distant_batch_warnings(campaign: CampaignTable, batches: Sequence[Table]) -> Iterator[str]:
    """Warn of batches that were sampled over a year apart, and so may be separate campaigns."""
    if len(batches) < 2:
        return
    dated_batches = []
    for batch, source in zip(batches, (campaign.source, *campaign.appended), strict=True):
        batch_date = when(replace(campaign, source=source, date=None), batch)
        if batch_date:
            dated_batches.append((batch.name, batch_date))
    for (name, batch_date), (other_name, other_date) in combinations(dated_batches, 2):
        if abs(_elapsed_years(batch_date, other_date)) > 1:
            yield Doubt(
                f"{name} was sampled {batch_date.phrase}, and {other_name} {other_date.phrase}, "
                "but they are taken as batches of one campaign. The soil may have changed in "
                "between. If they are two campaigns, compare them and do not append.",
                "append",
            )
            return
