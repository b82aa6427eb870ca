"""What is missing is left out and named. What is ambiguous is refused, with its remedy."""

import math
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mrvcore import InputError, limits
from mrvcore.analysis.estimates.figures import as_json
from tests.support import NDVI, analysed, sample_rows, source, text, xlsx, zipped

ROWS = sample_rows()


def with_cell(value, row=5):
    rows = [list(cells) for cells in ROWS]
    rows[row - 1][2] = value
    return rows


@pytest.mark.parametrize("missing", ["", "NA", "n/a", "#N/A", "NaN", "-9999", "-9999.0", "-", "?"])
def test_a_missing_value_leaves_its_row_out_of_both_estimates(missing):
    analysis = analysed(with_cell(missing), covariates=NDVI)
    expected = analysed(ROWS[:4] + ROWS[5:], covariates=NDVI)
    assert as_json(analysis)["estimates"] == as_json(expected)["estimates"]
    assert analysis.warnings[0].startswith("Row 5 of samples.csv was left out: soc is")


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    assert "Row 8 " in analysed([["Title"], [], [], *with_cell("NA")]).warnings[0]


@pytest.mark.parametrize(
    ("content", "cause", "remedy"),
    [
        (with_cell("< LOD"), "row 5 .* detection limit", "below-limit"),
        (with_cell("5o.2"), "row 5 .* not a number", None),
        ("id;soc\na;1,234\nb;2,345\nc;3,456\n", "decimal mark", "decimal"),
        (text(ROWS) + "P9,east,51,5,0.4\n", "Row 50 .* 5 cells", None),
        (text(ROWS).replace("P003", '"P003'), "quotation mark in row 4", None),
        ("1,2\n3,4\n5,6\n", "no column names", "header-row"),
        ("a,b\n1,2\n3,4\n", "no column 'soc'", None),
        ("soc,soc\n1,2\n3,4\n", "could be", None),
        ("point,soc\n", "no data", None),
        ("point,soc\na,1\n", "1 usable row", None),
        (b"", "empty", None),
        (b"%PDF-1.7 ...", "not a table", None),
        (xlsx(A=ROWS)[:900], "damaged", None),
        (xlsx(A=ROWS, B=ROWS), "Choose one", "sheet"),
        ("x," * limits.COLUMNS + "soc\n" + "1," * limits.COLUMNS + "1\n", "limit", None),
        ("soc\n" + "1\n" * (limits.ROWS + 1), "limit", None),
        (zipped({"xl/worksheets/s.xml": '<c r="XFD1048576"><v>1</v></c>'}), "limit", None),
    ],
    ids=lambda value: str(value)[:20].encode("ascii", "replace").decode().replace("\0", ""),
)
def test_refusal_names_the_cause(content, cause, remedy):
    with pytest.raises(InputError, match=re.compile(cause)) as refusal:
        analysed(content)
    assert refusal.value.remedy == remedy


def test_each_remedy_settles_its_matter():
    assert analysed(source(with_cell("<0.5"), below_limit="drop")).n == 47
    replaced = analysed(source(with_cell("<0.5"), below_limit=0.25))
    assert replaced.estimates["hte"].mean == analysed(with_cell(0.25)).estimates["hte"].mean
    assert "replaced by 0.25" in replaced.warnings[0]
    unclear = "id;soc\na;1,234\nb;2,345\nc;3,456\n"
    for mark, mean in (("comma", 2.345), ("point", 2345)):
        assert analysed(source(unclear, decimal=mark)).estimates["hte"].mean == pytest.approx(mean)
    assert analysed(source(xlsx(A=ROWS, B=ROWS[:11]), sheet="b")).n == 10
    assert analysed(source(ROWS, where=(("ZONE", "côte"),))).n == 24


def test_a_covariate_next_to_zero_is_not_divided_by():
    analysis = analysed([*ROWS, ["X", "Côte", 20, "1e-320"]], covariates=NDVI)
    assert list(analysis.estimates) == ["hte", "regression"]


def test_an_archive_is_refused_from_its_directory(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more"):
        analysed(zipped({"xl/workbook.xml": " " * 2**21}))


CELLS = [
    "soc",
    "ndvi",
    "",
    " ",
    "1",
    "2.5",
    "1,234",
    "-9999",
    "NA",
    "<1",
    "Mean",
    '"',
    "1e308",
    "é",
]
TABLES = st.builds(
    lambda rows, separator: "\n".join(map(separator.join, rows)).encode(),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=9),
    st.sampled_from(",;\t "),
)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.one_of(TABLES, TABLES.map(lambda body: b"soc,ndvi\n" + body), st.binary(max_size=60)))
@example(b"soc,ndvi\n1,2.5\n1e308,1\n2.5,1\n")
def test_anything_gives_finite_numbers_or_a_refusal_that_names_its_subject(content):
    try:
        estimate = analysed(content).estimates["hte"]
    except InputError as refusal:
        assert re.search(r"samples\.csv|soc", str(refusal))
    else:
        assert math.isfinite(estimate.mean)
        assert math.isfinite(estimate.standard_error)


GAPS = ["", " ", "NA", "-9999", "1e308"]
MEASUREMENTS = st.integers(100, 999).map(lambda tenths: tenths / 10)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(
    measurements=st.lists(MEASUREMENTS, min_size=3, max_size=9, unique=True),
    gaps=st.lists(st.tuples(st.integers(0, 9), st.sampled_from(GAPS)), max_size=3),
    separator=st.sampled_from(",;\t"),
)
def test_gaps_among_measurements_are_never_refused(measurements, gaps, separator):
    cells = list(measurements)
    for position, gap in gaps:
        cells.insert(position, gap)
    rows = [["point", "soc"], *([f"P{number}", cell] for number, cell in enumerate(cells))]
    analysis = analysed(text(rows, separator))
    assert analysis.n == len(measurements)
    assert analysis.estimates["hte"].mean == pytest.approx(sum(measurements) / len(measurements))
