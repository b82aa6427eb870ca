"""Workbooks with a huge sheet, ids of several parts, and warnings that must fit their table."""

import io

import numpy as np
import openpyxl
import pytest

from mrvcore.analysis.preparation.repeats import repeat_warnings
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.soil.stocks import core_stocks
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.reader import Reading, Source


def source(lines, **reading):
    return Source(InputFile("lab.csv", "\n".join(lines).encode()), Reading(**reading))


def stocks(lines, id):
    recipe = LabRecipe(id=id, top="top", bottom="bottom", carbon="oc_pct", density="bd", depth=20)
    return core_stocks(recipe.table(source(lines)), recipe)


def lab_sheet(cores):
    layers = [f"{core},{top},{top + 10},2,1.2" for top in (0, 10) for core in cores]
    rows = [f"{number},{layer}" for number, layer in enumerate(layers, 1)]
    return ["sample_no,plot,treatment,top,bottom,oc_pct,bd", *rows]


@pytest.mark.parametrize("far_cell", ["BAA1", "XFD1048576"])
def test_a_huge_sheet_stops_only_the_run_that_may_need_it(far_cell):
    book = openpyxl.Workbook()
    book.active.title = "soil"
    for row in [("plot", "soc"), ("P1", 51), ("P2", 48)]:
        book.active.append(row)
    spectra = book.create_sheet("spectra")
    spectra[far_cell] = 0.5
    spectra[far_cell].number_format = "0%"
    content = io.BytesIO()
    book.save(content)
    file = InputFile("book.xlsx", content.getvalue())

    assert list(Source(file, Reading(sheet="soil")).table().numbers("soc")) == [51, 48]
    for sheet in ("spectra", None):
        with pytest.raises(InputError, match=r"Sheet 'spectra' .* beyond the limit .* 'soil'"):
            Source(file, Reading(sheet=sheet)).table()


def test_a_row_number_is_no_id_of_cores():
    with pytest.raises(InputError, match=r"'sample_no' .* no id of cores") as refusal:
        stocks(lab_sheet(["A,x", "B,x", "C,y"]), "sample_no")
    assert refusal.value.remedy == "id"


def test_a_refusal_about_cores_names_their_id():
    lines = lab_sheet(["A,x", "B,x", "C,y"])
    del lines[1]
    with pytest.raises(InputError, match=r"has a gap .* told apart by 'plot'"):
        stocks(lines, "plot")


def test_whole_cores_that_lack_a_part_of_their_id_are_kept():
    result = stocks(lab_sheet(["B,NA", "C,", "A,x", "A,y"]), "plot + treatment")
    assert list(result.frame.iloc[:, 0]) == ["B/NA", "C/NA", "A/x", "A/y"]
    assert not any("left out" in warning for warning in result.warnings)


def test_cores_that_the_other_parts_do_not_tell_apart_are_left_out_for_that_part():
    result = stocks(lab_sheet(["B,NA", "B,NA", "A,x", "A,y"]), "plot + treatment")
    assert len(result.frame) == 2
    assert result.warnings[0].endswith(": treatment is 'NA'.")


def test_among_many_odd_names_a_coincidence_is_no_total():
    lines = ["core,soc"]
    for block, name in enumerate(["ash", "elm", "oak", "fir", "yew", "box", "bay", "fig"]):
        third = 43 if name == "oak" else 61 + block
        lines += [f"P{2 * block},40", f"P{2 * block + 1},46", f"{name},{third}"]
    table = source([*lines, "P20,52", "P21,57"]).table()
    assert not any("total" in warning for warning in table.warnings)


def test_a_warning_about_rows_agrees_with_their_number():
    rows = [f"P{number},{'ab'[number % 2]},{40 + number**2}" for number in range(12)]
    lines = ["plot,part,soc", "Count Farm,a,17", *rows[:6], "Mean Lane,b,19", *rows[6:]]
    lines = [line.replace("P", "Farm " + "x" * number) for number, line in enumerate(lines)]
    assert "rows 2 and 9 look like totals" in source(lines).table().warnings[0]
    assert "row 2 looks like a total" in source(lines, where=(("part", "a"),)).table().warnings[0]


def test_rows_of_one_name_in_different_places_are_not_to_be_averaged():
    table = source(["core,x,y", "1,0,0", "2,5,1", "3,7,2", "1,90,80"]).table()
    coordinates = table.cells[["x", "y"]].astype(np.float64).set_axis(["EW", "NS"], axis=1)
    (warning,) = repeat_warnings(table, table.cells.index, table.labels("core"), coordinates)
    assert "average" not in warning
    assert warning.remedy == "id"


def test_headings_in_camel_case_are_read_as_words():
    table = source(["ProfID,DepthFrom,DepthTo", "A,0,10", "A,10,30", "B,0,15"]).table()
    proposed = [propose(table, role) for role in ("id", "top", "bottom")]
    assert proposed == ["ProfID", "DepthFrom", "DepthTo"]
