"""The headline of an analysis, and what a reader needs beside it."""

from mrvcore.analysis.estimates.checks import interval_in_doubt
from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.estimation import Estimate
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.explain.analysis.credits import credit_verdict
from mrvcore.wording import level, rounded

ASSUMPTION = (
    "These intervals hold only for a probability sample: points drawn at random from the whole "
    "area, under the design stated. No estimator mends points chosen for convenience."
)


def with_margin(estimate: Estimate, analysis: Analysis, scale: float = 1) -> str:
    """Such as "62.1 ± 1.4", or "62.1 (−1.4, +1.9)" for an interval that leans.

    A total, which has a `scale`, is rounded by its margin and not by its standard error.
    """
    uncertainty = estimate.standard_error
    if scale != 1:
        uncertainty = scale * estimate.margin(analysis.confidence)
    mean = rounded(scale * estimate.mean, uncertainty)
    below, above = (rounded(scale * margin, uncertainty) for margin in analysis.margins(estimate))
    if below == above:
        return f"{mean} ± {above}"
    return f"{mean} (−{below}, +{above})"


def quantity_name(analysis: Analysis) -> str:
    """What is estimated, such as "soc" or "Change in soc"."""
    if analysis.is_change:
        return f"Change in {analysis.target}"
    return analysis.target


def headline(analysis: Analysis) -> str:
    """The result, what follows from it, and whether its interval can be trusted."""
    text = f"{summary(analysis)} {verdict(analysis)}"
    if any(interval_in_doubt(fitted) for fitted in analysis.samples_with_periods):
        text += " A warning below puts the interval in doubt."
    return text


def summary(analysis: Analysis) -> str:
    if analysis.controls:
        subject = "The effect against the control sites"
    elif analysis.is_change:
        subject = "The change"
    else:
        subject = "The mean"
    return (
        f"{subject} is {with_margin(analysis.best, analysis)} {analysis.unit} "
        f"with {level(analysis.confidence)} confidence."
    )


def verdict(analysis: Analysis) -> str:
    """What follows from the result: for credits, or else for the report."""
    if not analysis.is_change:
        return advice(analysis)
    credit_claim = claim(analysis)
    if credit_claim is None:
        return "That is no stock of carbon, so it earns no credits."
    labels = [period.label for period in analysis.periods]
    text = credit_verdict(credit_claim, labels)
    stock_fell = analysis.overall.gross(analysis.recommended).mean < 0
    if stock_fell and not credit_claim.is_loss:
        return f"The stock fell, though less than theirs. {text}"
    return text


def advice(analysis: Analysis) -> str:
    """Which estimate to report, and why."""
    if analysis.is_mismatched:
        return "Report the plain mean: the area's covariates do not match the samples'."
    if analysis.recommended == "learned":
        return "Report the learned model's estimate, if you chose the model beforehand."
    fewest = f"{MINIMUM_FOR_REGRESSION} {analysis.project[0].unit_noun}s"
    if analysis.recommended == "regression":
        return f"Report the regression estimate: there are at least {fewest}."
    if analysis.assisted in analysis.estimates:
        return f"Report the plain mean: regression needs {fewest}."
    return "Report the plain mean: no model is fitted."


def context(analysis: Analysis) -> list[str]:
    """What a reader needs beside a change: both means, the baseline, and the other basis."""
    if not analysis.is_change:
        return []
    lines = [_first_and_last_mean(analysis)]
    if analysis.recommended == "learned" and analysis.is_paired:
        lines.append(
            "Only the change uses the learned model, so these two means need not subtract to it."
        )
    baseline = analysis.overall.baseline(analysis.recommended)
    if baseline:
        change = rounded(baseline.mean, analysis.best.standard_error)
        lines.append(f"The control sites changed by {change}.")
    other = analysis.other_basis
    if other:
        basis = "equal soil mass"
        if not other.read.by_mass:
            basis = f"a fixed depth of {other.read.depth:g} cm"
        lines.append(f"At {basis} the result would be {with_margin(other.best, analysis)}.")
    if analysis.read.reference_mass:
        lines.append(f"Every core is read at {analysis.read.reference_mass:,.0f} t/ha of soil.")
    return lines


def _first_and_last_mean(analysis: Analysis) -> str:
    estimator = analysis.recommended
    uncertainty = analysis.best.standard_error
    first = rounded(analysis.campaigns[0].fitted.fit_or_plain(estimator).mean, uncertainty)
    last = rounded(analysis.campaigns[-1].fitted.fit_or_plain(estimator).mean, uncertainty)
    text = f"The mean went from {first} to {last} {analysis.unit}"
    if analysis.years:
        rate = analysis.overall.gross(estimator).mean / analysis.years
        text += f", or {rounded(rate)} a year"
    return f"{text}."
