"""When campaigns took place: whole dates, however they are written, and the time between them."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrvcore import InputError
from mrvcore.analysis.preparation.campaigns import prepare
from mrvcore.analysis.preparation.days import read_days
from tests.support import requested, source, xlsx


def campaign(cells, seed=0, name="samples.csv", headings=("date",)):
    """Three points, whose columns of time hold these cells."""
    cells = cells if isinstance(cells, tuple) else (cells,)
    rows = [[f"P{k}", 50 + seed + k * k, *cells] for k in range(3)]
    return source([["point", "soc", *headings], *rows], name)


def prepared(earlier, later, **options):
    return prepare(requested([campaign(earlier, **options), campaign(later, 1, **options)]))


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("2015-01-13", "2020-12-14"),
        ("2015-01-13T08:30:00", "2020-12-14 16:00"),
        ("2015/1/13", "20201214"),
        ("13.01.2015", "14.12.20"),
        ("13/01/2015", "12/14/2020 4:05 PM"),
        ("13-Jan-15", "December 14th, 2020"),
        ("13. Januar 2015", "14 de diciembre de 2020"),
        ("42017", "44179.5"),
    ],
)
def test_years_come_from_whole_dates(earlier, later):
    read = prepared(earlier, later).read
    assert [visit.when.day for visit in read.project] == [date(2015, 1, 13), date(2020, 12, 14)]
    assert (read.years, read.season_gap) == (5.9, 30)


@given(st.dates(date(1970, 1, 1), date(2060, 1, 1)))
def test_a_day_is_read_rightly_or_not_at_all(day):
    serial = str((day - date(1899, 12, 30)).days)
    for text in (day.isoformat(), f"{day:%d.%m.%Y}", f"{day:%b %d, %Y}", serial):
        assert read_days([text]).days == [day]
    for text in (f"{day:%d/%m/%Y}", f"{day:%m/%d/%Y}"):
        is_ambiguous = day.day <= 12 and day.day != day.month
        assert read_days([text]).days == ([] if is_ambiguous else [day])


def test_serial_numbers_are_said_to_have_been_read():
    (first, _) = [text for text in prepared(42017, 44179).warnings if "serial" in text]
    assert "2015-01-13" in first


def test_days_that_can_be_read_two_ways_are_asked_about():
    campaigns = prepared("03/11/2015", "14/11/2020")
    assert (campaigns.read.years, campaigns.read.season_gap) == (5, None)
    (question,) = campaigns.warnings
    assert "'03/11/2015'" in question
    assert question.remedy == "dates"


def test_a_date_column_that_is_not_understood_is_named():
    assert "'spring'" in prepared("spring", "2020-12-14").warnings[0]


def test_days_beside_a_year_and_a_date_of_the_lab():
    headings = ("year", "lab date", "sampling date")
    earlier = (2015, "2015-06-01", "2015-01-13")
    later = (2020, "2021-02-01", "2020-12-14")
    assert prepared(earlier, later, headings=headings).read.years == 5.9
    assert prepared((2015, 1), (2020, 12), headings=("year", "month")).read.years == 5.9


def test_days_in_a_workbook_and_in_a_name():
    rows = [["soc", "date"], *([50 + k, date(2015, 1, 12) + timedelta(k)] for k in range(3))]
    earlier = source(xlsx(Samples=rows), "a.xlsx")
    later = campaign((), name="soil_2020-12-14.csv", headings=(), seed=1)
    assert prepare(requested([earlier, later])).read.years == 5.9


def test_the_season_gap_goes_round_the_year():
    assert prepared("2015-12-10", "2021-01-20").read.season_gap == 41
    assert prepared("2015-04-01", "2020-10-01").read.season_gap == 183


def test_reverse_order_within_one_year_is_refused():
    with pytest.raises(InputError, match="reverse order"):
        prepared("2020-12-14", "2020-01-13")


def test_campaigns_a_few_months_apart_may_be_batches():
    (warning,) = prepared("2025-11-18", "2026-01-13").warnings
    assert "56 days" in warning
    assert "--append" in warning
    assert prepared("2025-11-18", "2026-11-02").warnings == []
