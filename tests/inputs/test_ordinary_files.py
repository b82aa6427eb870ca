"""However a table was saved, it gives the clean file's numbers."""

import csv
import io

import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import sample_rows, source, text, xlsx, zipped

ROWS = sample_rows()
HEADER, BODY = ROWS[0], ROWS[1:]
UNITS = ["", "", "t C/ha", "[-]"]


def as_text(rows, mark="."):
    return [[str(v).replace(".", mark) if isinstance(v, float) else v for v in r] for r in rows]


def xls(rows, hidden=()):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    for number in hidden:
        sheet.row(number - 1).hidden = True
    book.save(out)
    return out.getvalue()


def ods(rows, hidden=()):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, float) else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"  # noqa: E501

    lines = ""
    for number, row in enumerate(rows, start=1):
        visibility = ' table:visibility="collapse"' if number in hidden else ""
        lines += f"<table:table-row{visibility}>{''.join(map(cell, row))}</table:table-row>"
    table = f'<table:table table:name="Data">{lines}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{table}</office:document-content>",
        }
    )


def assert_clean(content):
    table = source(content).table(["soc", "ndvi"])
    assert table.numbers("soc").tolist() == [row[2] for row in BODY]
    assert table.numbers("ndvi").tolist() == [row[3] for row in BODY]
    assert table.labels("zone").tolist() == [row[1] for row in BODY]
    return table


SAVED = {
    "German Excel": text(as_text(ROWS, ","), ";", "\r\n").encode("cp1252"),
    "Excel's Unicode text": text(ROWS, "\t", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": text(ROWS).encode("utf-16-be"),
    "a sep= line": "sep=;\n" + text(ROWS, ";"),
    "quoted decimal commas": text(as_text(ROWS, ",")),
    "everything quoted": text(ROWS, quoting=csv.QUOTE_ALL),
    "spaces after commas": text(ROWS).replace(",", ", "),
    "R's write.table": text([HEADER, *([k, *r] for k, r in enumerate(BODY, 1))], " "),
    "a pandas index": text([["", *HEADER], *([k, *r] for k, r in enumerate(BODY))]),
    "trailing separators": text([[*row, "", ""] for row in ROWS]),
    "padded headers in capitals": text([[f" {name.upper()} " for name in HEADER], *BODY]),
    "units in the header": text([["point", "zone", "SOC (t/ha)", "ndvi [-]"], *BODY]),
    "the header repeated": text([*ROWS[:20], HEADER, *ROWS[20:]]),
    "a column repeated": text([[*row, row[2]] for row in ROWS]),
    "a note on two lines": text([[*HEADER, "note"], [*BODY[0], "wet,\nstony"], *BODY[1:]]),
    "a footnote": text([*ROWS, [], ["Analysed by dry combustion"]]),
    "xlsx": xlsx(Data=ROWS),
    "xlsx with numbers as text": xlsx(Data=as_text(ROWS, ",")),
    "xlsx with other sheets": xlsx(Notes=[["Read me"]], Big=[["a", "b"], *[[1, 2]] * 99], Own=ROWS),
    "xlsx with each line in one cell": xlsx(Data=[[line] for line in text(ROWS).splitlines()]),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_way_of_saving(way):
    assert_clean(SAVED[way])


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    separator=st.sampled_from([",", ";", "\t", "|", "xlsx"]),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    titles=st.sampled_from([[], [["Soil survey 2025"]], [["Lab report", "no. 7"], []]]),
    units=st.booleans(),
    gap=st.integers(0, 60),
    margin=st.integers(0, 2),
    summary=st.sampled_from([None, "Mean", "Total", "Mittelwert"]),
)
def test_any_mixture_of_habits(separator, mark, encoding, end, titles, units, gap, margin, summary):
    body = [*BODY[:gap], [], *BODY[gap:], *([[summary, "", 58.1, 0.55]] if summary else [])]
    rows = [[""] * margin + row for row in [*titles, HEADER, *[UNITS] * units, *body]]
    rows = as_text(rows, mark)
    saved = xlsx(Data=rows) if separator == "xlsx" else text(rows, separator, end).encode(encoding)
    assert len(assert_clean(saved).omissions) == bool(summary)


@pytest.mark.parametrize(
    "cells",
    [
        ["1,702.5", "980.25", "1,234"],
        ["1.702,5", "980,25", "1.234"],
        ["1 702,5", "980,25", "1\u00a0234"],
        ["1'702.5", "9.8025e2", "+1234"],
        ["１７０２．５", "９８０．２５", "１２３４"],
    ],
)
def test_thousands_marks(cells):
    table = source(text([["point", "x"], *zip("abc", cells, strict=True)], ";")).table()
    assert table.numbers("x").tolist() == [1702.5, 980.25, 1234]


def test_a_class_called_average_is_not_a_summary_row():
    rows = [["quality", "soc"], *([["good", "average", "poor"][k % 3], 50 + k] for k in range(30))]
    for body in (rows[1:], sorted(rows[1:], reverse=True)):
        assert len(source([rows[0], *body]).table().cells) == 30


def test_cyrillic_code_page():
    names = ["северное поле", "южный луг", "старая пашня"]
    rows = [["участок", "soc"], *([names[k % 3], 50.5 + k] for k in range(30))]
    assert source(text(rows, ";").encode("cp1251")).table().labels("участок").iloc[0] == names[0]
