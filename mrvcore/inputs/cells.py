"""What the text of a cell means: a number, a gap, a label."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from mrvcore import numerals
from mrvcore.arrays import Floats, Mask
from mrvcore.inputs.angles import is_angle

# These count as missing in any column. The longer list holds for columns of numbers.
MISSING_LABELS = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "-9999", "-", "?"}
MISSING = MISSING_LABELS | {
    *("n.a.", "n.a", "none", "nil", "missing", "no data", "nodata", "k.a.", "\\n", "#nv", "#n/d"),
    *("--", "---", "–", "—", ".", "..", "...", "#div/0!", "#value!", "#ref!", "#num!", "#null!"),
}
BELOW_LIMIT = re.compile(r"(?:[<≤].*|n\.?d\.?|b\.?d\.?l\.?|lo[dq]|(?:below|not) (?:det|lo[dq]).*)")
YEAR = r"(?<![0-9])((?:19|20)[0-9]{2})(?:[01][0-9][0-3][0-9])?(?![0-9])"  # alone, or in a date
HUMPS = re.compile(r"(?<=[a-z])(?=[A-Z])")  # between the words of camelCase
_SENTINELS = [-999, -9999, -99999, -999999, -999.9, -9999.9, -999.99, -9999.99, -32768]
_LARGEST_MEASUREMENT = 1e37
WITH_UNCERTAINTY = r"^([-−]?[0-9.,]*[0-9](?: ?%)?) *\(?(?:±|\+/-) *[0-9.,]+(?: ?%)?\)?$"
_SHORT_COLUMN = 500
_ROUNDING_DUST = 1e-37  # whose inverse would overflow
# Most ids, such as P_17 or 17. Their `key` is their lower case.
_SIMPLE_LABEL = "[!-~]*[A-Za-z][!-~]*|[1-9][0-9]*"


def is_value(text: str) -> bool:
    """Whether this is a number or an angle."""
    return numerals.is_number(text) or is_angle(text)


def is_word(text: str) -> bool:
    """Whether this is text that a column of numbers would not hold."""
    lowered = text.lower()
    return not (lowered in MISSING or is_value(text) or BELOW_LIMIT.fullmatch(lowered))


def is_sentinel(values: Floats) -> Mask:
    """The numbers that software writes for "no data"."""
    return np.asarray(np.isin(values, _SENTINELS) | (np.abs(values) > _LARGEST_MEASUREMENT))


def fullmatches(texts: pd.Series, pattern: str) -> Mask:
    """Which texts match. For a short column, pandas would take longer to study the pattern."""
    if len(texts) > _SHORT_COLUMN:
        return np.asarray(texts.str.fullmatch(pattern))
    compiled = re.compile(pattern)
    return np.array([bool(compiled.fullmatch(text)) for text in texts.tolist()], dtype=bool)


def _any_contains(texts: pd.Series, pattern: str) -> bool:
    if len(texts) > _SHORT_COLUMN:
        return bool(texts.str.contains(pattern).any())
    return any(map(re.compile(pattern).search, texts.tolist()))


def read_as(texts: pd.Series, mark: str) -> Floats:
    """`numerals.readings` for a column and one decimal mark, with NaN where that does not fit."""
    fits = fullmatches(texts, numerals.PATTERNS[mark])
    plain = texts[fits]
    for old, new in numerals.SUBSTITUTIONS[mark].items():
        if _any_contains(plain, old):
            plain = plain.str.replace(old, new, regex=True)
    values = np.full(len(texts), np.nan)
    values[fits] = plain.astype("float64[pyarrow]").to_numpy(dtype=float)
    values[np.abs(values) < _ROUNDING_DUST] = 0
    return values


def read_roughly(texts: pd.Series) -> Floats:
    """The numbers under whichever decimal mark fits more of them, for judging a layout."""
    readings = (read_as(texts, mark) for mark in numerals.PATTERNS)
    values = min(readings, key=lambda reading: np.isnan(reading).sum())
    return np.where(is_sentinel(values), np.nan, values)


def key(text: str) -> str:
    """A name or label, without the differences that typing and spreadsheets bring in.

    >>> key(" Clay  Loam"), key("007"), key("2.0"), key("1.10")
    ('clay loam', '7', '2', '1.10')
    """
    is_plain_word = text.isascii() and text.isalnum() and not text.isdigit()
    if is_plain_word:
        return text.lower()
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    whole_number = re.fullmatch(r"0*([0-9]+)(?:[.,]0{1,2})?", folded)
    if whole_number:
        return whole_number[1]
    return folded


def label_keys(texts: pd.Series) -> pd.Series:
    """The `key` of each text. This is much quicker on a long column."""
    is_simple = texts.str.fullmatch(_SIMPLE_LABEL)
    keys = texts.str.lower()
    if not is_simple.all():
        positions, distinct = pd.factorize(texts[~is_simple])
        distinct_keys = np.array([key(text) for text in distinct.tolist()], dtype=object)
        keys[~is_simple] = distinct_keys[positions]
    return keys


def as_words(name: str) -> str:
    """A name in lower case, with spaces in place of all that is no letter.

    >>> as_words("landCover_2020.tif")
    'land cover tif'
    """
    return re.sub(r"[\W_\d]+", " ", HUMPS.sub(" ", name).lower())


def natural_order(label: str) -> list[str]:
    """A key for sorting, which compares the numbers within labels by their size.

    >>> sorted(["Farm 10", "farm 9", "B"], key=natural_order)
    ['B', 'farm 9', 'Farm 10']
    """
    parts = re.split("([0-9]+)", key(label))
    return [part.zfill(20) if part.isdigit() else part for part in parts]


def respelled(labels: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Give labels that differ only in spelling one spelling: the known one, or else the first.

    >>> respelled(["clay", "SAND", "Clay "], known=["Sand"])
    ['clay', 'Sand', 'clay']
    """
    labels = list(labels)
    spelling_by_key = {key(label): label for label in known}
    spelling_by_label = {}
    for label in dict.fromkeys(labels):
        spelling_by_label[label] = spelling_by_key.setdefault(key(label), label)
    return [spelling_by_label[label] for label in labels]


def in_first_spelling(texts: pd.Series) -> pd.Series:
    """`respelled` for a column, which may be long."""
    key_numbers, keys = pd.factorize(label_keys(texts))
    if len(keys) == len(texts):
        return texts
    _, first_with_key = np.unique(key_numbers, return_index=True)
    return texts.iloc[first_with_key[key_numbers]].set_axis(texts.index)


def tidied(texts: pd.Series) -> pd.Series:
    """Without padding, a lab's "± 0.1", and marks that keep a spreadsheet from reading a formula.

    >>> tidied(pd.Series([" P1 ", "1,2 ± 0,1", '="007"'], dtype="str")).tolist()
    ['P1', '1,2', '007']
    """
    if not texts.str.contains("[\u200b\ufeff０-９±'=/]").any():
        return texts.str.strip()
    texts = texts.str.replace("[\u200b\ufeff]", "", regex=True).str.strip()
    if texts.str.contains("[０-９]").any():
        texts = texts.str.translate(numerals.FULL_WIDTH)
    if texts.str.startswith(("'", "=")).any():
        texts = texts.str.replace(r"""^(?:'([-+=@0-9].*)|="(.*)")$""", r"\1\2", regex=True)
    return texts.str.replace(WITH_UNCERTAINTY, r"\1", regex=True)
