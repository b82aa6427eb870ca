"""The days in a column of dates, however a spreadsheet or a lab has written them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

MID_MONTH = 15  # the day that stands for a month

# Spreadsheets count days from here. The numbers that are read as days run from 1954 to 2064.
_SERIAL_ORIGIN = date(1899, 12, 30)
_SERIAL = re.compile(r"([2-5][0-9])[,. ]?([0-9]{3})(?:[.,][0-9]+)?")

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ")
_TIME_OF_DAY = re.compile(r",?[t ][0-9]{1,2}:[0-9]{2}.*")
_ORDINAL_ENDING = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b")
_PACKED = re.compile(r"((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])")
_NUMBER_OR_WORD = re.compile(r"[0-9]+|[^\W\d_]+")
_FILLERS = ("de", "of", "年", "月", "日")

# How each month's name begins in English, German, French, Spanish and Dutch.
_MONTHS = (
    "jan|jän|ene",
    "feb|f[ée]v",
    "mar|mär|mrz|maa|mrt",
    "apr|avr|abr",
    "ma[iy]|mei",
    "jun|juin",
    "jul|juil",
    "aug|ao[ûu]|ago",
    "sep",
    "o[ck]t",
    "nov",
    "d[eéi][cz]",
)


@dataclass(frozen=True)
class ColumnDays:
    """What a column of dates holds."""

    days: list[date]  # one for each cell that could be read
    are_serial_numbers: bool = False
    ambiguous_text: str | None = None  # a cell such as 03/04/2025, if no other cell settles it


def read_days(texts: Sequence[str]) -> ColumnDays:
    """Read a whole column, since one cell such as 14/03/2025 settles the order in all the others.

    >>> read_days(["03/04/2025", "14/04/2025"]).days[0]
    datetime.date(2025, 4, 3)
    >>> read_days(["03/04/2025"]).ambiguous_text
    '03/04/2025'
    >>> read_days(["45730"]).days
    [datetime.date(2025, 3, 14)]
    """
    day_first = _readable(texts, month_first=False)
    month_first = _readable(texts, month_first=True)
    if day_first == month_first or month_first.keys() < day_first.keys():
        days = day_first
    elif day_first.keys() < month_first.keys():
        days = month_first
    else:
        disputed = [text for text in texts if day_first.get(text) != month_first.get(text)]
        return ColumnDays([], ambiguous_text=disputed[0])
    are_serial_numbers = any(_SERIAL.fullmatch(text) for text in days)
    return ColumnDays([days[text] for text in texts if text in days], are_serial_numbers)


def _readable(texts: Sequence[str], *, month_first: bool) -> dict[str, date]:
    days = {}
    for text in set(texts):
        day = read_day(text, month_first=month_first)
        if day:
            days[text] = day
    return days


def read_day(text: str, *, month_first: bool = False) -> date | None:
    """The day that one cell names, or None. A month without a day stands for its middle.

    >>> [str(read_day(text)) for text in ("14-Mar-25", "2025-03", "2025-03-14T09:30", "2025")]
    ['2025-03-14', '2025-03-15', '2025-03-14', 'None']
    """
    serial = _SERIAL.fullmatch(text)
    if serial:
        return _SERIAL_ORIGIN + timedelta(days=int(serial[1] + serial[2]))

    text = text.lower()
    for clutter in (_WEEKDAY, _TIME_OF_DAY, _ORDINAL_ENDING):
        text = clutter.sub("", text)
    packed = _PACKED.fullmatch(text)
    if packed:
        return _day_of(*packed.groups())

    parts = [part for part in _NUMBER_OR_WORD.findall(text) if part not in _FILLERS]
    if len(parts) == 2:
        return _middle_of_month(text, *parts)
    if len(parts) != 3:
        return None
    # Those who write dates with points put the day first.
    return _day_of_parts(*parts, month_first=month_first and "." not in text)


def _day_of_parts(first: str, second: str, third: str, *, month_first: bool) -> date | None:
    if _is_whole_year(first):
        return _day_of(first, second, third)
    if first.isalpha() or (month_first and second.isdigit()):
        return _day_of(third, first, second)
    return _day_of(third, second, first)


def _middle_of_month(text: str, first: str, second: str) -> date | None:
    # 2020.5 is a year with a fraction, and 2010/11 is a winter.
    if re.fullmatch(r"[0-9]{4}[.,/][0-9]+", text):
        return None
    if _is_whole_year(first):
        return _day_of(first, second, str(MID_MONTH))
    if _is_whole_year(second):
        return _day_of(second, first, str(MID_MONTH))
    return None


def _is_whole_year(part: str) -> bool:
    return bool(re.fullmatch("(?:19|20)[0-9]{2}", part))


def _day_of(year: str, month: str, day: str) -> date | None:
    if re.fullmatch("[0-9]{2}", year):
        century = "19" if year >= "69" else "20"
        year = century + year
    if not _is_whole_year(year):
        return None
    try:
        return date(int(year), _month_number(month), int(day))
    except (ValueError, OverflowError):
        return None


def _month_number(month: str) -> int:
    for number, beginnings in enumerate(_MONTHS, start=1):
        if re.match(beginnings, month):
            return number
    return int(month)
