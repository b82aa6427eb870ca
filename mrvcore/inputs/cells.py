"""What the text of a cell means: a number, a gap, a label."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Mask
from mrvcore.inputs.angles import is_angle

_SPACES = " \u00a0\u202f\u2009'’"
_SIGN, _EXPONENT = "[-+−–]?", "(?:[eE][-+]?[0-9]{1,3})?(?: ?%)?"


def _number_with(mark: str, other: str) -> str:
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other}{_SPACES}][0-9]{{3}})+)"
    return f"{_SIGN}(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}"


DECIMAL_MARKS = {"point": ".", "comma": ","}
_PATTERNS = {"point": _number_with(".", ","), "comma": _number_with(",", ".")}
NUMBER = re.compile("|".join(f"(?:{pattern})" for pattern in _PATTERNS.values()))

MISSING_LABELS = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "-9999", "-", "?"}
MISSING = MISSING_LABELS | {
    *("n.a.", "n.a", "none", "nil", "missing", "no data", "nodata", "k.a.", "\\n", "#nv", "#n/d"),
    *("--", "---", "–", "—", ".", "..", "...", "#div/0!", "#value!", "#ref!", "#num!", "#null!"),
}
BELOW_LIMIT = re.compile(r"(?:[<≤].*|n\.?d\.?|b\.?d\.?l\.?|lo[dq]|(?:below|not) (?:det|lo[dq]).*)")
YEAR = r"(?<![0-9])((?:19|20)[0-9]{2})(?:[01][0-9][0-3][0-9])?(?![0-9])"  # alone, or in a date
HUMPS = re.compile(r"(?<=[a-z])(?=[A-Z])")  # between the words of camelCase
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")
_SENTINELS = [-999, -9999, -99999, -999999, -999.9, -9999.9, -999.99, -9999.99, -32768]


def is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def is_value(text: str) -> bool:
    return is_number(text) or is_angle(text)


def is_word(text: str) -> bool:
    """Whether this is text that a column of numbers would not hold."""
    lowered = text.lower()
    return not (lowered in MISSING or is_value(text) or BELOW_LIMIT.fullmatch(lowered))


def is_sentinel(values: Floats) -> Mask:
    """The numbers that software writes for "no data"."""
    return np.asarray(np.isin(values, _SENTINELS) | (np.abs(values) > 1e37))


def read_as(texts: pd.Series, mark: str) -> Floats:
    """The numbers under one decimal mark, and NaN wherever the text is not one."""
    fits = texts.str.fullmatch(_PATTERNS[mark]).to_numpy()
    other = "," if mark == "point" else "."
    plain = texts[fits].str.replace(f"[{other}{_SPACES}%+]", "", regex=True)
    plain = plain.str.replace("[−–]", "-", regex=True).str.replace(",", ".")
    values = np.full(len(texts), np.nan)
    values[fits] = plain.to_numpy(dtype=object).astype(float)
    values[np.abs(values) < 1e-37] = 0  # rounding dust, whose inverse would overflow
    return values


def read_roughly(texts: pd.Series) -> Floats:
    """The numbers under whichever decimal mark fits more of them, for judging a layout."""
    readings = (read_as(texts, mark) for mark in DECIMAL_MARKS)
    values = min(readings, key=lambda reading: np.isnan(reading).sum())
    return np.where(is_sentinel(values), np.nan, values)


def parse_number(text: str) -> float | None:
    """One typed number, with either decimal mark. None if it is no number, or could be two."""
    if not text:
        return None
    point, comma = (read_as(pd.Series([text.strip()]), mark)[0] for mark in DECIMAL_MARKS)
    if "," in text and not np.isnan(point + comma):
        return None
    value = comma if np.isnan(point) else point
    return float(value) if np.isfinite(value) else None


def key(text: str) -> str:
    """A name or label, without the differences that typing and spreadsheets bring in.

    >>> key(" Clay  Loam"), key("007"), key("2.0"), key("1.10")
    ('clay loam', '7', '2', '1.10')
    """
    if (
        text.isascii() and text.isalnum() and not text.isdigit()
    ):  # most ids, of which there are many
        return text.lower()
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    whole = re.fullmatch(r"0*([0-9]+)(?:[.,]0{1,2})?", folded)
    return whole[1] if whole else folded


def as_words(name: str) -> str:
    """
    >>> as_words("landCover_2020.tif")
    'land cover tif'
    """
    return re.sub(r"[\W_\d]+", " ", HUMPS.sub(" ", name).lower())


def natural_order(label: str) -> list[str]:
    """
    >>> sorted(["Farm 10", "farm 9", "B"], key=natural_order)
    ['B', 'farm 9', 'Farm 10']
    """
    return [part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", key(label))]


def respelled(labels: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Give labels that differ only in spelling one spelling: the known one, or else the first."""
    given, spellings = list(labels), {key(label): label for label in known}
    chosen = {label: spellings.setdefault(key(label), label) for label in dict.fromkeys(given)}
    return [chosen[label] for label in given]


def tidied(texts: pd.Series) -> pd.Series:
    """Without padding, and without the marks that keep a spreadsheet from reading a formula."""
    bare = texts.str.replace("[\u200b\ufeff]", "", regex=True).str.strip()
    if bare.str.contains("[０-９]").any():
        bare = bare.str.translate(_FULL_WIDTH)
    if bare.str.match("['=]").any():
        bare = bare.str.replace(r"""^(?:'([-+=@0-9].*)|="(.*)")$""", r"\1\2", regex=True)
    return bare
