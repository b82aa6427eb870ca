"""The one grammar of written numbers, for a table's cells, a page's boxes, flags and links.

A number has a decimal point or a decimal comma, and may group its thousands. Most texts can be read
in one way only. What settles the others, such as 1,234, depends on where they stand:

- in a table, the other cells (`inputs.tables.numbers`);
- in a box, nothing, so the user is asked (`typed_number`);
- in a flag or a link, the custom that a point is the decimal mark (`flag_number`).
"""

import math
import re

from mrvcore.errors import InputError

_GROUPING_SPACES = " \u00a0\u202f\u2009'’"
_SIGN = "[-+−–]?"
_EXPONENT = "(?:[eE][-+]?[0-9]{1,3})?"
_PERCENT = "(?: ?%)?"
_LAKHS = "[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # 1,50,000, as in India
FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")


def _grouped(mark: str) -> str:
    return f"[1-9][0-9]{{0,2}}(?:[{mark}{_GROUPING_SPACES}][0-9]{{3}})+"


def _pattern(decimal_mark: str, grouped: str) -> str:
    with_whole_part = f"(?:[0-9]+|{grouped})(?:[{decimal_mark}][0-9]*)?"
    only_decimals = f"[{decimal_mark}][0-9]+"
    return f"{_SIGN}(?:{with_whole_part}|{only_decimals}){_EXPONENT}{_PERCENT}"


# By the name of the decimal mark: what a number looks like, and the substitutions that turn it
# into what `float` reads.
PATTERNS = {
    "point": _pattern(".", f"{_grouped(',')}|{_LAKHS}"),
    "comma": _pattern(",", _grouped(".")),
}
SUBSTITUTIONS = {
    "point": {f"[,{_GROUPING_SPACES}%+]": "", "[−–]": "-"},
    "comma": {f"[.{_GROUPING_SPACES}%+]": "", "[−–]": "-", ",": "."},
}
NUMBER = re.compile("|".join(f"(?:{pattern})" for pattern in PATTERNS.values()))
_PLAIN = re.compile(rf"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}")


def is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def is_plain_number(text: str) -> bool:
    """Whether it is written as a program writes numbers: with a decimal point, and no grouping."""
    return _PLAIN.fullmatch(text.strip()) is not None


def readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that fits the text.

    >>> readings("1,234"), readings("1.234,5"), readings("ten")
    ({'point': 1234.0, 'comma': 1.234}, {'comma': 1234.5}, {})
    """
    numbers = {}
    for mark, pattern in PATTERNS.items():
        if not re.fullmatch(pattern, text):
            continue
        plain = text
        for old, new in SUBSTITUTIONS[mark].items():
            plain = re.sub(old, new, plain)
        numbers[mark] = float(plain)
    return numbers


def typed_number(
    label: str, text: str, *, is_share: bool = False, commas_group: bool = False
) -> float:
    """The finite number that a person typed. One that could be two numbers is refused.

    Args:
        label: Names the number in a refusal.
        is_share: Allows a percent sign, which divides the number by 100.
        commas_group: The box itself shows thousands as 1,234, so that is what such a text means.

    >>> [typed_number("Rate", text) for text in ("0,3", "0,125", "1.234", "1.234,5", "4 000")]
    [0.3, 0.125, 1.234, 1234.5, 4000.0]
    >>> typed_number("Buffer", "12 %", is_share=True)
    0.12
    >>> typed_number("The mean", "1,234")
    Traceback (most recent call last):
    mrvcore.errors.InputError: The mean could be 1234 or 1.234. Type one of those.
    """
    numeral = _tidied(text)
    is_percentage = numeral.endswith("%")
    candidates = sorted(set(readings(numeral).values()), key=abs)
    is_finite = all(map(math.isfinite, candidates))
    if not candidates or not is_finite or (is_percentage and not is_share):
        raise InputError(f"{label} must be a number, not {text[:40]!r}.")

    number = candidates[0]
    if len(candidates) > 1:
        as_decimal, as_thousands = candidates
        if "," in numeral and commas_group:
            number = as_thousands
        elif not _is_clearly_decimal(numeral):
            raise InputError(
                f"{label} could be {spelled(as_thousands)} or {spelled(as_decimal)}. "
                "Type one of those."
            )
    if is_percentage:
        return round(number / 100, 12)
    return number


def _is_clearly_decimal(numeral: str) -> bool:
    """The pages write 1.234 themselves, but never pad it with zeros. So 150.000 is in doubt."""
    has_exponent = "e" in numeral.lower()
    is_padded = numeral.rstrip(" %").endswith("0") and not has_exponent
    return "." in numeral and not is_padded


def flag_number(label: str, text: str) -> float:
    """The number in a flag. Scripts write these, so a lone point is always the decimal mark.

    >>> flag_number("The limit", "2.500"), flag_number("The limit", "2,5")
    (2.5, 2.5)
    """
    if is_plain_number(text) and math.isfinite(float(text)):
        return float(text)
    return typed_number(label, text)


def row_numbers(label: str, text: str) -> tuple[int, ...]:
    """The rows in a list that commas or spaces divide.

    >>> row_numbers("Rows", "18, 7")
    (7, 18)
    """
    numerals = _tidied(text).replace(",", " ").split()
    if not all(re.fullmatch("[0-9]{1,9}", numeral) for numeral in numerals):
        raise InputError(f"{label} takes the numbers of rows, such as 17,18, not {text[:40]!r}.")
    return tuple(sorted(set(map(int, numerals))))


def _tidied(text: str) -> str:
    """With single spaces, and with the digits of any script as 0 to 9."""
    text = " ".join(text.translate(FULL_WIDTH).split())
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def spelled(value: object) -> str:
    """The shortest text that reads back as `value`, for a link or a command.

    >>> spelled(30.0), spelled(0.25), spelled("drop")
    ('30', '0.25', 'drop')
    """
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return str(value)
