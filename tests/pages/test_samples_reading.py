"""What the reader cannot tell from a file is said on the page, and saved with the project."""

from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.preparation.assumptions import label_checks
from mrvcore.analysis.project_file import dump_project, load_project
from mrvcore.inputs.files import InputFile
from mrvcore.report.commands import request_command

TWO_TABLES = """Baseline,
point,soc
P1,48
P2,52
P3,53
Mean,67
,
Resampling,
point,soc
P1,58
P2,61
P3,65
"""
LONG = """point,test,value,unit
P1,soc,48,t/ha
P1,clay,12,%
P2,soc,5.2,kg/m2
P2,clay,15,%
P3,soc,53,t/ha
"""


def test_a_table_is_chosen_and_a_row_put_back(visit):
    visitor = visit("samples").drop(samples_csv=TWO_TABLES)
    assert "second table" in visitor.messages
    visitor.set("number_input", "Row of column names", 2)
    assert "51" in visitor.sentence
    visitor.set("text_input", "Rows to keep", "6")
    assert "55" in visitor.sentence

    assert "--keep-rows 6" in request_command(visitor.request)
    saved = load_project(InputFile("project.zip", dump_project(analyse(visitor.request))))
    assert saved.request.campaigns[0].source.reading.keep_rows == (6,)


def test_a_row_for_each_analyte(visit):
    visitor = visit("samples").drop(samples_csv=LONG)
    visitor.set("text_input", "Column that names the analyte", "test")
    visitor.set("text_input", "Column of the analytes' results", "value")
    assert "51" in visitor.sentence


def test_how_a_file_is_read_holds_while_its_fold_is_closed(visit):
    visitor = visit("samples").drop(samples_csv=TWO_TABLES)
    visitor.set("number_input", "Row of column names", 2).set("text_input", "Rows to keep", "6")
    visitor.app.session_state["samples-how/samples.csv"] = False
    assert not visitor.run().widgets("text_input", "Rows to keep")
    assert "55" in visitor.sentence


def test_rows_are_checked_once_for_each_table_and_choice_of_columns(visit, monkeypatch):
    checked = []

    def label_warnings(columns, area):
        checked.append(columns.visit.name)
        return [f"A doubt about {columns.visit.target}."]

    monkeypatch.setattr(label_checks, "_label_warnings", label_warnings)
    rows = "point,soc,stock\nP1,48,{}\nP2,52,57\nP3,53,51\nP4,44,59\n"
    visitor = visit("samples").drop(first_csv=rows.format(60))
    visitor.set("selectbox", "Confidence level", "0.9")
    assert checked.count("first.csv") == 1

    target = visitor.request.measurement.target
    assert f"A doubt about {target}." in visitor.messages
    other = "stock" if target == "soc" else "soc"
    visitor.app.selectbox(key="samples-target").set_value(other)
    assert f"A doubt about {other}." in visitor.run().messages
    assert checked.count("first.csv") == 2
