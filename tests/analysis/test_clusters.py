"""Fields and control sites as the units, held against the textbook formula on their means."""

import numpy as np
import pandas as pd
import pytest

from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.figures import as_json
from mrvcore.analysis.preparation.clusters import likely_cluster_column
from mrvcore.analysis.request import Covariate
from mrvcore.errors import Doubt, InputError
from mrvcore.explain.analysis.clusters import about_clusters
from mrvcore.report.verification import report
from mrvcore.standards import conditions
from tests.cluster_support import FARMS, field_points, rows, site_points
from tests.support import analysed, changed, source

POINTS = field_points()
LATER = field_points(seed=1, gain=2)
SITES = [site_points(2), site_points(3)]
BY_FARM = {"stratum": "farm", "strata": source(FARMS, "farms.csv")}
SHARES = pd.Series({"Ash": 0.25, "Beech": 0.75})
NDVI = (Covariate("ndvi", 0.55),)


def revisited(*campaigns, controls=(), **options):
    controls = [rows(frame) for frame in controls]
    return changed(*map(rows, campaigns), controls=controls, pair_by="point", **options)


def field_changes(earlier, later):
    return (later.soc - earlier.soc).groupby(earlier.field).mean()


def doubts(analysis):
    return {warning.remedy: warning for warning in analysis.warnings if isinstance(warning, Doubt)}


def finding(analysis, topic):
    return next((f for f in claim(analysis).findings if f.condition.topic == topic), None)


def test_fields_count_alike_and_their_means_give_the_error():
    analysis = analysed(rows(POINTS), cluster="field")
    means = POINTS.groupby("field").soc.mean()
    best = analysis.best
    assert (best.mean, best.standard_error) == pytest.approx((means.mean(), means.sem()))
    assert best.df == 11
    assert as_json(analysis)["clusters"] == 12
    assert as_json(analysed(rows(POINTS)))["clusters"] is None


def test_fields_drawn_with_equal_chances_count_by_their_areas():
    fields = POINTS.groupby("field")[["soc", "field_area"]].mean()
    analysis = analysed(rows(POINTS), cluster="field", cluster_area="field_area")
    assert analysis.best.mean == pytest.approx(np.average(fields.soc, weights=fields.field_area))


def test_a_point_without_a_field_is_named_and_left_out():
    points = POINTS.assign(field=POINTS.field.mask(POINTS.index == 0, ""))
    analysis = analysed(rows(points), cluster="field")
    assert analysis.best.mean == pytest.approx(POINTS[1:].groupby("field").soc.mean().mean())
    assert [omission.rows for omission in analysis.omissions] == [(2,)]


def test_each_period_uses_the_fields_that_it_has():
    last = field_points(seed=4, gain=4)
    last = last[last.field != "field 0"]
    analysis = revisited(POINTS, LATER, last, cluster="field")
    expected = [field_changes(POINTS, LATER), field_changes(LATER, last).dropna()]
    for period, changes in zip(analysis.periods, expected, strict=True):
        change = period.comparison.net("hte")
        assert change.standard_error == pytest.approx(changes.sem())
        assert change.df == len(changes) - 1
    assert analysis.clusters == 11


def test_a_control_site_across_the_strata_is_one_unit():
    analysis = revisited(POINTS, LATER, controls=SITES, control_cluster="site", **BY_FARM)
    before, after = SITES
    changes = (after.soc - before.soc).groupby([before.site, before.farm]).mean().unstack() @ SHARES
    baseline = analysis.overall.baseline("hte")
    assert (baseline.mean, baseline.standard_error) == pytest.approx(
        (changes.mean(), changes.sem())
    )
    assert baseline.df == 3
    assert as_json(analysis)["control_clusters"] == 4


def test_a_site_for_each_stratum_keeps_its_weight_and_the_sites_give_the_error():
    sites = [site_points(seed, sites=2).assign(farm=np.repeat(SHARES.index, 6)) for seed in (2, 3)]
    analysis = revisited(POINTS, LATER, controls=sites, control_cluster="site", **BY_FARM)
    changes = (sites[1].soc - sites[0].soc).groupby(sites[0].farm).mean()
    terms = SHARES * (changes - changes @ SHARES)
    baseline = analysis.overall.baseline("hte")
    assert baseline.mean == pytest.approx(changes @ SHARES)
    assert baseline.standard_error**2 == pytest.approx(2 * (terms**2).sum())
    assert analysis.project[0].stratum_count == 2
    assert any("only one control site" in warning for warning in analysis.warnings)
    assert "control-cluster" in doubts(revisited(POINTS, LATER, controls=sites, **BY_FARM))


def test_the_sites_in_the_samples_overrule_a_stated_number():
    two_sites = [site_points(seed, sites=2) for seed in (2, 3)]
    options = {"control_cluster": "site", "control_sites": 9}
    analysis = revisited(POINTS, LATER, controls=two_sites, **options)
    assert finding(analysis, conditions.CONTROLS).met is False


def test_controls_take_the_projects_column_if_they_have_it():
    sites = [frame.rename(columns={"site": "field"}) for frame in SITES]
    assert revisited(POINTS, LATER, controls=sites, cluster="field").control_clusters == 4


def test_undeclared_fields_and_sites_are_warned_of():
    warned = doubts(revisited(POINTS, LATER, controls=SITES))
    assert "'field'" in warned["cluster"]
    assert "'site'" in warned["control-cluster"]
    declared = revisited(POINTS, LATER, controls=SITES, cluster="field", control_cluster="site")
    assert not doubts(declared)


@pytest.mark.parametrize(
    ("points", "stratum", "column"),
    [
        (POINTS, "farm", "field"),
        (POINTS, "field", None),
        (POINTS.assign(field="Long Meadow"), None, None),
        (POINTS.assign(field=""), None, None),
        (POINTS.assign(draw=POINTS.field + "a"), None, "draw"),
        (POINTS.assign(draw=POINTS.point), None, None),
        (POINTS.assign(field=POINTS.point).loc[POINTS.index.repeat(3)], None, None),
    ],
    ids=["fields", "the strata", "one field", "blank", "a pack", "one point a draw", "layers"],
)
def test_only_a_column_that_groups_the_points_is_proposed(points, stratum, column):
    assert likely_cluster_column(source(rows(points)).table(), stratum) == column


def test_one_field_in_a_stratum_is_refused_with_the_remedy():
    points = rows(POINTS[(POINTS.farm == "Beech") | (POINTS.field == "field 0")])
    with pytest.raises(InputError, match=r"'Ash' has only one cluster.*another field") as refusal:
        analysed(points, cluster="field", **BY_FARM)
    assert refusal.value.remedy == "merge"
    assert analysed(points, cluster="field", merge=(("Ash", "Beech"),), **BY_FARM).best.df == 6


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"cluster_area": "field_area"}, "names each point's field"),
        ({"cluster": "field", "cluster_area": "field_area", "weight": "ndvi"}, "not both"),
        ({"cluster": "field", "cluster_area": "ndvi"}, "field 0"),
        ({"cluster": "field", "two_phase": True, "covariates": NDVI}, "Two phases"),
        ({"control_cluster": "site"}, "needs their samples"),
    ],
)
def test_options_that_contradict_each_other_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        analysed(rows(POINTS), **options)


def test_a_name_on_two_farms_is_two_fields_with_a_warning():
    points = POINTS.assign(field=POINTS.field.replace("field 1", "field 0"))
    analysis = analysed(rows(points), cluster="field", **BY_FARM)
    assert analysis.clusters == 12
    assert any("'field 0' occurs in more than one stratum" in text for text in analysis.warnings)


def test_new_points_in_the_same_fields_get_a_warning():
    def warns(later):
        analysis = changed(rows(POINTS), rows(later), cluster="field")
        return any("share most of their fields" in warning for warning in analysis.warnings)

    assert warns(LATER)
    assert not warns(LATER.assign(field=LATER.field + "b"))


def test_regression_needs_forty_fields_and_not_forty_points():
    few = analysed(rows(POINTS), cluster="field", covariates=NDVI)
    assert (few.n, few.recommended) == (48, "hte")
    assert any("only 12 fields" in warning for warning in few.warnings)
    many = analysed(rows(field_points(42)), cluster="field", covariates=NDVI)
    assert many.recommended == "regression"


def test_each_farms_error_and_a_learners_count_fields():
    grid = source(rows(field_points(60)[["farm", "ndvi"]]), "grid.csv")
    points = field_points(24)
    options = {"by": "farm", "covariates": (Covariate("ndvi"),), "grid": grid, "learner": "mixed"}
    analysis = analysed(rows(points), cluster="field", **options)
    assert analysis.estimates["learned"].df == 22
    assert [farm.estimate.df for farm in analysis.domains.estimates.values()] == [11, 11]
    assert any("no model-based predictions" in warning for warning in analysis.warnings)


def test_the_design_effect_is_said_in_words_and_is_in_the_report():
    points = POINTS.groupby("field").head(3)
    error = points.groupby("field").soc.mean().sem()
    worth = (points.soc.var(ddof=0) + error**2) / error**2
    analysis = analysed(rows(points), cluster="field")
    (remark,) = about_clusters(analysis)
    assert f"36 points in 12 fields are worth {worth:.0f} independent ones" in remark
    assert remark in report(analysis)
    assert about_clusters(analysed(rows(points), cluster="point")) == []


def test_vm0042_admits_fields_whose_points_lie_in_patches():
    patched = POINTS.assign(patch=POINTS.groupby("field").cumcount() + 1)
    assert finding(revisited(patched, LATER, cluster="field"), conditions.FIELDS).met is True
    assert finding(revisited(POINTS, LATER, cluster="field"), conditions.FIELDS).met is None
    one_patch = revisited(POINTS.assign(patch=1), LATER, cluster="field")
    assert finding(one_patch, conditions.FIELDS).met is None
    assert finding(revisited(patched, LATER), conditions.FIELDS) is None
