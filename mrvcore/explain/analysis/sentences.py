"""An analysis in plain words, the same on the page, in the report and on the command line."""

import math

from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.result import Analysis, combined
from mrvcore.analysis.estimates.series import series
from mrvcore.estimation import Estimate, cheapest_mix
from mrvcore.estimation.parts import FEWEST_TO_STAND_ALONE
from mrvcore.estimation.scans import Mix
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.explain.analysis.learners import about_learner, about_skew
from mrvcore.wording import counted, level, listing, money, percent, rounded

ASSUMPTION = (
    "These intervals hold only for a probability sample: points drawn at random from the whole "
    "area, under the design stated. No estimator mends points chosen for convenience."
)


def with_margin(estimate: Estimate, analysis: Analysis, scale: float = 1) -> str:
    """Such as "62.1 ± 1.4", or "62.1 (−1.4, +1.9)" for an interval that leans."""
    error = estimate.standard_error if scale == 1 else scale * estimate.margin(analysis.confidence)
    below, above = (rounded(scale * side, error) for side in analysis.reach(estimate))
    margin = f"± {above}" if below == above else f"(−{below}, +{above})"
    return f"{rounded(scale * estimate.mean, error)} {margin}"


def summary(analysis: Analysis) -> str:
    request = analysis.request
    subject = "The change" if request.is_change else "The mean"
    subject = "The effect against the control sites" if request.controls else subject
    return (
        f"{subject} is {with_margin(analysis.best, analysis)} {analysis.unit} "
        f"with {level(analysis.confidence)} confidence."
    )


def verdict(analysis: Analysis) -> str:
    """What follows from the result: for credits, or else for the report."""
    if earned := claim(analysis):
        fell = not earned.loss and combined(analysis.project, analysis.recommended).mean < 0
        return "The stock fell, though less than theirs. " * fell + earned.sentence
    if analysis.request.is_change:
        return "That is no stock of carbon, so it earns no credits."
    return advice(analysis)


def advice(analysis: Analysis) -> str:
    if analysis.is_mismatched:
        return "Report the plain mean: the area's covariates do not match the samples'."
    if analysis.recommended == "learned":
        return "Report the learned model's estimate, if you chose the model beforehand."
    if analysis.recommended == "regression":
        return (
            f"Report the regression estimate: it has the {MINIMUM_FOR_REGRESSION} samples it needs."
        )
    if analysis.assisted in analysis.estimates:
        return f"Report the plain mean: regression needs {MINIMUM_FOR_REGRESSION} samples."
    return "Report the plain mean: no model is fitted."


def compared(analysis: Analysis) -> str:
    """Such as "1998 to 2008, 0-30 cm at equal soil mass, 183 revisited points, no baseline"."""
    request, read, levels = analysis.request, analysis.read, series(analysis)
    ends = dict.fromkeys([levels[0].label, levels[-1].label])
    depth = f"0-{read.depth:g} cm" if read.depth else ""
    basis = {True: "at equal soil mass", False: "at a fixed depth", None: ""}[read.by_mass]
    points = counted(analysis.n, "point")
    if request.sampling.pair_by:
        points = counted(analysis.n, "revisited point")
    elif request.is_change:
        points = f"{levels[0].n:,} and {levels[-1].n:,} points taken as new draws"
    if (strata := len(analysis.project[0].design.groups)) > 1:
        points += f" in {strata} strata"
    if (cover := analysis.project[0].sample.cover) and cover.is_sample:
        points += f", among {len(cover.rows):,} scanned"
    baseline = "no baseline subtracted" * request.is_change
    if analysis.controls:
        dates = [visit.when.label for visit in read.controls if visit.when]
        apart = len(dates) == 2 and not all(map(str.startswith, ends, dates))
        period = f" from {dates[0]} to {dates[1]}" if apart else ""
        counts = listing(f"{fitted.n:,}" for fitted in analysis.controls)
        baseline = f"less the change at {counts} control points{period}"
    clauses = " to ".join(ends), f"{depth} {basis}".strip(), points, baseline
    return ", ".join(filter(None, clauses)) + "."


def context(analysis: Analysis) -> list[str]:
    """What a reader needs beside a change: both means, the baseline, and the other basis."""
    if not analysis.request.is_change:
        return []
    unit, estimator = analysis.unit, analysis.recommended
    first, *_, last = (own.mean for own in series(analysis))
    before, after = (rounded(own.mean, analysis.best.standard_error) for own in (first, last))
    gross = combined(analysis.project, estimator)
    rate = f", or {rounded(gross.mean / analysis.years)} a year" if analysis.years else ""
    lines = [f"The mean went from {before} to {after} {unit}{rate}."]
    if estimator == "learned" and analysis.request.sampling.pair_by:
        lines.append(
            "Only the change uses the learned model, so these two means need not subtract to it."
        )
    if analysis.controls:
        baseline = rounded(gross.mean - analysis.best.mean, analysis.best.standard_error)
        lines.append(f"The control sites changed by {baseline}.")
    if other := analysis.other_basis:
        basis = (
            "equal soil mass" if other.read.by_mass else f"a fixed depth of {other.read.depth:g} cm"
        )
        lines.append(f"At {basis} the result would be {with_margin(other.best, analysis)}.")
    if mass := analysis.read.reference_mass:
        lines.append(f"Every core is read at {mass:,.0f} t/ha of soil.")
    return lines


def worse_with_map(analysis: Analysis) -> list[str]:
    if (ratio := analysis.variance_ratio) is None or ratio <= 1 or analysis.is_mismatched:
        return []
    if analysis.request.sampling.pair_by:
        why = "At revisited points it must predict the change, and a map of the stock seldom does."
    elif len(analysis.project[0].design.groups) > 1:
        why = "It tells little that the strata have not told already."
    else:
        why = "It says little about these samples."
    return [
        f"The map makes the standard error {percent(math.sqrt(ratio) - 1, 1)} larger. {why} "
        "Fitting its slope then costs more than it gains. Even so, switching to the estimate "
        "that looks better would not be honest."
    ]


def about_parts(analysis: Analysis) -> list[str]:
    if not (parts := analysis.parts):
        return []
    project = combined(analysis.project, analysis.recommended)
    whole, by = rounded(project.mean, project.standard_error), parts.by
    model = f" and the slopes of {listing(parts.covariates)}" if parts.covariates else ""
    lines = [f"Each {by}'s figure rests on its own samples{model}."]
    if analysis.controls:
        baseline = rounded(project.mean - analysis.best.mean, project.standard_error)
        lines.append(
            f"The control sites' change of {baseline} is still to be subtracted from each."
        )
    if (mean := parts.combined) is not None:
        lines.append(
            f"Weighted by area they come to {rounded(mean, project.standard_error)} "
            f"{analysis.unit}, against {whole} for the project. The two weigh the samples "
            "differently: report the project's, and use the parts to share it out."
        )
    else:
        lines.append(
            f"They cannot be added up to the project's {whole}, since not every {by} has an area "
            "and an estimate."
        )
    if thin := [name for name, part in parts.estimates.items() if not part.stands_alone]:
        lines.append(
            f"Too few samples to stand alone, under {FEWEST_TO_STAND_ALONE} in a campaign: "
            f"{listing(thin)}."
        )
    if any(part.model_based for part in parts.estimates.values()):
        lines.append(
            f"A model-based figure borrows from the others, and holds only if that {by} is like "
            "them. It is a prediction, and no measurement to credit."
        )
    return lines


def remarks(analysis: Analysis) -> list[str]:
    """What a reader should know beside the result."""
    notes = (about_skew, about_learner, worse_with_map, about_phases)
    return [remark for note in notes for remark in note(analysis)]


def next_mix(analysis: Analysis) -> Mix | None:
    """The cheapest scans and lab samples that give a campaign this campaign's precision."""
    sampling, fitted = analysis.request.sampling, analysis.project[-1]
    estimator = analysis.assisted
    r2 = None if analysis.is_mismatched else fitted.r2(estimator)
    if not (sampling.two_phase and r2 is not None and analysis.equivalent_n(estimator)):
        return None
    return cheapest_mix(
        fitted.variance("hte"),
        min(r2, 0.999),
        fitted.fits[estimator].standard_error,
        scan_cost=sampling.scan_cost,
        lab_cost=sampling.lab_cost,
        covariates=len(fitted.terms),
    )


def about_phases(analysis: Analysis) -> list[str]:
    if not (mix := next_mix(analysis)):
        return []
    sampling = analysis.request.sampling
    model = " with this learned model" * (analysis.assisted == "learned")
    start = (
        f"Next time{model}, at {sampling.scan_cost:g} for a scan and {sampling.lab_cost:g} "
        "for a lab sample, the same precision is cheapest with"
    )
    alone = f"{mix.lab_only_samples:,} lab samples alone, for {money(mix.lab_only_cost)}"
    if not mix.scans:
        return [f"{start} {alone}: scanning does not pay."]
    return [
        f"{start} {mix.scans:,} scans, {mix.lab_samples:,} of which go to the lab, for "
        f"{money(mix.cost)}. Without scans it takes {alone}."
    ]
