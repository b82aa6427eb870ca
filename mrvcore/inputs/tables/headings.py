"""What a column's name says besides the name: its unit, and whether it is carbon at all."""

import re
from typing import NamedTuple

from mrvcore.inputs.cells import HUMPS, as_words, key
from mrvcore.inputs.units import CO2, Unit, read_unit

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*(?:\([^()]*\))?[^()\[\]]*)[)\]]")
_WORD = re.compile(r"%|[^\s_.,;:%]+")
_LIKE_A_UNIT = re.compile(r"[^\W\d] ?/ ?(?:100 ?)?[^\W\d]|[^\W\d_](?:-[123]\b|[⁻²³])")
_SLASHED_TAIL = re.compile(r"[\s_,]([^\s_,]+(?: [^\s_,/]+)?/.+)")
_RATE = re.compile(r"[\s_.]*(?:per\b|/|(?:yr?|year|a)(?:\b|_|⁻))")  # what follows t/ha in t/ha/yr
_HUMPS_AFTER_CAPITALS = re.compile(rf"{HUMPS.pattern}|(?<=[A-Z])(?=[A-Z][a-z])")
_FRACTION_OF_CARBON = re.compile("(?:mass )?fraction (?:of )?(?:organic )?(?:carbon|c|s?oc|matter)")
_TOTAL_CARBON = re.compile(r"(?!tC)(?i:to?c(?![a-z]))")  # and not tonnes of carbon
_CLEAR_WORD = re.compile(r"(?i)p(?:e|ou|o)?rc\w*|pct|\w+(?:ha|kg)")  # no unit by chance
# Names that a unit may follow with no space, as in SOCgkg, 有机碳g/kg and carbon-pct.
_NAME_BEFORE_UNIT = re.compile(
    r"(?<![A-Za-z])(?:(?i:[st]?oc|corg|s?om|bd|tc)|C)[-/]?|(?i:stocks?|carbon)[-/]?"
    r"|[A-Za-z](?=(?i:perc|pct|pro[cz]ent))"
    r"|(?<=[A-Za-z]{4})[-/]|[一-鿿]/?(?=[A-Za-z])"
)
_PER_AS_PERCENT = re.compile(r"(?i)^per(?=[ _.](?:[st]?o?c|carbon|s?om)$)|(?<=[ _.])per$")
_PERCENT_BEFORE_NAME = re.compile(r"(?i)^(perc(?:ent)?|pct)(?=[st]?o?c$|carbon|org|s?om$)")
_END_OF_UNIT = re.compile(r"(?i)(?:dry )?soil ?(?:-1|⁻¹)")  # as in "mg g soil-1"
_MEASURES = ("stock", "content", "density")
# Parts of units, and transformations. After a number, a length tells the depth or the sieve.
_UNIT_WORD = re.compile(
    r"(?i)(?<![^\W_])(?:(?:[μµumkptg]?g|lbs?|tonnes?|tons?|[μµumc]?mol)c?|(?-i:tC?)|ha[12]?|acres?"
    r"|[ck]?m[23²³]|ppb|log(?:10)?|ln|sqrt|x ?10+|(?<![0-9][ _.])cm)(?![^\W_])"
)
_LENGTH_WORD = re.compile(
    r"(?i)(?<![^\W_])(?<![0-9][ _.])(?:[md]?m|met(?:re|er)s?|in|inch(?:es)?|ft|feet)(?![^\W_])"
)
# R writes X.C for %C, and C.... for C (%).
_LOST_PERCENT = re.compile(r"^X\.(?=\.?[A-Za-z])|\.{2,}$|(?<=[ _.])pc?$")
_MOST_WORDS = 12
_MOST_WORDS_IN_UNIT = 5
_WIDE_BRACKETS = str.maketrans("（）［］【】／％", "()[][]/%")
# Tons may be metric or short, and a multiplier may have been applied or be due.
_AMBIGUOUS_TONS = re.compile(r"(?i)(?<![a-z])(?:tpa|tons?[ _/]?(?:per[ _])?ac(?:res?)?)(?![a-z])")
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
    r"\b(?:[st]?o?cs?|s?occ|c ?org|org ?c|(?:org)?carb|co?t|cos|kol|[сc]орг)\b|"
    r"\b(?:s?o)?c(?:tot|conc|content|stock)|\btot(?:al)?c\b"
)


class Heading(NamedTuple):
    """A column's name, taken apart."""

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


def heading(column: str) -> Heading:
    """Take a column's name apart. `Table.heading` does the same, and keeps the result.

    >>> [(h.name, h.units[0].text) for h in map(heading, ["SOC (kg/m²)", "area_ha", "OC%"])]
    [('soc', 'kg/m²'), ('area', 'ha'), ('oc', '%')]
    """
    column = _with_unit_apart(column[:200].translate(_WIDE_BRACKETS))
    parsed = _parsed_in_any_spelling(column)
    if not parsed.units and _FRACTION_OF_CARBON.fullmatch(as_words(column).strip()):
        return parsed._replace(units=(read_unit("fraction"),))

    ambiguous_tons = _AMBIGUOUS_TONS.search(column)
    if ambiguous_tons:
        return parsed._replace(units=(Unit(ambiguous_tons[0]),))
    for text in _BRACKETS.findall(column):
        multiplied = _MULTIPLIER.match(text)
        if multiplied and read_unit(multiplied[1]).kind:
            return parsed._replace(title=_BRACKETS.sub("", column), units=(Unit(text),))
    if CO2.search(column):  # wherever it stands, it says what the tonnes are of
        return parsed._replace(units=tuple(map(_of_co2, parsed.units)))
    return parsed


def _parsed_in_any_spelling(column: str) -> Heading:
    """The first spelling that has a unit, or else the heading as it is."""
    spellings = [
        column,
        HUMPS.sub(" ", column),  # socKgM2
        _HUMPS_AFTER_CAPITALS.sub(" ", column),  # organicCPercent
        _PER_AS_PERCENT.sub("%", column),  # per_C
        _PERCENT_BEFORE_NAME.sub(r"\1 ", column),  # percentcarbon
    ]
    readings = [_parsed(spelling) for spelling in dict.fromkeys(spellings)]
    return next((reading for reading in readings if reading.units), readings[0])


def _with_unit_apart(column: str) -> str:
    """The heading with a space between its name and a unit that follows at once.

    >>> _with_unit_apart("SOCgkg"), _with_unit_apart("SOC/g kg-1"), _with_unit_apart("Ctot")
    ('SOC gkg', 'SOC g kg-1', 'Ctot')
    """
    for name in _NAME_BEFORE_UNIT.finditer(column):
        rest = column[name.end() :]
        if rest[:1].isalpha() and any(unit.kind in _MEASURES for unit in _first_units(rest)):
            return f"{column[: name.end()].rstrip('-/')} {rest}"
    return column


def _first_units(text: str) -> list[Unit]:
    """The text's first few words read as a unit, and then ever fewer of them."""
    words = list(_WORD.finditer(text))[:_MOST_WORDS_IN_UNIT]
    return [read_unit(text[: word.end()]) for word in reversed(words)]


def _of_co2(unit: Unit) -> Unit:
    if unit.kind == "stock" and not CO2.search(unit.text):
        return read_unit(f"{unit.text} CO2e")
    return unit


def _parsed(column: str) -> Heading:
    """Units are taken from the brackets, and then from the words before them."""
    units = []
    unknown_units = []
    remarks = []

    def without_unit(brackets: re.Match[str]) -> str:
        inside = brackets[1]
        unit, rest = _unit_among(inside, first_word=0)
        if unit:
            units.append(unit)
            is_remark = rest and not _END_OF_UNIT.fullmatch(rest)
            return f" ({rest})" if is_remark else ""
        if _LIKE_A_UNIT.search(inside):
            unknown_units.append(Unit(inside.strip()))
        elif re.search(r"\w", inside):
            remarks.append(inside.strip())
        return brackets[0]

    title = _BRACKETS.sub(without_unit, column)
    before_brackets = _BRACKETS.split(title)[0]
    unit, rest = _unit_among(before_brackets, first_word=1)
    if not units and (unit is None or unit.kind in ("length", "area")):
        unit, rest = _leading_unit(before_brackets) or (unit, rest)
    if unit and (not units or unit.kind not in ("length", "area")):
        units.append(unit)
        title = rest + title[len(before_brackets) :]
    else:
        tail = _SLASHED_TAIL.search(before_brackets)
        if tail and _LIKE_A_UNIT.search(tail[1]):
            unknown_units.append(Unit(tail[1].strip()))
    return Heading(title.strip() or column, tuple(units or unknown_units), tuple(remarks))


def _unit_among(text: str, first_word: int) -> tuple[Unit | None, str]:
    """The longest run of words that is a unit, from `first_word` on, and the text without it."""
    if first_word == 0:
        unit = read_unit(text)
        if unit.kind:
            return unit, ""
    words = list(_WORD.finditer(text))[:_MOST_WORDS]
    runs = _runs(first_word, len(words))
    if text.startswith("%"):  # as in "% clay", whose other words are the name
        runs = [(0, 0)]

    for first, last in runs:
        start = words[first].start()
        end = words[last].end()
        unit = read_unit(text[start:end])
        if unit.kind and _is_meant_as_unit(unit, text[:start], text[end:]):
            before = re.sub(r"[\s_.,;:]+(?:in[\s_]+)?$", "", text[:start])
            after = text[end:].lstrip(" _.,;:")
            return unit, f"{before} {after}".strip()
    return None, text


def _leading_unit(text: str) -> tuple[Unit, str] | None:
    """A unit before the name, as in "gm2_carbon", and the text without it."""
    if _TOTAL_CARBON.match(text):
        return None
    for unit in _first_units(text):
        after = text.strip().removeprefix(unit.text)
        takes_name = re.search(r"(?i)[ _.](?:[st]?oc|corg|c|s?om|soil|dry)$", unit.text)
        if unit.kind in _MEASURES and _is_clear(unit) and not takes_name:
            return None if _RATE.match(after) else (unit, after.lstrip(" _.,;:"))
    return None


def _is_clear(unit: Unit) -> bool:
    """A few letters may spell a unit by chance, as "tac" does tonnes an acre."""
    return not unit.text.isalpha() or bool(_CLEAR_WORD.fullmatch(unit.text))


def _runs(first_word: int, word_count: int) -> list[tuple[int, int]]:
    """The first and last word of each run that could be a unit, with the longest runs first."""
    runs = []
    for length in range(_MOST_WORDS_IN_UNIT, 0, -1):
        for first in range(first_word, word_count - length + 1):
            runs.append((first, first + length - 1))
    return runs


def _is_meant_as_unit(unit: Unit, before: str, after: str) -> bool:
    is_part_of_name = re.search("frac|proportion|0-1", unit.text.lower())  # "coarse fraction"
    if is_part_of_name or _RATE.match(after):
        return False
    # Short words such as "in" and "m" are units only at the end, and not in "0-30 cm".
    is_short = unit.kind in ("length", "area", "angle") or not _is_clear(unit)
    is_at_end = not after.strip(" _.")
    follows_number = re.search(r"\d[\s_]*$", before)
    return not is_short or (is_at_end and not follows_number)


def unread_words(parsed: Heading, assumed: Unit) -> list[str]:
    """What looks like a part of a unit, and is left in the title of a column read as `assumed`.

    >>> unread_words(heading("C_mmol_g"), read_unit("t/ha"))
    ['mmol', 'g']
    """
    if assumed.kind == "length":
        return [] if parsed.units else _LENGTH_WORD.findall(parsed.title)
    title = parsed.title
    for unit in parsed.units:
        title = title.replace(unit.text, "")
    words = _UNIT_WORD.findall(title)
    if assumed.kind == "stock" and not parsed.units:
        words += _LOST_PERCENT.findall(title)
    return [word for word in words if not read_unit(word).matches(assumed)]


def names_carbon(column: str) -> bool:
    return bool(_CARBON.search(as_words(_with_unit_apart(column))))


def names_organic_matter(column: str) -> bool:
    words = as_words(_with_unit_apart(column))
    return bool(_ORGANIC_MATTER.search(words)) and not names_carbon(column)


def spellings(column: str) -> set[str]:
    """Every name by which a user may ask for this column."""
    parsed = heading(column)
    return {key(column), parsed.name, parsed.bare}


def is_unit(text: str) -> bool:
    """Whether a cell of a header holds a unit, even one that is not understood."""
    bare = text.strip("()[] ").removeprefix("in ")
    if read_unit(bare).kind:
        return True
    could_be_name = len(bare) > 16 or re.search(r"[(\[_]", bare)
    return bool(_LIKE_A_UNIT.search(bare) and not could_be_name)
