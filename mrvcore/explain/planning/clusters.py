"""What a plan assumes of its fields and control sites, in words."""

from mrvcore.economics.assumptions.units import STOCK
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.sensitivity.clusters import share_of_error_within_fields, with_controls_on
from mrvcore.wording import about, in_words, percent

_FEW_SITES = 3
_BUYS_LITTLE = 0.8  # of what the map's r² promises


def notes_on_clusters(proposal: Proposal) -> list[str]:
    if proposal.points_per_field is None:
        return _on_uncounted_sites(proposal)
    return [*_on_the_draw(proposal), *_on_a_map_inside_fields(proposal)]


def _on_uncounted_sites(proposal: Proposal) -> list[str]:
    if proposal.control_sites or proposal.control_n < _FEW_SITES:
        return []
    few = with_controls_on(proposal, sites=_FEW_SITES, control_n=proposal.control_n)
    scenario = proposal.model.scenario
    on_few = scenario.units.with_unit(few.outcome.se, STOCK)
    on_many = scenario.units.number(proposal.outcome.se, STOCK)
    return [
        f"This assumes many separate control sites. On only {in_words(_FEW_SITES)}, the standard "
        f"error would be {on_few} and not {on_many}, and the value "
        f"{about(few.npv, scenario.currency)}."
    ]


def _on_the_draw(proposal: Proposal) -> list[str]:
    texts = []
    if 1 < proposal.fields_entered < proposal.field_draws:
        texts.append(
            "Larger fields are likelier to be drawn, and one that is drawn twice gets new points "
            f"twice. So the {proposal.field_draws:,} draws take the crew to about "
            f"{proposal.fields_entered:,} different fields, for {proposal.n:,} samples."
        )
    if not proposal.model.scenario.field_cost:
        texts.append(
            "Entering a field or a control site costs nothing here, so the plan spreads its points "
            "over as many as it may. Give that cost to see where grouping them pays."
        )
    return texts


def _on_a_map_inside_fields(proposal: Proposal) -> list[str]:
    scenario = proposal.model.scenario
    r2 = getattr(scenario, scenario.map_input)
    share = share_of_error_within_fields(proposal)
    if not r2 or share >= _BUYS_LITTLE:
        return []
    return [
        "The map is taken to tell fields apart as well as it tells points apart. One that knows "
        f"only the pattern inside fields buys little, since {percent(1 - share)} of the project's "
        f"sampling variance lies between them: it would take off {percent(r2 * share)} at most, "
        f"not {percent(r2)}."
    ]


def sites_or_points(proposal: Proposal) -> str:
    """What twice the control sites would buy, against twice their points."""
    sites = proposal.control_sites or min(_FEW_SITES, proposal.control_n)
    control_n = proposal.control_n
    units = proposal.model.scenario.units
    now = with_controls_on(proposal, sites=sites, control_n=control_n)

    def effect(changed: Proposal) -> str:
        extra = about(changed.cost - now.cost, proposal.model.scenario.currency)
        return f"{units.number(changed.outcome.se, STOCK)}, for {extra} more"

    more_points = with_controls_on(proposal, sites=sites, control_n=2 * control_n)
    text = (
        f"With {control_n:,} points on {sites:,} control sites, the standard error is "
        f"{units.with_unit(now.outcome.se, STOCK)}. "
        f"Twice the points make it {effect(more_points)}."
    )
    if 2 * sites <= control_n:
        more_sites = with_controls_on(proposal, sites=2 * sites, control_n=control_n)
        text += f" The same points on twice the sites make it {effect(more_sites)}."
    return text
