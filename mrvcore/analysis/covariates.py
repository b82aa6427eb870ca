"""The working model's covariates: their values at the points, and their population means."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from mrvcore import limits
from mrvcore.analysis.request import Covariate
from mrvcore.analysis.strata import Strata
from mrvcore.errors import InputError, require_whole
from mrvcore.inputs.cells import respelled
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class Term:
    """One column of the model. A categorical covariate has one for each class but the first."""

    name: str
    values: pd.Series  # by row number
    mean: float | Mapping[str, float]  # over the project area, or over each stratum
    column: str | None = None  # in the table; none for a raster
    is_class: bool = False


def terms_of(covariate: Covariate, table: Table, strata: Strata | None) -> list[Term]:
    name, mean = table.column(covariate.column), covariate.mean
    if isinstance(mean, Mapping):
        return _classes(name, mean, table)
    if name not in table.numeric_columns and table.labels(name).notna().any():
        raise InputError(
            f"{quoted([name])} holds classes, not numbers. Give each class's share of the area, "
            "as in soil=clay:0.6,sand:0.4."
        )
    if mean is None and strata:
        mean = strata.means(name) or strata.means(covariate.column)
    if mean is None:
        raise InputError(
            f"Give the mean of {quoted([name])} over the whole project area, as in {name}=0.57, or "
            "a column of means in the strata file. It comes from the map, never from the samples."
        )
    return [Term(name, table.numbers(name), mean, name)]


def _classes(name: str, shares: Mapping[str, float], table: Table) -> list[Term]:
    require_whole(f"The number of classes in {name}", len(shares), 1, limits.COVARIATES)
    labels = table.labels(name)
    sampled = list(labels.dropna().unique())
    areas = dict(zip(respelled(shares, sampled), shares.values(), strict=True))
    if unknown := [label for label in sampled if not areas.get(label, 0) > 0]:
        raise InputError(f"Class {quoted(unknown)} of {quoted([name])} needs a share above zero.")
    if unsampled := [label for label, area in areas.items() if area and label not in sampled]:
        raise InputError(
            f"Class {quoted(unsampled)} of {quoted([name])} has no sample. "
            "Add its share to a similar class."
        )
    total = sum(areas.values())
    if total < 0.98:
        raise InputError(f"The shares of {quoted([name])} add up to {total:.3g}, not to 1.")
    return [
        Term(
            f"{name}: {label}",
            (labels == label).astype(float).mask(labels.isna()),
            areas[label] / total,
            name,
            is_class=True,
        )
        for label in sorted(sampled)[1:] or sampled
    ]
