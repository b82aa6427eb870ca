import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
from playwright.sync_api import expect

from benchmarks.fieldwork import write_fields
from mrvcore import Design, estimate
from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.fieldwork import example
from mrvcore.wording import rounded


def filled_in(template):
    """As a lab returns it, with the first point replaced by a spare. Also each point's stock."""
    book, rng, stocks = openpyxl.load_workbook(io.BytesIO(template)), np.random.default_rng(1), {}
    header, *rows = book.active.iter_rows()
    for cells in rows:
        row = dict(zip((cell.value for cell in header), cells, strict=True))
        point, stratum = row["point"].value, row["stratum"].value
        if point == rows[0][0].value or (row["spare"].value and point != "S1-1"):
            continue
        carbon = round(1 + len(stratum) / 8 + rng.uniform(0, 0.5), 2)
        row["carbon (%)"].value, row["density (g/cm3)"].value = carbon, 1.3
        row["stones (%)"].value = 10
        depth = row["bottom (cm)"].value - row["top (cm)"].value
        if row["bottom (cm)"].value <= 30:  # the layer below is cored, but not counted
            stocks[point] = stocks.get(point, 0) + carbon * 1.3 * depth * 0.9
    book.save(out := io.BytesIO())
    return out.getvalue(), stocks


def test_from_the_plan_to_the_pack_to_the_estimate(open_tab):
    plan = advise(Scenario(area=950, price=60)).recommendation
    tab = open_tab("economics?area=950&price=60")
    tab.says(plan.instruction)
    tab.go("Where to sample")
    tab.says("Sample at these")
    tab.upload("Project boundary", "farms.geojson", example.farms().source)
    expect(tab.answer).to_contain_text("The plan also takes")
    tab.says(f"{plan.n} random points in {plan.strata} strata, on 6 farms")
    tab.pick("Zoom to", "Farm: Elm")
    expect(tab.answer.locator(".textpoint").first).to_contain_text("P")
    tab.settle()
    pack = zipfile.ZipFile(io.BytesIO(tab.download("Download the field pack")))

    sheet, stocks = filled_in(pack.read("lab-template.xlsx"))
    points = pd.read_csv(pack.open("points.csv"), index_col="point").loc[list(stocks)]
    areas = points.groupby("stratum").stratum_area.first().to_dict()
    expected = estimate(list(stocks.values()), design=Design.stratified(points.stratum, areas))
    assert len(points) == plan.n

    tab.go("Your samples")
    tab.says("The mean is")
    tab.drop({"lab-template.xlsx": sheet})
    tab.says(f"The mean is {rounded(expected.mean, expected.standard_error)}")
    expect(tab.answer).to_contain_text(f"{sum(areas.values()):,.2f} ha")
    expect(tab.answer).to_contain_text("S1-1")


def test_from_a_file_of_fields_to_a_brief_and_a_pack(open_tab, tmp_path):
    write_fields(tmp_path / "fields.json", 60)
    tab = open_tab("")
    tab.says(".")
    tab.go("Economics")
    tab.page.get_by_text("Is it many fields?").click()
    tab.upload("Take the area", "fields.json", (tmp_path / "fields.json").read_bytes())
    expect(tab.page.get_by_text("has 60 fields")).to_be_visible()
    tab.settle()
    tab.type(INPUTS["field_cost"].caption, "400")
    tab.settle()
    tab.type(INPUTS["cost"].caption, "35")
    tab.says("of your 60 fields")
    assert b"of your 60 fields" in tab.download("Download the brief")

    tab.go("Where to sample")
    tab.says("of the 60 fields")
    pack = zipfile.ZipFile(io.BytesIO(tab.download("Download the field pack")))
    points = pd.read_csv(pack.open("points.csv"))
    tab.says(f"these {points.spare.isna().sum():,} random points")
    assert points.groupby("draw").field.nunique().max() == 1


def test_the_nugget_takes_away_what_spreading_gained(open_tab):
    tab = open_tab("designs?range_delta=100")
    tab.says("compact patches")
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(1)
    tab.page.get_by_text("Where the points fall").click()
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(4)
    tab.page.get_by_role("slider", name="Noise").press("End")
    tab.says("strata cut from the map")
