"""Names, numbers and lists as they read in a sentence."""

import math
from collections.abc import Iterable

# Each estimator has one name everywhere.
NAMES = {
    "hte": "Plain mean (HTE)",
    "regression": "Regression (SRE)",
    "useless": "Useless map (SRE)",
    "heteroscedastic": "Regression, growing scatter",
    "ratio": "Ratio estimator",
    "difference": "Difference estimator",
    "learned": "Learned model",
    "naive": "Learned, not cross-fitted",
    "kriging": "Kriging",
    "HTE-independent": "Plain mean, points as independent",
}
SIMULATED = {"HTE": "hte", "SRE-corr": "regression", "SRE-uncorr": "useless"}
_ROUNDING_NOISE = 1e-12
_SMALL_NUMBERS = (
    *("no", "one", "two", "three", "four", "five"),
    *("six", "seven", "eight", "nine", "ten"),
)


def listing(items: Iterable[object], joint: str = "and", most: int = 20) -> str:
    """Join items in prose.

    >>> listing([1, 2, 3]), listing("abcd", most=2)
    ('1, 2 and 3', 'a, b and 2 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    parts = [", ".join(words[:-1]), *words[-1:]]
    return f" {joint} ".join(part for part in parts if part)


def quoted(items: Iterable[object], joint: str = "and") -> str:
    return listing((repr(str(item)[:80]) for item in items), joint)


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def in_words(count: int) -> str:
    """
    >>> in_words(5), in_words(12)
    ('five', '12')
    """
    if 0 <= count < len(_SMALL_NUMBERS):
        return _SMALL_NUMBERS[count]
    return str(count)


def decimals(uncertainty: float, digits: int = 2) -> int:
    """The decimal places that show `digits` significant digits of `uncertainty`."""
    if not _ROUNDING_NOISE < uncertainty < math.inf:
        return 2
    return min(max(digits - 1 - math.floor(math.log10(uncertainty)), 0), 12)


def rounded(value: float, uncertainty: float | None = None, digits: int = 2) -> str:
    """Round to what the uncertainty supports, or else to `digits` significant digits.

    >>> rounded(62.9626, 0.713), rounded(7.149), rounded(1234.5)
    ('62.96', '7.1', '1,234')
    """
    if uncertainty is None:
        uncertainty = abs(value)
    places = decimals(uncertainty, digits)
    return f"{value:z,.{places}f}"


def rounded_up(value: float) -> str:
    """To three digits, for a positive threshold that must be enough.

    >>> rounded_up(84.61), rounded_up(21_510), rounded_up(0.418)
    ('84.7', '21,600', '0.418')
    """
    scale = 10.0 ** (2 - math.floor(math.log10(value)))
    return rounded(math.ceil(round(value * scale, 6)) / scale, digits=3)


def hectares(area: float) -> str:
    """
    >>> hectares(1234.56), hectares(0.0319)
    ('1,234.6 ha', '0.032 ha')
    """
    return f"{rounded(area, min(area, 1))} ha"


def metres(distance: float) -> str:
    """A distance to two digits.

    >>> metres(263.1), metres(4.26), metres(12_840)
    ('260 m', '4.3 m', '13 km')
    """
    two_digits = float(f"{distance:.2g}")
    if two_digits >= 1000:
        return f"{two_digits / 1000:,g} km"
    return f"{two_digits:g} m"


def percent(share: float, places: int = 0) -> str:
    return f"{100 * share:z,.{places}f} %"


def simulated_share(share: float, error: float) -> str:
    """
    >>> simulated_share(0.9481, 0.0022)
    '94.8 ± 0.2 %'
    """
    return f"{100 * share:.1f} ± {percent(error, 1)}"


def level(share: float) -> str:
    """A chosen level such as 95 % or 97.5 %, with no digit added or lost."""
    return f"{100 * share:.6g} %"


def chance(share: float) -> str:
    """A simulated chance, which is never said to be nil or certain.

    >>> chance(0.204), chance(0)
    ('20 %', 'under 1 %')
    """
    if share < 0.01:
        return "under 1 %"
    if share > 0.99:
        return "over 99 %"
    return percent(share)


def p_value(p: float) -> str:
    """
    >>> p_value(0.0963), p_value(1e-9)
    ('p = 0.096', 'p < 0.001')
    """
    if p < 0.001:
        return "p < 0.001"
    return f"p = {p:.2g}"


def years(span: float) -> str:
    if span == 1:
        return "1 year"
    return f"{span:g} years"


def about(amount: float, currency: str = "") -> str:
    """Money to three digits, which is more than any plan can promise.

    >>> about(790_412, "EUR"), about(-12.4)
    ('790,000 EUR', '-12')
    """
    return money(float(f"{amount:.3g}"), currency)


def money(amount: float, currency: str = "") -> str:
    return f"{amount:z,.0f} {currency}".strip()
