"""Longitudes and latitudes as a GPS shows them: 52°20'10.0"N, W 3 12.5, 10.47E."""

import re

from mrvcore.errors import InputError

_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWOL])? ?(?P<sign>[-−+])?(?P<degrees>{_PART}) ?(?P<mark>[°º˚d:度]|deg)?"
    rf"(?: ?(?<![0-9])(?P<minutes>{_PART}) ?['′’´m:分]?"
    rf"(?: ?(?<![0-9])(?P<seconds>{_PART}) ?(?:[\"″”s秒]|['′’´]{{2}})?)?)? ?(?P<after>[NSEWOLnew])?"
)
_DEGREE_SIGNS = ("°", "º", "˚", "度")


def is_angle(text: str) -> bool:
    """Whether it can be nothing else: a plot may well be called N12, and a time 10:30."""
    parts = _ANGLE.fullmatch(text)
    if not parts:
        return False
    if parts["mark"] in _DEGREE_SIGNS:
        return True
    is_detailed = parts["minutes"] or re.search(r"[.,][0-9]{3}", text)
    return bool(_compass_letter(parts) and is_detailed)


def degrees(text: str, compass: str) -> float | None:
    """The angle in decimal degrees, or None if the text is no angle. `compass` is "EW" or "NS".

    A refusal is the end of a sentence, which the caller begins by naming the cell.

    >>> degrees("52°30'36\\"S", "NS"), degrees("W 3 15.0", "EW")
    (-52.51, -3.25)
    """
    parts = _ANGLE.fullmatch(text)
    if not parts:
        return None
    forward = compass[0]
    backward = compass[1]
    letter = _compass_letter(parts)
    has_minus = parts["sign"] in ("-", "−")
    if letter == "O":
        raise InputError("in which O may mean east or west. Write E or W")
    if letter not in compass:
        raise InputError("so the coordinates are swapped. x is longitude, and y is latitude")
    if has_minus and letter == forward:
        raise InputError("whose sign and letter disagree")
    size = _size(parts)
    if has_minus or letter == backward:
        return -size
    return size


def _compass_letter(parts: re.Match[str]) -> str:
    letter = parts["before"] or parts["after"] or ""
    return letter.upper().replace("L", "E")  # leste, in Portuguese


def _size(parts: re.Match[str]) -> float:
    whole = _number(parts["degrees"])
    minutes = _number(parts["minutes"])
    seconds = _number(parts["seconds"])
    is_out_of_range = minutes >= 60 or seconds > 60
    follows_a_fraction = (whole % 1 and minutes) or (minutes % 1 and seconds)
    if is_out_of_range or follows_a_fraction:
        raise InputError("whose minutes or seconds are impossible")
    return whole + minutes / 60 + seconds / 3600


def _number(part: str | None) -> float:
    """An angle has no thousands, so a comma in it is always the decimal mark."""
    return float((part or "0").replace(",", "."))
