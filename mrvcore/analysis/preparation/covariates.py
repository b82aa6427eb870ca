"""The working model's covariates: their values at the points, and their population means."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.analysis.preparation.cover import Cover
from mrvcore.analysis.preparation.strata import LandDivision
from mrvcore.analysis.request import Covariate
from mrvcore.errors import InputError, require_between, require_whole
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.quantities import in_unit_of
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

AreaMean = float | Mapping[str, float]  # over the project area, or over each stratum

_RARE_SHARE = 0.05  # of the area, that classes without a sample may cover together


@dataclass(frozen=True, eq=False)
class Term:
    """One column of the model. A categorical covariate has one for each class but the first."""

    name: str
    values: pd.Series  # by row number
    mean: AreaMean
    origin: str  # the table's column, or the raster
    label: str | None = None  # the class that it marks
    over_area: pd.Series | None = None  # by row of the grid or first phase


@dataclass(frozen=True, eq=False)
class MeanSources:
    """Where a covariate's population mean is sought if the user states none, in this order."""

    units_table: Table  # a mean is in the unit that the column has here
    strata: LandDivision | None = None
    cover: Cover | None = None
    other_divisions: Sequence[LandDivision] = ()  # these give a mean over all the land


def is_categorical(covariate: Covariate, table: Table) -> bool:
    if isinstance(covariate.mean, Mapping):
        return True
    name = table.column(covariate.column)
    return name not in table.numeric_columns and bool(table.labels(name).notna().any())


def terms_of(covariate: Covariate, table: Table, sources: MeanSources) -> list[Term]:
    """The model's columns for one covariate: one for a quantity, and one for each class."""
    name = table.column(covariate.column)
    cover = _cover_with(covariate, name, sources.cover)
    if is_categorical(covariate, table):
        return _terms_of_classes(covariate, table, cover)

    units_table = sources.units_table
    if not units_table.has(covariate.column):
        units_table = table
    over_area = None
    if cover:
        over_area = in_unit_of(units_table, cover.table, covariate.column)

    mean = covariate.mean
    if mean is None:
        mean = _population_mean(covariate.column, units_table, sources, over_area)
    if mean is None:
        raise InputError(
            f"Give the mean of {quoted([name])} over the whole project area, as in {name}=0.57, or "
            "a column of means in the strata file. It comes from the map, never from the samples."
        )
    for value in _each_mean(mean):
        require_between(f"The mean of {quoted([name])}", value, -1e37, 1e37)
    values = in_unit_of(units_table, table, covariate.column)
    return [Term(name, values, mean, origin=name, over_area=over_area)]


def _cover_with(covariate: Covariate, name: str, cover: Cover | None) -> Cover | None:
    """The cover, if it holds this covariate. A first phase must hold it."""
    if cover is None:
        return None
    if not cover.table.has(covariate.column):
        if cover.is_sample:
            raise InputError(f"The first phase, {cover.table.name}, has no {quoted([name])}.")
        return None
    if cover.is_sample and covariate.mean is not None:
        raise InputError(f"With two phases the mean of {quoted([name])} comes from the first.")
    return cover


def _population_mean(
    column: str, units_table: Table, sources: MeanSources, over_area: pd.Series | None
) -> AreaMean | None:
    cover = sources.cover
    has_first_phase = cover is not None and cover.is_sample
    if sources.strata and not has_first_phase:
        by_stratum = sources.strata.means(column, units_table)
        if by_stratum is not None:
            return by_stratum
    if cover and over_area is not None:
        return cover.mean(over_area)
    for division in sources.other_divisions:
        overall = division.overall_mean(column, units_table)
        if overall is not None:
            return overall
    return None


def _each_mean(mean: AreaMean) -> list[float]:
    if isinstance(mean, Mapping):
        return list(mean.values())
    return [mean]


def _terms_of_classes(covariate: Covariate, table: Table, cover: Cover | None) -> list[Term]:
    name = table.column(covariate.column)
    labels = table.labels(name)
    sampled = list(labels.dropna().unique())
    over_area = None
    if cover:
        cover_labels = cover.table.labels(covariate.column)[cover.rows]
        over_area = pd.Series(respelled(cover_labels, sampled), cover.rows)

    if isinstance(covariate.mean, Mapping):
        shares = _stated_shares(name, covariate.mean, sampled)
    elif cover and over_area is not None and covariate.mean is None:
        classes = over_area.unique()
        require_whole(f"The number of classes in {name}", len(classes), 1, limits.COVARIATES)
        shares = {label: cover.mean(indicator(over_area, label)) for label in classes}
    else:
        raise InputError(
            f"{quoted([name])} holds classes, not numbers. Give each class's share of the area, "
            "as in soil=clay:0.6,sand:0.4."
        )
    return class_terms(name, labels, shares, over_area)


def _stated_shares(
    name: str, stated: Mapping[str, float], sampled: list[str]
) -> dict[str, AreaMean]:
    """The shares scaled to 1. They may have been stated as percentages or as hectares."""
    require_whole(f"The number of classes in {name}", len(stated), 1, limits.COVARIATES)
    for label, share in stated.items():
        require_between(f"The share of {quoted([label])}", share, 0, 1e12)
    total = sum(stated.values())
    if total < 0.98 or 1.02 < total < 2:
        raise InputError(f"The shares of {quoted([name])} add up to {total:.3g}, not to 1.")
    shares = [share / total for share in stated.values()]
    return dict(zip(respelled(stated, sampled), shares, strict=True))


def share_warnings(covariate: Covariate, area: float | None) -> Iterator[str]:
    """Warn if the classes' shares add up to neither 1, nor 100 %, nor the area."""
    if not isinstance(covariate.mean, Mapping):
        return
    total = sum(covariate.mean.values())
    if all(abs(total / whole - 1) > 0.02 for whole in (1, 100, area or 1)):
        yield (
            f"The shares of {quoted([covariate.column])} add up to {total:,.6g}, not to 1, 100 "
            "or the area. They were scaled to 1. Is a class missing or mistyped?"
        )


def indicator(labels: pd.Series, label: str) -> pd.Series:
    """1 where a row has this label, 0 where it has another, and NaN where it has none."""
    return (labels == label).astype(float).mask(labels.isna())


def class_terms(
    name: str,
    labels: pd.Series,
    shares: Mapping[str, AreaMean],
    labels_over_area: pd.Series | None = None,
) -> list[Term]:
    """An indicator for every class. `settled_classes` checks them once the rows are known."""
    sampled = labels.dropna().unique()[: limits.STRATA]
    terms = []
    for label in sorted({*shares, *sampled}):
        over_area = None
        if labels_over_area is not None:
            over_area = indicator(labels_over_area, label)
        term = Term(
            name=f"{name}: {label}",
            values=indicator(labels, label),
            mean=shares.get(label, 0.0),
            origin=name,
            label=label,
            over_area=over_area,
        )
        terms.append(term)
    return terms


def settled_classes(terms: list[Term], rows: pd.Index) -> tuple[list[Term], list[str]]:
    """Check each class against the rows that are used, and drop each reference class."""
    kept = [term for term in terms if term.label is None]
    warnings: list[str] = []
    categorical = dict.fromkeys(term.origin for term in terms if term.label is not None)
    for origin in categorical:
        counts = {term: term.values[rows].sum() for term in terms if term.origin == origin}
        sampled = [term for term, count in counts.items() if count]
        _require_shares(sampled)
        warnings += _sparse_class_warnings(counts)
        if len(sampled) > 1:
            # The commonest class is the reference, for which the intercept stands.
            sampled.remove(max(sampled, key=counts.__getitem__))
        kept += sampled
    return sorted(kept, key=terms.index), warnings


def _named(classes: Sequence[Term]) -> str:
    return f"Class {quoted(term.label for term in classes)} of {quoted([classes[0].origin])}"


def _rough_share(term: Term) -> float:
    """A class's share of the area, as if all strata had one size."""
    return float(np.mean(_each_mean(term.mean)))


def _require_shares(sampled: Sequence[Term]) -> None:
    without_share = [term for term in sampled if _rough_share(term) == 0]
    if without_share:
        raise InputError(f"{_named(without_share)} needs a share above zero.")


def _sparse_class_warnings(counts: Mapping[Term, float]) -> Iterator[str]:
    """Warn of classes with one sample or none. Those with none are refused unless they are rare."""
    unsampled = [term for term in counts if counts[term] == 0 and _rough_share(term) > 0]
    if unsampled:
        is_rare = sum(map(_rough_share, unsampled)) <= _RARE_SHARE
        named = _named(unsampled)
        if not (is_rare and any(counts.values())):
            raise InputError(f"{named} has no sample. Add its share to a similar class.")
        yield f"{named} is rare and has no sample. It was counted with the commonest class."

    sampled_once = [term for term in counts if counts[term] == 1]
    if sampled_once:
        yield (
            f"{_named(sampled_once)} has only one sample, which the model fits exactly. "
            "Its share of the area adds nothing to the standard error, which is too small. "
            "Merge it with a similar class."
        )
