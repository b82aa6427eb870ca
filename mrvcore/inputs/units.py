"""Units as people write them, each with its size in the standard unit of its kind."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Kind = Literal["stock", "content", "density", "length", "area", "angle"]
STANDARD: dict[Kind, str] = {
    "stock": "t C/ha",
    "content": "%",
    "density": "g/cm³",
    "length": "cm",
    "area": "ha",
    "angle": "°",
}


@dataclass(frozen=True)
class Unit:
    text: str  # as it was written
    kind: Kind | None = None  # none if it is not understood
    factor: float = 1.0  # a value times this is in the kind's standard unit
    basis: str = ""  # of a content: "mass" or "volume", where it says so

    def matches(self, other: "Unit") -> bool:
        if self.kind is None or other.kind is None:
            return _folded(self.text) == _folded(other.text)
        return self.kind == other.kind and abs(self.factor / other.factor - 1) < 1e-9


def _sizes(spellings: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in spellings.items() for word in words.split()}


_GRAMS = _sizes(
    {"μg ug": 1e-6, "mg": 1e-3, "cg": 0.01, "dg": 0.1, "g gram grams": 1, "dag": 10, "hg": 100}
    | {"kg": 1e3, "dt": 1e5, "t tonne tonnes ton tons mt": 1e6, "lb lbs": 453.59237}
    | {"shortton shorttons": 907_184.74}
)
_CENTIMETRES = _sizes(
    {"mm millimetres millimeters": 0.1, "cm centimetres centimeters": 1, "dm": 10, "km": 1e5}
    | {
        "hm": 1e4,
        "m metre metres meter meters": 100,
        'in inch inches "': 2.54,
        "ft foot feet": 30.48,
    }
    | {"yd": 91.44, "mi mile miles": 160_934.4}
)
_HECTARES = _sizes({"ha hectare hectares hektar": 1, "ac acre acres": 0.40468564224, "kha": 1e3})
_PERCENTS = _sizes(
    {"% percent pct perc prozent percentage": 1, "‰ permille": 0.1, "ppm": 1e-4}
    | {"fraction frac proportion 0-1": 100}
)
_CARBON = r"(?:(?:[st]?oc|corg|carbon|c|s?om)\b ?)"
CO2 = re.compile(r"(?i)(?:[eé]q\.? ?)?co[2₂](?:[- _]?(?:equiv\w*|[äa]e?q|[eé]q|e)(?![a-z])\.?)?")
_OTHER_SPELLINGS = {"т": "t", "ц": "dt", "кг": "kg", "г": "g", "мг": "mg", "га": "ha", "м": "m"}
_OTHER_SPELLINGS |= {"мм": "mm", "см": "cm", "qm": "m2", "吨": "t", "公顷": "ha", "厘米": "cm"}
_MATERIAL = r"(?: (?:of )?(?:dry|soil|dw|dm|ts|tm|d\.w\.?|fine earth|[st]?oc|corg|c|s?om))*"
_RATIO = re.compile(
    rf"(?P<mass>{'|'.join(sorted(_GRAMS, key=len, reverse=True))}) ?{_CARBON}?"
    rf"(?P<per>/ ?)?(?P<base>.+?){_MATERIAL}"
)
_BASES = {
    "volume": r"\b(?:v/v|vol(?:ume)?|v)\b",
    "mass": r"\b(?:w/w|m/m|wt|weight|mass\w*|gew\w*|peso|poids|pond\w*|gravim\w*|m|w)\b",
}


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("Mg", "t").lower()
    text = re.sub(r"[^\W\d_]+", lambda word: _OTHER_SPELLINGS.get(word[0], word[0]), text)
    text = re.sub(r"\b(?:bg[ls]|below (?:ground|surface))\b", "", text)
    text = re.sub(r"[−–]", "-", re.sub(r"[\^{}]|\*\*", "", text))
    text = re.sub(r"\b(?:per|pro|par|por)\b(?! ?cent)", "/", re.sub(r"[\s_.·⋅*]+", " ", text))
    text = re.sub(r"(short) (tons?)|metric |(per) (cent)", r"\1\2\3\4", text)
    return re.sub(r" ?/ ?", "/", text).strip()


def read_unit(text: str) -> Unit:
    """
    >>> [read_unit(text).factor for text in ("kg/m2", "Mg C ha⁻¹", "g/kg", "kg m-3", "inches")]
    [10.0, 1.0, 0.1, 0.001, 2.54]
    >>> read_unit("t/ha/yr").kind is None
    True
    """
    text, folded = text.strip(), _folded(text)
    if CO2.search(text):
        unit = read_unit(CO2.sub(" ", text))
        return Unit(text, "stock", unit.factor * 12 / 44) if unit.kind == "stock" else Unit(text)
    if folded in _CENTIMETRES:
        return Unit(text, "length", _CENTIMETRES[folded])
    if hectares := _hectares(folded):
        return Unit(text, "area", hectares)
    if re.fullmatch(r"(?:°|dd|(?:dec(?:imal)? ?)?deg(?:rees?)?) ?[nsew]?", folded):
        return Unit(text, "angle")
    return _content(text, folded) or _ratio(text, folded) or Unit(text)


def _power_of_length(word: str, power: int) -> float | None:
    """In cm to that power."""
    spelled = "sq(?:uare)?" if power == 2 else "cu(?:bic)?"
    parts = re.fullmatch(rf"([a-z]+) ?-?{power}|{spelled} ?([a-z]+)", word)
    length = _CENTIMETRES.get(parts[1] or parts[2]) if parts else None
    return length and length**power


def _hectares(word: str) -> float | None:
    square = _power_of_length(word, 2)
    return square / 1e8 if square else _HECTARES.get(word)


def _content(text: str, folded: str) -> Unit | None:
    if volumes := re.fullmatch(r"([cd]?m3)[/ ]([cd]?m-?3)", folded):
        part, whole = (_power_of_length(word, 3) or 1 for word in volumes.groups())
        return Unit(text, "content", 100 * part / whole, "volume")
    basis = next((name for name, words in _BASES.items() if re.search(words, folded)), "")
    rest = re.sub("|".join([*_BASES.values(), r"\b(?:by|of)\b"]), " ", folded)
    rest = re.sub(rf"{_MATERIAL}$", "", " ".join(rest.replace("%", " % ").split())).strip("- ")
    if rest in _PERCENTS or folded == "v/v":
        return Unit(text, "content", _PERCENTS.get(rest, 100), basis)
    return None


def _ratio(text: str, folded: str) -> Unit | None:
    if not (parts := _RATIO.fullmatch(folded)):
        return None
    mass, base = parts["mass"], re.sub(r" ?-? ?1$", "", parts["base"])
    # No one weighs a hectare or a cubic metre of soil in milligrams: the M has lost its capital.
    grams, heavy = _GRAMS[mass], 1e6 if mass == "mg" else _GRAMS[mass]
    if hectares := _hectares(base):
        if mass in ("ton", "tons") and base.startswith("ac"):
            return None  # metric or short
        return Unit(text, "stock", (heavy if hectares > 0.1 else grams) / 1e6 / hectares)
    if volume := _power_of_length(base, 3) or {"cc": 1, "ml": 1, "l": 1000}.get(base):
        return Unit(text, "density", (heavy if volume >= 1e6 else grams) / volume)
    if whole := {"g": 1, "100g": 100, "100 g": 100, "kg": 1000}.get(base):
        grams = 1e-3 if text.startswith("Mg") else grams
        return Unit(text, "content", 100 * grams / whole, "mass")
    return None


def names_mass(text: str) -> bool:
    return bool(re.search(_BASES["mass"], re.sub(r"\b[mw]\b(?!/)", "", _folded(text))))
