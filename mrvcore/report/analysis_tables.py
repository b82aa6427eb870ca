"""An analysis as tables of text, the same on the page, in the report and on the command line."""

from mrvcore.analysis.estimates.crediting import CreditClaim, claim
from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.preparation.clusters import PointClusters
from mrvcore.estimation import Estimate
from mrvcore.explain.analysis.credits import issued_title
from mrvcore.explain.analysis.remarks import interval_text
from mrvcore.explain.analysis.sentences import with_margin
from mrvcore.report import conditions
from mrvcore.report.spreadsheets import Rows
from mrvcore.wording import NAMES, counted, level, listing, money, percent, rounded

_NO_FIGURE = "–"
_NO_BREAK_SPACE = "\u00a0"


def results_table(analysis: Analysis) -> Rows:
    """A row for each estimator."""
    interval_heading = f"{level(analysis.confidence)} interval"
    if analysis.wants_skew_aware:
        interval_heading += ", skew-aware"
    shows_both_intervals = analysis.skew_aware_too(analysis.estimates["hte"]) is not None

    rows = []
    for name, estimate in analysis.estimates.items():
        error = estimate.standard_error
        row = {
            "Estimator": NAMES[name],
            "Estimate": rounded(estimate.mean, error),
            "SE": rounded(error, digits=3),
            interval_heading: interval_text(analysis.interval(estimate), error),
        }
        if shows_both_intervals:
            skew_aware = analysis.skew_aware_too(estimate)
            row["Skew-aware"] = interval_text(skew_aware, error) if skew_aware else _NO_FIGURE
        row["SE formula"] = estimate.se_method
        row["df"] = f"{estimate.df:,.1f}".removesuffix(".0")
        equivalent_n = analysis.equivalent_n(name)
        row["Worth in plain samples"] = _NO_FIGURE
        if equivalent_n is not None:
            row["Worth in plain samples"] = f"{equivalent_n:,.0f}"
        rows.append(row | _total_cell(analysis, estimate, analysis.area))
    return rows


def campaigns_table(analysis: Analysis) -> Rows:
    """Each campaign's mean, and its step from the one before with no baseline subtracted."""
    if not analysis.is_change:
        return []
    rows = []
    for campaign, step in zip(analysis.campaigns, analysis.steps, strict=True):
        mean = campaign.fitted.fit_or_plain(analysis.recommended)
        rows.append(
            {
                "Campaign": campaign.label,
                "n": f"{campaign.fitted.n:,}",
                f"Mean, {analysis.unit}": with_margin(mean, analysis),
                "Since the one before": _estimate_cell(analysis, step),
            }
        )
    return rows


def periods_table(analysis: Analysis) -> Rows:
    """The ledger, with a row for each period. It is empty unless there are several."""
    if not analysis.has_several_periods:
        return []
    credit_claim = claim(analysis)
    rows = []
    for index, period in enumerate(analysis.periods):
        change = period.comparison.net(analysis.recommended)
        baseline = period.comparison.baseline(analysis.recommended)
        row = {"Period": period.label}
        heading = f"Change, {analysis.unit}"
        if baseline:
            row["On the controls"] = rounded(baseline.mean, change.standard_error)
            heading = f"Net change, {analysis.unit}"
        row[heading] = with_margin(change, analysis).replace(" ", _NO_BREAK_SPACE)
        row["SE"] = rounded(change.standard_error, digits=3)
        if credit_claim:
            row |= _ledger_cells(credit_claim, index)
        rows.append(row)
    return rows


def credits_table(analysis: Analysis) -> Rows:
    """What a change in a stock earns, with and without the map."""
    rows = []
    for name in dict.fromkeys(["hte", "regression", analysis.recommended]):
        if name not in analysis.estimates:
            continue
        credit_claim = claim(analysis, name)
        if credit_claim is None:
            return []
        if analysis.has_several_periods:
            deduction = "by period"
            outcome = _credits_cell(credit_claim)
        elif credit_claim.is_loss:
            deduction = _NO_FIGURE
            outcome = _loss_cell(credit_claim)
        else:
            deduction = percent(credit_claim.deduction, 1)
            outcome = _credits_cell(credit_claim)
        rows.append(
            {
                "Estimator": NAMES[name],
                f"Deduction under {credit_claim.rule.title}": deduction,
                "Buffer": level(credit_claim.ledger.buffer),
                "Credits, t CO2e": outcome,
            }
        )
    return rows


def conditions_table(analysis: Analysis, *, sources: bool = True) -> Rows:
    credit_claim = claim(analysis)
    if credit_claim is None:
        return []
    return conditions.conditions_table(credit_claim.findings, sources=sources)


def provisions_table(analysis: Analysis, *, sources: bool = True) -> Rows:
    """What the standard demands that samples cannot test, such as what controls must match."""
    credit_claim = claim(analysis)
    if credit_claim is None:
        return []
    return conditions.provisions_table(credit_claim.rule, sources=sources)


def domains_table(analysis: Analysis) -> Rows:
    domains = analysis.domains
    if domains is None:
        return []
    quantity = "Change" if analysis.is_change else "Mean"
    units = "fields" if analysis.clusters else "samples"
    has_predictions = domains.has_predictions
    rows = []
    for name, domain in domains.estimates.items():
        row = {"Name": name, "n": listing(f"{n:,}" for n in domain.counts)}
        if domain.area:
            row["Area, ha"] = f"{domain.area:,.1f}"
        row[f"{quantity}, {analysis.unit}"] = _estimate_cell(analysis, domain.estimate)
        row |= _total_cell(analysis, domain.estimate, domain.area)
        row["Stands alone"] = "yes" if domain.stands_alone else f"no: too few {units}"
        if has_predictions:
            row["Model-based"] = _estimate_cell(analysis, domain.model_based)
        rows.append(row)
    return rows


def design_table(analysis: Analysis) -> Rows:
    rows = []
    for fitted in analysis.fitted:
        means = zip(fitted.terms, fitted.population_means, strict=True)
        covariates = "; ".join(f"{term.name} ({mean:.6g})" for term, mean in means)
        rows.append(
            {
                "Sample": fitted.sample.role,
                "n": f"{fitted.n:,}",
                "Design": _design_cell(fitted, separate=analysis.request.model.separate),
                "Covariates (mean over the area)": covariates or "none",
            }
        )
    return rows


def strata_table(analysis: Analysis) -> Rows:
    rows = []
    for fitted in analysis.fitted:
        if fitted.sample.labels is None:
            continue
        design = fitted.design
        for name, share, n in zip(design.names, design.shares, design.counts, strict=True):
            rows.append(
                {
                    "Sample": fitted.sample.role,
                    "Stratum": name,
                    "Share of the area": percent(share, 1),
                    "n": int(n),
                }
            )
    return rows


def rasters_table(analysis: Analysis) -> Rows:
    maps = analysis.maps
    if not (maps and maps.zonal):
        return []
    return [
        {
            "Raster": name,
            "Mean": counted(len(mean), "code") if isinstance(mean, dict) else f"{mean.overall:.6g}",
            "Area with values, ha": f"{maps.zonal.valid_area:,.2f}",
            "Not covered": percent(maps.zonal.uncovered, 1),
        }
        for name, mean in zip(maps.uses, maps.zonal.means, strict=True)
    ]


def omissions_table(analysis: Analysis) -> Rows:
    return [
        {"File": omission.file, "Rows": ", ".join(map(str, omission.rows)), "Why": omission.reason}
        for omission in analysis.omissions
    ]


def _estimate_cell(analysis: Analysis, estimate: Estimate | None) -> str:
    if estimate is None:
        return _NO_FIGURE
    return with_margin(estimate, analysis)


def _total_cell(
    analysis: Analysis, estimate: Estimate | None, area: float | None
) -> dict[str, str]:
    """The total over this area under its heading, or nothing if there can be no total."""
    if not area:
        return {}
    total_per_unit = analysis.total(1, area)
    if not total_per_unit:
        return {}
    heading = f"Total, {analysis.read.scale.total_unit}"
    if estimate is None:
        return {heading: _NO_FIGURE}
    return {heading: with_margin(estimate, analysis, total_per_unit).replace(" ", _NO_BREAK_SPACE)}


def _ledger_cells(credit_claim: CreditClaim, index: int) -> dict[str, str]:
    ledger = credit_claim.ledger
    unit = "t CO2e" if credit_claim.area else "t CO2e/ha"
    decimals = 0 if credit_claim.area else 2
    deduction = percent(ledger.deduction[index], 1)
    if ledger.losses[index] > 0:
        deduction = "a loss"
    return {
        "Deduction": deduction,
        f"Booked, {unit}": f"{ledger.booked[index]:z,.{decimals}f}",
        "Running total": f"{ledger.running[index]:z,.{decimals}f}",
        issued_title(credit_claim): f"{ledger.issued[index]:z,.{decimals}f}",
    }


def _credits_cell(credit_claim: CreditClaim) -> str:
    credits = credit_claim.credits
    if credit_claim.failures and credits and not credit_claim.lacks_baseline:
        return f"none earned ({money(credits)} if the conditions were met)"
    if credit_claim.failures:
        return "none earned"
    if credits is None:
        return "needs the area"
    if credit_claim.shortfall:
        return f"{money(credits)}, with a loss of {money(credit_claim.shortfall)} to make good"
    return money(credits)


def _loss_cell(credit_claim: CreditClaim) -> str:
    if credit_claim.loss:
        return f"a loss of {money(credit_claim.loss)}"
    return f"a loss of {rounded(credit_claim.loss_per_hectare, digits=3)} t C/ha"


def _clusters_clause(fitted: FittedSample, clusters: PointClusters) -> str:
    clause = f"{counted(fitted.units, fitted.unit_noun)} as clusters (column {clusters.column})"
    if fitted.sample.weights is not None:
        return clause
    if clusters.areas is not None:
        return f"{clause} weighted by area"
    return f"{clause} of equal weight"


def _design_cell(fitted: FittedSample, *, separate: bool) -> str:
    sample = fitted.sample
    is_stratified = sample.labels is not None
    if sample.weights is not None and is_stratified:
        words = ["unequal probabilities within strata"]
    elif sample.weights is not None:
        words = ["unequal probabilities"]
    elif is_stratified:
        words = ["stratified random"]
    else:
        words = ["simple random"]
    if sample.clusters:
        words.append(_clusters_clause(fitted, sample.clusters))
    if fitted.stratum_count > 1 and fitted.terms:
        has_separate_slopes = separate and not sample.is_control
        words.append("separate slopes" if has_separate_slopes else "common slope")
    if sample.before is not None:
        words.append("points revisited")
    return ", ".join(words)
