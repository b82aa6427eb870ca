"""A covariate with its mean over the area, and how a flag spells the two."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from mrvcore.analysis.request.lists import join_labels, split_labels
from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.numerals import flag_number, spelled

# A class may be named ">=5", so a column's name ends at the first sign that compares nothing.
_END_OF_COLUMN = re.compile(r"(?<![<>!=])=|$")


@dataclass(frozen=True)
class Covariate:
    column: str
    # Over the project area: a mean, or each class's share. None looks in the other tables.
    mean: float | Mapping[str, float] | None = None


def parse_covariate(text: str) -> Covariate:
    """From COL, COL=MEAN or COL=CLASS:SHARE,CLASS:SHARE.

    >>> parse_covariate("clay=<5%:0.6,>=5%:0.4").mean, parse_covariate("pH>=6=0.3").column
    ({'<5%': 0.6, '>=5%': 0.4}, 'pH>=6')
    """
    if "=" not in text:
        return Covariate(text)
    column, _, mean = text.rpartition("=")
    if not mean:
        return Covariate(column)
    if ":" not in mean:
        return Covariate(column, flag_number(f"The mean of {column}", mean))
    if text.count("=") > 1:
        column, mean = _END_OF_COLUMN.split(text, maxsplit=1)
    return Covariate(column, _parse_shares(column, mean))


def _parse_shares(column: str, text: str) -> dict[str, float]:
    shares: dict[str, float] = {}
    for item in split_labels(text):
        label, _, share = item.rpartition(":")
        if key(label) in map(key, shares):
            raise InputError(f"A class of {column} is given twice.")
        shares[label] = flag_number(f"The share of {label}", share)
    return shares


def spell_covariate(covariate: Covariate) -> str:
    """The reverse of `parse_covariate`."""
    column = covariate.column
    if isinstance(covariate.mean, Mapping):
        shares = [f"{label}:{spelled(share)}" for label, share in covariate.mean.items()]
        return f"{column}={join_labels(shares)}"
    if covariate.mean is not None:
        return f"{column}={spelled(covariate.mean)}"
    if "=" in column:
        return f"{column}="  # or the end of its name would be read as a mean
    return column
