"""The charts of a plan's money and risk."""

import numpy as np

from mrvcore.charts.chart import GREEN, GREY, RED, Chart, axis, band, bars, faded, line, mark
from mrvcore.charts.economics import BLUE, value_axis
from mrvcore.economics import Proposal
from mrvcore.economics.cash import calendar
from mrvcore.economics.risk import DOUBTS, simulate_risk, swings
from mrvcore.standards.ledger import CO2E_PER_C
from mrvcore.wording import about, chance


def cash_chart(proposal: Proposal, *, with_range: bool = True) -> Chart:
    s, cash = proposal.model.scenario, proposal.cash_flow
    years, sales, net, shared = (
        np.array([getattr(year, name) for year in cash.years])
        for name in ("year", "sales", "net", "farmer_share")
    )
    bills = np.cumsum(sales - shared - net)
    sold = np.pad(simulate_risk(proposal).takings, ((0, 0), (1, 0)))
    low, high = sold[:, calendar(s).sales.cumsum().astype(int)] - bills
    # The total holds from one payment to the next.
    steps = np.repeat(years, 2)[1:], *(np.repeat(ends, 2)[:-1] for ends in (low, high))
    edge = np.diff(years).min() / 2
    x, bottom, top = (
        np.append(v, v[-1] + more) for v, more in zip(steps, (edge, 0, 0), strict=True)
    )
    total = line("Running total", years, cash.balances, BLUE, mode="lines+markers")
    total["line"]["shape"] = "hv"
    traces = [
        *[band("90 % range of the total", x, bottom, top, BLUE, showlegend=True)] * with_range,
        bars("Sales", years, sales, faded(GREEN, 0.75), width=1.2 * edge),
        bars("Costs", years, net - sales, faded(RED, 0.75), width=1.2 * edge),
        total,
    ]
    layout = {
        "xaxis": axis("Year", dtick=1 if s.life <= 12 else None),
        "yaxis": axis(f"{s.currency}, not discounted", hoverformat=",.0f"),
        "barmode": "relative",
        "shapes": [mark(0, across=True)],
    }
    return Chart("When does the money come and go?", traces, layout)


def waterfall_chart(proposal: Proposal) -> Chart:
    s, years = proposal.model.scenario, proposal.cash_flow.years

    def paid(*names: str) -> float:
        return -float(sum(getattr(year, name) for year in years for name in names))

    stored = s.area * s.rate * s.life * CO2E_PER_C * s.price
    deducted = stored * proposal.outcome.deduction
    steps = {
        "Carbon stored": stored,
        "Deduction": -deducted,
        "Buffer": -(stored - deducted) * s.buffer,
        "Farmers": paid("farmer_share", "farmer_payment"),
        "Sampling": paid("sampling"),
        "Other costs": paid("verification", "setup"),
        "Discounting": sum(year.discounted - year.net for year in years),
    }
    steps = {name: amount for name, amount in steps.items() if amount}
    amounts = [*steps.values(), proposal.npv]
    trace = {
        "type": "waterfall",
        "name": "Amount",
        **{"x": [*steps, "Value"], "y": amounts, "text": [about(a) for a in amounts]},
        "measure": ["relative"] * len(steps) + ["total"],
        **{"textposition": "outside", "cliponaxis": False, "connector": {"line": {"color": GREY}}},
        "increasing": {"marker": {"color": GREEN}},
        "decreasing": {"marker": {"color": RED}},
        "totals": {"marker": {"color": BLUE}},
    }
    layout = {"xaxis": axis(""), "yaxis": axis(s.currency), "margin": {"l": 6, "r": 6, "t": 24}}
    return Chart("From carbon stored to present value", [trace], layout)


def risk_chart(proposal: Proposal) -> Chart:
    risk = simulate_risk(proposal)
    low, high = np.quantile(risk.values, [0.002, 0.99])
    width = max(high - low, 1) / 40
    bins, counts = np.unique(np.floor(risk.values.clip(low, high) / width), return_counts=True)
    centres, shares = (bins + 0.5) * width, counts / len(risk.values)
    sides = {
        f"A loss: {chance(risk.chance_of_loss)}": (bins < 0, RED),
        "A gain": (bins >= 0, GREEN),
    }
    traces = [
        bars(name, centres[side], shares[side], colour, width=0.9 * width)
        for name, (side, colour) in sides.items()
    ]
    layout = {
        "xaxis": value_axis(proposal.model.scenario),
        "yaxis": axis("Share of projects", tickformat=".0%", rangemode="tozero"),
        "barmode": "overlay",
        "shapes": [mark(proposal.npv, " as planned")],
    }
    return Chart("How might it turn out?", traces, layout, "The end bars include all beyond them.")


def doubts_chart(proposal: Proposal) -> Chart:
    spans, names = swings(proposal), [DOUBTS[name] for name in swings(proposal)]
    lows, highs = np.sort(list(spans.values())).T
    whiskers = {"array": (highs - lows) / 2, "color": BLUE, "thickness": 14, "width": 0}
    trace = line("Range", (lows + highs) / 2, names, BLUE, mode="markers", error_x=whiskers)
    texts = [f"{about(low)} to {about(high)}" for low, high in zip(lows, highs, strict=True)]
    layout = {
        "xaxis": value_axis(proposal.model.scenario),
        "yaxis": axis("", autorange="reversed", dtick=1),
        "shapes": [mark(0)],
    }
    caption = "The typical value from each input's low end to its high one; for luck, a 90 % range."
    hover = {"hovertext": texts, "hoverinfo": "text"}
    return Chart("Which doubt matters most?", [trace | hover], layout, caption)
