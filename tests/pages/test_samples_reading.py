"""What the reader cannot tell from a file is said on the page, and saved with the project."""

from mrvcore.analysis.estimates.result import analyse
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
