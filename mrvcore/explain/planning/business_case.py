"""A plan's key figures, what they assume, and what they leave out."""

from mrvcore.economics.assumptions.scenario import INPUTS, Scenario
from mrvcore.economics.assumptions.units import STOCK
from mrvcore.economics.formula.proposal import Proposal
from mrvcore.economics.risk.input_uncertainty import ranges
from mrvcore.economics.risk.simulated_projects import simulate_risk
from mrvcore.economics.sensitivity.intervals import compared_life
from mrvcore.explain.key_figures import Figure
from mrvcore.wording import about, chance, level, listing, money, years

FORMULAS = (
    "change = rate × years between campaigns, in t C/ha",
    "booked = area × change × 44/12 × (1 − deduction), in t CO2e per period",
    "issued = (1 − buffer) × the rise of the highest running total of what was booked",
    "value = sales − farmers − sampling − verification − map − fixed costs, each year discounted",
)


def key_figures(proposal: Proposal) -> list[Figure]:
    return [_value(proposal), _chance_of_loss(proposal), _cost(proposal), _payback(proposal)]


def _value(proposal: Proposal) -> Figure:
    risk = simulate_risk(proposal)
    low, high = risk.likely_range
    note = f"90 % range: {about(low)} to {about(high)}"
    if proposal.npv <= 0:
        note = f"the typical project: {about(risk.median)}"
    currency = proposal.model.scenario.currency
    return Figure(f"Net present value, {currency}", about(proposal.npv), note)


def _chance_of_loss(proposal: Proposal) -> Figure:
    note = "from sampling luck alone"
    if ranges(proposal.model.scenario):
        note = "from your ranges and luck"
    return Figure("Chance of a loss", chance(simulate_risk(proposal).chance_of_loss), note)


def _cost(proposal: Proposal) -> Figure:
    scenario = proposal.model.scenario
    covered = ["two campaigns"]
    if proposal.model.map_cost:
        covered.append("the map")
    if scenario.fixed_costs:
        covered.append("fixed costs")
    note = f"for {listing(covered)}"
    if scenario.periods > 1:
        note += f"; each later one {about(proposal.campaign_cost)}"
    return Figure(f"Survey cost, {scenario.currency}", money(proposal.cost), note)


def _payback(proposal: Proposal) -> Figure:
    cash = proposal.cash_flow
    when = "Never"
    if cash.payback_year is not None:
        when = f"Year {cash.payback_year:g}"
    at_risk = about(cash.most_at_risk, proposal.model.scenario.currency)
    remark = "undiscounted"
    if cash.payback_year is not None and proposal.npv <= 0:
        remark = "too late to cover the discount rate"
    return Figure("Payback", when, f"{remark}; up to {at_risk} at risk")


def basis(proposal: Proposal) -> str:
    """The assumptions without which a value means nothing."""
    scenario = proposal.model.scenario
    units = scenario.units
    area = f"{units.show(INPUTS['area'], scenario.area)} {units.label('ha')}"
    rate = f"{units.show(INPUTS['rate'], scenario.rate)} {units.label(STOCK)}"
    clauses = [f"{area} store {rate} a year"]
    if scenario.fields:
        entry = money(scenario.field_cost, scenario.currency)
        clauses.append(f"they lie in {scenario.fields:,} fields, which cost {entry} each to enter")
    if proposal.revisits:
        clauses.append(
            f"visits {years(scenario.years)} apart correlate by {scenario.correlation:g}"
        )
    clauses.append(f"a credit sells for {INPUTS['price'].show(scenario.price)} {scenario.currency}")
    clauses.append(f"the buffer is {level(scenario.buffer)}")
    if scenario.permanence_discount:
        discount = level(scenario.permanence_discount)
        clauses.append(f"{scenario.permanence} years of permanence cost {discount} more")
    pay = _farmers_pay(scenario)
    if pay:
        clauses.append(f"farmers get {listing(pay)}")
    if scenario.discount:
        clauses.append(f"the discount rate is {level(scenario.discount)}")
    return f"Assumed: {'; '.join(clauses)}."


def _farmers_pay(scenario: Scenario) -> list[str]:
    pay = []
    if scenario.farmer_payment:
        parameter = INPUTS["farmer_payment"]
        amount = scenario.units.show(parameter, scenario.farmer_payment)
        pay.append(f"{amount} {scenario.currency} {scenario.units.label(parameter.unit)}")
    if scenario.farmer_share:
        pay.append(f"{level(scenario.farmer_share)} of sales")
    return pay


def left_out(scenario: Scenario) -> list[str]:
    is_entered = {
        "farmers' pay": scenario.pays_farmers,
        "verification costs": scenario.verification_cost > 0,
        "fixed costs": scenario.fixed_costs > 0,
        "discounting": scenario.discount > 0,
        "doubt about the inputs": bool(ranges(scenario)),
    }
    missing = [name for name in is_entered if not is_entered[name]]
    texts = []
    if missing:
        texts.append(f"Not entered, and so counted as nothing: {listing(missing)}.")
    texts.append(
        "Not modelled: tax, inflation, a rate that slows with time, other greenhouse gases, "
        "leakage, renting control sites, land that leaves or joins, and monitoring after the last "
        "period."
    )
    return texts


def intervals_note(scenario: Scenario) -> str:
    life = f"Compared over {years(compared_life(scenario))}"
    if scenario.crediting_years is None:
        life += ", since you gave no crediting period"
    return f"{life}. Each row has its own best survey, and the same correlation between visits."


def rule_notes(scenario: Scenario) -> list[str]:
    rule = scenario.standard
    texts = [
        f"{rule.title}: deduction = {rule.formula}, held between 0 and 1.",
        f"Source: {rule.source}",
    ]
    if rule.second_hand:
        texts.append(f"Second-hand: {rule.second_hand}.")
    return texts
