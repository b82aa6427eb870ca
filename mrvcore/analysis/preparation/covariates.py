"""The working model's covariates: their values at the points, and their population means."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore import limits
from mrvcore.analysis.preparation.cover import Cover
from mrvcore.analysis.preparation.strata import Division
from mrvcore.analysis.request import Covariate
from mrvcore.errors import InputError, require_between, require_whole
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.quantities import in_unit_of
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

AreaMean = float | Mapping[str, float]  # over the project area, or over each stratum


@dataclass(frozen=True, eq=False)
class Term:
    """One column of the model. A categorical covariate has one for each class but the first."""

    name: str
    values: pd.Series  # by row number
    mean: AreaMean
    origin: str  # the table's column, or the raster
    label: str | None = None  # the class that it marks
    over_area: pd.Series | None = None  # by row of the grid or first phase


def is_categorical(covariate: Covariate, table: Table) -> bool:
    name = table.column(covariate.column)
    worded = name not in table.numeric_columns and table.labels(name).notna().any()
    return isinstance(covariate.mean, Mapping) or bool(worded)


def terms_of(
    covariate: Covariate,
    table: Table,
    first: Table,
    strata: Division | None = None,
    cover: Cover | None = None,
    parts: Division | None = None,
) -> list[Term]:
    """A stated mean is in the unit that the column has in the `first` campaign's table."""
    name, mean = table.column(covariate.column), covariate.mean
    if cover and not cover.table.has(covariate.column):
        if cover.is_sample:
            raise InputError(f"The first phase, {cover.table.name}, has no {quoted([name])}.")
        cover = None
    if cover and cover.is_sample and mean is not None:
        raise InputError(f"With two phases the mean of {quoted([name])} comes from the first.")
    if is_categorical(covariate, table):
        return _classes(covariate, table, cover)
    first = first if first.has(covariate.column) else table
    over_area = in_unit_of(first, cover.table, covariate.column) if cover else None
    if mean is None and strata and not (cover and cover.is_sample):
        mean = strata.means(covariate.column, first)
    if mean is None and cover:
        mean = cover.mean(over_area)
    if mean is None and parts and (by_part := parts.means(covariate.column, first)):
        mean = float(np.average(list(by_part.values()), weights=[parts.areas[k] for k in by_part]))
    if mean is None:
        raise InputError(
            f"Give the mean of {quoted([name])} over the whole project area, as in {name}=0.57, or "
            "a column of means in the strata file. It comes from the map, never from the samples."
        )
    for value in mean.values() if isinstance(mean, Mapping) else [mean]:
        require_between(f"The mean of {quoted([name])}", value, -1e37, 1e37)
    return [Term(name, in_unit_of(first, table, covariate.column), mean, name, None, over_area)]


def _classes(covariate: Covariate, table: Table, cover: Cover | None) -> list[Term]:
    name, stated = table.column(covariate.column), covariate.mean
    labels = table.labels(name)
    sampled = list(labels.dropna().unique())
    if cover:
        mapped = cover.table.labels(covariate.column)[cover.rows]
        mapped = pd.Series(respelled(mapped, sampled), cover.rows)
    if isinstance(stated, Mapping):
        shares = _stated_shares(name, stated, sampled)
    elif cover and stated is None:
        require_whole(f"The number of classes in {name}", mapped.nunique(), 1, limits.COVARIATES)
        shares = {label: cover.mean(indicator(mapped, label)) for label in mapped.unique()}
    else:
        raise InputError(
            f"{quoted([name])} holds classes, not numbers. Give each class's share of the area, "
            "as in soil=clay:0.6,sand:0.4."
        )
    return class_terms(name, labels, shares, mapped if cover else None)


def _stated_shares(
    name: str, stated: Mapping[str, float], sampled: list[str]
) -> dict[str, AreaMean]:
    require_whole(f"The number of classes in {name}", len(stated), 1, limits.COVARIATES)
    for label, share in stated.items():
        require_between(f"The share of {quoted([label])}", share, 0, 1e12)
    if (total := sum(stated.values())) < 0.98 or 1.02 < total < 2:
        raise InputError(f"The shares of {quoted([name])} add up to {total:.3g}, not to 1.")
    shares = (share / total for share in stated.values())
    return dict(zip(respelled(stated, sampled), shares, strict=True))


def share_doubts(covariate: Covariate, area: float | None) -> Iterator[str]:
    """Shares may also be percentages, or hectares."""
    if isinstance(covariate.mean, Mapping):
        total = sum(covariate.mean.values())
        if all(abs(total / whole - 1) > 0.02 for whole in (1, 100, area or 1)):
            yield (
                f"The shares of {quoted([covariate.column])} add up to {total:,.6g}, not to 1, 100 "
                "or the area. They were scaled to 1. Is a class missing or mistyped?"
            )


def indicator(labels: pd.Series, label: str) -> pd.Series:
    return (labels == label).astype(float).mask(labels.isna())


def class_terms(
    name: str, labels: pd.Series, shares: Mapping[str, AreaMean], mapped: pd.Series | None = None
) -> list[Term]:
    """A term for every class. `settled_classes` checks them once the rows are known."""
    absent: AreaMean = 0.0
    return [
        Term(
            f"{name}: {label}",
            indicator(labels, label),
            shares.get(label, absent),
            name,
            label,
            None if mapped is None else indicator(mapped, label),
        )
        for label in sorted({*shares, *labels.dropna().unique()[: limits.STRATA]})
    ]


def settled_classes(terms: list[Term], rows: pd.Index) -> tuple[list[Term], list[str]]:
    """Check each class against the rows that are used, and drop each covariate's first class."""
    kept, warnings = [term for term in terms if term.label is None], []
    for origin in dict.fromkeys(term.origin for term in terms if term.label is not None):
        classes = [term for term in terms if term.origin == origin]
        counts = {term: term.values[rows].sum() for term in classes}
        shares = {term: _rough_share(term.mean) for term in classes}
        of = f"of {quoted([origin])}"
        if unknown := [term.label for term in classes if counts[term] and not shares[term]]:
            raise InputError(f"Class {quoted(unknown)} {of} needs a share above zero.")
        sampled = sorted((term for term in classes if counts[term]), key=lambda t: -counts[t])
        if unsampled := [term for term in classes if shares[term] and not counts[term]]:
            named = f"Class {quoted(term.label for term in unsampled)} {of}"
            if sum(shares[term] for term in unsampled) > 0.05 or not sampled:
                raise InputError(f"{named} has no sample. Add its share to a similar class.")
            warnings.append(
                f"{named} is rare and has no sample. It was counted with the commonest class."
            )
        if lone := [term.label for term in sampled if counts[term] == 1]:
            warnings.append(
                f"Class {quoted(lone)} {of} has only one sample, which the model fits exactly. "
                "Its share of the area adds nothing to the standard error, which is too small. "
                "Merge it with a similar class."
            )
        kept += [term for term in classes if term in (sampled[1:] or sampled)]
    return sorted(kept, key=terms.index), warnings


def _rough_share(mean: AreaMean) -> float:
    return float(np.mean(list(mean.values()))) if isinstance(mean, Mapping) else mean
