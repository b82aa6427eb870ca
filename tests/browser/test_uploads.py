import hashlib
import html

from playwright.sync_api import expect

from mrvcore.analysis.request import Covariate
from mrvcore.cli import main
from mrvcore.explain.analysis.sentences import summary
from mrvcore.inputs import example
from tests.project_support import lab_campaigns
from tests.support import analysed, sample_rows, source, text, xlsx

ROWS = [["point", "stratum", "soc", "ndvi"], *sample_rows()[1:]]
AREAS = [["stratum", "area", "ndvi"], ["Côte", 100, 0.5], ["Große Wiese", 300, 0.6]]


def samples_page(open_tab):
    tab = open_tab("samples")
    tab.says("The mean is")
    return tab


def test_a_stratified_workbook_from_upload_to_report(open_tab):
    book = xlsx(Notes=[["Autumn campaign"]], Results=[["Lab report"], [], *ROWS], Strata=AREAS)
    design = {"stratum": "stratum", "strata": source(AREAS), "covariates": (Covariate("ndvi"),)}
    expected = summary(analysed(ROWS, **design))
    tab = samples_page(open_tab)
    tab.drop({"campaign.xlsx": book})
    tab.says("The mean is")
    tab.pick("A map's value", "ndvi")
    tab.says(expected)
    tab.go("Explore")
    tab.says("With 100 samples")
    tab.go("Your samples")
    tab.says(expected)
    report = html.unescape(tab.download("Download the report").decode())
    for needed in (
        expected,
        hashlib.sha256(book).hexdigest(),
        "stratified random",
        "strata:Strata",
    ):
        assert needed in report


def test_strata_areas_typed_into_a_table(open_tab):
    tab = samples_page(open_tab)
    tab.drop({"campaign.csv": text(ROWS).encode()})
    tab.says("must be settled")
    grid = tab.page.get_by_test_id("stDataFrame")
    expect(grid.locator("td").first).to_be_attached()
    for row, (area, then) in enumerate([("100", "still needs its area"), ("300", "400.00 ha")]):
        tab.settle()
        grid.dblclick(position={"x": grid.bounding_box()["width"] / 2, "y": 52 + 35 * row})
        tab.page.locator("#portal input").fill(area)
        tab.page.locator("#portal input").press("Enter")
        expect(tab.answer).to_contain_text(then)
    tab.says(summary(analysed(ROWS, stratum="stratum", strata=source(AREAS))))


def test_from_lab_sheet_raster_and_boundary_to_the_report(open_tab):
    tab = samples_page(open_tab)
    tab.drop({"lab.csv": example.lab_sheet().source})
    expect(tab.answer).to_contain_text("percent or in g/kg")
    tab.settle()
    tab.pick("Unit of the carbon", "percent")
    tab.says("Report the plain mean")
    tab.drop({"ndvi.tif": example.raster().source})
    tab.says("Report the regression")
    tab.drop({"farm.geojson": example.boundary().source})
    expect(tab.answer).to_contain_text("Totals are for 831.23 ha")
    tab.settle()
    report = tab.download("Download the report").decode()
    for needed in (
        "mrvcore estimate lab.csv --id point",
        "--raster ndvi.tif",
        "farm.geojson",
        "points on the map",
    ):
        assert needed in report


def test_no_visitor_sees_anothers_upload_or_settings(open_tab):
    first, second = samples_page(open_tab), samples_page(open_tab)
    synthetic, others = second.sentence.inner_text(), [ROWS[0], *sample_rows(seed=5)[1:]]
    own = [text([row[2:] for row in rows]).encode() for rows in (ROWS, others)]
    first.drop({"same_name.csv": own[0]})
    first.says(summary(analysed(ROWS)))
    first.page.get_by_role("button", name="Use these in").click()
    first.go("Explore")
    first.says("With 48 samples")

    second.go("Explore")
    second.says("With 100 samples")
    second.go("Your samples")
    second.says(synthetic)
    second.drop({"same_name.csv": own[1]})
    second.says(summary(analysed(others)))
    first.go("Your samples")
    first.says(summary(analysed(ROWS)))
    expect(samples_page(open_tab).page.locator("body")).not_to_contain_text("same_name")


def test_text_from_a_file_stays_text(open_tab):
    name = "**a** [b](c) <i>d</i> $e$ :red[f] :smile: www.g.test http://h.test i@j.test -> `k`"
    rows = [["soc", name], *(row[2:] for row in ROWS[1:]), [50, "NA"]]
    tab = samples_page(open_tab)
    tab.drop({"own.csv": text(rows).encode()})
    tab.says("The mean is")
    tab.pick("A map's value", name)
    expect(tab.answer).to_contain_text("give its mean")
    tab.settle()
    box = tab.page.get_by_placeholder("From the map", exact=True)
    box.fill("0.57")
    box.press("Enter")
    tab.says("Report the regression")
    assert name in tab.page.get_by_test_id("stAlert").inner_text().replace("\u2060", "")
    expect(tab.page.locator(".xtitle").last).to_have_text(name)
    written = tab.page.locator(".st-key-answer, .st-key-form, .st-key-sentence")
    expect(written.locator("a[href], i, .katex")).to_have_count(0)


def test_a_lab_sheet_of_two_campaigns_is_saved_reopened_and_verified(open_tab, tmp_path):
    tab = samples_page(open_tab)
    tab.drop({"lab.csv": lab_campaigns().encode()})
    tab.says("The change is")
    sentence = tab.sentence.inner_text()
    for said in (
        "2020 to 2025, 0-30 cm at equal soil mass, 12 revisited points",
        "At a fixed depth",
        "Not saved",
    ):
        expect(tab.answer).to_contain_text(said)
    (tmp_path / "project.mrv").write_bytes(saved := tab.download("Save the project"))
    expect(tab.answer).not_to_contain_text("Not saved")

    tab.page.reload()
    tab.says("A made-up example")
    expect(tab.page.get_by_text("your files are gone")).to_be_visible()
    tab.drop({"project.mrv": saved})
    tab.says(sentence)
    expect(tab.answer).to_contain_text("saved figures agree")
    assert main(["verify", str(tmp_path / "project.mrv")]) == 0
