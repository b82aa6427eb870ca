"""What callers hand in, as plain arrays: lists, masked arrays, Series and DataFrames."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.wording import listing, quoted

_LARGEST = 1e75  # so that a variance of products stays finite


def numbers(name: str, given: Any) -> Floats:
    """Finite real numbers. A masked entry is missing, whatever lies under its mask."""
    try:
        masked = np.ma.asarray(given)
        if masked.dtype.kind in "cmM":
            raise TypeError(f"they are of type {masked.dtype}")
        values = np.asarray(np.ma.filled(masked.astype(float), np.nan))
    except (TypeError, ValueError, OverflowError, np.ma.MaskError) as error:
        raise InputError(f"The {name} must be numbers: {error}.") from None
    for faulty, fault in (
        (~np.isfinite(values), "missing, masked or infinite"),
        (np.abs(values) > _LARGEST, "too large to compute with"),
    ):
        if len(places := np.argwhere(np.atleast_1d(faulty))):
            raise InputError(f"The {name} are {fault} at index {listing(places[:, 0])}.")
    return values


def positive_weights(given: Any) -> Floats:
    weights = numbers("weights", given)
    if weights.ndim != 1 or not np.all(weights > 0):
        raise InputError("Weights must be positive numbers, one for each sample.")
    return weights


def covariate_rows(covariates: Any, values: Any, n: int) -> Floats:
    """A row for each of the `n` values, and a column for each covariate."""
    x = numbers("covariates", covariates)
    x = x[:, None] if x.ndim == 1 else x
    if x.ndim != 2 or len(x) != n:
        raise InputError(f"The covariates need a row for each of the {n} samples.")
    require_same_order(values, covariates)
    return x


def labels_of(given: Any, name: str = "strata") -> list[str]:
    try:
        labels = np.ma.asarray(given)
    except ValueError:
        labels = np.ma.asarray(None)
    if labels.ndim != 1:
        raise InputError(f"The {name} must be one label for each sample.")
    if len(masked := np.flatnonzero(np.ma.getmaskarray(labels))):
        raise InputError(f"The {name} are masked at index {listing(masked)}.")
    return list(labels.data.astype(str).tolist())


def part_labels(given: Any, n: int) -> NDArray[np.str_]:
    labels = np.array(labels_of(given, "parts"), dtype=str)
    if len(labels) != n:
        raise InputError(f"There are {len(labels)} labels of parts for {n} samples.")
    return labels


def by_name(given: Any) -> dict[str, Any] | None:
    """The entries of a mapping or a Series, or the rows of a DataFrame. None for anything else."""
    if hasattr(given, "iterrows"):
        return {str(name): row for name, row in given.iterrows()}
    return {str(k): value for k, value in given.items()} if hasattr(given, "items") else None


def column_names(covariates: Any) -> list[str] | None:
    if hasattr(covariates, "columns"):
        return [str(name) for name in covariates.columns]
    name = getattr(covariates, "name", None)
    return None if name is None else [str(name)]


def require_same_order(values: Any, covariates: Any) -> None:
    first, second = (getattr(given, "index", None) for given in (values, covariates))
    if first is None or second is None or callable(first) or callable(second):
        return
    if not first.equals(second) and set(first) == set(second):
        raise InputError("The values and the covariates have their rows in different orders.")


def means_by_label(
    means: Any, columns: list[str] | None, strata: Collection[str]
) -> Floats | dict[str, Floats]:
    """Population means in the order of the columns: one row, or a row for each stratum."""
    entries = by_name(means)
    if entries is None or (columns and entries.keys() >= {*columns}):
        return means_row(means, columns)
    if entries.keys() >= {*strata}:
        return {label: means_row(entries[label], columns) for label in strata}
    if hasattr(means, "columns") and len(entries) == 1:
        return means_row(next(iter(entries.values())), columns)
    if (isinstance(means, Mapping) or hasattr(means, "columns")) and len(strata) > 1:
        absent = [label for label in strata if label not in entries]
        if not (columns and entries.keys() & {*columns}):
            raise InputError(f"There are no population means for stratum {quoted(absent)}.")
    return means_row(means, columns)


def means_row(means: Any, columns: list[str] | None) -> Floats:
    entries = by_name(means)
    if entries is not None and columns and entries.keys() >= {*columns}:
        means = [entries[name] for name in columns]
    elif entries is not None:
        unnamed = list(entries) == [str(position) for position in range(len(entries))]
        if isinstance(means, Mapping) or (columns and len(columns) > 1 and not unnamed):
            raise InputError(
                f"The population means are named {quoted(entries)}, but the covariates "
                + (f"{quoted(columns)}." if columns else "have no names. Use a DataFrame.")
            )
    return np.atleast_1d(numbers("population means", means))
