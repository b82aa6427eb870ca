from pathlib import Path

import pytest

from mrvcore.cli import main
from tests.support import command_in


def test_plan_and_the_command_in_its_brief(run):
    found = run(
        "plan --area 800 --rule accu --design paired --r2-change 0.1 --report b.html --json"
    )
    assert found["hte"]["optimum"].keys() >= {"n", "se", "deduction", "credits", "profit"}
    assert run(command_in("b.html") + " --json") == found
    assert "Samples for the budget" in run("plan --budget 50000 --paper")
    assert "872,447" not in run("plan")


def test_the_recommendation_keeps_to_the_budget_and_the_released_keys_do_not(run):
    answer = run("plan --budget 150000 --workbook w.xlsx --json")
    assert answer["recommendation"]["cost"] == 150_000
    assert (answer["recommendation"]["design"], answer["best"]) == ("paired", "map-strata")
    assert answer["hte"]["optimum"]["sampling_cost"] == 157_000
    assert answer["cash_flow"]["optimum"]["npv"] == pytest.approx(593_126.3)
    assert Path("w.xlsx").read_bytes().startswith(b"PK")


def test_no_plan_is_null_with_its_remedy(run):
    answer = run("plan --control-n 30 --n 4 --json")
    assert answer["recommendation"] is answer["designs"]["strata"]["at_n"] is None
    assert answer["advice"]["remedies"][0]["action"] == "Take 417 control samples"


def test_permanence_takes_effect_or_is_refused(run, capsys):
    short = run("plan --rule accu --permanence 25 --json")
    assert short["hte"] == run("plan --rule accu --buffer 0.25 --json")["hte"]
    assert main(["plan", "--permanence", "25"]) == 2
    assert "--rule accu" in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--points-per-field", "--field-cost", "--field-sd"])
def test_a_flag_about_fields_is_refused_without_them(flag, capsys):
    assert main(["plan", flag, "4"]) == 2
    assert "without --fields" in capsys.readouterr().err


def test_units_and_a_currency_are_taken_from_the_flags(run, capsys):
    flags = '--area "20,000 acres" --rate "0.5 t CO2e/acre" --price A$35'
    text = run(f"plan {flags}")
    assert "AUD" in text and "per acre" in text and "EUR" not in text
    assert main(["plan", "--price", "A$35", "--cost", "€90"]) == 2
    assert "one currency" in capsys.readouterr().err


def test_a_standard_deviation_stands_for_the_variance(run):
    assert run("plan --sd 15 --json") == run("plan --variance 225 --json")


def test_every_number_flag_has_the_one_grammar(run, capsys):
    assert run("plan --margin 1,5 --json") == run("plan --margin 1.5 --json")
    with pytest.raises(SystemExit, match="2"):
        main(["simulate", "--assume-range", "nan"])
    assert "must be a number" in capsys.readouterr().err
