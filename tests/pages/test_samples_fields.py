"""Your samples, with points that lie in fields and on control sites."""

from tests.cluster_support import field_points, site_points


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
