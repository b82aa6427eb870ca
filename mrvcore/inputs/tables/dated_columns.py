"""Headings that name a campaign, as soc_2020 and C_2021Fall do."""

import re
import shlex
from collections.abc import Mapping
from typing import NamedTuple

from mrvcore.inputs.cells import YEAR
from mrvcore.wording import listing

_SEASON = (
    r"(?i:spring|summer|autumn|fall|winter|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may"
    r"|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_YEAR_AND_SEASON = re.compile(
    rf"{YEAR}[ _.-]?{_SEASON}(?![a-z])|(?<![A-Za-z]){_SEASON}[ _.-]?{YEAR}"
)
# How seasons and months begin, in the order of a northern year.
_CALENDAR = "win jan feb mar spr apr may jun sum jul aug sep aut fal oct nov dec"


class DatedColumn(NamedTuple):
    campaign: str  # as the heading writes it: 2020, or 2021Fall
    column: str
    undated: str  # the heading without the campaign


def dated_column(column: str, *, by_season: bool) -> DatedColumn | None:
    """None unless the heading has one year. `by_season` also takes a season or month beside it.

    >>> dated_column("SOC [2020] t/ha", by_season=False).undated
    'SOC t/ha'
    >>> dated_column("C_2021Fall", by_season=True)
    DatedColumn(campaign='2021Fall', column='C_2021Fall', undated='C')
    """
    years = re.findall(YEAR, column)
    if len(years) != 1:
        return None
    campaign = years[0]
    season = _YEAR_AND_SEASON.search(column)
    if by_season and season:
        campaign = season[0]
    undated = re.sub(rf"[ _.-]*[(\[]?{re.escape(campaign)}[)\]]?", "", column)
    return DatedColumn(campaign, column, undated.strip(" _.-") or "value")


def _place_in_time(campaign: str) -> tuple[str, int]:
    year = re.findall(YEAR, campaign)[0]
    season = re.sub("[^a-z]", "", campaign.lower())
    return year, _CALENDAR.find(season[:3])


def selection_advice(by_campaign: Mapping[str, Mapping[str, str]], name: str) -> str | None:
    """How to compare the campaigns of a column, which may be named with or without its campaign.

    `by_campaign` is a table's `seasons`. None if it has no such column.
    """
    dated = dated_column(name, by_season=True)
    undated = dated.undated if dated else name
    campaigns = [campaign for campaign in by_campaign if undated in by_campaign[campaign].values()]
    if len(campaigns) < 2:
        return None
    campaigns.sort(key=_place_in_time)
    before = shlex.quote(f"before:year={campaigns[0]}")
    after = shlex.quote(f"after:year={campaigns[-1]}")
    return (
        f"The table has a column of {undated} for {listing(campaigns)}. To compare two, name the "
        f"file twice and select the earlier and the later, as in --target {shlex.quote(undated)} "
        f"--where {before} --where {after}."
    )
