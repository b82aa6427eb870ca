"""A survey of fields is planned, drawn many times and analysed, and is as precise as planned.

A stratum's draws are independent, so one large campaign is dealt out into many surveys.
"""

import numpy as np
import pandas as pd
import pytest
import shapely

from mrvcore import Design, difference, estimate
from mrvcore.economics import Scenario, advise
from mrvcore.economics.assumptions.presets import AGGREGATOR
from mrvcore.report.points import point_rows
from tests.cluster_support import rows
from tests.field_support import drawn, metres, plots
from tests.support import changed

SURVEYS = 400
SOILS = ["chalk", "clay", "loam", "sand", "silt"]
FIELDS_IN_A_ROW = 30  # each soil has one row of them
DEPTH = 600  # of a row, in metres
SCENARIO = Scenario(
    **AGGREGATOR | {"fields": len(SOILS) * FIELDS_IN_A_ROW},
    variance=100,
    correlation=0.8,
    field_sd=1.8,
    n=80,
    fix="n",
    points_per_field=4,
    control_n=120,
    control_sites=20,
)


class Portfolio:
    """Fields of unequal width. The wider ones gain more, so a wrong weight would bias the mean."""

    def __init__(self, plan, rng, fields_in_a_row=FIELDS_IN_A_ROW):
        self.plan = plan
        self.rng = rng
        self.widths = rng.permutation(np.linspace(150, 1100, fields_in_a_row))
        self.edges = np.append(0, self.widths.cumsum())
        shares = self.widths / self.widths.sum()
        effects = self.widths / 300 + rng.normal(size=(len(SOILS), fields_in_a_row))
        effects -= (effects @ shares)[:, None]
        effects /= np.sqrt(effects**2 @ shares)[:, None]
        self.gains = plan.model.change + np.sqrt(plan.model.between_variances.project) * effects

    def boundary(self):
        fields = []
        for row, soil in enumerate(SOILS):
            for west, east in zip(self.edges, self.edges[1:], strict=False):
                land = shapely.box(west, row * DEPTH, east, (row + 1) * DEPTH)
                fields.append((land, {"soil": soil}))
        return plots(*fields)

    def surveys(self, count):
        """The pack's points, each with the change that is measured at its coordinates."""
        plan = self.plan
        options = {"stratum": "soil", "points_per_field": plan.points_per_field}
        campaign = drawn(self.boundary(), count * plan.n, **options)
        points = pd.DataFrame(point_rows(campaign.project))
        x, y = metres(points)
        row = np.clip(y // DEPTH, 0, len(SOILS) - 1).astype(int)
        field = np.searchsorted(self.edges[1:-1], x)
        noise = self.rng.normal(0, np.sqrt(plan.model.within_variances.project), len(points))
        points["change"] = self.gains[row, field] + noise

        draws = points.drop_duplicates("draw").sample(frac=1, random_state=self.rng)
        survey_of_draw = (draws.groupby("stratum").cumcount() % count).set_axis(draws.draw)
        return [survey for _, survey in points.groupby(points.draw.map(survey_of_draw))]

    def controls(self):
        """New sites for each survey, whose true change is zero on average."""
        plan = self.plan
        site = np.arange(plan.control_n) % plan.control_sites
        effects = self.rng.normal(0, np.sqrt(plan.model.between_variances.controls), site.max() + 1)
        noise = self.rng.normal(0, np.sqrt(plan.model.within_variances.controls), len(site))
        soils = np.array(SOILS)[site % len(SOILS)]
        points = {"point": np.arange(len(site)), "stratum": soils, "draw": site}
        return pd.DataFrame(points | {"change": effects[site] + noise})


def net_change(survey, controls, *, by_clusters=True):
    areas = dict(zip(survey.stratum.tolist(), survey.stratum_area.tolist(), strict=True))

    def mean(points):
        clusters = points.draw.tolist() if by_clusters else None
        return estimate(
            points.change.to_numpy(),
            design=Design.stratified(points.stratum.tolist(), areas, clusters=clusters),
        )

    return difference(mean(survey), mean(controls))


def analysed_tables(survey, controls):
    def campaigns(points):
        before = points.assign(soc=50.0 + np.arange(len(points)) % 17)
        after = before.assign(soc=before.soc + before.change)
        return [rows(table.drop(columns="change")) for table in (before, after)]

    design = {"pair_by": "point", "stratum": "stratum", "cluster": "draw"}
    return changed(*campaigns(survey), controls=campaigns(controls), **design)


@pytest.fixture(scope="module")
def plan():
    return advise(SCENARIO).recommendation


@pytest.fixture(scope="module")
def surveys(plan):
    assert (plan.revisits, plan.strata, plan.field_draws) == (True, len(SOILS), 20)
    portfolio = Portfolio(plan, np.random.default_rng(1))
    return [(survey, portfolio.controls()) for survey in portfolio.surveys(SURVEYS)]


def coverage(results, truth):
    return np.mean([abs(result.mean - truth) <= result.margin() for result in results])


def test_the_planned_error_and_coverage_are_found(plan, surveys):
    results = [net_change(*survey) for survey in surveys]
    means = np.array([result.mean for result in results])
    variances = np.array([result.standard_error**2 for result in results])
    planned = plan.outcome.se
    truth = plan.model.change
    three_errors = 3 / np.sqrt(SURVEYS)

    assert means.mean() == pytest.approx(truth, abs=three_errors * planned)
    assert means.std(ddof=1) == pytest.approx(planned, rel=three_errors / np.sqrt(2))
    assert variances.mean() == pytest.approx(planned**2, abs=three_errors * variances.std())
    assert coverage(results, truth) == pytest.approx(0.95, abs=three_errors * np.sqrt(0.95 * 0.05))


def test_taken_as_independent_the_same_points_cover_too_seldom(plan, surveys):
    results = [net_change(*survey, by_clusters=False) for survey in surveys[:200]]
    assert coverage(results, plan.model.change) < 0.9


def test_the_analysis_of_a_surveys_tables_gives_those_figures(surveys):
    expected = net_change(*surveys[0])
    result = analysed_tables(*surveys[0]).best
    assert result.mean == pytest.approx(expected.mean)
    assert result.standard_error == pytest.approx(expected.standard_error)
    assert result.df == pytest.approx(expected.df)
