"""Warnings about a scenario's inputs and its plan."""

from collections.abc import Iterator

from mrvcore import limits
from mrvcore.economics.assumptions.doubts import DOUBTED
from mrvcore.economics.assumptions.soil import SPREAD
from mrvcore.economics.choice import MOST_CORES
from mrvcore.economics.proposal import Proposal
from mrvcore.economics.scenario import INPUTS, Scenario

# Currencies near enough to the euro for its plausible ranges to hold.
_LIKE_THE_EURO = {"EUR", "USD", "GBP", "CHF", "AUD", "CAD", "NZD", "€", "$", "£"}


def implausible(scenario: Scenario) -> Iterator[str]:
    judges_money = scenario.currency.strip().upper() in _LIKE_THE_EURO
    for name, value in scenario.in_effect().items():
        parameter = INPUTS[name]
        if value and parameter.plausible and (judges_money or not parameter.is_money):
            low, high = parameter.plausible
            if not low <= value <= high:
                side, limit = ("above", high) if value > high else ("below", low)
                yield (
                    f"Check this input. {parameter.caption} is {parameter.show(value)}, and is "
                    f"rarely {side} {parameter.show(float(limit))}."
                )


def about_the_standard(scenario: Scenario) -> Iterator[str]:
    rule, buffer = scenario.standard, scenario.buffer
    if rule.usual_buffer and buffer < rule.usual_buffer:
        yield f"A buffer of {buffer:g} is below the {rule.usual_buffer:g} usual in {rule.title}."
    if rule.second_hand:
        yield f"Second-hand in the {rule.title} rule: {rule.second_hand}. Check the current text."


def about_the_inputs(s: Scenario) -> Iterator[str]:
    yield from implausible(s)
    if s.map_price and s.map_price_per_ha:
        yield "The map has a price per hectare and one in total, and both are counted."
    if s.crediting_years and s.life < s.crediting_years - 1e-6:
        yield (
            f"The crediting period of {s.crediting_years:g} years holds whole intervals only, so "
            f"the project ends with the campaign of year {s.life:g}."
        )
    for name in DOUBTED:
        (low, high), value = s.ends(name), getattr(s, name)
        if (low is not None and value < low) or (high is not None and value > high):
            label, shown = (
                (SPREAD.label, value**0.5) if name == "variance" else (INPUTS[name].label, value)
            )
            yield (
                f"{label} is {shown:.4g}, outside the range that you gave it. The range was "
                "stretched to reach it, so the doubt is all on one side. Check both."
            )


def about_the_plan(proposal: Proposal) -> Iterator[str]:
    if proposal.admission.admitted is None:
        yield f"It is unsettled whether this plan is admitted. {proposal.admission.why}"
    if max(proposal.n, proposal.control_n) >= limits.PLANNED_SAMPLE_SIZE:
        yield f"The best size lies beyond the limit of {limits.PLANNED_SAMPLE_SIZE:,} samples."
    if proposal.cores == MOST_CORES and "cores" not in proposal.model.scenario.fixed:
        yield f"No more than {MOST_CORES} cores per sample were tried."
