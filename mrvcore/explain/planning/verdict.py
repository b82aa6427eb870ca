"""Whether to start. The planned value and the simulated risk both have a say, so they agree."""

from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.assumptions.units import RATE
from mrvcore.economics.formula.admission import FIELD_WORK
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.optimum.alternatives import Alternative
from mrvcore.economics.risk.simulated_projects import simulate_risk
from mrvcore.economics.sensitivity.switching_values import break_even_value
from mrvcore.wording import about, chance, listing, rounded_up, years


def likely_loses(proposal: Proposal) -> bool:
    """Whether at least half of the simulated projects lose money."""
    return simulate_risk(proposal).chance_of_loss >= 0.5


def decision(proposal: Proposal) -> str:
    """The headline for a scenario whose best survey this is."""
    if proposal.npv > 0:
        sentences = [f"{proposal.instruction}.", _what_it_nets(proposal)]
    else:
        sentences = [_what_it_loses(proposal), *_ways_to_pay(proposal)]
    if not proposal.model.scenario.pays_farmers:
        sentences.append("Farmers' pay is not counted yet.")
    return " ".join(sentences)


def time_span(scenario: Scenario) -> str:
    """
    >>> time_span(Scenario()), time_span(Scenario(crediting_years=20))
    ('in the first 5 years', 'over 20 years')
    """
    if scenario.crediting_years is None:
        return f"in the first {years(scenario.life)}"
    return f"over {years(scenario.life)}"


def _what_it_nets(proposal: Proposal) -> str:
    scenario = proposal.model.scenario
    text = f"That nets {about(proposal.npv, scenario.currency)} {time_span(scenario)}"
    if scenario.discount:
        text += ", in present value"
    if likely_loses(proposal):
        text += f", if all goes as planned; but the chance of a loss is {_chance_of_loss(proposal)}"
    return f"{text}."


def _what_it_loses(proposal: Proposal) -> str:
    loss = about(-proposal.npv, proposal.model.scenario.currency)
    if likely_loses(proposal):
        return f"No plan makes this project pay: at best it loses {loss}."
    return (
        f"It is open whether this project pays. As planned it loses {loss}, yet the chance of a "
        f"loss is only {_chance_of_loss(proposal)}."
    )


def _chance_of_loss(proposal: Proposal) -> str:
    return chance(simulate_risk(proposal).chance_of_loss)


def _ways_to_pay(losing: Proposal) -> list[str]:
    """A sentence with each single change at which this design breaks even, if there is one."""
    scenario = losing.model.scenario
    units = {"price": f"{scenario.currency} per t CO2e", "area": "ha", "rate": RATE}
    ways = []
    for name, unit in units.items():
        value = break_even_value(losing, name)
        if value is not None:
            enough = rounded_up(value * scenario.units.factor(unit))
            ways.append(f"from {enough} {scenario.units.label(unit)}")
    if not ways:
        return []
    return [f"It would pay {listing(ways, 'or')}."]


def least_loss(proposal: Proposal) -> str:
    """What the figures are for, where no plan pays."""
    advice = "Do not count on a gain."
    if likely_loses(proposal):
        advice = "Do not start."
    if not proposal.outcome.credits:
        return (
            f"{advice} The figures are for the cheapest survey, which is expected to earn nothing."
        )
    return f"{advice} The plan that loses least: {proposal.instruction}."


def nothing_is_precise_enough(scenario: Scenario) -> str:
    return (
        f"No survey can measure so small a change as precisely as {scenario.standard.title} "
        "demands. Check the rate and the variance."
    )


def standing(alternative: Alternative, *, is_chosen: bool) -> str:
    """An alternative's place in the ranking, in a few words."""
    admission = alternative.admission
    if admission.admitted is False:
        return f"not admitted: {admission.reason}"
    if is_chosen:
        return _standing_of_the_chosen(alternative)
    if admission.admitted is None:
        return f"unsettled: {admission.reason}"
    if alternative.rests_on_contradiction:
        return "not advised: it rests on contradictory inputs"
    return "admitted"


def _standing_of_the_chosen(alternative: Alternative) -> str:
    text = "loses least"
    if alternative.proposal and alternative.proposal.npv > 0:
        text = "recommended"
    if alternative.admission.admitted is None:
        text += ", but unsettled"
    return text


def is_it_admitted(proposal: Proposal) -> str:
    standard = proposal.model.scenario.standard.title
    findings = proposal.findings
    if not findings:
        return f"{standard} sets no conditions on the survey."
    if not proposal.admission.admitted:
        return f"That is unsettled. {proposal.admission.why}"
    text = f"Yes: the plan meets every known condition of {standard} that a plan can meet."
    for_the_field = [f.condition.topic.lower() for f in findings if f.fact == FIELD_WORK]
    if for_the_field:
        text += f" The field work must see to {listing(for_the_field)}."
    return text
