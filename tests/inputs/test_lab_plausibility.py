"""A lab sheet's columns vouch for each other, or get a warning."""

import numpy as np
import pandas as pd
import pytest

from mrvcore import InputError
from mrvcore.inputs.soil import columns
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.soil.stocks import core_stocks
from tests.support import source

_rng = np.random.default_rng(6)
SHEET = pd.DataFrame(
    {
        "core": np.repeat(list("ABCDEFGH"), 2),
        "top": [0, 10] * 8,
        "bottom": [10, 30] * 8,
        "oc": _rng.uniform(0.6, 2.5, 16).round(2),
        "bd": _rng.uniform(1.1, 1.5, 16).round(2),
    }
)
STONES = _rng.uniform(0, 40, 16).round()
STOCK = SHEET.oc * SHEET.bd * (SHEET.bottom - SHEET.top)
USUAL = {"id": "core", "top": "top", "bottom": "bottom", "carbon": "oc", "density": "bd"}


def stocks(sheet, **options):
    recipe = LabRecipe(**USUAL | {"carbon_unit": "percent", "depth": 30} | options)
    return core_stocks(recipe.table(source(sheet.round(3).to_csv(index=False))), recipe)


def with_cell(column, value):
    sheet = SHEET.astype({column: object})
    sheet.loc[1, column] = value
    return sheet


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"C_kg_m2": STOCK / 10},
        {"stock": STOCK.groupby(SHEET.core).transform("sum") * 100},
        {"POC_t_ha": STOCK / 2, "SOC_t_ha": STOCK},
        {"oc": SHEET.oc * 20, "bd": SHEET.bd / 8},  # peat
        {"CaCO3": STONES, "gravel": 0},
        {"farm": ["Ash", "", "Oak", ""] * 4, "analysis_date": ["2020-12-30", "2021-01-04"] * 8},
    ],
)
def test_a_sound_sheet_gets_no_warning(more):
    assert stocks(SHEET.assign(**more)).warnings == ()


@pytest.mark.parametrize(
    ("more", "options", "finding"),
    [
        ({"C_t_ha": STOCK / 10}, {}, "'C_t_ha' in samples.csv is 0.1 times"),
        ({"stock": STOCK * 0.58}, {}, "may hold organic matter"),
        ({"stock": STOCK * (1 - STONES / 100), "EG": STONES}, {}, "allows for 'EG'"),
        ({"stock": STOCK, "stones": STONES}, {"coarse": "stones"}, "counted twice"),
        ({">2mm (%)": STONES}, {}, "'>2mm (%)' of samples.csv was not used"),
        ({"stoniness": ["few", "many"] * 8}, {}, "'stoniness' of samples.csv was not used"),
        ({"fine_earth_pct": 100 - STONES}, {}, "'fine_earth_pct' of samples.csv was not used"),
        ({"gravel": 25}, {}, "'gravel' of samples.csv was not used"),
        ({"pedregosidad": STONES}, {}, "'pedregosidad' of samples.csv was not used"),
        ({"oc": SHEET.oc + 6}, {}, "which is much for a bulk density"),
        ({"oc": SHEET.oc * 20, "bd": SHEET.bd / 5}, {"carbon_unit": "g/kg"}, "which is little"),
        ({"TC": SHEET.oc + 1}, {"carbon": "TC"}, "named as the total, and 'oc' holds less"),
        ({"C": SHEET.oc, "IC": 0.4}, {"carbon": "C"}, "'IC' shows that the soil holds carbonates"),
        ({"wet_bd": SHEET.bd}, {"density": "wet_bd"}, "read as the dry bulk density"),
        ({"farm": ["Ash", "Oak"] * 8}, {}, "differ in 'farm'"),
        ({"date": ["2019-05-01", "2024-05-01"] * 8}, {}, "differ in 'date'"),
        ({"lat": [52.1, 52.4] * 8}, {}, "differ in 'lat'"),
    ],
)
def test_what_another_column_shows(more, options, finding):
    (warning,) = stocks(SHEET.assign(**more), **options).warnings
    assert finding in warning


@pytest.mark.parametrize(
    ("column", "value", "finding"),
    [("bd", 0.03, "far too low for its carbon (row 3)"), ("oc", 0, "no carbon at all (row 3)")],
)
def test_an_unlikely_layer_matters_only_above_the_depth(column, value, finding):
    (warning,) = stocks(with_cell(column, value)).warnings
    assert finding in warning
    assert stocks(with_cell(column, value), depth=10).warnings == ()


def test_a_word_matters_only_above_the_depth():
    with pytest.raises(InputError, match="'nd'"):
        stocks(with_cell("oc", "nd"))
    shallow = stocks(with_cell("oc", "nd"), depth=10)
    assert shallow.frame.stock.tolist() == pytest.approx(STOCK[::2].tolist())


def test_a_lone_depth_matters_only_above_the_depth():
    sheet = SHEET.assign(layer=["0-10", "300"] * 8)
    labelled = {"top": None, "bottom": None, "depths": "layer"}
    shallow = stocks(sheet, depth=10, **labelled)
    assert shallow.frame.stock.tolist() == pytest.approx(STOCK[::2].tolist())
    with pytest.raises(InputError, match="'300' is not a label"):
        stocks(sheet, depth=300, **labelled)


def test_stones_in_grams_are_refused():
    with pytest.raises(InputError, match="by mass"):
        stocks(SHEET.assign(gravel_g=STONES), coarse="gravel_g")


@pytest.mark.parametrize(("column", "is_doubted"), [("yr", True), ("finca", True), ("rep", False)])
def test_a_code_that_tells_averaged_rows_apart(column, is_doubted):
    sheet = pd.concat([SHEET.assign(**{column: 1}), SHEET.assign(oc=2, **{column: 2})])
    warnings = stocks(sheet, average_replicates=True).warnings
    assert any(f"differ in '{column}'" in warning for warning in warnings) == is_doubted


@pytest.mark.parametrize("name", ["root_C_pct", "MAOM_C_pct", "dissolved_carbon"])
def test_a_part_of_the_carbon_is_not_taken_for_the_whole(name):
    table = source(SHEET.rename(columns={"oc": name}).to_csv(index=False)).table()
    assert columns.rivals(table, "carbon") == []


def test_the_advised_key_tells_the_cores_apart():
    sheet = pd.concat([SHEET.assign(use="pond"), SHEET.assign(use="forest")])
    sheet["field note"] = ["wet", *[""] * 30, "dry"]
    with pytest.raises(InputError, match="--id use --id core"):
        stocks(sheet)


@pytest.mark.parametrize("name", ["ORG_CARB_PCT", "OCC", "per_C", "totalC"])
def test_carbon_is_found_under_other_names(name):
    sheet = SHEET.rename(columns={"oc": name}).assign(OM=3, C_density=0.02, inorg_C=0)
    taken = columns.unnamed_columns(source(sheet.to_csv(index=False)).table(), ())
    assert taken == USUAL | {"carbon": name}
