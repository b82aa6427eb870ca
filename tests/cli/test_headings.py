"""What the commands make of a table's headings, and how they show its units and dates."""

import re

import pytest

from tests.support import save


def save_rows(name, header, rows):
    save(name, "\n".join([header, *(",".join(map(str, row)) for row in rows)]))


@pytest.mark.parametrize(
    ("heading", "shown", "written"),
    [
        ("C_perc_soil", "%", "perc_soil"),
        ("soc_weight_perc", "%", "weight_perc"),
        ("soc_gm2", "g/m²", "gm2"),
        ("soc_kg_m2", "kg/m²", "kg_m2"),
        ("Min C (mg g soil-1)", "mg/g", "mg g"),
        ("om_pct", "% organic matter", "pct organic matter"),
    ],
)
def test_people_see_a_standard_unit_and_programs_the_written_one(run, heading, shown, written):
    save_rows("a.csv", f"point,{heading}", [(f"P{row}", 3 + row / 7) for row in range(8)])
    command = f"estimate a.csv --target '{heading}'"
    assert f" {shown} with 95 %" in run(command)
    assert run(f"{command} --json")["unit"] == written


def test_the_sizes_of_strata(run):
    save_rows("a.csv", "zone,soc", [("ab"[row // 3], 40 + row) for row in range(6)])
    command = "estimate a.csv --target soc --stratum zone --strata sizes.csv"
    save_rows("sizes.csv", "zone,Number of Pixels", [("a", 300), ("b", 100)])
    result = run(f"{command} --json")
    assert result["estimates"]["hte"]["mean"] == pytest.approx(0.75 * 41 + 0.25 * 44)
    assert result["area"] is None

    save_rows("sizes.csv", "zone,N_h,remark", [("a", 300, "wet"), ("b", 100, "dry")])
    refusal = run(command, status=2)
    assert "'area' for ha" in refusal
    assert "If 'N_h' holds the sizes" in refusal


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("2020", "2025"),
        ("2021Fall", "2022Spring"),
        ("2022Spring", "2022Fall"),
        ("May_2020", "Oct_2020"),
    ],
)
def test_the_refusal_of_campaigns_in_columns_gives_flags_that_work(run, earlier, later):
    rows = [(f"P{row}", 43 + row + row % 2, 40 + row) for row in range(8)]
    save_rows("a.csv", f"plot,soc_{later},soc_{earlier}", rows)
    command = "change a.csv a.csv --pair-by plot"
    for target in ("soc", f"soc_{earlier}", f"after:soc_{later}"):
        refusal = run(f"{command} --target {target}", status=2)
        flags = re.search(r"as in (--target [^.]+)\.", refusal)[1]
        result = run(f"{command} {flags} --json")
        assert result["estimates"]["hte"]["mean"] == pytest.approx(3.5)
    asks_for_dates = any("dated only as" in warning for warning in result["warnings"])
    assert asks_for_dates != earlier.isdigit()


def test_a_long_campaign_is_shown_by_its_months(run):
    days = ["2016-07-12", "2016-11-02", "2017-08-12"]
    save_rows("a.csv", "date,soc", [(days[row % 3], 40 + row) for row in range(9)])
    save_rows("b.csv", "date,soc", [(f"2021-03-1{row}", 44 + row) for row in range(9)])
    assert "Jul 2016–Aug 2017, 9 points" in run("estimate a.csv --target soc")
    text = run("change a.csv b.csv --target soc")
    assert "Jul 2016–Aug 2017 to 2021-03-14" in text
    assert "2016-11-02" not in text
    result = run("change a.csv b.csv --target soc --json")
    assert result["periods"][0]["label"] == "2016-11-02 to 2021-03-14"


def test_the_target_is_no_coordinate(run):
    save_rows("a.csv", "x,y", [(1, 40), (1, 40), (2, 45), (3, 47), (4, 52), (5, 41)])
    result = run("estimate a.csv --target y --json")
    assert result["unused_columns"] == ["x"]
    assert not any("coordinates" in warning for warning in result["warnings"])
    with_covariate = run("estimate a.csv --target y --covariate x=3 --json")
    assert not any("coordinates" in warning for warning in with_covariate["warnings"])
