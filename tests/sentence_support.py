"""Reading a live sentence."""

import re

NONSENSE = re.compile(
    r"\b(nan|inf|None)\b|[-−]0(\.0+)?\b(?!\.\d)|±\s?0(\.0+)?\b(?!\.\d)"
    r"|\b1 (samples|points|strata)\b"
    r"|from ±?(?P<same>[\d.]+) to ±?(?P=same)\b(?!\.\d)"
)


def numbers(text):
    return [float(word.replace(",", "")) for word in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]
