"""Turn callers' lists, masked arrays, Series and DataFrames into plain, checked arrays."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.wording import listing, quoted

_LARGEST = 1e75  # so that a variance of products stays finite


def numbers(name: str, argument: Any) -> Floats:
    """Finite real numbers. A masked entry is missing, whatever lies under its mask."""
    try:
        masked = np.ma.asarray(argument)
        if masked.dtype.kind in "cmM":
            raise TypeError(f"they are of type {masked.dtype}")
        values = np.asarray(np.ma.filled(masked.astype(float), np.nan))
    except (TypeError, ValueError, OverflowError, np.ma.MaskError) as error:
        raise InputError(f"The {name} must be numbers: {error}.") from None
    _refuse(~np.isfinite(values), f"The {name} are missing, masked or infinite")
    _refuse(np.abs(values) > _LARGEST, f"The {name} are too large to compute with")
    return values


def _refuse(is_faulty: Mask, fault: str) -> None:
    places = np.argwhere(np.atleast_1d(is_faulty))
    if len(places):
        raise InputError(f"{fault} at index {listing(places[:, 0])}.")


def positive_weights(argument: Any) -> Floats:
    weights = numbers("weights", argument)
    if weights.ndim != 1 or not np.all(weights > 0):
        raise InputError("Weights must be positive numbers, one for each sample.")
    return weights


def covariate_rows(covariates: Any, values: Any, n: int) -> Floats:
    """A row for each of the `n` values, and a column for each covariate."""
    x = numbers("covariates", covariates)
    if x.ndim == 1:
        x = x[:, None]
    if x.ndim != 2 or len(x) != n:
        raise InputError(f"The covariates need a row for each of the {n} samples.")
    require_same_order(values, covariates)
    return x


def labels_of(argument: Any, name: str = "strata") -> list[str]:
    try:
        labels = np.ma.asarray(argument)
    except ValueError:
        labels = np.ma.asarray(None)
    if labels.ndim != 1:
        raise InputError(f"The {name} must be one label for each sample.")
    _refuse(np.ma.getmaskarray(labels), f"The {name} are masked")
    return list(labels.data.astype(str).tolist())


def part_labels(argument: Any, n: int) -> NDArray[np.str_]:
    labels = np.array(labels_of(argument, "parts"), dtype=str)
    if len(labels) != n:
        raise InputError(f"There are {len(labels)} labels of parts for {n} samples.")
    return labels


def by_name(argument: Any) -> dict[str, Any] | None:
    """The entries of a mapping or a Series, or the rows of a DataFrame. None for anything else."""
    if hasattr(argument, "iterrows"):
        return {str(name): row for name, row in argument.iterrows()}
    if hasattr(argument, "items"):
        return {str(name): value for name, value in argument.items()}
    return None


def column_names(covariates: Any) -> list[str] | None:
    if hasattr(covariates, "columns"):
        return [str(name) for name in covariates.columns]
    name = getattr(covariates, "name", None)
    if name is None:
        return None
    return [str(name)]


def require_same_order(values: Any, covariates: Any) -> None:
    """Two pandas objects with the same row labels must list them in the same order."""
    value_index = _pandas_index(values)
    covariate_index = _pandas_index(covariates)
    if value_index is None or covariate_index is None:
        return
    if not value_index.equals(covariate_index) and set(value_index) == set(covariate_index):
        raise InputError("The values and the covariates have their rows in different orders.")


def _pandas_index(table: Any) -> Any:
    index = getattr(table, "index", None)
    if callable(index):  # a list's method
        return None
    return index


def means_by_label(
    means: Any, columns: list[str] | None, strata: Collection[str]
) -> Floats | dict[str, Floats]:
    """Population means in the order of the columns: one row, or a row for each stratum."""
    entries = by_name(means)
    if entries is None or _has_every_column(entries, columns):
        return means_row(means, columns)
    absent = [label for label in strata if label not in entries]
    if not absent:
        return {label: means_row(entries[label], columns) for label in strata}
    if hasattr(means, "columns") and len(entries) == 1:
        (only_row,) = entries.values()
        return means_row(only_row, columns)
    if len(strata) > 1 and _is_by_stratum(means, entries, columns):
        raise InputError(f"There are no population means for stratum {quoted(absent)}.")
    return means_row(means, columns)


def _is_by_stratum(means: Any, entries: dict[str, Any], columns: list[str] | None) -> bool:
    """A mapping or a DataFrame whose keys name no covariate must be meant to name strata."""
    is_keyed = isinstance(means, Mapping) or hasattr(means, "columns")
    return is_keyed and entries.keys().isdisjoint(columns or [])


def means_row(means: Any, columns: list[str] | None) -> Floats:
    """One mean for each covariate, matched by name if both have names."""
    entries = by_name(means)
    if entries is not None:
        if columns and _has_every_column(entries, columns):
            means = [entries[name] for name in columns]
        else:
            _require_usable_in_order(means, list(entries), columns)
    return np.atleast_1d(numbers("population means", means))


def _has_every_column(entries: dict[str, Any], columns: list[str] | None) -> bool:
    return bool(columns) and entries.keys() >= set(columns or [])


def _require_usable_in_order(means: Any, names: list[str], columns: list[str] | None) -> None:
    """A Series may be read by position, unless its names contradict those of several columns."""
    is_numbered = names == [str(position) for position in range(len(names))]
    has_several_columns = columns is not None and len(columns) > 1
    if not isinstance(means, Mapping) and (is_numbered or not has_several_columns):
        return
    mismatch = f"The population means are named {quoted(names)}, but the covariates"
    if columns:
        raise InputError(f"{mismatch} {quoted(columns)}.")
    raise InputError(f"{mismatch} have no names. Use a DataFrame.")
