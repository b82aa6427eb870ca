"""Longitudes and latitudes as a GPS shows them: 52°20'10.0"N, W 3 12.5, 10.47E."""

import re

from mrvcore.errors import InputError

_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWOL])? ?(?P<sign>[-−+])?(?P<degrees>{_PART}) ?(?P<mark>[°º˚d:度]|deg)?"
    rf"(?: ?(?<![0-9])(?P<minutes>{_PART}) ?['′’´m:分]?"
    rf"(?: ?(?<![0-9])(?P<seconds>{_PART}) ?(?:[\"″”s秒]|['′’´]{{2}})?)?)? ?(?P<after>[NSEWOLnew])?"
)


def is_angle(text: str) -> bool:
    """Whether it can be nothing else: a plot may well be called N12, and a time 10:30."""
    parts = _ANGLE.fullmatch(text)
    if not parts:
        return False
    compass, detailed = parts["before"] or parts["after"], re.search(r"[.,][0-9]{3}", text)
    return parts["mark"] in ("°", "º", "˚", "度") or bool(
        compass and (detailed or parts["minutes"])
    )


def degrees(text: str, compass: str) -> float | None:
    """`compass` is "EW" or "NS". None if the text is no angle.

    >>> degrees("52°30'36\\"S", "NS"), degrees("W 3 15.0", "EW")
    (-52.51, -3.25)
    """
    if not (parts := _ANGLE.fullmatch(text)):
        return None
    whole, minutes, seconds = (
        float((parts[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")
    )
    point = (parts["before"] or parts["after"] or "").upper().replace("L", "E")  # leste
    negative = parts["sign"] in ("-", "−")
    if point == "O":
        raise InputError("in which O may mean east or west. Write E or W")
    if point not in compass:
        raise InputError("so the coordinates are swapped. x is longitude, and y is latitude")
    if negative and point == compass[0]:
        raise InputError("whose sign and letter disagree")
    if minutes >= 60 or seconds > 60 or (whole % 1 and minutes) or (minutes % 1 and seconds):
        raise InputError("whose minutes or seconds are impossible")
    size = whole + minutes / 60 + seconds / 3600
    return -size if negative or point == compass[1] else size
