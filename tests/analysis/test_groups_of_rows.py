"""Layers, replicates, clusters and copies show in the values, whatever their columns are called."""

import numpy as np
import pytest
from scipy import stats

from mrvcore.analysis.preparation.assumptions import group_tests
from mrvcore.explain.analysis.clusters import about_clusters
from mrvcore.explain.analysis.columns import column_account
from tests.support import analysed, changed

POINTS = np.repeat(np.arange(12), 3)
TURNS = np.tile(np.arange(3), 12)


def table(stocks, **columns):
    cells = [np.asarray(column).tolist() for column in (np.round(stocks, 2), *columns.values())]
    return [["soc", *columns], *map(list, zip(*cells, strict=True))]


def named(prefix, numbers):
    return [f"{prefix}{number}" for number in numbers]


def doubts(rows, **options):
    return [warning for warning in analysed(rows, **options).warnings if hasattr(warning, "remedy")]


def stocks(*, points=0, turns=0, noise=4):
    rng = np.random.default_rng(0)
    return 70 + points * rng.normal(size=12)[POINTS] + turns * TURNS + rng.normal(0, noise, 36)


def test_likeness_is_the_analysis_of_variance():
    groups = np.repeat(np.arange(5), [3, 7, 4, 2, 9])
    values = np.random.default_rng(0).normal(size=25) + groups / 3
    expected = stats.f_oneway(*(values[groups == group] for group in range(5))).pvalue
    assert group_tests.likeness(values, groups).p_value == pytest.approx(expected)


def test_the_design_effect_is_that_of_the_simulated_clusters():
    rng = np.random.default_rng(0)
    groups = np.repeat(np.arange(4000), 5)
    values = rng.normal(size=4000)[groups] + rng.normal(size=20_000)
    assert group_tests.likeness(values, groups).design_effect == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize(("blocks", "size", "kinds"), [(20, 2, 2), (15, 3, 3), (5, 12, 4)])
def test_random_labels_seldom_seem_to_cross_evenly(blocks, size, kinds):
    rng = np.random.default_rng(0)
    block_of_row = np.repeat(np.arange(blocks), size)
    laid_out = np.arange(blocks * size) % kinds
    assert group_tests.even_crossing(laid_out, block_of_row) < 0.001
    chances = [
        group_tests.even_crossing(rng.permutation(laid_out), block_of_row) for _ in range(2000)
    ]
    assert np.mean(np.less(chances, 0.01)) < 0.01 + 3 * np.sqrt(0.01 / 2000)


@pytest.mark.parametrize(
    "columns",
    [
        {"kerros": np.array(["x", "y", "z"])[TURNS]},
        {"kerros": 5 + 10 * TURNS},
        {"kerros": [f"K{point}_{'xyz'[turn]}" for point, turn in zip(POINTS, TURNS, strict=True)]},
    ],
)
@pytest.mark.parametrize("rows", [slice(None), slice(31), np.argsort(TURNS, kind="stable")])
def test_kinds_that_were_laid_out_on_purpose_are_named(columns, rows):
    columns = {name: np.asarray(cells)[rows] for name, cells in columns.items()}
    (warning, *_) = doubts(table(stocks(turns=-15)[rows], **columns))
    assert "'kerros'" in warning
    assert warning.remedy == "where"


def test_a_small_step_is_seen_beside_the_same_points_other_rows():
    rows = table(stocks(points=15, turns=3, noise=1), kerta=TURNS, piste=named("K", POINTS))
    assert any("going by 'kerta'" in warning for warning in doubts(rows))


@pytest.mark.parametrize(
    "labels",
    [
        named("K", POINTS),
        POINTS + 1,
        np.round(24.123456 + POINTS * 0.0137 % 0.05, 6),
        np.where(TURNS, "", named("K", POINTS)),
        [f"{'ABCDEFGHJKLM'[point]}{row}" for row, point in enumerate(POINTS)],
        [f"K{point}_{row}" for row, point in enumerate(POINTS)],
    ],
)
def test_rows_that_belong_together_are_named(labels):
    rows = table(stocks(points=15), sample=named("S", range(36)), kuvio=labels)
    (warning,) = doubts(rows)
    assert "'kuvio'" in warning
    assert warning.remedy == "cluster"
    unalike = 70 + group_tests.centred(stocks(), POINTS)
    assert doubts(table(unalike, sample=named("S", range(36)), kuvio=labels)) == []


def test_points_that_each_farm_numbers_anew_are_told_by_their_runs():
    rows = table(stocks(points=15), sample=named("S", range(36)), piste=POINTS % 4)
    (warning,) = doubts(rows)
    assert "'piste'" in warning


def test_the_clustered_error_is_the_estimators_own():
    rows = table(stocks(points=15), kuvio=POINTS)
    errors = [analysed(rows, cluster=cluster).best.standard_error for cluster in ("kuvio", None)]
    ratio = group_tests.clustered_error_ratio(stocks(points=15).round(2), POINTS)
    assert ratio == pytest.approx(errors[0] / errors[1])


def test_a_few_large_sites_are_told_by_their_runs():
    sites = np.repeat(np.arange(5), [4, 11, 6, 12, 3])
    (warning,) = doubts(table(stocks() + 8 * sites, linja=named("T", sites)))
    assert "'linja'" in warning


def test_clusters_of_one_row_each_do_not_end_the_warning():
    names = [f"K{point}_{row}" for row, point in enumerate(POINTS)]
    said = " ".join(analysed(table(stocks(points=15), plot=names), cluster="plot").warnings)
    assert "only one row" in said
    assert "part of 'plot'" in said


def test_classes_that_may_have_come_by_chance_get_a_remark_and_no_warning():
    use = np.random.default_rng(0).choice(2, 36, p=[0.7, 0.3])
    rows = table(stocks() + 20 * use, käyttö=np.array(["pelto", "metsä"])[use])
    assert doubts(rows) == []
    assert "The target differs by 'käyttö'" in column_account(analysed(rows).prepared)


def test_tops_and_bottoms_are_told_by_their_values_in_any_order():
    rows = np.random.default_rng(0).permutation(36)
    depths = {"ylä": np.array([0, 10, 30])[TURNS][rows], "ala": np.array([10, 30, 60])[TURNS][rows]}
    (warning,) = doubts(table(stocks(turns=-15)[rows], **depths))
    assert "'ylä' and 'ala'" in warning
    assert doubts(table(stocks(turns=0) + 2 * (depths["ylä"] > 0), **depths)) == []


def test_a_few_sites_in_blocks_are_named_but_sorted_classes_are_not():
    sites = np.repeat(np.arange(3), [7, 18, 11])
    (warning,) = doubts(table(stocks() + 10 * sites, lohko=named("T", sites)))
    assert "'lohko'" in warning
    assert doubts(table(stocks() + 10 * sites, landuse=named("T", sites))) == []


def test_a_plan_is_named_though_the_values_do_not_differ():
    plan = {"kierros": np.arange(36) // 18, "lohko": POINTS % 6, "toisto": TURNS}
    (warning, *_) = doubts(table(stocks(), **plan))
    assert all(f"'{column}'" in warning for column in plan)
    rng = np.random.default_rng(0)
    shuffled = {column: rng.permutation(labels) for column, labels in plan.items()}
    assert doubts(table(stocks(), **shuffled)) == []


def test_values_that_come_again_under_each_label_are_noticed():
    (warning, *_) = doubts(table(np.tile(stocks()[:6], 6), aine=named("T", np.arange(36) // 6)))
    assert "'aine'" in warning
    assert "'soc'" in warning


def test_a_year_is_named_beside_a_labs_dates():
    days = np.array(["2019-03-01", "2021-05-01", "2023-01-10"])[TURNS]
    (warning, *_) = doubts(table(stocks(), toc_day=days, vuosi=2015 + np.arange(36) // 18))
    assert "'vuosi'" in warning
    assert "'toc_day'" in warning


def test_kinds_are_named_though_another_column_comes_in_runs_within_them():
    columns = {"rep": np.arange(36) // 6 % 2, "jae": np.array(["x", "y", "z"])[np.arange(36) // 12]}
    rows = table(stocks() + 20 * (np.arange(36) // 12), **columns)
    assert any("going by 'jae'" in warning for warning in doubts(rows))


def test_values_in_two_heaps_are_noticed():
    (warning,) = doubts(table(stocks() * np.repeat([1, 6], [24, 12])))
    assert "two heaps: 24" in warning


def test_negative_codes_are_missing_but_negative_changes_are_not():
    values = stocks().round(2)
    coded = analysed(table([*values, -99.99, -88.88, -99.99]))
    assert (coded.n, coded.best.mean) == (36, pytest.approx(values.mean()))
    assert analysed(table([*values, -99, -4.2])).n == 38


def test_one_name_for_fields_of_several_farms_is_no_cluster():
    rows = table(stocks(), producer=POINTS // 4, field=named("F", POINTS % 4))
    assert any("'producer + field'" in warning for warning in doubts(rows, cluster="field"))
    assert analysed(rows, cluster="producer + field").best.df == 11


def test_unequal_clusters_are_worth_the_same_in_words_and_in_the_table():
    sites = np.repeat(np.arange(5), [2, 20, 3, 9, 2])
    result = analysed(table(stocks() + 8 * sites, site=sites), cluster="site")
    (remark,) = about_clusters(result)
    assert f"worth {result.equivalent_n('hte'):.0f} independent" in remark


def test_many_years_are_told_by_their_values():
    (warning,) = doubts(table(stocks(), vuosi=2000 + np.arange(36) % 15))
    assert "several campaigns" in warning


def test_a_declared_design_ends_the_warning():
    rows = table(stocks(points=15), sample=named("S", range(36)), kuvio=named("K", POINTS))
    assert doubts(rows, cluster="kuvio") == []
    zones = {"zone": TURNS, "zone name": named("Z", TURNS), "stratum_area": 10 + TURNS}
    assert doubts(table(stocks(turns=15), **zones), stratum="zone") == []


def test_at_revisited_points_it_is_the_changes_that_must_be_alike():
    columns = {"sample": named("S", range(36)), "kuvio": named("K", POINTS)}
    before = stocks(points=15)
    noise = group_tests.centred(np.random.default_rng(1).normal(0, 1, 36), POINTS)
    for gains, count in [(noise, 0), (noise + POINTS, 1)]:
        result = changed(
            table(before, **columns), table(before + gains, **columns), pair_by="sample"
        )
        assert sum("'kuvio'" in warning for warning in result.warnings) == count


def test_random_samples_with_telling_columns_are_seldom_doubted():
    """Land use, clay and the order of the visits all go with the carbon, and harm nothing."""
    rng = np.random.default_rng(0)
    doubted = 0
    for n in rng.choice([20, 48, 60, 200], 40):
        use = rng.choice(3, n, p=[0.5, 0.3, 0.2])
        clay = rng.normal(25, 7, n).round()
        east = np.sort(rng.random(n))
        values = 50 + 12 * use + clay + 20 * east + rng.normal(0, 8, n)
        columns = {"use": named("U", use), "clay": clay, "height": (200 + 50 * east).round()}
        columns |= {"batch": np.arange(n) // 12, "co2e": (values * 44 / 12).round()}
        doubted += bool(doubts(table(values, point=named("P-", range(n)), **columns)))
    assert doubted <= 2


def test_one_copied_row_is_noticed_but_a_tie_is_not():
    values = stocks()
    clay, silt, sand = np.random.default_rng(1).uniform(5, 40, (3, 36)).round(2)
    values[20] = values[3]
    assert doubts(table(values, line=range(36), clay=clay, silt=silt, sand=sand)) == []
    for column in (clay, silt, sand):
        column[20] = column[3]
    (warning,) = doubts(table(values, line=range(36), clay=clay, silt=silt, sand=sand))
    assert "row 22 does row 5" in warning


def test_a_kind_with_no_values_is_named():
    header, *rows = table(stocks(), part=np.array(["x", "y", "z"])[TURNS])
    rows = [[stock if part == "x" else "", part] for stock, part in rows]
    assert any("only for 'x'" in warning for warning in analysed([header, *rows]).warnings)


def test_the_same_names_in_two_campaigns_may_be_the_same_points():
    first, second = np.random.default_rng(0).normal(60, 8, (2, 6))
    names = named("P", range(6))
    result = changed(table(first, point=names), table(second, point=names))
    assert [getattr(warning, "remedy", "") for warning in result.warnings].count("pair-by") == 1
