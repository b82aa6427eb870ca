"""Your samples, with points that lie in fields and on control sites."""

import numpy as np
import pandas as pd
import shapely

from mrvcore.report.field_pack import field_pack
from mrvcore.report.points import point_rows
from tests.cluster_support import field_points, site_points
from tests.field_support import drawn, plots


def csv(frame):
    return frame.to_csv(index=False)


def test_fields_and_sites_are_proposed_and_can_be_declined(visit):
    visitor = visit("samples").drop(
        project_2020_csv=csv(field_points().drop(columns="farm")),
        project_2025_csv=csv(field_points(seed=1, gain=2).drop(columns="farm")),
        control_2020_csv=csv(site_points(2)),
        control_2025_csv=csv(site_points(3)),
    )
    request = visitor.request
    assert (request.sampling.cluster, request.sampling.control_cluster) == ("field", "site")
    assert request.breakdown.by is None
    assert "48 points in 12 fields are worth" in visitor.messages

    visitor.set("selectbox", "Were fields drawn first?", "")
    assert visitor.request.sampling.cluster is None
    assert "groups the points" in visitor.messages


def test_a_handful_of_fields_is_asked_about_and_not_proposed(visit):
    visitor = visit("samples").drop(own_csv=csv(field_points(4).drop(columns="farm")))
    assert visitor.request.sampling.cluster is None
    (offered,) = [box for box in visitor.app.selectbox if "offered-cluster" in box.key]
    offered.set_value("field")
    assert visitor.run().request.sampling.cluster == "field"


def test_a_returned_pack_needs_no_choice(visit):
    def row_of_plots(count, y, noun):
        shapes = [shapely.box(200 * k, y, 200 * k + 150, y + 150) for k in range(count)]
        return plots(
            *[
                (shape, {noun: f"{noun} {k}", "soil": "ab"[k % 2]})
                for k, shape in enumerate(shapes)
            ],
            name=f"{noun}s.geojson",
        )

    campaign = drawn(
        row_of_plots(8, 0, "field"),
        36,
        control=row_of_plots(3, 500, "site"),
        control_n=24,
        stratum="soil",
        points_per_field=3,
        spare=1,
    )
    rng = np.random.default_rng(0)
    files = {"pack_zip": field_pack(campaign)}
    for land, sample in (("project", campaign.project), ("control", campaign.control)):
        points = pd.DataFrame(point_rows(sample))
        for year in (2020, 2025):
            stocks = pd.Series(rng.normal(60, 5, len(points)).round(1)).where(points.spare.isna())
            files[f"{land}_{year}_csv"] = csv(points.assign(soc=stocks))

    visitor = visit("samples").drop(**files)
    design = visitor.request.sampling
    assert (design.pair_by, design.stratum) == ("point", "stratum")
    assert (design.cluster, design.control_cluster) == ("draw", "draw")
    assert visitor.says("36 revisited points in 12 fields in 2 strata")
    assert visitor.says("24 control points on 3 sites")
