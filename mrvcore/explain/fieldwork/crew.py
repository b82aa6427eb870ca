"""What the crew is told, in the pack and on every sheet."""

from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.wording import listing

NEXT_CAMPAIGN = (
    "To revisit, use this pack again, and go to the points that were sampled, spares included. "
    "For new points in the same strata, draw from this archive with a new seed."
)


def crew_rules(campaign: FieldCampaign) -> list[str]:
    request = campaign.request
    cores = "one core"
    if request.design.cores > 1:
        cores = f"{request.design.cores} cores within 10 m, mixed by layer"
    layers = listing(f"{top:g}–{bottom:g}" for top, bottom in request.coring.layers)
    if_not_sampled = "leave it out and note why"
    if campaign.project.spares and request.design.draws_fields:
        if_not_sampled = (
            "note why, and take a spare point of the same draw: F1-S1 stands in for a point of F1. "
            "If a whole field cannot be entered, take all points of the first unused spare field "
            "of the same stratum, on whichever farm: SF2-1 comes before SF2-2. "
        )
        if campaign.control:
            if_not_sampled += "For a control point, take the first unused spare of its stratum. "
        if_not_sampled += "Leave other spares alone"
    elif campaign.project.spares:
        if_not_sampled = (
            "note why, and take the first unused spare of the same stratum, even if it lies on "
            "another farm. Spare S2-1 comes before S2-2. Leave other spares alone"
        )
    rules = [
        f"At each point take {cores}: {layers} cm. Label each bag with its point and depth.",
        f"Never move a point to a handier spot. If one cannot be sampled, {if_not_sampled}.",
        "Write down the date. Every campaign must be in the same season of the year.",
    ]
    if request.design.draws_fields:
        rules.append("A field that was drawn twice has two sets of points. Sample both.")
    return rules
