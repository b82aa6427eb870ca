"""The two or three large numbers that open the answer on the page."""

import math
from typing import NamedTuple

from mrvcore.analysis.estimates.crediting import CreditClaim, claim
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.explain.analysis.sentences import with_margin
from mrvcore.wording import NAMES, counted, money, percent, rounded

_MOST_FIGURES = 3


class ResultFigure(NamedTuple):
    label: str
    value: str
    note: str


def key_figures(analysis: Analysis) -> list[ResultFigure]:
    """The plain mean comes first, and then as much of the rest as there is room for."""
    figures = [_estimate(analysis, "hte")]
    if analysis.assisted in analysis.estimates:
        figures.append(_estimate(analysis, analysis.assisted))
    elif analysis.other_basis:
        figures.append(_other_basis(analysis.other_basis))
    if analysis.variance_ratio is not None:
        figures.append(_gain_from_map(analysis, analysis.variance_ratio))
    credit_claim = claim(analysis)
    if credit_claim:
        figures.append(_credits(credit_claim, len(analysis.periods)))
    return figures[:_MOST_FIGURES]


def _estimate(analysis: Analysis, estimator: str) -> ResultFigure:
    estimate = analysis.estimates[estimator]
    label = NAMES[estimator]
    if estimator == analysis.recommended:
        label += ": report this"
    note = f"{analysis.unit}; SE {rounded(estimate.standard_error, digits=3)}, n = {analysis.n:,}"
    return ResultFigure(label, with_margin(estimate, analysis), note)


def _other_basis(other: Analysis) -> ResultFigure:
    basis = "At equal soil mass" if other.read.by_mass else "At a fixed depth"
    value = with_margin(other.best, other)
    return ResultFigure(f"{basis}, to compare", value, f"{other.unit}; n = {other.n:,}")


def _gain_from_map(analysis: Analysis, ratio: float) -> ResultFigure:
    aid = "scans" if analysis.request.sampling.two_phase else "map"
    direction = "less" if ratio <= 1 else "more"
    note = f"{percent(abs(1 - math.sqrt(ratio)))} {direction} standard error"
    if ratio < 1 and (analysis.clusters or analysis.n) < MINIMUM_FOR_REGRESSION:
        note = f"likely overstated, with so few {analysis.project[0].unit_noun}s"
    return ResultFigure(f"Variance with the {aid}", f"{percent(abs(1 - ratio))} {direction}", note)


def _credits(credit_claim: CreditClaim, periods: int) -> ResultFigure:
    title = credit_claim.rule.title
    if periods == 1 and credit_claim.is_loss:
        loss = rounded(credit_claim.loss_per_hectare, digits=3)
        return ResultFigure("A loss", loss, f"t C/ha, as {title} counts it")
    if credit_claim.failures:
        failures = counted(len(credit_claim.failures), "condition")
        return ResultFigure("Credits", "None earned", f"{failures} of {title} not met")

    if periods == 1:
        note = f"t CO2e, after a deduction of {percent(credit_claim.deduction, 1)} and the buffer"
    else:
        note = f"t CO2e, issued over {periods} periods"
        if credit_claim.shortfall:
            note += f"; a loss of {money(credit_claim.shortfall)} is still to be made good"
    if credit_claim.credits is None:
        return ResultFigure("Credits", "Needs the area", note)
    return ResultFigure("Credits", money(credit_claim.credits), note)
