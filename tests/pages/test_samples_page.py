import pytest

from mrvcore.inputs import example
from tests.support import NDVI, analysed, sample_rows, text, xlsx

ROWS = sample_rows()
EXPECTED = analysed(ROWS, covariates=NDVI).summary


def uploaded(visit, content, name="own.csv"):
    content = text(content) if isinstance(content, list) else content
    return visit("samples").upload("Your samples", name, content)


@pytest.mark.parametrize(
    ("title", "subject"), [("Lab sheet and maps", "The mean"), ("Two campaigns", "The change")]
)
def test_examples_take_one_click(visit, title, subject):
    visitor = visit("samples").set("pills", "Synthetic examples", title)
    assert visitor.sentence.startswith(subject)
    assert "Report the regression" in visitor.sentence


def test_an_upload_never_inherits_a_mean_and_survives_a_page_switch(visit):
    visitor = uploaded(visit, ROWS)
    assert visitor.widget("number_input", "Mean of ndvi").value is None
    assert "never from the samples" in visitor.messages
    visitor.set("number_input", "Mean of ndvi", 0.57)
    assert visitor.go("explore").go("samples").sentence.startswith(EXPECTED)
    assert visitor.click("Remove").sentence.startswith("Upload a table")


def test_a_pasted_table(visit):
    visitor = visit("samples")
    visitor.widget("text_area", "Cells copied").set_value(text(ROWS, "\t"))
    visitor.click("Use this table").set("number_input", "Mean of ndvi", 0.57)
    assert visitor.sentence.startswith(EXPECTED)


def test_a_choice_is_offered_beside_its_error(visit):
    visitor = uploaded(visit, [*ROWS, ["X", "Côte", "< LOD", 0.5]])
    assert "row 50" in visitor.messages
    (offered,) = visitor.app.container(key="answer").text_input
    offered.set_value("drop")
    assert visitor.run().set("number_input", "Mean of ndvi", 0.57).sentence.startswith(EXPECTED)


def test_a_lone_stratum_is_merged_on_the_page(visit):
    rows = [["point", "stratum", "soc", "ndvi"], *ROWS[1:], ["X", "peat", 80, 0.7]]
    visitor = uploaded(visit, rows)
    assert "need their areas" in visitor.messages
    visitor.upload("Strata: label", "areas.csv", "name,area\nCôte,10\nGroße Wiese,30\npeat,1\n")
    (offered,) = visitor.app.container(key="answer").multiselect
    offered.set_value(["peat", "Côte"])
    assert visitor.run().sentence.startswith("The mean is")


def test_two_campaigns_in_one_file(visit):
    years = [[*row, year] for year in (2020, 2025) for row in sample_rows(seed=year)[1:]]
    visitor = uploaded(visit, [[*ROWS[0], "year"], *years])
    visitor.set("toggle", "The later campaign", True)
    assert "same rows" in visitor.messages
    for slot, year in (("samples", "2020"), ("after", "2025")):
        visitor.app.selectbox(key=f"samples-where/{slot}").set_value(year)
    visitor.run().set("selectbox", "Were the same points", "point")
    assert visitor.sentence.startswith("The change is")
    assert "needs the area" in visitor.app.table[0].value.to_numpy()


def test_control_sites(visit):
    visitor = uploaded(visit, ROWS).upload("The later", "later.csv", text(sample_rows(seed=1)))
    visitor.set("toggle", "Control sites", True)
    visitor.upload("Control sites, earlier", "c1.csv", text(sample_rows(seed=2)))
    assert "both" in visitor.messages
    visitor.upload("Control sites, later", "c2.csv", text(sample_rows(seed=3)))
    assert visitor.sentence.startswith("The effect against the control sites")


def test_the_sheet_with_the_stocks_is_proposed(visit):
    book = xlsx(Weather=[["day", "rain"], *[[1, 2]] * 99], Soil=ROWS)
    assert uploaded(visit, book, "own.xlsx").widget("selectbox", "Sheet").value == "Soil"


def test_maps_may_come_before_the_samples(visit):
    visitor = visit("samples").upload("Rasters", "own.tif", example.raster().source)
    assert visitor.sentence.startswith("Upload a table")
    visitor.upload("Your samples", "own.csv", example.samples().source)
    assert "Report the regression" in visitor.sentence


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"PK\x03\x04junk", b"a,b\nx,y\n", b"soc\n1\n"])
def test_unusable_files_get_a_message(visit, content):
    assert uploaded(visit, content).app.error


def test_measurements_are_carried_to_planning(visit):
    visitor = uploaded(visit, ROWS).set("number_input", "Mean of ndvi", 0.57).click("Use these in")
    for page in ("economics", "explore"):
        assert "measured in your samples" in visitor.go(page).messages
    assert visitor.widget("select_slider", "Samples n").value == 48
    assert "measured" not in visitor.set("select_slider", "Map quality", 0.1).messages
