"""What more control sites buy against more points, and what a map buys inside fields."""

from dataclasses import replace

from mrvcore.economics.formula.proposal import Proposal


def with_controls_on(proposal: Proposal, *, sites: int, control_n: int) -> Proposal:
    """The same survey of the project, with other controls. It may break the standard's floor."""
    scenario = replace(proposal.model.scenario, control_sites=sites, control_n=control_n)
    return Proposal(replace(proposal.model, scenario=scenario), proposal.n, control_n, sites)


def share_of_error_within_fields(proposal: Proposal) -> float:
    """The share of the project's sampling variance that comes from within its fields.

        (W / m) / (B + W / m)

    A map that knows only the pattern inside fields can take off r² of this share, and no more.
    """
    model = proposal.model
    within = model.within_variances.project / model.points_per_field
    return float(within / (model.between_variances.project + within))
