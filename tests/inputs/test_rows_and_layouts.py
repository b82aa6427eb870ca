"""No real row is dropped, nothing is pooled in silence, and ordinary lab layouts are read."""

import io
import json

import numpy as np
import openpyxl
import pytest

from mrvcore import InputError
from mrvcore.cli import main
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.proposals import propose_target
from mrvcore.inputs.tables.quantities import quantity
from mrvcore.inputs.tables.spares import without_unused_spares
from tests.inputs.test_ordinary_files import ods, xls
from tests.support import source, text, xlsx

STOCKS = [48.03, 51.61, 50.12, 62.35, 44.77, 53.68, 39.91]
POINTS = [["point", "soc"], *([f"P{k}", soc] for k, soc in enumerate(STOCKS, 1))]


def read(content, wanted="soc", **reading):
    return source(content, **reading).table([wanted])


def test_a_stratum_as_large_as_all_others_stays_with_a_warning():
    rows = [["zone", "area"], *zip("ABCDE", [50, 100, 150, 200, 500], strict=True)]
    table = read(rows, "area")
    assert table.numbers("area").sum() == 1000
    assert "row 6 looks like a total" in table.warnings[0]
    assert read(rows, "area", keep_rows=(6,)).warnings == ()


@pytest.mark.parametrize("name", ["Page Farm", "Count Farm", "Sum Meadow"])
def test_a_name_with_a_word_for_a_summary_in_it_stays(name):
    table = read([["farm", "area"], ["Oak", 31], ["Elm", 47], ["Ash", 18], [name, 55]], "area")
    assert len(table.cells) == 4


@pytest.mark.parametrize("row", [["Total", 97], ["Total project", 96], ["Page 1 of 2", ""]])
def test_a_labelled_total_or_a_footer_is_left_out(row):
    table = read([["farm", "area"], ["Oak", 31], ["Elm", 47], ["Ash", 18], row], "area")
    assert [omission.rows for omission in table.omissions] == [(5,)]


def test_any_row_can_be_put_back(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text(text([*POINTS, ["Mean", 70]]))
    for flags, n in (([], 7), (["--keep-rows", "9"], 8)):
        main(["estimate", str(path), "--target", "soc", "--json", *flags])
        assert json.loads(capsys.readouterr().out)["n"] == n
    with pytest.raises(InputError, match=r"Row 12 .* cannot be kept"):
        read(POINTS, keep_rows=(12,))


def xlsx_with_hidden_rows(rows, hidden):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Notes=[["about"]], Data=rows)))
    for row in hidden:
        book["Data"].row_dimensions[row].hidden = True
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("save", [xlsx_with_hidden_rows, xls, ods])
def test_hidden_rows_count_and_are_named(save):
    content = save([["Survey"], [], *POINTS], hidden=(5, 6))
    table = read(content)
    assert len(table.cells) == 7
    assert "Rows 5 and 6 of samples.csv are hidden" in table.warnings[0]
    assert read(content, keep_rows=(5, 6)).warnings == ()


def test_one_of_two_tables_must_be_chosen():
    rows = [["Baseline"], *POINTS[:5], [], ["Resampling"], POINTS[0], *POINTS[5:]]
    with pytest.raises(InputError, match=r"second table, under 'Resampling'.* 2 or 9"):
        read(rows)
    assert read(rows, header_row=2).numbers("soc").tolist() == STOCKS[:4]
    assert read(rows, header_row=9).numbers("soc").tolist() == STOCKS[4:]


@pytest.mark.parametrize("title", [[], [["Resampling"]]])
@pytest.mark.parametrize("names", [["plot", "SOC"], ["plot", "stock"], ["plot", "soc", "ph", "n"]])
def test_a_second_table_may_have_other_names(title, names):
    second = [[*row, 6.1 + k, k][: len(names)] for k, row in enumerate(POINTS[4:])]
    rows = [*POINTS[:4], [], *title, names, *second]
    second_row = 6 + len(title)
    with pytest.raises(InputError, match=rf"second table.* 1 or {second_row}"):
        read(rows)
    assert read(rows, header_row=1).numbers("soc").tolist() == STOCKS[:3]
    assert read(rows, header_row=second_row).numbers(names[1]).tolist() == STOCKS[3:]


def test_a_table_of_something_else_below_is_named_and_not_read():
    samples = [["point", "soc", "ph"], *([*row, 6.5] for row in POINTS[1:])]
    rows = [*samples, [], ["zone", "area"], ["Oak", 31], ["Elm", 47]]
    table = read(rows)
    assert table.numbers("soc").tolist() == STOCKS
    assert [omission.rows for omission in table.omissions] == [(10, 11, 12)]
    assert read(rows, "area").numbers("area").tolist() == [31, 47]


def test_tables_side_by_side():
    twins = [[*row, "", *row[:1], row[1] * 2] for row in POINTS[1:]]
    table = read([["point", "soc", "", "point", "soc"], *twins])
    with pytest.raises(InputError, match="could be"):
        table.numbers("soc")
    assert table.numbers("soc (column B)").tolist() == STOCKS

    numbered = [[number, soc] for number, soc in enumerate(STOCKS, 1)]
    numbered[1] += ["", "Mean", 50.07]
    numbered[2] += ["", "SD", 7.1]
    table = read(xlsx(Data=[["point", "soc"], *numbered]))
    assert (table.numbers("soc").tolist(), table.warnings) == (STOCKS, ())


def test_a_mean_under_one_table_takes_no_row_from_the_table_beside_it():
    left = [*POINTS[1:5], ["Mean", 53.03], ["", ""], ["", ""]]
    rows = [[*own, "", *beside] for own, beside in zip(left, POINTS[1:], strict=True)]
    table = read([["point", "soc", "", "plot", "stock"], *rows])
    assert table.numbers("stock").tolist() == STOCKS
    assert table.numbers("soc").dropna().tolist() == STOCKS[:4]


def test_a_legend_below_the_table_is_not_its_header():
    legend = [["Analyte", "Method", "Limit"], ["soc", "dry combustion", 0.1]]
    assert read([*POINTS, [], *legend]).numbers("soc").tolist() == STOCKS


def pedons(first_number, stocks):
    return [[k, "Canada", "peat", 60 + k / 7, soc] for k, soc in enumerate(stocks, first_number)]


def test_statistics_inside_a_table_may_be_labelled_in_any_column():
    statistics = {"mean": 50.07, "Std": 7.3, "max": 62, "min": 40, "n": 7}
    block = [[k, "", "", *item] for k, item in enumerate(statistics.items(), 15)]
    rows = [["row", "region", "soil", "lat", "soc"], *pedons(1, STOCKS * 2), *block]
    table = read(rows + pedons(20, STOCKS))
    assert table.numbers("soc").tolist() == STOCKS * 3


def test_a_row_with_numbers_and_no_labels_is_kept_with_a_warning():
    rows = [["row", "region", "soil", "lat", "soc"], *pedons(1, STOCKS), [8, "", "", "", 12.5]]
    table = read(rows + pedons(9, STOCKS))
    assert len(table.cells) == 15
    assert "row 9 is unlike the others" in table.warnings[0]


def test_a_nameless_row_of_dashes_is_not_called_a_sample():
    assert read([POINTS[0], ["", "-"], *POINTS[1:]]).warnings == ()


def test_a_row_of_zeros_is_no_minimum():
    rows = [[*row, row[1] / 9] for row in POINTS[1:]]
    assert len(read([["point", "soc", "n"], ["P0", 0, 0], *rows, ["", 0, 0]]).cells) == 9


def test_sheets_that_share_the_columns_between_them():
    book = source(xlsx(Carbon=POINTS, Rings=[["point", "bd"], *POINTS[1:]]))
    with pytest.raises(InputError, match="each have only some"):
        book.table(["point", "soc", "bd"])


@pytest.mark.parametrize("between", [[["Report"]], [["Page 2"]], [[]], []])
def test_printed_pages_are_one_table(between):
    table = read([["Report"], *POINTS[:5], *between, POINTS[0], *POINTS[5:]])
    assert table.numbers("soc").tolist() == STOCKS
    assert bool(table.warnings) == (between == [[]])


def test_a_name_may_stand_two_rows_above_the_others():
    header = [["Sample", "", "C%"], ["", "left", ""], ["Bag", "depth", ""]]
    table = read([*header, *([point, 3, soc] for point, soc in POINTS[1:])], "depth")
    assert table.numbers("C%").tolist() == STOCKS


def test_each_row_may_have_its_own_unit():
    content = "core;oc;unit\nN1;2,5;%\nN2;12,34;g/kg\nN3;NA;\nN4;21000;mg/kg\n"
    percent = quantity(read(content, "oc"), "oc", "content")
    np.testing.assert_allclose(percent, [2.5, 1.234, np.nan, 2.1])
    for faulty in (content + "N5;3;\n", content.replace(";oc;", ";oc (%);")):
        with pytest.raises(InputError, match="different units"):
            quantity(read(faulty, "oc"), "oc", "content")


def test_an_uncertainty_after_a_value_is_ignored():
    table = read("core;soc\nN1;2,3 ± 0,1\nN2;1,7+/-0,2\nN3;1,9 ± 5 %\n")
    assert table.numbers("soc").tolist() == [2.3, 1.7, 1.9]


LONG = [
    ["core", "test", "method", "result", "unit"],
    ["N1", "Total carbon", "combustion", 2.2, "%"],
    ["N1", "Bulk density", "ring", 1.2, "g/cm3"],
    ["N2", "Bulk density", "ring", 1300, "kg/m3"],
    ["N2", "total carbon", "combustion", 1.4, "%"],
    ["N3", "Total carbon", "combustion", 1.9, "%"],
]


def widened(rows):
    return read(rows, analyte="test", result="result")


def test_a_row_for_each_analyte():
    table = widened(LONG)
    assert table.labels("core").tolist() == ["N1", "N2", "N3"]
    assert quantity(table, "total carbon", "content").tolist() == [2.2, 1.4, 1.9]
    np.testing.assert_allclose(quantity(table, "bulk density", "density"), [1.2, 1.3, np.nan])


def test_a_fault_in_a_row_for_an_analyte_names_that_row():
    with pytest.raises(InputError, match=r"row 7 .* second result for 'Total carbon'"):
        widened([*LONG, LONG[1]])
    with pytest.raises(InputError, match=r"row 7 .* not a number"):
        widened([*LONG, ["N3", "Bulk density", "ring", "lost", ""]]).numbers("bulk density")
    with pytest.raises(InputError, match="name both"):
        read(LONG, analyte="test")


def test_a_stand_in_may_not_exceed_the_limit_that_a_cell_states():
    rows = [["core", "soc"], ["N1", 1.4], ["N2", "<0.2"], ["N3", "< 5"], ["N4", 1.1]]
    with pytest.raises(InputError, match=r"row 3 .*'<0\.2', so 2\.5 cannot"):
        read(rows, below_limit=2.5).numbers("soc")
    assert read(rows, below_limit="half").numbers("soc").tolist() == [1.4, 0.1, 2.5, 1.1]
    with pytest.raises(InputError, match="states no limit"):
        read([*rows, ["N5", "< LOD"]], below_limit="half").numbers("soc")


@pytest.mark.parametrize(
    ("name", "factors"),
    [("organicCPercent", [1]), ("fraction_carbon", [100]), ("carbon fraction", [])],
)
def test_a_unit_within_a_name(name, factors):
    assert [unit.factor for unit in heading(name).units] == factors


@pytest.mark.parametrize(
    ("names", "target"),
    [
        (["stocking_rate", "soc"], "soc"),
        (["soc_predicted", "soc"], "soc"),
        (["stock_0_30", "stock_0_100"], None),
        (["lon", "value"], "value"),
        (["clay", "value"], None),
    ],
)
def test_a_target_is_proposed_only_if_it_has_no_rival(names, target):
    table = source([["point", *names], *([*row, 2 * row[1]] for row in POINTS[1:])]).table()
    assert propose_target(table) == target


def test_a_spare_replaces_a_point_of_its_draw_first():
    rows = [
        ["point", "draw", "spare", "soc"],
        *(["F1-1", "F1", "", ""], ["F1-2", "F1", "", 51.2], ["F2-1", "F2", "", ""]),
        *(["F2-2", "F2", "", 47.9], ["F3-1", "F3", 1, 44.1], ["F2-3", "F2", 1, 55.3]),
    ]
    table = without_unused_spares(read(rows), "soc", "point")
    assert "F2-3 for F2-1 and F3-1 for F1-1" in table.warnings[0]


def test_a_flag_on_one_result_does_not_split_its_sample():
    flags = ["flag", "", "estimated", "", "", ""]
    table = widened([[*row, flag] for row, flag in zip(LONG, flags, strict=True)])
    assert table.labels("core").tolist() == ["N1", "N2", "N3"]
