"""What a column's name says besides the name: its unit, and whether it is carbon at all."""

import re
from functools import lru_cache
from typing import NamedTuple

from mrvcore.inputs.cells import HUMPS, as_words, key
from mrvcore.inputs.units import CO2, Unit, read_unit

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*(?:\([^()]*\))?[^()\[\]]*)[)\]]")
_WORD = re.compile(r"%|[^\s_.,;:%]+")
_LIKE_A_UNIT = re.compile(r"[^\W\d] ?/ ?(?:100 ?)?[^\W\d]|[^\W\d_](?:-[123]\b|[⁻²³])")
_WIDE_BRACKETS = str.maketrans("（）［］【】／％", "()[][]/%")
# Tons may be metric or short, and a multiplier may have been applied or be due.
_IN_DOUBT = re.compile(r"(?i)(?<![a-z])(?:tpa|tons?[ _/]?(?:per[ _])?ac(?:res?)?)(?![a-z])")
_MULTIPLIER = re.compile(
    r"(?i)^(?:in )?(?:['’]?1?,?000s?|thousands?|millions?|[x×] ?10+|10[\^³]\d?) (.+)"
)
_ORGANIC_MATTER = re.compile(
    r"org\w* ?(?:mat|subst|stof|madde)|(?:mati[eè]res?|mat[eé]ria|sostanza|bahan) org|humus|"
    r"loss on ignition|gl[uü]e?hverlust|mullhalt|pr[oó]chnic|szerves ?anyag|гумус|有[机機][质物]|"
    r"腐植|\b(?:s?o ?m|loi|m ?o ?s?|os)\b"
)
_CARBON = re.compile(
    r"carb[oó]n|kohlenst|koolst|karbon|w[eę]g[il]|uhl[ií]k|углерод|[碳炭]|"
    r"\b(?:[st]?o?cs?|c ?org|org ?c|co?t|kol)\b"
)


class Heading(NamedTuple):
    title: str  # what is left without units
    units: tuple[Unit, ...]  # those that are understood, or else those that look like units
    remarks: tuple[str, ...]  # the other things in brackets

    @property
    def name(self) -> str:
        return key(self.title)

    @property
    def bare(self) -> str:
        """The name without remarks either."""
        return key(_BRACKETS.sub("", self.name)) or self.name


@lru_cache(maxsize=4096)
def heading(column: str) -> Heading:
    """
    >>> [(h.name, h.units[0].text) for h in map(heading, ["SOC (kg/m²)", "area_ha", "OC%"])]
    [('soc', 'kg/m²'), ('area', 'ha'), ('oc', '%')]
    """
    column = column[:200].translate(_WIDE_BRACKETS)
    parsed = _parsed(column)
    if not parsed.units and (humped := _parsed(HUMPS.sub(" ", column))).units:
        parsed = humped  # socKgM2
    if tons := _IN_DOUBT.search(column):
        return parsed._replace(units=(Unit(tons[0]),))
    for text in _BRACKETS.findall(column):
        if (scaled := _MULTIPLIER.match(text)) and read_unit(scaled[1]).kind:
            return parsed._replace(title=_BRACKETS.sub("", column), units=(Unit(text),))
    if CO2.search(column):  # wherever it stands, it says what the tonnes are of
        units = [
            read_unit(f"{u.text} CO2e") if u.kind == "stock" and not CO2.search(u.text) else u
            for u in parsed.units
        ]
        return parsed._replace(units=tuple(units))
    return parsed


def _parsed(column: str) -> Heading:
    units, unknown, remarks = [], [], []

    def without_unit(brackets: re.Match[str]) -> str:
        unit, rest = _unit_among(brackets[1], first=0)
        if unit:
            units.append(unit)
            return f" ({rest})" if rest else ""
        if _LIKE_A_UNIT.search(brackets[1]):
            unknown.append(Unit(brackets[1].strip()))
        elif re.search(r"\w", brackets[1]):
            remarks.append(brackets[1].strip())
        return brackets[0]

    name = _BRACKETS.sub(without_unit, column)
    outside = _BRACKETS.split(name)[0]
    unit, rest = _unit_among(outside, first=1)
    if unit and (not units or unit.kind not in ("length", "area")):
        units.append(unit)
        name = rest + name[len(outside) :]
    elif tail := re.search(r"[\s_,]([^\s_,]+(?: [^\s_,/]+)?/.+)", outside):
        unknown += [Unit(tail[1].strip())] if _LIKE_A_UNIT.search(tail[1]) else []
    return Heading(name.strip() or column, tuple(units or unknown), tuple(remarks))


def _unit_among(text: str, first: int) -> tuple[Unit | None, str]:
    """The longest run of words that is a unit, from word `first` on, and the text without it."""
    if not first and (unit := read_unit(text)).kind:
        return unit, ""
    words = list(_WORD.finditer(text))[:12]
    first = 0 if text.startswith("%") else first
    runs = [(i, j) for i in range(first, len(words)) for j in range(i, min(i + 5, len(words)))]
    for i, j in sorted(runs, key=lambda run: run[0] - run[1]):
        before, after = text[: words[i].start()], text[words[j].end() :]
        unit = read_unit(text[words[i].start() : words[j].end()])
        # Short words such as "in" and "m" are units only at the end, and not in "0-30 cm".
        short = unit.kind in ("length", "area", "angle") or unit.text.isalpha()
        stray = short and (after.strip(" _.") or re.search(r"\d[\s_]*$", before))
        per = re.match(r"[\s_.]*(?:per\b|/|(?:yr?|year|a)(?:\b|_|⁻))", after)
        name = re.search("frac|proportion|0-1", unit.text.lower())  # as in "coarse fraction"
        if unit.kind and not (stray or per or name or (first == 0 < j and text[0] == "%")):
            before = re.sub(r"[\s_.,;:]+(?:in[\s_]+)?$", "", before)
            return unit, f"{before} {after.lstrip(' _.,;:')}".strip()
    return None, text


def names_carbon(column: str) -> bool:
    return bool(_CARBON.search(as_words(column)))


def names_organic_matter(column: str) -> bool:
    return bool(_ORGANIC_MATTER.search(as_words(column))) and not names_carbon(column)


def spellings(column: str) -> set[str]:
    """Every name by which a user may ask for this column."""
    return {key(column), heading(column).name, heading(column).bare}


def is_unit(text: str) -> bool:
    bare = text.strip("()[] ").removeprefix("in ") if text != "in" else text
    unknown = _LIKE_A_UNIT.search(bare) and len(bare) <= 16 and not re.search(r"[(\[]|_", bare)
    return bool(read_unit(bare).kind or unknown)
