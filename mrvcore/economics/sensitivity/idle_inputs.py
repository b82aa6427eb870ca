"""The inputs that have no effect on a plan's value, because of the choices that it makes."""

from mrvcore.economics.formula.proposal import Proposal


def idle_inputs(proposal: Proposal) -> list[str]:
    """Their names. A large enough change in one may still make another plan the best."""
    names = []
    if not proposal.uses_map:
        names += ["r2", "r2_change", "map_price", "map_price_per_ha"]
    if proposal.revisits:
        names += ["r2", "strata_r2", "overlap", "field_share"]
    else:
        names += ["correlation", "r2_change", "field_sd"]
    if proposal.sampling != "strata-regression":
        names.append("overlap")
    if proposal.strata == 1:
        names += ["strata", "strata_r2"]
    if proposal.cores == 1:
        names += ["core_sd", "core_cost"]
    if not proposal.control_n:
        names += ["control_variance", "control_cost"]
    return list(dict.fromkeys(names))
