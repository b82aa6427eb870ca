"""The plan that a draw starts from, and what is said where the draw departs from it."""

from dataclasses import dataclass

from mrvcore.economics import Scenario, advise
from mrvcore.fieldwork.drawing.campaign import FieldCampaign
from mrvcore.sampling.design import SurveyDesign
from mrvcore.wording import hectares


@dataclass(frozen=True)
class StartingPlan:
    """The design and the numbers of points that Economics advises."""

    design: SurveyDesign
    n: int
    control_n: int
    sentence: str
    warnings: tuple[str, ...] = ()
    control_sites: int = 0  # if the plan counts on a number of them
    pays_for_entry: bool = False  # each field and control site has a cost


def starting_plan(scenario: Scenario) -> StartingPlan:
    advice = advise(scenario)
    proposal = advice.recommendation
    if not proposal:
        sentence = "Economics has no plan that works, so this starts from your own n."
        return StartingPlan(SurveyDesign(), scenario.n, 0, sentence, (advice.summary,))

    warnings = []
    if proposal.npv <= 0:
        warnings.append("By Economics, no survey makes this project pay. This one loses least.")
    sentence = f"Economics advises, for {scenario.area:,.10g} ha: {proposal.instruction}."
    return StartingPlan(
        design=proposal.design,
        n=proposal.n,
        control_n=proposal.control_n,
        sentence=sentence,
        warnings=tuple(warnings),
        control_sites=proposal.control_sites or 0,
        pays_for_entry=scenario.field_cost > 0,
    )


def other_area_warning(planned_area: float, area: float) -> str:
    return f"The plan is for {planned_area:,.10g} ha; this boundary has {hectares(area)}."


def departures(campaign: FieldCampaign, plan: StartingPlan) -> list[str]:
    """Warnings where the draw gives less than the plan or the standard asks, or costs more."""
    warnings = []
    if plan.control_n and not campaign.control:
        warnings.append(
            f"The plan also takes {plan.control_n:,} points on control sites. Give their boundary "
            "under Control sites."
        )
    if campaign.control:
        sites = campaign.control.main_points.farm.nunique()
        if sites < plan.control_sites:
            warnings.append(
                f"The plan counts on {plan.control_sites:,} control sites, and the control points "
                f"lie on {sites:,}. The estimate will be less precise than planned."
            )
        elif plan.pays_for_entry and 0 < plan.control_sites < sites:
            warnings.append(
                f"The plan pays to enter {plan.control_sites:,} control sites, and the control "
                f"points lie on {sites:,}. To count their cost, give that number on Economics."
            )

    if plan.design.draws_fields and not campaign.request.design.draws_fields:
        warnings.append(
            "The plan draws fields first, and this draw does not. The crew may have to enter more "
            "fields than the plan pays for."
        )

    strata = len(campaign.project.counts)
    standard = campaign.request.standard
    if strata < plan.design.strata:
        drawn = str(strata) if strata > 1 else "none"
        warning = f"The plan counts on {plan.design.strata} strata, and this draw has {drawn}."
        if strata < standard.fewest_strata:
            warning += f" {standard.title} demands {standard.fewest_strata} or more."
        warnings.append(warning)
    return warnings
