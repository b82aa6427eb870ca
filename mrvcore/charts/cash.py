"""The charts of a plan's money and risk."""

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.charts.chart import GREEN, GREY, RED, Chart, Spec, axis, band, bars, faded, line, mark
from mrvcore.charts.economics import BLUE, value_axis
from mrvcore.economics import Proposal
from mrvcore.economics.formula.cash_flow import calendar
from mrvcore.economics.risk.input_uncertainty import ranges
from mrvcore.economics.risk.simulated_projects import most_carbon_is_worth, simulate_risk, swings
from mrvcore.explain.planning.risk import UNCERTAINTIES
from mrvcore.standards.ledger import CO2E_PER_C
from mrvcore.wording import about, chance

_BINS = 40


def _by_year(proposal: Proposal, name: str) -> Floats:
    """One field of each CashYear."""
    return np.array([getattr(year, name) for year in proposal.cash_flow.years])


def cash_chart(proposal: Proposal, *, with_range: bool = True) -> Chart:
    """A plan that does not pay is drawn with no range, whose lucky end would read as a hope."""
    scenario = proposal.model.scenario
    years = _by_year(proposal, "year")
    sales = _by_year(proposal, "sales")
    costs = _by_year(proposal, "net") - sales
    half_step = np.diff(years).min() / 2

    total = line("Running total", years, proposal.cash_flow.balances, BLUE, mode="lines+markers")
    total["line"]["shape"] = "hv"
    traces = [
        bars("Sales", years, sales, faded(GREEN, 0.75), width=1.2 * half_step),
        bars("Costs", years, costs, faded(RED, 0.75), width=1.2 * half_step),
        total,
    ]
    if with_range and proposal.npv > 0:
        traces.insert(0, _range_of_the_total(proposal, half_step))

    year_axis = axis("Year")
    if scenario.life <= 12:
        year_axis["dtick"] = 1
    layout = {
        "xaxis": year_axis,
        "yaxis": axis(f"{scenario.currency}, not discounted", hoverformat=",.0f"),
        "barmode": "relative",
        "shapes": [mark(0, across=True)],
    }
    return Chart("When does the money come and go?", traces, layout)


def _range_of_the_total(proposal: Proposal, overhang: float) -> Spec:
    """A band in steps, since the total holds from one payment to the next."""
    planned_takings = _by_year(proposal, "sales") - _by_year(proposal, "farmer_share")
    bills = np.cumsum(planned_takings - _by_year(proposal, "net"))
    takings = np.pad(
        simulate_risk(proposal).takings, ((0, 0), (1, 0))
    )  # none before the first sale
    sales_so_far = calendar(proposal.model.scenario).is_sale.cumsum()
    low, high = takings[:, sales_so_far] - bills

    years = _by_year(proposal, "year")
    corners = np.append(np.repeat(years, 2)[1:], years[-1] + overhang)
    name = "90 % range of the total"
    return band(name, corners, np.repeat(low, 2), np.repeat(high, 2), BLUE, showlegend=True)


def waterfall_chart(proposal: Proposal) -> Chart:
    steps = _steps_to_the_value(proposal)
    amounts = [*steps.values(), proposal.npv]
    trace = {
        "type": "waterfall",
        "name": "Amount",
        "x": [*steps, "Value"],
        "y": amounts,
        "text": [about(amount) for amount in amounts],
        "measure": ["relative"] * len(steps) + ["total"],
        "textposition": "outside",
        "cliponaxis": False,
        "connector": {"line": {"color": GREY}},
        "increasing": {"marker": {"color": GREEN}},
        "decreasing": {"marker": {"color": RED}},
        "totals": {"marker": {"color": BLUE}},
    }
    layout = {
        "xaxis": axis(""),
        "yaxis": axis(proposal.model.scenario.currency),
        "margin": {"l": 6, "r": 6, "t": 24},
    }
    return Chart("From carbon stored to present value", [trace], layout)


def _steps_to_the_value(proposal: Proposal) -> dict[str, float]:
    """The worth of the carbon, then each thing that takes from it."""
    scenario = proposal.model.scenario

    def total(*names: str) -> float:
        return float(sum(_by_year(proposal, name).sum() for name in names))

    stored = scenario.area * scenario.rate * scenario.life * CO2E_PER_C * scenario.price
    deducted = stored * proposal.outcome.deduction
    booked = stored - deducted
    steps = {
        "Carbon stored": stored,
        "Deduction": -deducted,
        "Buffer": -booked * scenario.buffer,
        "Permanence": -booked * (scenario.withheld - scenario.buffer),
        "Farmers": -total("farmer_share", "farmer_payment"),
        "Sampling": -total("sampling"),
        "Other costs": -total("verification", "setup"),
        "Discounting": total("discounted") - total("net"),
    }
    return {name: amount for name, amount in steps.items() if amount}


def risk_charts(proposal: Proposal) -> list[Chart]:
    """The outcomes, and if any input has a range, what moves them most."""
    charts = [_outcomes_chart(proposal)]
    if ranges(proposal.model.scenario):
        charts.append(_swings_chart(proposal))
    return charts


def _outcomes_chart(proposal: Proposal) -> Chart:
    scenario = proposal.model.scenario
    risk = simulate_risk(proposal)
    low, high = np.quantile(risk.values, [0.002, 0.99])
    width = max(high - low, 1) / _BINS
    bins, counts = np.unique(np.floor(risk.values.clip(low, high) / width), return_counts=True)
    centres = (bins + 0.5) * width
    shares = counts / len(risk.values)

    is_loss = bins < 0
    is_beyond_the_carbon = bins * width > most_carbon_is_worth(scenario)
    kinds = [
        (f"A loss: {chance(risk.chance_of_loss)}", is_loss, RED),
        ("A gain", ~is_loss & ~is_beyond_the_carbon, GREEN),
    ]
    if is_beyond_the_carbon.any():
        kinds.append(("More than the carbon is worth", is_beyond_the_carbon, faded(GREY, 0.35)))
    traces = [
        bars(name, centres[is_of_kind], shares[is_of_kind], colour, width=0.9 * width)
        for name, is_of_kind, colour in kinds
    ]
    layout = {
        "xaxis": value_axis(scenario),
        "yaxis": axis("Share of projects", tickformat=".0%", rangemode="tozero"),
        "barmode": "overlay",
        "shapes": [mark(proposal.npv, " as planned")],
    }
    return Chart("How might it turn out?", traces, layout, "The end bars include all beyond them.")


def _swings_chart(proposal: Proposal) -> Chart:
    spans = swings(proposal)
    names = [UNCERTAINTIES[name] for name in spans]
    lows, highs = np.sort(list(spans.values())).T
    whiskers = {"array": (highs - lows) / 2, "color": BLUE, "thickness": 14, "width": 0}
    texts = [f"{about(low)} to {about(high)}" for low, high in zip(lows, highs, strict=True)]
    trace = line("Range", (lows + highs) / 2, names, BLUE, mode="markers", error_x=whiskers)
    trace |= {"hovertext": texts, "hoverinfo": "text"}
    layout = {
        "xaxis": value_axis(proposal.model.scenario),
        "yaxis": axis("", autorange="reversed", dtick=1),
        "shapes": [mark(0)],
    }
    caption = "The typical value from each input's low end to its high one; for luck, a 90 % range."
    return Chart("Which doubt matters most?", [trace], layout, caption)
