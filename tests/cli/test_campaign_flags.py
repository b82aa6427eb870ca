"""The flags that name each campaign's tables."""

import pytest

from tests.request_support import ZONES, campaign_rows, campaign_text, without_farm
from tests.support import command_in, save, text

PAIRED = "--target soc --pair-by point --area 100 --json"


@pytest.fixture
def run(run):
    """In a folder with three campaigns a, b and c, and their controls ca, cb and cc."""
    for seed, name in enumerate("abc"):
        save(f"{name}.csv", campaign_text(3 * seed, seed))
        save(f"c{name}.csv", campaign_text(seed, seed + 10, prefix="C"))
    return run


@pytest.mark.parametrize(
    "order",
    [
        "--control ca.csv cc.csv a.csv c.csv",
        "a.csv --control ca.csv cc.csv c.csv",
        "--control ca.csv cc.csv a.csv --rule vm0042 c.csv",
    ],
)
def test_two_control_tables_may_come_before_the_campaigns(run, order):
    expected = run(f"change a.csv c.csv --control ca.csv cc.csv {PAIRED}")
    assert expected["estimates"]["hte"]["mean"] == pytest.approx(6 - 2, abs=1)
    assert run(f"change {order} {PAIRED}") == expected


def test_each_period_has_a_baseline_only_with_a_control_table_for_each_campaign(run):
    each = run(f"change a.csv b.csv c.csv --control ca.csv cb.csv cc.csv {PAIRED}")
    ends = run(f"change --control ca.csv cc.csv a.csv b.csv c.csv {PAIRED}")
    assert [period["has_baseline"] for period in each["periods"]] == [True, True]
    assert [period["has_baseline"] for period in ends["periods"]] == [False, False]
    assert each["estimates"]["hte"]["mean"] == ends["estimates"]["hte"]["mean"]


def test_a_batch_is_read_by_its_own_role_and_the_printed_command_repeats_it(run):
    header, *rows = campaign_rows(3, 1)
    save("b1.csv", text([header, *rows[:10]]))
    save("b2.csv", text([[*header, "lot"], *([*row, "x"] for row in rows[10:]), [*rows[0], "y"]]))
    save("zones.csv", text(ZONES))
    design = "--target soc --stratum zone --strata zones.csv --json"
    batches = run(
        f"change a.csv b1.csv --append after:b2.csv --where append-1:lot=x --drawn a.csv {design} "
        "--report r.html"
    )
    assert batches["estimates"] == run(f"change a.csv b.csv {design}")["estimates"]
    assert run(command_in("r.html") + " --json") == batches


def test_a_campaign_may_have_its_own_table_of_strata(run):
    save("old.csv", text(ZONES))
    save("new.csv", "zone,area\nnorth,300\nsouth,100\n")
    design = "--target soc --stratum zone --json"
    earlier = run(f"estimate a.csv --strata old.csv {design}")["estimates"]["hte"]["mean"]
    later = run(f"estimate b.csv --strata new.csv {design}")["estimates"]["hte"]["mean"]
    for first in ("old.csv", "before:old.csv"):
        change = run(f"change a.csv b.csv --strata {first} --strata after:new.csv {design}")
        assert change["estimates"]["hte"]["mean"] == pytest.approx(later - earlier)


def test_permanence_of_25_years_withholds_a_further_fifth(run):
    line = f"change a.csv c.csv --rule accu {PAIRED}"
    long, short = (run(line + more)["estimates"]["hte"] for more in ("", " --permanence 25"))
    assert short["credits"] / long["credits"] == pytest.approx(0.75 / 0.95)


def test_the_area_that_holds_is_asked_when_a_farm_left(run):
    save("fewer.csv", text(without_farm(campaign_rows(3, 1), "Cedar")))
    line = f"change a.csv fewer.csv {PAIRED}"
    assert "--area-holds" in run(line, status=2)
    assert run(f"{line} --area-holds whole")["area"] == 100
    assert run(f"{line} --area-holds remaining")["area"] == pytest.approx(200 / 3)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a.csv", "two campaigns"),
        ("a.csv b.csv --control ca.csv", "an earlier and a later"),
        ("a.csv b.csv --control ca.csv cb.csv cc.csv", "2 campaigns, but 3 tables"),
        ("--control ca.csv cb.csv control.csv a.csv b.csv c.csv", "campaigns first"),
        ("a.csv b.csv --append c.csv", "before:FILE"),
        ("a.csv b.csv --append between-1:c.csv", "before or after here"),
        ("a.csv b.csv --stratum zone --strata after:c.csv", "Revisited points keep"),
        ("a.csv b.csv --permanence 25", "no choice of permanence"),
    ],
)
def test_a_flag_that_cannot_take_effect_is_refused(run, words, cause):
    assert cause in run(f"change {words} {PAIRED}", status=2)
