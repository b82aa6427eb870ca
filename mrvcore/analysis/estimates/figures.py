"""An analysis as plain data: what `--json` prints, and what a project file is verified by."""

import math
from dataclasses import asdict
from typing import Any

from mrvcore.analysis.estimates.crediting import CreditClaim, claim
from mrvcore.analysis.estimates.description import compared
from mrvcore.analysis.estimates.domains import DomainEstimate
from mrvcore.analysis.estimates.next_campaign import next_mix
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.estimation import Estimate
from mrvcore.learning.cross_fitting import SPLITS

JsonObject = dict[str, Any]

_ESTIMATE_KEYS = ("mean", "se", "df", "low", "high")
_CLAIM_KEYS = ("deduction", "credits", "admitted", "loss", "shortfall")
_LEDGER_KEYS = ("deduction", "credits", "loss", "running", "issued")
_BASES = {True: "mass", False: "depth", None: None}


def as_json(analysis: Analysis) -> JsonObject:
    """The keys are released, and docs/reference.md lists them."""
    estimates: JsonObject = {"hte": None, "regression": None}
    for name in analysis.estimates:
        estimates[name] = _estimator(analysis, name)
    credit_claim = claim(analysis)
    failures = credit_claim.failures if credit_claim else []
    document: JsonObject = {
        "n": analysis.n,
        "clusters": analysis.clusters,
        "area": analysis.area,
        "unit": analysis.read.scale.written_unit,
        "compared": compared(analysis),
        "recommended": analysis.recommended,
        "warnings": analysis.warnings + [finding.sentence for finding in failures],
        "unused_columns": analysis.prepared.unused_columns,
        "estimates": estimates,
        "rasters": _rasters(analysis),
        "interval": analysis.request.model.interval,
    }
    if analysis.learned:
        document["versions"] = analysis.learned[0].versions
    if analysis.is_change:
        document |= _change(analysis, credit_claim)
    if analysis.domains:
        domains = analysis.domains.estimates
        document["parts"] = {name: _domain(analysis, domains[name]) for name in domains}
    mix = next_mix(analysis)
    if mix:
        document["next_mix"] = asdict(mix)
    return document


def split_spread(analysis: Analysis) -> float:
    """The standard deviation of the learned result over single splits into folds."""
    return math.hypot(*(fit.split_spread or 0 for fit in analysis.learned))


def _estimate(analysis: Analysis, estimate: Estimate | None) -> JsonObject:
    if estimate is None:
        return dict.fromkeys(_ESTIMATE_KEYS)
    low, high = analysis.interval(estimate)
    numbers = (estimate.mean, estimate.standard_error, estimate.df, low, high)
    return dict(zip(_ESTIMATE_KEYS, numbers, strict=True))


def _estimator(analysis: Analysis, name: str) -> JsonObject:
    estimate = analysis.estimates[name]
    figures = _estimate(analysis, estimate)
    figures["se_method"] = estimate.se_method
    figures["equivalent_n"] = analysis.equivalent_n(name)
    figures["total"] = analysis.total(estimate.mean)
    skew_aware = analysis.skew_aware_too(estimate)
    if skew_aware:
        figures["skew_aware_low"], figures["skew_aware_high"] = skew_aware
    if name == "learned":
        figures |= _learner(analysis)
    if analysis.is_change:
        figures |= _claim(claim(analysis, name))
    return figures


def _learner(analysis: Analysis) -> JsonObject:
    model = analysis.request.model
    return {
        "model": model.learner,
        "seed": model.seed,
        "splits": SPLITS,
        "split_spread": split_spread(analysis),
        "sampled_cells": analysis.learned[0].sampled_cells,
    }


def _claim(credit_claim: CreditClaim | None) -> JsonObject:
    if credit_claim is None:
        return dict.fromkeys(_CLAIM_KEYS)
    return {
        "deduction": credit_claim.deduction,
        "credits": credit_claim.credits,
        "admitted": credit_claim.admitted,
        "loss": credit_claim.loss,
        "shortfall": credit_claim.shortfall,
    }


def _change(analysis: Analysis, credit_claim: CreditClaim | None) -> JsonObject:
    other = analysis.other_basis
    findings = credit_claim.findings if credit_claim else ()
    return {
        "years": analysis.years,
        "control_clusters": analysis.control_clusters,
        "basis": _BASES[analysis.read.by_mass],
        "reference_mass": analysis.read.reference_mass,
        "other_basis": _estimate(other, other.best) if other else None,
        "campaigns": _campaigns(analysis),
        "periods": _periods(analysis, credit_claim),
        "admitted": credit_claim.admitted if credit_claim else None,
        "conditions": [
            {"topic": finding.condition.topic, "met": finding.met, "why": finding.sentence}
            for finding in findings
        ],
    }


def _campaigns(analysis: Analysis) -> list[JsonObject]:
    estimator = analysis.recommended
    campaigns = []
    for campaign, step in zip(analysis.campaigns, analysis.steps, strict=True):
        figures: JsonObject = {"label": campaign.json_label, "n": campaign.fitted.n}
        figures |= _estimate(analysis, campaign.fitted.fit_or_plain(estimator))
        figures["step"] = _estimate(analysis, step) if step else None
        campaigns.append(figures)
    return campaigns


def _periods(analysis: Analysis, credit_claim: CreditClaim | None) -> list[JsonObject]:
    periods = []
    for index, period in enumerate(analysis.periods):
        figures: JsonObject = {"label": period.json_label, "years": period.years}
        figures |= _estimate(analysis, period.comparison.net(analysis.recommended))
        figures["has_baseline"] = bool(period.comparison.controls)
        figures |= _ledger_entry(credit_claim, index)
        periods.append(figures)
    return periods


def _ledger_entry(credit_claim: CreditClaim | None, index: int) -> JsonObject:
    entry: JsonObject = dict.fromkeys(_LEDGER_KEYS)
    if credit_claim is None:
        return entry
    ledger = credit_claim.ledger
    entry["deduction"] = float(ledger.deduction[index])
    if credit_claim.area:
        entry["credits"] = float(ledger.credits[index])
        entry["loss"] = float(ledger.losses[index])
        entry["running"] = float(ledger.running[index])
        entry["issued"] = float(ledger.issued[index])
    return entry


def _domain(analysis: Analysis, domain: DomainEstimate) -> JsonObject:
    figures: JsonObject = {"n": sum(domain.counts), "area": domain.area}
    figures |= _estimate(analysis, domain.estimate)
    figures["stands_alone"] = domain.stands_alone
    if domain.model_based:
        figures["model_based"] = _estimate(analysis, domain.model_based)
    return figures


def _rasters(analysis: Analysis) -> JsonObject:
    maps = analysis.maps
    if not (maps and maps.zonal):
        return {}
    rasters = {}
    for name, mean in zip(maps.uses, maps.zonal.means, strict=True):
        figures: JsonObject = {"mean": None}
        if isinstance(mean, dict):  # a share for each class
            figures["shares"] = {label: share.overall for label, share in sorted(mean.items())}
        else:
            figures["mean"] = mean.overall
        figures["uncovered"] = maps.zonal.uncovered
        rasters[name] = figures
    return rasters
