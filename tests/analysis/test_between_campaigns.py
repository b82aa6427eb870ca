"""Lab batches, drawn points, new strata, land that leaves or joins, and the cores' facts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mrvcore import InputError
from mrvcore.analysis.estimates.result import analyse
from mrvcore.analysis.preparation.campaigns import prepare
from mrvcore.analysis.request import Covariate
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.tables.reader import Join
from tests.project_support import RECIPE, by_year, lab_campaigns
from tests.support import changed, requested, sample_rows, source, text, zipped

HEADER, *ROWS = sample_rows()
STOCKS = np.array([row[2] for row in ROWS])


def request_with(campaign_changes, *sources, **options):
    """A request whose last campaign has these further parts."""
    request = requested(list(sources), **options)
    *earlier, last = request.campaigns
    return replace(request, campaigns=(*earlier, replace(last, **campaign_changes)))


def warned(result):
    return " ".join(result.warnings)


# Batches


def batches(second, first=None, **options):
    first = first or source([HEADER, *ROWS[:20]], "one.csv")
    return analyse(request_with({"appended": (second,)}, first, **options))


def test_batches_give_the_estimate_of_one_table():
    result = batches(source([HEADER, *ROWS[20:]], "two.csv")).best
    assert (result.mean, result.standard_error) == pytest.approx((STOCKS.mean(), stats.sem(STOCKS)))


def test_batches_may_differ_in_order_case_decimal_mark_and_unit():
    first = source([["point", "soc (t/ha)"], *([row[0], row[2]] for row in ROWS[:20])], "one.csv")
    german = [[f"{row[2] / 10:.3f}".replace(".", ","), row[0]] for row in ROWS[20:]]
    second = source(text([["SOC (kg/m2)", "Point"], *german], ";"), "two.csv", decimal="comma")
    assert batches(second, first).best.mean == pytest.approx(STOCKS.mean())


def test_a_row_that_is_left_out_is_named_in_its_own_file():
    rows = [HEADER, ROWS[20], [*ROWS[21][:2], "", 0.5], *ROWS[22:]]
    (omission,) = batches(source(rows, "two.csv")).omissions
    assert (omission.file, omission.rows) == ("two.csv", (3,))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([HEADER, *ROWS[:20]], "given twice"),
        ([["point", "zone", "carbon", "ndvi"], *ROWS[20:]], "no column 'soc'"),
        ([["point", "zone", "soc (kg/m2)", "ndvi"], *ROWS[20:]], "states no unit"),
        ([HEADER, *ROWS[21:], ["P99", "Côte", "high", 0.5]], "row 29 of two.csv"),
    ],
)
def test_a_batch_that_does_not_fit_is_refused(rows, cause):
    with pytest.raises(InputError, match=f"(?i){cause}"):
        batches(source(rows, "two.csv"))


def test_a_joined_table_serves_all_batches():
    field = source([["point", "ndvi"], *([row[0], row[3]] for row in ROWS), ["P99", 0.5]], "f.csv")
    first, second = (
        replace(
            source([["point", "soc"], *([row[0], row[2]] for row in rows)], name),
            joins=(Join(field.file, "point"),),
        )
        for name, rows in (("one.csv", ROWS[:20]), ("two.csv", ROWS[20:]))
    )
    covariates = (Covariate("ndvi", 0.57),)
    result = batches(second, first, covariates=covariates)
    whole = analyse(requested([source([HEADER, *ROWS])], covariates=covariates))
    assert result.best.mean == pytest.approx(whole.best.mean)
    (unmatched,) = [warning for warning in result.warnings if "no match" in warning]
    assert "Row 50 of f.csv" in unmatched


def test_lab_sheets_in_batches_share_one_reference_mass():
    header, *lines = lab_campaigns(years=(2020,)).splitlines(keepends=True)
    first, second = (source(header + "".join(part)) for part in (lines[:10], lines[10:]))
    recipe = LabRecipe(**RECIPE, depth=30, reference_mass="heaviest")
    whole = analyse(requested([source(header + "".join(lines))], lab=recipe))
    assert batches(second, first, lab=recipe).best.mean == pytest.approx(whole.best.mean)


# Drawn points

DRAWN = [
    ["point", "stratum", "spare"],
    *([row[0], row[1], ""] for row in ROWS),
    ["S1", "Côte", 1],
    ["S2", "Côte", 2],
]


def against_drawn(rows, drawn):
    return prepare(request_with({"drawn": drawn}, source([HEADER, *rows]))).warnings


@pytest.mark.parametrize("packed", [False, True])
def test_each_point_that_never_came_back_is_named(packed):
    drawn = source(zipped({"points.csv": text(DRAWN)}), "pack.zip") if packed else source(DRAWN)
    assert against_drawn(ROWS, drawn) == []
    (warning,) = against_drawn(ROWS[:20], drawn)
    assert [row[0] in warning for row in ROWS] == [False] * 20 + [True] * 28
    assert "biased" in warning


def test_a_spare_replaces_only_a_point_of_its_stratum():
    returned = [*ROWS[2:], ["S1", "Côte", 60, 0.5], ["S2", "Côte", 61, 0.5], ["X", "Côte", 62, 0.5]]
    lost, replaced, never_drawn = against_drawn(returned, source(DRAWN))
    assert "P002" in lost
    assert "P001" not in lost
    assert "S1 for P001" in replaced
    assert ": X." in never_drawn


def test_the_points_of_another_draw_are_refused():
    with pytest.raises(InputError, match="is among the drawn points"):
        against_drawn(ROWS, source([["point", "lon"], ["A1", 10.1], ["A2", 10.2]]))


# New strata

EARLIER = {"a": (100, [80, 82, 84]), "b": (300, [40, 41, 45])}
LATER = {"a": (250, [45, 47, 52]), "b": (150, [70, 72, 77])}


def stratified(strata, *, with_areas=True):
    rows = [["zone", "soc", "stratum_area"]]
    rows += [[label, stock, area] for label, (area, stocks) in strata.items() for stock in stocks]
    return source([row if with_areas else row[:2] for row in rows], f"{len(rows)}-{rows[1][1]}.csv")


def areas_of(strata):
    return source([["zone", "area"], *([label, area] for label, (area, _) in strata.items())])


def by_hand(strata):
    """The stratified mean and its variance."""
    shares = np.array([area for area, _ in strata.values()]) / 400
    stocks = np.array([stocks for _, stocks in strata.values()])
    return shares @ stocks.mean(axis=1), shares**2 @ stats.sem(stocks, axis=1) ** 2


@pytest.mark.parametrize("form", ["columns", "tables", "a table and a column", "new labels"])
def test_land_that_is_stratified_afresh_keeps_its_own_areas(form):
    later = LATER
    if form == "new labels":
        later = {"x": LATER["a"], "y": LATER["b"]}
    has_tables = "table" in form
    request = request_with(
        {"strata": areas_of(later) if form == "tables" else None},
        stratified(EARLIER, with_areas=not has_tables),
        stratified(later, with_areas=form != "tables"),
        stratum="zone",
        strata=areas_of(EARLIER) if has_tables else None,
    )
    change = analyse(request).best
    (before, before_variance), (after, after_variance) = by_hand(EARLIER), by_hand(LATER)
    assert change.mean == pytest.approx(after - before)
    assert change.standard_error**2 == pytest.approx(before_variance + after_variance)


def test_a_stratum_without_later_samples_is_no_new_stratification():
    with pytest.raises(InputError, match="'b'"):
        changed(stratified(EARLIER), stratified({"a": (100, [81, 83, 88])}), stratum="zone")


def test_later_strata_that_cover_less_land_raise_the_question():
    campaigns = stratified(EARLIER), stratified({"x": LATER["a"], "y": (50, [70, 72, 77])})
    with pytest.raises(InputError, match=r"whole 400.0 ha, or the remaining 300.0 ha"):
        changed(*campaigns, stratum="zone")
    assert changed(*campaigns, stratum="zone", area_holds="remaining").area == 300


def test_revisited_points_cannot_have_new_strata():
    first, second = (source(sample_rows(seed=seed)) for seed in (0, 1))
    areas = source([["zone", "area"], ["Côte", 10], ["Große Wiese", 30]])
    design = {"pair_by": "point", "stratum": "zone", "strata": areas}
    with pytest.raises(InputError, match="keep the strata"):
        prepare(request_with({"strata": areas}, first, second, **design))


# Land that leaves or joins

FARMS = ["Ash"] * 12 + ["Birch"] * 20 + ["Cedar"] * 16
GAINS = np.random.default_rng(3).normal(3, 2, 48)
WITH_ASH = [[*HEADER, "farm"], *([*row, farm] for row, farm in zip(ROWS, FARMS, strict=True))]
WITHOUT_ASH = [
    WITH_ASH[0],
    *([*row[:2], row[2] + gain, *row[3:]] for row, gain in zip(WITH_ASH[13:], GAINS, strict=False)),
]


@pytest.mark.parametrize("pair_by", ["point", None])
def test_a_farm_that_left_raises_the_question_of_the_area(pair_by):
    options = {"pair_by": pair_by, "area": 400}
    with pytest.raises(InputError, match=r"'Ash'.*400.0 ha.*300.0 ha.*verified credits") as refusal:
        changed(WITH_ASH, WITHOUT_ASH, **options)
    assert refusal.value.remedy == "area-holds"

    whole = changed(WITH_ASH, WITHOUT_ASH, area_holds="whole", **options)
    assert whole.area == 400
    assert "'Ash'" in warned(whole)
    remaining = changed(WITH_ASH, WITHOUT_ASH, area_holds="remaining", **options)
    assert (remaining.area, remaining.best.mean) == pytest.approx((300, GAINS[:36].mean()))
    assert "is estimated" in warned(remaining)


def test_a_table_of_farms_gives_the_area_that_remains():
    farms = source([["farm", "area"], ["Ash", 70], ["Birch", 200], ["Cedar", 130]])
    options = {"pair_by": "point", "area_holds": "remaining"}
    by_farm = changed(WITH_ASH, WITHOUT_ASH, by="farm", parts=farms, **options)
    assert by_farm.area == 330
    assert list(by_farm.domains.estimates) == ["Birch", "Cedar"]
    as_strata = changed(WITH_ASH, WITHOUT_ASH, stratum="farm", strata=farms, **options)
    expected = (200 * GAINS[:20].mean() + 130 * GAINS[20:36].mean()) / 330
    assert (as_strata.area, as_strata.best.mean) == pytest.approx((330, expected))


def test_a_small_farm_may_be_missed_by_chance():
    earlier = [WITH_ASH[0], *WITH_ASH[10:]]
    result = changed(earlier, WITHOUT_ASH, area=400)
    assert result.area == 400
    assert "'Ash'" in warned(result)


def test_no_area_remains_where_no_land_left():
    with pytest.raises(InputError, match="No land was found"):
        changed(sample_rows(), sample_rows(seed=1), area=400, area_holds="remaining")


@pytest.mark.parametrize("pair_by", ["point", None])
def test_a_farm_that_joined_is_named_with_the_standards_provision(pair_by):
    warnings = warned(changed(WITHOUT_ASH, WITH_ASH, area=400, pair_by=pair_by))
    assert "farm 'Ash'" in warnings
    assert "at a verification" in warnings


# What the standards ask of cores and controls


def cored(content, reference_mass):
    recipe = LabRecipe(**RECIPE, depth=30, reference_mass=reference_mass)
    return prepare(requested(by_year(content, 2020, 2025), lab=recipe, pair_by="point")).read


@pytest.mark.parametrize(
    ("mass", "covers"), [("heaviest", True), ("lightest", False), (4400.0, True), (None, None)]
)
def test_whether_the_reference_mass_covers_the_densest_core(mass, covers):
    read = cored(lab_campaigns(), mass)
    assert (read.covers_densest, read.core_depth, read.increments) == (covers, 40, 2)


def test_cores_that_go_no_deeper_than_the_depth():
    shallow = lab_campaigns().replace(",15,40,", ",15,30,")
    assert cored(shallow, "lightest").core_depth == 30
    with pytest.raises(InputError, match="no deeper than 30 cm"):
        cored(shallow, "heaviest")


def test_the_starting_carbon_is_compared_by_welchs_test():
    tables = [sample_rows(n, seed) for seed, n in enumerate((48, 48, 20, 20))]
    sources = [source(rows) for rows in tables]
    start = prepare(requested(sources[:2], sources[2:])).starting_carbon
    project, controls = ([row[2] for row in tables[k][1:]] for k in (0, 2))
    assert start.p_value == pytest.approx(
        stats.ttest_ind(project, controls, equal_var=False).pvalue
    )
    assert not start.is_content


def test_lab_sheets_give_the_starting_carbon_as_a_content():
    def cores(carbon):
        rows = [[f"P{k}", 0, 30, carbon + k / 10, 1 + k / 10] for k in range(5)]
        return source([["point", "top", "bottom", "carbon (%)", "density"], *rows])

    recipe = LabRecipe(**RECIPE, depth=30)
    request = requested([cores(2), cores(2.1)], [cores(1), cores(1.1)], lab=recipe)
    start = prepare(request).starting_carbon
    assert (start.project, start.controls) == pytest.approx((2.2, 1.2))
    assert start.is_content


# Messages that must name the cause


def dated(rows, day, name):
    return source([[*HEADER, "date"], *([*row, day] for row in rows)], name)


@pytest.mark.parametrize(("day", "is_warned"), [("2021-01-15", False), ("2025-11-20", True)])
def test_a_batch_from_another_campaign_gets_a_warning(day, is_warned):
    result = batches(dated(ROWS[20:], day, "two.csv"), dated(ROWS[:20], "2020-11-20", "one.csv"))
    assert ("taken as batches of one campaign" in warned(result)) == is_warned


def test_batches_that_are_given_as_revisits_are_told_to_append():
    with pytest.raises(InputError, match="no point in common") as refusal:
        changed([HEADER, *ROWS], [HEADER, *ROWS[:20]], [HEADER, *ROWS[20:]], pair_by=HEADER[0])
    assert refusal.value.remedy == "append"


def zoned(zones, seed):
    values = np.random.default_rng(seed).normal(60, 5, len(zones)).tolist()
    return [["point", "zone", "soc"], *zip(range(len(zones)), zones, values, strict=True)]


@pytest.mark.parametrize(
    ("later_zones", "pair_by", "cause"),
    [("xxxyyy", None, "--strata after:FILE"), ("aaa", "point", "project-1.csv")],
)
def test_a_later_campaign_that_misses_the_strata_is_named_as_the_cause(later_zones, pair_by, cause):
    design = {"stratum": "zone", "strata": source("zone,area\na,30\nb,70", "zones.csv")}
    with pytest.raises(InputError, match=cause):
        changed(zoned("aaabbb", 1), zoned(later_zones, 2), pair_by=pair_by, **design)
