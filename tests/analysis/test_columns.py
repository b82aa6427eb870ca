"""No column that bears on the answer is ignored: layers, campaigns, weights, keys, selections."""

import numpy as np
import pytest

from mrvcore import InputError
from mrvcore.analysis.preparation.campaigns import prepare
from mrvcore.explain.analysis.columns import column_account
from mrvcore.explain.analysis.remarks import about_skew, below_zero
from tests.support import analysed, changed, requested, source

STOCKS = np.random.default_rng(4).normal(60, 8, 12).round(1)
NAMES = [f"P{k}" for k in range(12)]


def table(stocks=STOCKS, **columns):
    """Short columns are repeated to the table's length."""
    columns = {name: np.resize(cells, len(stocks)).tolist() for name, cells in columns.items()}
    return [["soc", *columns], *map(list, zip(stocks.tolist(), *columns.values(), strict=True))]


def prepared(rows, where=(), **options):
    return prepare(requested([source(rows, where=where)], **options))


def test_each_column_has_a_role_or_is_listed_as_unused():
    rows = table(point=NAMES, date=["2025-03-14", "2025-04-02"], ph=[6.1, 5.8, 7], notes=[""])
    campaigns = prepared(rows)
    assert campaigns.columns[0].roles == {"soc": "target", "point": "id", "date": "date"}
    assert column_account(campaigns).endswith("read as t C/ha. Not used: 'ph'.")
    assert campaigns.warnings == []


@pytest.mark.parametrize(
    "columns",
    [
        {"Tiefe": ["0-10", "10-30"]},
        {"point": np.repeat(NAMES[:6], 2), "slice": ["0-10", "10-30"]},
        {"upper": [0, 10], "lower": [10, 30]},
        {"point": np.repeat(NAMES[:6], 2), "depth (cm)": [10, 30]},
        {"part": ["topsoil", "subsoil"]},
        {"lyrtop_cm": [0, 0, 10], "lyrbot_cm": [20, 10, 30]},
        {"z1": [0, 10, 30], "z2": [10, 30, 60]},
    ],
)
def test_layers_are_not_averaged_as_if_they_were_cores(columns):
    with pytest.raises(InputError, match="depth layers"):
        prepared(table(**columns))


def test_one_layer_can_be_selected():
    rows = table(depth=["0-10", "10-30"])
    assert analysed(source(rows, where=(("depth", "0-10"),))).best.mean == pytest.approx(
        STOCKS[::2].mean()
    )


@pytest.mark.parametrize(
    ("columns", "remedy"),
    [
        ({"slope": ["0-2", "2-5"]}, "where"),
        ({"depth": [30, 30, 30, 18]}, "where"),
        ({"Core length": [30, 100, 5]}, "where"),
        ({"vial": [*NAMES[:11], "P3"]}, "id"),
        ({"couche": ["Ap", "Bt", "B2"]}, "where"),
        ({"pit": [1, 2, 3, 4, 5, 6, 7, 7, 8, 9, 10, 11]}, "id"),
        ({"soc_depth (cm)": np.arange(100, 160, 5)}, "where"),
        ({"depth class": ["a", "b", "c"]}, "where"),
        ({"mean depth of slice": [5, 20]}, "where"),
        ({"kind": ["upper horizon", "lower horizon", "roots"]}, "where"),
        ({"sample": [f"{name}_{layer}" for name in NAMES for layer in ("0-5", "5-20")]}, "where"),
        ({"sample": [f"{name}_{when}" for name in NAMES for when in ("pre", "post")]}, "where"),
        ({"what": ["stock 2018", "stock 2023", "difference"]}, "where"),
        ({"season": ["wet", "dry"]}, "where"),
        ({"lab rep": [1, 2, 3]}, "id"),
        ({"totalN": [1.1, 2.3, 1.9]}, "unit"),
        ({"year": [2018, 2023]}, "where"),
        ({"when": ["spring 2018", "spring 2023"]}, "where"),
        ({"taken": ["2018-04-01", "2019-04-20"]}, "where"),
        ({"round": ["first", "second"]}, "where"),
        ({"land": ["project", "control"]}, "where"),
        ({"wgt": [4.5, 31]}, "weight"),
        ({"stands for": [5, 15]}, "weight"),
        ({"Monster": np.repeat(NAMES[:6], 2)}, "id"),
    ],
)
def test_an_unused_column_that_contradicts_the_estimate_is_named(columns, remedy):
    (warning,) = prepared(table(**columns), area=120).warnings
    assert next(iter(columns)) in warning
    assert warning.remedy == remedy


@pytest.mark.parametrize(
    "columns",
    [
        {"year": [2025, 2026], "date": ["2025-11-18", "2026-01-13"]},
        {"planting year": [1995, 2004]},
        {"top": [0], "bottom": [30]},
        {"topographic index": [0, 4.2], "distance to road": [30, 400]},
        {"postcode": [38100, 49074]},
        {"water table depth": [40, 90], "time": ["09:30", "14:00"]},
        {"Weight [mg]": [20.1, 19.7, 20.4]},
        {"block": ["A", "B", "C"]},
        {"grazed": [0, 1], "mown": [1, 0]},
    ],
)
def test_harmless_columns_get_no_warning(columns):
    assert prepared(table(point=NAMES, **columns)).warnings == []


@pytest.mark.parametrize(("name", "column"), [("point", "sieve"), ("kit_id", "zone")])
def test_the_column_that_tells_a_points_rows_apart_is_named(name, column):
    rows = table(**{name: np.repeat(NAMES[:6], 2), column: ["one", "other"]})
    (warning,) = analysed(rows).warnings
    assert f"select one {column}" in warning


@pytest.mark.parametrize(
    ("heading", "unit"), [("gm2_2020_carbon", "g/m²"), ("kg_m2", "kg/m²"), ("perc_C", "%")]
)
def test_a_unit_may_lead_the_heading(heading, unit):
    _, *rows = table()
    assert analysed([[heading], *rows], target=heading).unit == unit


def test_rows_that_a_join_copied_are_noticed():
    clay, silt, sand = np.random.default_rng(2).uniform(5, 40, (3, 12)).round(1)
    columns = {"line": range(36), "clay": clay, "silt": silt, "sand": sand}
    (warning,) = prepared(table(np.tile(STOCKS, 3), **columns)).warnings
    assert "row 14" in warning
    assert "copies" in warning
    fresh_stocks = np.random.default_rng(3).normal(60, 8, 36).round(1)
    assert prepared(table(fresh_stocks, **columns)).warnings == []


def test_layers_are_noticed_by_their_falling_values_alone():
    tops = np.random.default_rng(1).normal(60, 8, 10)
    layers = np.outer(tops, [1, 0.7, 0.5, 0.4]).ravel()
    pits = np.repeat(NAMES[:10], 4)
    (warning,) = prepared(table(layers, kuoppa=pits)).warnings
    assert "'kuoppa'" in warning
    assert "depth layers" in warning
    first_only = np.where(np.arange(40) % 4, "", pits)
    assert prepared(table(layers, kuoppa=first_only)).warnings == [warning]
    (sorted_warning,) = prepared(table(np.sort(layers)[::-1], kuoppa=pits)).warnings
    assert sorted_warning.remedy == "cluster"


def test_rows_of_another_material_are_noticed():
    (warning,) = prepared(
        table(STOCKS * np.resize([1, 1, 0.01, 0.03], 12), part=list("aabc"))
    ).warnings
    assert "going by 'part'" in warning


def test_a_stock_that_only_peat_holds_should_state_its_unit():
    (warning,) = prepared(table(STOCKS * 20)).warnings
    assert "read as a stock, but is typically 1," in warning


def test_campaigns_of_different_depths_are_not_compared():
    shallow, deep = table(depth_cm=[23]), table(STOCKS + 9, depth_cm=[30])
    with pytest.raises(InputError, match=r"23 cm.*30 cm"):
        changed(shallow, deep)
    assert changed(shallow, deep, basis="mass").best.mean == pytest.approx(9)


NESTED = {"farm": np.repeat(["Ash", "Oak"], 6), "point": range(6)}


def test_points_that_each_farm_numbers_are_told_apart():
    assert analysed(table(**NESTED)).warnings == []
    with pytest.raises(InputError, match="differ in 'farm'"):
        analysed(table(**NESTED), average_replicates=True)

    gains = np.arange(12.0)
    header, *later = table(STOCKS + gains, **NESTED)
    campaigns = table(**NESTED), [header, *later[::-1]]
    with pytest.raises(InputError, match="differ in 'farm'"):
        changed(*campaigns, pair_by="point")
    change = changed(*campaigns, pair_by="farm + point").best
    assert (change.mean, change.standard_error**2) == pytest.approx((5.5, gains.var(ddof=1) / 12))


def test_replicates_are_averaged_only_where_they_can_be_told():
    with pytest.raises(InputError, match="name the column"):
        analysed(table(), average_replicates=True)
    twice = np.repeat(NAMES[:6], 2)
    with pytest.raises(InputError, match="differ in 'year'"):
        analysed(table(point=twice, year=[2018, 2023]), average_replicates=True)
    assert analysed(table(point=twice, rep=["a", "b"]), average_replicates=True).n == 6


def test_strata_of_two_columns_and_as_counts_or_weights():
    rows = table(farm=NESTED["farm"], zone=["low", "high"], weight=[1, 3])
    areas = [["zone", "farm", "area"], ["low", "Ash", 1], ["high", "Ash", 2]]
    areas += [["low", "Oak", 3], ["high", "Oak", 4]]
    means = [STOCKS[start : start + 5 : 2].mean() for start in (0, 1, 6, 7)]
    crossed = analysed(rows, stratum="farm + zone", strata=source(areas))
    assert crossed.best.mean == pytest.approx(np.average(means, weights=[1, 2, 3, 4]))

    counts = source([["zone", "pixel_count"], ["low", 500], ["high", 1500]])
    expected = 0.25 * STOCKS[::2].mean() + 0.75 * STOCKS[1::2].mean()
    for options in ({"strata": counts}, {"weight": "weight"}):
        result = analysed(rows, stratum="zone", **options)
        assert (result.best.mean, result.area) == (pytest.approx(expected), None)


def test_a_selection_across_strata_keeps_the_whole_samples_weights():
    use = ["arable"] * 5 + ["grass"] * 5 + ["arable"] * 2
    design = {"stratum": np.repeat(["low", "high"], 6), "stratum_area": np.repeat([60, 240], 6)}
    rows = table(point=NAMES, use=use, **design)
    result = analysed(source(rows, where=(("use", "arable"),)), stratum="stratum")
    weights = [10] * 5 + [0] * 5 + [40] * 2
    assert (result.best.mean, result.area) == pytest.approx(
        (np.average(STOCKS, weights=weights), 130)
    )
    whole_stratum = analysed(source(rows, where=(("stratum", "low"),)), stratum="stratum")
    assert (whole_stratum.area, whole_stratum.warnings) == (60, [])


ACROSS_STRATA = {
    "point": NAMES,
    "use": ["arable"] * 5 + ["grass"] * 5 + ["arable"] * 2,
    "stratum": np.repeat(["low", "high"], 6),
}
ARABLE = (("use", "arable"),)


def test_every_condition_of_a_selection_counts():
    rows = table(**ACROSS_STRATA, stratum_area=np.repeat([60, 240], 6), farm=["Ash"])
    result = analysed(source(rows, where=(("farm", "Ash"), *ARABLE)), stratum="stratum")
    assert result.area == pytest.approx(130)


def test_a_table_of_strata_must_say_that_it_is_the_selections():
    arable = source(table(**ACROSS_STRATA), where=ARABLE)
    with pytest.raises(InputError, match="does not say whose areas"):
        analysed(arable, stratum="stratum", strata=source("stratum,area\nlow,60\nhigh,240"))
    own = source("stratum,use,area\nlow,arable,50\nhigh,arable,80")
    result = analysed(arable, stratum="stratum", strata=own)
    assert (result.area, result.warnings) == (130, [])


def test_weighted_strata_take_no_selection_across_them():
    rows = table(**ACROSS_STRATA, w=np.repeat([10, 40], 6))
    with pytest.raises(InputError, match="only a part of their strata"):
        analysed(source(rows, where=ARABLE), stratum="stratum", weight="w")


TWELVE_STOCKS = np.array([52, 61, 58, 70, 44, 49, 66, 71, 80, 63, 77, 85])


@pytest.mark.parametrize(
    ("options", "standard_error"),
    [
        ({}, 3.32157880265),
        ({"se_method": "jackknife"}, 3.77768186034),
        ({"merge": (("low", "high"),)}, 3.54478437586),
    ],
)
def test_a_selection_across_strata_has_a_domains_standard_error(options, standard_error):
    """By `svymean` of a `subset` in R `survey`. The jackknife is JKn with `mse`."""
    use = ["arable"] * 4 + ["grass"] * 2 + ["arable", "grass"] * 3
    design = {"stratum": np.repeat(["low", "high"], 6), "stratum_area": np.repeat([60, 240], 6)}
    rows = table(TWELVE_STOCKS, point=NAMES, use=use, **design)
    best = analysed(source(rows, where=(("use", "arable"),)), stratum="stratum", **options).best
    assert (best.mean, best.standard_error) == pytest.approx((70.8125, standard_error), rel=1e-9)


@pytest.mark.parametrize(
    ("se_method", "standard_error"), [("linearized", 5.55440743542), ("jackknife", 6.05789548621)]
)
def test_a_weighted_mean_takes_the_jackknife(se_method, standard_error):
    """By `svymean` in R `survey`. The jackknife is JK1 with `mse`."""
    rows = table(TWELVE_STOCKS, weight=[1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 9])
    best = analysed(rows, weight="weight", se_method=se_method).best
    assert best.standard_error == pytest.approx(standard_error, rel=1e-9)
    assert best.se_method == se_method


def repeat_warning(rows):
    (warning,) = [text for text in analysed(rows).warnings if "have the same" in text]
    return warning


def test_a_year_that_leaves_the_rows_repeated_is_not_advised():
    points = np.repeat(NAMES[:6], 2)
    years = np.repeat([2024, 2025], 6)
    assert "narrow: average replicates" in repeat_warning(table(point=points, year=years))
    assert "select one year" in repeat_warning(table(point=points, year=[2024, 2025]))


def test_a_label_that_few_points_share_is_not_advised():
    points = [*NAMES[:2], *NAMES[:10]]
    kinds = ["a", "a", "b", "b", "c", "c", "d", "d", "e", "e", "f", "f"]
    assert "select one" not in repeat_warning(table(point=points, sieve=kinds))


def test_repeated_rows_of_different_depths_are_taken_for_layers():
    rows = table(point=[*NAMES[:2], *NAMES[:10]], thickness=[10, 15, 8, 12, 9])
    assert "may be layers, going by 'thickness'" in repeat_warning(rows)


def test_a_key_is_listed_by_its_parts():
    rows = table(farm=np.repeat(["Ash", "Beech"], 6), point=NAMES[:6])
    account = column_account(prepared(rows, id="farm + point"))
    assert "'farm' (id) and 'point' (id)." in account
    assert "+" not in account


@pytest.mark.parametrize("cells", [{"datum": ["WGS84", "GDA2020"]}, {"date": ["unknown"]}])
def test_a_column_whose_cells_are_no_dates_is_no_date(cells):
    campaigns = prepared(table(**cells, sampled=["2025-03-14"]))
    assert campaigns.columns[0].roles == {"soc": "target", "sampled": "date"}
    assert campaigns.read.project[0].when.label == "2025-03-14"


def test_a_datum_of_days_is_a_date():
    assert prepared(table(datum=["14.03.2025"])).columns[0].roles["datum"] == "date"


def test_a_campaign_of_two_years_is_shown_with_both():
    when = prepared(table(year=[2024, 2025, 2025])).read.project[0].when
    assert (when.shown, when.label) == ("2024–2025", "2025")


def test_an_exact_spelling_settles_headings_that_differ_only_in_case():
    sheet = source(table(Farm=["Ash"], farm=["a"])).table()
    assert set(sheet.labels("Farm")) == {"Ash"}
    assert set(sheet.labels("farm")) == {"a"}
    with pytest.raises(InputError, match="could be"):
        sheet.column("FARM")


def test_a_selection_is_not_warned_of_the_rows_that_it_removed():
    rows = table(point=NAMES, farm=["Ash", "Beech"], kind=["raw"], lab=["L1"])
    rows.append([50.5, "", "Ash", "", ""])
    rows = [[row[1], row[0], *row[2:]] for row in rows]
    assert "row 14" in source(rows).table().warnings[0]
    assert "row 14" in source(rows, where=(("farm", "Ash"),)).table().warnings[0]
    assert source(rows, where=(("farm", "Beech"),)).table().warnings == ()


def test_a_selection_is_not_told_of_another_selections_summary_row():
    rows = [[row[1], row[0], row[2]] for row in table(point=NAMES, farm=["Ash", "Beech"])]
    rows.append(["Mean", STOCKS[::2].mean(), "Ash"])
    (omission,) = source(rows, where=(("farm", "Ash"),)).table().omissions
    assert omission.rows == (14,)
    assert source(rows, where=(("farm", "Beech"),)).table().omissions == ()


def test_an_interval_below_zero_is_too_wide_unless_values_are_negative():
    stocks = np.array([5.0, 20, 90])
    assert "too wide to use" in below_zero(analysed(table(stocks)))[0]
    assert below_zero(analysed(table(stocks - 10))) == []
    assert below_zero(analysed(table())) == []


def test_a_skew_aware_interval_that_reads_the_same_is_not_mentioned():
    stocks = np.random.default_rng(0).lognormal(3, 1, 40).round(1)
    analysis = analysed(table(stocks, field=["A", "B"]), cluster="field")
    assert analysis.skew_aware_too(analysis.best)
    assert about_skew(analysis) == []
