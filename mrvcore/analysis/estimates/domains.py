"""An estimate for each domain: a part of the area, such as a farm."""

from dataclasses import dataclass

import numpy as np

from mrvcore import limits
from mrvcore.analysis.estimates.domain_frame import (
    DomainFrame,
    DomainMeans,
    means_by_domain,
    with_domains_spelled,
)
from mrvcore.analysis.estimates.fitting import FittedSample, first_phase_of, term_matrix
from mrvcore.analysis.estimates.periods import later_less_earlier
from mrvcore.analysis.preparation.strata import LandDivision
from mrvcore.errors import InputError, ModelError, require_whole
from mrvcore.estimation import Estimate, estimate_parts
from mrvcore.estimation.domains import Part
from mrvcore.inputs.cells import natural_order
from mrvcore.learning import predict_parts
from mrvcore.wording import quoted

_AREA_TOLERANCE = 0.02


@dataclass(frozen=True)
class DomainEstimate:
    counts: tuple[int, ...]  # of each campaign's samples, or of the pairs
    area: float | None  # ha
    estimate: Estimate | None  # None with fewer than two samples, or fields, in a campaign
    stands_alone: bool
    model_based: Estimate | None  # from the mixed model, if the domain does not stand alone


@dataclass(frozen=True, eq=False)
class DomainEstimates:
    by: str
    attribute: str | None  # of the boundary, if it marks the domains
    estimates: dict[str, DomainEstimate]
    covariates: list[str]
    warnings: list[str]

    @property
    def weighted_mean(self) -> float | None:
        """The domains' mean, weighted by area. None unless each has an area and an estimate."""
        areas = []
        means = []
        for domain in self.estimates.values():
            if not (domain.area and domain.estimate):
                return None
            areas.append(domain.area)
            means.append(domain.estimate.mean)
        return float(np.average(means, weights=areas))

    @property
    def has_predictions(self) -> bool:
        return any(domain.model_based for domain in self.estimates.values())


@dataclass(frozen=True)
class _SampleByDomain:
    """What one sample says of each domain."""

    direct: dict[str, Part]
    model_based: dict[str, Estimate]
    covariates: list[str]
    warnings: list[str]


def estimate_domains(
    samples: list[FittedSample], frame: DomainFrame, area: float | None, *, mixed_model: bool
) -> DomainEstimates:
    """Estimate each domain's mean or change from the project's samples, with no baseline."""
    division = frame.division(samples[0])
    listed_names = list(division.areas) if division else []
    labels = [frame.labels(samples[0], listed_names)]
    for later in samples[1:]:
        labels.append(frame.labels(later, [*labels[0], *listed_names]))
    names = sorted(set(listed_names).union(*labels), key=natural_order)
    require_whole(f"The number of parts in {frame.by}", len(names), 1, limits.STRATA)
    if division:
        _require_areas(frame.by, names, listed_names)

    results = [
        _estimate_sample(fitted, sample_labels, names, frame, division, mixed_model=mixed_model)
        for fitted, sample_labels in zip(samples, labels, strict=True)
    ]
    areas = _hectares(division, area)
    estimates = {name: _across_campaigns(results, name, areas.get(name)) for name in names}

    warnings = _input_warnings(frame, division)
    for result in results:
        warnings += result.warnings
    warnings += _area_warnings(frame.by, division, area)
    return DomainEstimates(frame.by, frame.attribute, estimates, results[-1].covariates, warnings)


def _require_areas(by: str, names: list[str], listed_names: list[str]) -> None:
    unlisted = [name for name in names if name not in listed_names]
    if unlisted:
        raise InputError(
            f"{by} {quoted(unlisted)} has samples but no area. Areas are given for "
            f"{quoted(listed_names)}."
        )


def _estimate_sample(
    fitted: FittedSample,
    labels: list[str],
    names: list[str],
    frame: DomainFrame,
    division: LandDivision | None,
    *,
    mixed_model: bool,
) -> _SampleByDomain:
    means = {}
    for term in fitted.terms:
        term_means = frame.term_means(term, fitted, division)
        if term_means is not None:
            means[term] = term_means
    warnings = []
    unusable = [term.name for term in fitted.terms if term not in means]
    if unusable:
        warnings.append(
            f"The estimates by {frame.by} do without {quoted(unusable)}, whose mean in each "
            f"{frame.by} is not known. Add it to the table of parts."
        )

    try:
        direct = _direct_estimates(fitted, labels, means, names)
    except ModelError as error:
        direct = _direct_estimates(fitted, labels, {}, names)
        warnings.append(
            f"The parts have their plain means, since no model could be fitted. {error}"
        )

    model_based = {}
    if mixed_model and fitted.has_shared_clusters:
        warnings.append(
            "There are no model-based predictions. The mixed model takes the points as "
            "independent, so its intervals would be too narrow where they share fields."
        )
    elif mixed_model:
        try:
            model_based = _predictions(fitted, labels, means, names)
        except ModelError as error:
            warnings.append(f"There are no model-based predictions. {error}")
    return _SampleByDomain(direct, model_based, [term.name for term in means], warnings)


def _direct_estimates(
    fitted: FittedSample, labels: list[str], means: DomainMeans, names: list[str]
) -> dict[str, Part]:
    """Each domain's regression estimate, with its own intercept and common slopes."""
    values = fitted.sample.values.to_numpy()
    terms = list(means)
    if not terms:
        return estimate_parts(values, labels, design=fitted.design)
    first_phase = first_phase_of(terms, fitted.sample)
    population_means = None
    if first_phase is None:
        population_means = means_by_domain(means, names)
    else:
        first_phase = with_domains_spelled(first_phase, names)
    return estimate_parts(
        values,
        labels,
        covariates=term_matrix(terms, fitted.sample),
        population_means=population_means,
        population=first_phase,
        design=fitted.design,
    )


def _predictions(
    fitted: FittedSample, labels: list[str], means: DomainMeans, names: list[str]
) -> dict[str, Estimate]:
    """The mixed model's small-area predictions."""
    return predict_parts(
        fitted.sample.values.to_numpy(),
        labels,
        covariates=term_matrix(list(means), fitted.sample),
        population_means=means_by_domain(means, names),
    )


def _across_campaigns(
    results: list[_SampleByDomain], name: str, area: float | None
) -> DomainEstimate:
    parts = [result.direct.get(name, Part(0, None)) for result in results]
    stands_alone = all(part.stands_alone for part in parts)

    estimate = None
    direct = [part.estimate for part in parts if part.estimate]
    if len(direct) == len(results):
        estimate = later_less_earlier(direct)

    model_based = None
    is_predicted = all(name in result.model_based for result in results)
    if is_predicted and not stands_alone:
        model_based = later_less_earlier([result.model_based[name] for result in results])

    counts = tuple(part.n for part in parts)
    return DomainEstimate(counts, area, estimate, stands_alone, model_based)


def _hectares(division: LandDivision | None, project_area: float | None) -> dict[str, float]:
    if division is None:
        return {}
    if division.in_hectares:
        return division.areas
    if not project_area:
        return {}
    total = sum(division.areas.values())
    return {name: project_area * share / total for name, share in division.areas.items()}


def _input_warnings(frame: DomainFrame, division: LandDivision | None) -> list[str]:
    warnings = list(division.warnings) if division else []
    if frame.were_redrawn:
        warnings.append(
            f"The land was stratified afresh, so a {frame.by} need not be the same land in each "
            "campaign. Its change may then only show that its borders moved."
        )
    maps = frame.setting.maps
    if frame.attribute and maps and maps.boundary:
        warnings += maps.boundary.merged_names(frame.attribute)
    return warnings


def _area_warnings(by: str, division: LandDivision | None, project_area: float | None) -> list[str]:
    if not (division and division.in_hectares and project_area):
        return []
    total = sum(division.areas.values())
    if abs(total / project_area - 1) <= _AREA_TOLERANCE:
        return []
    return [
        f"The areas by {by} add up to {total:,.1f} ha, and the project's is {project_area:,.1f}."
    ]
