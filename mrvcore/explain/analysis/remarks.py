"""What a reader should know beside the result: skew, the map's worth, domains and scans."""

import math

from mrvcore.analysis.estimates.next_campaign import Measured, next_mix
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.estimation.domains import FEWEST_TO_STAND_ALONE
from mrvcore.explain.analysis.clusters import about_clusters
from mrvcore.explain.analysis.credits import about_permanence
from mrvcore.explain.analysis.learners import about_learner
from mrvcore.inputs.units import read_unit
from mrvcore.wording import level, listing, money, percent, rounded


def remarks(analysis: Analysis) -> list[str]:
    return [
        *about_clusters(analysis),
        *about_skew(analysis),
        *below_zero(analysis),
        *about_learner(analysis),
        *worse_with_map(analysis),
        *about_phases(analysis),
        *about_permanence(analysis),
    ]


def interval_text(interval: tuple[float, float], standard_error: float) -> str:
    """
    >>> interval_text((58.812, 62.449), 0.7)
    '58.81 to 62.45'
    """
    low, high = interval
    return f"{rounded(low, standard_error)} to {rounded(high, standard_error)}"


def about_skew(analysis: Analysis) -> list[str]:
    """Gives the skew-aware interval when the check fires, unless it is already the one shown."""
    best = analysis.best
    skew_aware = analysis.skew_aware_too(best)
    if skew_aware is None:
        return []
    wider = interval_text(skew_aware, best.standard_error)
    usual = interval_text(analysis.interval(best), best.standard_error)
    if wider == usual:
        return []
    return [
        f"Allowing for the skew, the {level(analysis.confidence)} interval is {wider} "
        f"{analysis.unit}, in place of {usual}. That one holds the truth more often. No interval "
        "mends hot spots that the samples missed."
    ]


def below_zero(analysis: Analysis) -> list[str]:
    """No stock or concentration is negative. A change may be, also one in a column of its own."""
    low, _ = analysis.interval(analysis.best)
    if analysis.is_change or low >= 0:
        return []
    is_amount = analysis.read.scale.is_stock or read_unit(analysis.unit).kind == "content"
    has_negative_values = (analysis.read.project[0].values < 0).any()
    if has_negative_values or not is_amount:
        return []
    units = "fields" if analysis.clusters else "samples"
    return [
        "The interval reaches below zero, which no stock or concentration can, so it is too wide "
        f"to use. More {units} would narrow it."
    ]


def worse_with_map(analysis: Analysis) -> list[str]:
    ratio = analysis.variance_ratio
    if ratio is None or ratio <= 1 or analysis.is_mismatched:
        return []
    if analysis.is_paired:
        why = "At revisited points it must predict the change, and a map of the stock seldom does."
    elif analysis.project[0].stratum_count > 1:
        why = "It tells little that the strata have not told already."
    else:
        why = "It says little about these samples."
    return [
        f"The map makes the standard error {percent(math.sqrt(ratio) - 1, 1)} larger. {why} "
        "Fitting its slope then costs more than it gains. Even so, switching to the estimate "
        "that looks better would not be honest."
    ]


def about_phases(analysis: Analysis) -> list[str]:
    """The cheapest mix of scans and lab samples for the next campaign."""
    mix = next_mix(analysis)
    if mix is None:
        return []
    design = analysis.request.sampling
    when = "Next time"
    if analysis.assisted == "learned":
        when = "Next time with this learned model"
    opening = (
        f"{when}, at {design.scan_cost:g} for a scan and {design.lab_cost:g} for a lab sample, the "
        "same precision is cheapest with"
    )
    lab_only = f"{mix.lab_only_samples:,} lab samples alone, for {money(mix.lab_only_cost)}"
    if not mix.scans:
        return [f"{opening} {lab_only}: scanning does not pay."]
    return [
        f"{opening} {mix.scans:,} scans, {mix.lab_samples:,} of which go to the lab, for "
        f"{money(mix.cost)}. Without scans it takes {lab_only}."
    ]


def about_domains(analysis: Analysis) -> list[str]:
    """How the domains' figures were made, and how they relate to the project's."""
    domains = analysis.domains
    if domains is None:
        return []
    project = analysis.overall.gross(analysis.recommended)
    uncertainty = project.standard_error
    project_mean = rounded(project.mean, uncertainty)

    basis = "its own samples"
    if domains.covariates:
        basis += f" and the slopes of {listing(domains.covariates)}"
    lines = [f"Each {domains.by}'s figure rests on {basis}."]
    baseline = analysis.overall.baseline(analysis.recommended)
    if baseline:
        change = rounded(baseline.mean, uncertainty)
        lines.append(f"The control sites' change of {change} is still to be subtracted from each.")
    if domains.weighted_mean is None:
        lines.append(
            f"They cannot be added up to the project's {project_mean}, since not every "
            f"{domains.by} has an area and an estimate."
        )
    else:
        lines.append(
            f"Weighted by area they come to {rounded(domains.weighted_mean, uncertainty)} "
            f"{analysis.unit}, against {project_mean} for the project. The two weigh the samples "
            "differently: report the project's, and use the parts to share it out."
        )
    too_small = [name for name, domain in domains.estimates.items() if not domain.stands_alone]
    if too_small:
        units = "fields" if analysis.clusters else "samples"
        lines.append(
            f"Too few {units} to stand alone, under {FEWEST_TO_STAND_ALONE} in a campaign: "
            f"{listing(too_small)}."
        )
    if domains.has_predictions:
        lines.append(
            f"A model-based figure borrows from the others, and holds only if that {domains.by} is "
            "like them. It is a prediction, and no measurement to credit."
        )
    return lines


def about_measured(analysis: Analysis, measured: Measured) -> str:
    """The variance and r² that a visitor can take to the planning pages."""
    text = f"Measured here: variance {measured.inputs['variance']:,}"
    if analysis.setting.strata:
        text += " within strata"
    if measured.r2_range is None:
        return f"{text}."
    if analysis.is_paired:
        text += f", and r² of the change {measured.inputs['r2_change']:.2f}"
    else:
        text += f", and r² {measured.inputs['r2']:.2f}"
    low, high = measured.r2_range
    text += f" (95 % range {low:.2f} to {high:.2f})"
    if analysis.learned:
        text += " for the learned model, out of fold"
    return f"{text}."
