"""An analysis as plain data: what `--json` prints, and what a project file is verified by."""

from dataclasses import asdict
from typing import Any

from mrvcore.analysis.estimates.crediting import claim
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.analysis.estimates.series import series
from mrvcore.estimation import Estimate
from mrvcore.explain.analysis import sentences
from mrvcore.explain.analysis.learners import learner_figures

_KEYS = ("mean", "se", "df", "low", "high")


def as_json(analysis: Analysis) -> dict[str, Any]:
    estimates: dict[str, Any] = {"hte": None, "regression": None}
    estimates |= {name: _estimator(analysis, name) for name in analysis.estimates}
    earned, mix = claim(analysis), sentences.next_mix(analysis)
    failures = [finding.sentence for finding in earned.failures] if earned else []
    document = {
        "n": analysis.n,
        "area": analysis.area,
        "unit": analysis.unit,
        "compared": sentences.compared(analysis),
        "recommended": analysis.recommended,
        "warnings": analysis.warnings + failures,
        "estimates": estimates,
        "rasters": _rasters(analysis),
        "interval": analysis.request.model.interval,
    }
    if analysis.learned:
        document["versions"] = analysis.learned[0].versions
    if analysis.request.is_change:
        document |= _change(analysis)
    if analysis.parts:
        document["parts"] = {
            name: {"n": sum(part.counts), "area": part.area}
            | _figures(part.estimate, analysis)
            | {"stands_alone": part.stands_alone}
            | ({"model_based": _figures(part.model_based, analysis)} if part.model_based else {})
            for name, part in analysis.parts.estimates.items()
        }
    return document | ({"next_mix": asdict(mix)} if mix else {})


def _figures(estimate: Estimate | None, analysis: Analysis) -> dict[str, Any]:
    if estimate is None:
        return dict.fromkeys(_KEYS)
    interval = analysis.ends(estimate)
    numbers = estimate.mean, estimate.standard_error, estimate.df, *interval
    return dict(zip(_KEYS, numbers, strict=True))


def _estimator(analysis: Analysis, name: str) -> dict[str, Any]:
    estimate, earned = analysis.estimates[name], claim(analysis, name)
    figures = _figures(estimate, analysis) | {
        "se_method": estimate.se_method,
        "equivalent_n": analysis.equivalent_n(name),
        "total": analysis.total(estimate.mean),
    }
    if ends := analysis.skew_aware_too(estimate):
        figures["skew_aware_low"], figures["skew_aware_high"] = ends
    if name == "learned":
        figures |= learner_figures(analysis)
    if analysis.request.is_change:
        figures["deduction"] = earned and earned.deduction
        figures["credits"] = earned and earned.credits
        figures["admitted"] = earned and earned.admitted
        figures["loss"] = earned and earned.lost
    return figures


def _change(analysis: Analysis) -> dict[str, Any]:
    earned, other = claim(analysis), analysis.other_basis
    basis = {True: "mass", False: "depth", None: None}
    return {
        "years": analysis.years,
        "basis": basis[analysis.read.by_mass],
        "reference_mass": analysis.read.reference_mass,
        "other_basis": other and _figures(other.best, other),
        "campaigns": [
            {"label": level.label, "n": level.n}
            | _figures(level.mean, analysis)
            | {"step": level.step and _figures(level.step, analysis)}
            for level in series(analysis)
        ],
        "admitted": earned and earned.admitted,
        "conditions": [
            {"topic": finding.condition.topic, "met": finding.met, "why": finding.sentence}
            for finding in (earned.findings if earned else ())
        ],
    }


def _rasters(analysis: Analysis) -> dict[str, Any]:
    maps = analysis.maps
    if not (maps and maps.zonal):
        return {}
    return {
        name: (
            {
                "mean": None,
                "shares": {label: share.overall for label, share in sorted(mean.items())},
            }
            if isinstance(mean, dict)
            else {"mean": mean.overall}
        )
        | {"uncovered": maps.zonal.uncovered}
        for name, mean in zip(maps.uses, maps.zonal.means, strict=True)
    }
