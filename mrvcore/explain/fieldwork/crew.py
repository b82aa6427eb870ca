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
    if campaign.project.spares:
        if_not_sampled = (
            "note why, and take the first unused spare of the same stratum, even if it lies on "
            "another farm. Spare S2-1 comes before S2-2. Leave other spares alone"
        )
    return [
        f"At each point take {cores}: {layers} cm. Label each bag with its point and depth.",
        f"Never move a point to a handier spot. If one cannot be sampled, {if_not_sampled}.",
        "Write down the date. Every campaign must be in the same season of the year.",
    ]
