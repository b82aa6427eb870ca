"""A project's ledger: the running total of its periods, against the credits that were issued."""

from collections.abc import Sequence

import numpy as np

from mrvcore.charts.chart import GREEN, GREY, PURPLE, RED, Chart, Spec, axis, bars, dots, plain
from mrvcore.standards.ledger import Ledger
from mrvcore.wording import level


def ledger_chart(labels: Sequence[str], ledger: Ledger, *, issued: str = "Issued") -> Chart:
    """Chart the ledger of one project, planned or measured, with a label for each period.

    `issued` names the credits in the legend, for a survey that may not have earned them.
    """
    periods = [plain(label) for label in labels]
    traces = [
        bars(f"{issued}, so far", periods, np.cumsum(ledger.issued), GREEN, opacity=0.6),
        dots("Running total", periods, ledger.running, PURPLE, size=10, mode="lines+markers"),
        *_loss_markers(periods, ledger),
    ]
    layout = {
        "xaxis": axis("Period", type="category"),
        "yaxis": axis("t CO2e", zeroline=True, zerolinecolor=GREY, rangemode="tozero"),
        "bargap": 0.5,
    }
    caption = "Credits are issued only when the running total passes its highest level so far."
    if ledger.buffer:
        caption += f" Of each such rise, {level(ledger.buffer)} is withheld."
    return Chart("The running total and the credits", traces, layout, caption)


def _loss_markers(periods: list[str], ledger: Ledger) -> list[Spec]:
    is_loss = ledger.losses > 0
    if not is_loss.any():
        return []
    periods_with_loss = np.array(periods)[is_loss].tolist()
    return [dots("A loss", periods_with_loss, ledger.running[is_loss], RED, "triangle-down", 15)]
