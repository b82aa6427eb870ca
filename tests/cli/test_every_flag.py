"""Every declared flag takes effect or is refused. A new option is tested without an edit here."""

import io
from contextlib import chdir, redirect_stderr, redirect_stdout

import pytest

from mrvcore.analysis.request import OPTIONS, ReportOptions
from mrvcore.analysis.request.declaring import OptionKind
from mrvcore.analysis.request.lab_sheet import RECIPE_FIELDS
from mrvcore.cli import main
from tests.request_support import ZONES, campaign_rows, without_farm
from tests.support import text

LAB_SHEET = """core,top,bottom,oc,bd,stones,other
A,0,10,2,1.2,,1
A,10,40,1,1.5,20,2
B,0,10,2.4,1.1,0,3
B,10,40,1.1,1.4,5,4
C,0,10,2.2,1.3,8,5
"""
LAB_COLUMNS = "--id core --top top --bottom bottom --carbon oc --density bd --depth 30"
COMMANDS = {
    "estimate": "estimate a.csv --target soc --covariate ndvi=0.57 --json",
    "change": "change a.csv b.csv --target soc --area 100 --area-holds whole --json",
    "stocks": f"stocks lab.csv {LAB_COLUMNS} --carbon-unit percent",
}
# A value for each kind of option, and for the options that it does not suit.
BY_KIND = {
    OptionKind.SWITCH: "",
    OptionKind.NUMBER: "0.5",
    OptionKind.WHOLE_NUMBER: "3",
    OptionKind.TEXT: "kg/m2",
    OptionKind.COLUMN: "farm",
    OptionKind.NUMERIC_COLUMN: "ndvi",
    OptionKind.TABLE: "zones.csv",
    OptionKind.FILE: "zones.csv",
    OptionKind.LIST: "ndvi=0.5",
}
BY_NAME = {"se_method": "jackknife", "area_holds": "remaining", "reference_mass": "1000"}
# These say what to do with a fault, so they are tried on a sheet that has one.
FAULTY_LAYERS = {"faulty_cores": "C,15,40,1,1.5,0,6\n"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flags")
    (folder / "a.csv").write_text(text(campaign_rows()))
    (folder / "b.csv").write_text(text(without_farm(campaign_rows(3, 1), "Ash")))
    (folder / "zones.csv").write_text(text(ZONES))
    (folder / "lab.csv").write_text(LAB_SHEET)
    for name, layer in FAULTY_LAYERS.items():
        (folder / f"{name}.csv").write_text(LAB_SHEET + layer)
    return folder


def outcome(folder, line):
    printed = io.StringIO()
    with chdir(folder), redirect_stdout(printed), redirect_stderr(printed):
        status = main(line.split())
    assert status in (0, 2)
    return status, printed.getvalue()


@pytest.fixture(scope="module")
def usual(folder):
    outcomes = {name: outcome(folder, line) for name, line in COMMANDS.items()}
    assert [status for status, _ in outcomes.values()] == [0, 0, 0]
    return outcomes


def flag_with_value(option, command):
    if option.name in BY_NAME:
        value = BY_NAME[option.name]
    elif option.kind is OptionKind.CHOICE:
        value = [choice for choice in option.choices if choice != option.default][-1]
    elif command == "stocks" and option.kind in (OptionKind.COLUMN, OptionKind.NUMERIC_COLUMN):
        value = "other"
    else:
        value = BY_KIND[option.kind]
    return f"--{option.flag} {value}"


HEADINGS = [option.name for option in ReportOptions.declared()]
IN_THE_ANSWER = {name: OPTIONS[name] for name in OPTIONS if name not in HEADINGS}
CASES = [
    *(("estimate", name) for name, option in IN_THE_ANSWER.items() if not option.change_only),
    *(("change", name) for name, option in IN_THE_ANSWER.items() if option.change_only),
    *(("stocks", name) for name in RECIPE_FIELDS),
]


@pytest.mark.parametrize(("command", "name"), CASES)
def test_a_flag_takes_effect_or_is_refused(folder, usual, command, name):
    line = COMMANDS[command]
    without_flag = usual[command]
    if command == "stocks" and name in FAULTY_LAYERS:
        line = line.replace("lab.csv", f"{name}.csv")
        without_flag = outcome(folder, line)
    assert outcome(folder, f"{line} {flag_with_value(OPTIONS[name], command)}") != without_flag


def test_a_text_file_has_no_sheet_to_choose(folder):
    status, printed = outcome(folder, f"{COMMANDS['estimate']} --sheet Data")
    assert (status, "no input is a workbook" in printed) == (2, True)


def test_the_reports_headings_reach_the_report(folder):
    flags = " ".join(f"--{OPTIONS[name].flag} Typed-{name}" for name in HEADINGS)
    outcome(folder, f"{COMMANDS['estimate']} {flags} --report report.html")
    report = (folder / "report.html").read_text(encoding="utf-8")
    for name in HEADINGS:
        assert report.count(f"Typed-{name}") > 1  # once is only in the command that repeats it


@pytest.mark.parametrize(
    "flag", ["--where after:zone=north", "--sheet strata:Areas", "--join after:b.csv --on point"]
)
def test_a_value_for_a_table_that_was_not_given_is_refused(folder, flag):
    status, printed = outcome(folder, f"{COMMANDS['estimate']} {flag}")
    assert status == 2
    assert "no input has the role" in printed
