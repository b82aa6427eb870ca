"""Units as people write them, each with its size in the standard unit of its kind."""

import re
import unicodedata
from dataclasses import dataclass, field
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
    symbol: str = field(default="", compare=False)  # the standard spelling, where one is known

    @property
    def shown(self) -> str:
        """The spelling for people to read.

        >>> [read_unit(text).shown for text in ("perc_soil", "kg_m2", "gCm2", "mg g", "bags")]
        ['%', 'kg/m²', 'g C/m²', 'mg/g', 'bags']
        """
        return self.symbol or self.text

    def matches(self, other: "Unit") -> bool:
        if self.kind is None or other.kind is None:
            return _folded(self.text) == _folded(other.text)
        return self.kind == other.kind and abs(self.factor / other.factor - 1) < 1e-9


def _sizes(spellings: dict[str, float]) -> dict[str, float]:
    """Each word of a key is one spelling of that size."""
    sizes = {}
    for words, size in spellings.items():
        sizes.update(dict.fromkeys(words.split(), size))
    return sizes


_GRAMS = _sizes(
    {
        "μg ug": 1e-6,
        "mg": 1e-3,
        "cg": 0.01,
        "dg": 0.1,
        "g gram grams": 1,
        "dag": 10,
        "hg": 100,
        "kg": 1e3,
        "dt": 1e5,
        "t tonne tonnes ton tons mt": 1e6,
        "lb lbs": 453.59237,
        "shortton shorttons": 907_184.74,
    }
)
_CENTIMETRES = _sizes(
    {
        "mm millimetres millimeters": 0.1,
        "cm centimetres centimeters": 1,
        "dm": 10,
        "m metre metres meter meters": 100,
        "hm": 1e4,
        "km": 1e5,
        'in inch inches "': 2.54,
        "ft foot feet": 30.48,
        "yd": 91.44,
        "mi mile miles": 160_934.4,
    }
)
HECTARES_PER_ACRE = 0.40468564224
_HECTARES = _sizes(
    {"ha hectare hectares hektar": 1, "ac acre acres": HECTARES_PER_ACRE, "kha": 1e3}
)
_PERCENTS = _sizes(
    {
        "% percent pct perc prc prcnt percentage wtpct": 1,
        "prozent procent prosent pourcent pourcentage porc porcentaje porcentagem percentuale": 1,
        "‰ permille permil promille": 0.1,
        "ppm": 1e-4,
        "fraction frac proportion 0-1": 100,
    }
)
_PERCENT_SYMBOLS = {1: "%", 0.1: "‰", 1e-4: "ppm", 100: "fraction"}
_GRAM_SYMBOLS = {1e-6: "µg", 1e-3: "mg", 1: "g", 1e3: "kg", 1e6: "t", _GRAMS["lb"]: "lb"}
_AREA_SYMBOLS = {1e-8: "cm²", 1e-4: "m²", HECTARES_PER_ACRE: "acre", 1: "ha", 100: "km²"}
_VOLUME_SYMBOLS = {1: "cm³", 1e3: "dm³", 1e6: "m³"}
_SOIL_SYMBOLS = {1: "g", 100: "100 g", 1e3: "kg"}
_CUBIC_CENTIMETRES = {"cc": 1, "ml": 1, "l": 1000}
_GRAMS_OF_SOIL = {"g": 1, "1g": 1, "100g": 100, "100 g": 100, "kg": 1000}
_GRAMS_IN_TONNE = 1e6
_DEGREES = re.compile(r"(?:°|dd|(?:dec(?:imal)? ?)?deg(?:rees?)?) ?[nsew]?")
_CARBON = r"(?:-?(?:[st]?oc|corg|carbon|c|s?om)(?:\b ?|(?=ha|kg|cm)))"
# A capital C within a unit is carbon: kgCm2 is per square metre, and not per square centimetre.
_GLUED_CARBON = re.compile(r"(?<=g)C(?=m\W?-?2)|(?<=[kK][gG])[cC](?=[mM]\W?-?2)")
CO2 = re.compile(r"(?i)(?:[eé]q\.? ?)?co[2₂](?:[- _]?(?:equiv\w*|[äa]e?q|[eé]q|e)(?![a-z])\.?)?")
_OTHER_SPELLINGS = {"т": "t", "ц": "dt", "кг": "kg", "г": "g", "мг": "mg", "га": "ha", "м": "m"}
_OTHER_SPELLINGS |= {"мм": "mm", "см": "cm", "qm": "m2", "吨": "t", "公顷": "ha", "厘米": "cm"}
_OTHER_SPELLINGS |= {"克": "g", "千克": "kg", "毫克": "mg", "平方米": "m2", "立方厘米": "cm3"}
_MATERIAL = r"(?: (?:of )?(?:dry|soil|dw|dm|ts|tm|d\.w\.?|fine earth|[st]?oc|corg|c|s?om)|soil|dw)*"
_RATIO = re.compile(
    rf"(?P<mass>{'|'.join(sorted(_GRAMS, key=len, reverse=True))}) ?(?P<substance>{_CARBON})?"
    rf"(?P<per>/ ?)?(?P<base>.+?){_MATERIAL}"
)
_BASES = {
    "volume": r"\b(?:v/v|vol(?:ume)?|v)\b",
    "mass": r"\b(?:w/w|m/m|wt|weight|mass\w*|gew\w*|peso|poids|pond\w*|gravim\w*|m|w)\b",
}


def _folded(text: str) -> str:
    """One spelling for all the ways to write a unit.

    >>> _folded("Mg per Hectare"), _folded("kg·m⁻²")
    ('t/hectare', 'kg m-2')
    """
    text = _GLUED_CARBON.sub(" C ", unicodedata.normalize("NFKC", text))
    text = text.replace("Mg", "t").lower()
    text = re.sub(r"[^\W\d_]+", lambda word: _OTHER_SPELLINGS.get(word[0], word[0]), text)
    text = re.sub(r"\b(?:bg[ls]|below (?:ground|surface))\b", "", text)
    text = re.sub(r"[\^{}]|\*\*", "", text)  # the marks of an exponent
    text = re.sub(r"[−–]", "-", text)
    text = re.sub(r"[\s_.·⋅*]+", " ", text)
    text = re.sub(r"\b(?:per|pro|par|por)\b(?! ?cent)", "/", text)
    text = re.sub(r"(short) (tons?)|metric |(per) (cent)", r"\1\2\3\4", text)
    return re.sub(r" ?/ ?", "/", text).strip()


def read_unit(text: str) -> Unit:
    """The unit that this text spells. One that is not understood has no kind.

    >>> [read_unit(text).factor for text in ("kg/m2", "Mg C ha⁻¹", "g/kg", "kg m-3", "inches")]
    [10.0, 1.0, 0.1, 0.001, 2.54]
    >>> read_unit("t/ha/yr").kind is None
    True
    """
    text = text.strip()
    if CO2.search(text):
        return _stock_of_co2(text)
    folded = _folded(text)
    if folded in _CENTIMETRES:
        return Unit(text, "length", _CENTIMETRES[folded])
    hectares = _hectares(folded)
    if hectares:
        return Unit(text, "area", hectares)
    if _DEGREES.fullmatch(folded):
        return Unit(text, "angle")
    return _content(text, folded) or _mass_per_something(text, folded) or Unit(text)


def _stock_of_co2(text: str) -> Unit:
    """Carbon is 12/44 of the mass of carbon dioxide."""
    unit = read_unit(CO2.sub(" ", text))
    if unit.kind != "stock":
        return Unit(text)
    return Unit(text, "stock", unit.factor * 12 / 44)


def _power_of_length(word: str, power: int) -> float | None:
    """The size of a square or a cube, such as "m2" or "cubic feet", in cm to that power."""
    in_words = {2: "sq(?:uare)?", 3: "cu(?:bic)?"}[power]
    parts = re.fullmatch(rf"([a-z]+) ?-?{power}|{in_words} ?([a-z]+)", word)
    if not parts:
        return None
    length = _CENTIMETRES.get(parts[1] or parts[2])
    if length is None:
        return None
    return length**power


def _hectares(word: str) -> float | None:
    square_centimetres = _power_of_length(word, 2)
    if square_centimetres:
        return square_centimetres / 1e8
    return _HECTARES.get(word)


def _content(text: str, folded: str) -> Unit | None:
    """A share of the soil, such as "% by volume", "ppm" or "cm3/dm3"."""
    volumes = re.fullmatch(r"([cd]?m3)[/ ]([cd]?m-?3)", folded)
    if volumes:
        part = _power_of_length(volumes[1], 3) or 1
        whole = _power_of_length(volumes[2], 3) or 1
        return Unit(text, "content", 100 * part / whole, "volume")
    if folded == "v/v":
        return Unit(text, "content", 100, "volume")

    bare = re.sub("|".join([*_BASES.values(), r"\b(?:by|of)\b"]), " ", folded)
    bare = " ".join(bare.replace("%", " % ").split())
    bare = re.sub(rf"{_MATERIAL}$", "", bare).strip("- ")
    if bare not in _PERCENTS:
        return None
    basis = next((name for name, words in _BASES.items() if re.search(words, folded)), "")
    symbol = _PERCENT_SYMBOLS[_PERCENTS[bare]]
    if basis == "volume":
        symbol += " by volume"
    return Unit(text, "content", _PERCENTS[bare], basis, symbol)


def _mass_per_something(text: str, folded: str) -> Unit | None:
    """Mass per area is a stock, per volume a density, and per mass a content."""
    parts = _RATIO.fullmatch(folded)
    if not parts:
        return None
    mass = parts["mass"]
    base = re.sub(r" ?-? ?1$", "", parts["base"])
    if mass in ("ton", "tons") and base.startswith("ac"):
        return None  # these tons may be metric or short

    hectares = _hectares(base)
    if hectares:
        grams = _grams(mass, base_is_large=hectares > 0.1)
        symbol = _ratio_symbol(grams, parts["substance"], _AREA_SYMBOLS.get(hectares))
        return Unit(text, "stock", grams / _GRAMS_IN_TONNE / hectares, symbol=symbol)
    volume = _power_of_length(base, 3) or _CUBIC_CENTIMETRES.get(base)
    if volume:
        grams = _grams(mass, base_is_large=volume >= 1e6)
        symbol = _ratio_symbol(grams, parts["substance"], _VOLUME_SYMBOLS.get(volume))
        return Unit(text, "density", grams / volume, symbol=symbol)
    if base in _GRAMS_OF_SOIL:
        if text.startswith("Mg"):  # a kilogram holds no tonnes, so this is mg with a capital
            mass = "mg"
        if _GRAMS[mass] > _GRAMS_OF_SOIL[base]:  # no share, but teragrams, say
            return None
        soil = _GRAMS_OF_SOIL[base]
        symbol = _ratio_symbol(_GRAMS[mass], parts["substance"], _SOIL_SYMBOLS[soil])
        return Unit(text, "content", 100 * _GRAMS[mass] / soil, "mass", symbol)
    return None


def _ratio_symbol(grams: float, substance: str | None, base: str | None) -> str:
    """Such as "kg C/m²", or "" if a part of the unit has no common symbol."""
    mass = _GRAM_SYMBOLS.get(grams)
    if not (mass and base):
        return ""
    is_carbon = substance and "om" not in substance
    if is_carbon:
        return f"{mass} C/{base}"
    return f"{mass}/{base}"


def _grams(mass: str, *, base_is_large: bool) -> float:
    """No one weighs a hectare or a cubic metre in milligrams: there, Mg has lost its capital."""
    if mass == "mg" and base_is_large:
        return _GRAMS_IN_TONNE
    return _GRAMS[mass]


def names_mass(text: str) -> bool:
    """Whether a heading says "by mass", or gives grams. A lone m or w is too short to say so."""
    without_lone_letters = re.sub(r"\b[mw]\b(?!/)", "", _folded(text))
    return bool(re.search(rf"{_BASES['mass']}|\bk?g\b", without_lone_letters))
