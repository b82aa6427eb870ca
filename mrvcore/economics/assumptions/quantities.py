"""Reading an input that carries its unit or its currency: "20,000 acres", or "A$35"."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from mrvcore.economics.assumptions.declaring import is_amount
from mrvcore.economics.assumptions.units import RATE, STOCK, Units
from mrvcore.errors import InputError
from mrvcore.parameters import Parameter

_AREA = r"(?P<area>ha|hectares?|ac|acres?)"
_CARBON = r"(?:t|tonnes?|Mg)\s*(?:of\s)?(?P<carbon>CO[2₂](?:[- ]?eq?)?|C)"
_PER = r"\s*(?:/|per\s|an?\s)\s*"
_YEARLY = rf"(?:{_PER}(?:yr|year|y|a))?"
# How each unit of a scenario may be spelled at the end of a text, with an example.
_SPELLINGS = {
    "ha": (_AREA, "acres"),
    "per ha": (_PER + _AREA, "per acre"),
    "per ha a year": (_PER + _AREA + _YEARLY, "per acre"),
    "per t CO2e": (_PER + r"(?:t|tonne)\s*(?:CO[2₂]e?)?", "per t CO2e"),
    STOCK: (_CARBON + _PER + _AREA, "t CO2e/acre"),
    RATE: (_CARBON + _PER + _AREA + _YEARLY, "t CO2e/acre/yr"),
    "(t C/ha)²": (rf"\({_CARBON}{_PER}{_AREA}\)(?:²|\^?2)", "(t CO2e/acre)²"),
}

DOLLAR = "$"  # whose it is, is not guessed
_DOLLARS = {"US$": "USD", "AU$": "AUD", "A$": "AUD", "CA$": "CAD", "C$": "CAD", "NZ$": "NZD"}
_SIGNS = _DOLLARS | {"R$": "BRL", "€": "EUR", "£": "GBP", "₹": "INR", "¥": "¥", DOLLAR: DOLLAR}
_CODE = r"(?<![A-Za-z])(?:[A-Z]{3}|eur|usd|gbp|chf|aud|cad|nzd)(?![A-Za-z0-9])"
_CURRENCY = re.compile("|".join([*map(re.escape, _SIGNS), _CODE]))


class Quantity(NamedTuple):
    value: Any  # in the scenario's own unit
    stated: dict[str, str]  # the area_unit, carbon_unit and currency that the text named


def flag_quantity(parameter: Parameter, text: str) -> Quantity:
    """A bare number is in ha and t C.

    >>> from mrvcore.economics.assumptions.scenario import INPUTS
    >>> flag_quantity(INPUTS["area"], "20,000 acres")
    Quantity(value=8093.7128448, stated={'area_unit': 'acres'})
    """
    return _quantity(parameter, text, Units(), Parameter.parse)


def typed_quantity(parameter: Parameter, text: str, shown_in: Units) -> Quantity:
    """A bare number is in the units that the box shows. A blank has the value None."""
    return _quantity(parameter, text, shown_in, Parameter.read)


def are_one_currency(first: str, second: str) -> bool:
    codes = {_currency_code(first), _currency_code(second)}
    if DOLLAR in codes:
        return codes <= {DOLLAR, *_DOLLARS.values()}
    return len(codes) == 1


def _currency_code(text: str) -> str:
    return _SIGNS.get(text.strip(), text.strip().upper())


def _quantity(
    parameter: Parameter, text: str, units: Units, read: Callable[[Parameter, str], Any]
) -> Quantity:
    number, stated = _without_unit(parameter, text)
    units = replace(units, **stated)
    currency = _CURRENCY.search(number)
    if currency and is_amount(parameter):
        stated["currency"] = _currency_code(currency[0])
        number = number.replace(currency[0], "", 1).strip()
    _refuse_an_unknown_unit(parameter, number)

    value = read(units.parameter(parameter), number)
    factor = units.factor(parameter.unit)
    if value is not None and factor != 1:
        value = float(f"{value / factor:.12g}")
    return Quantity(value, stated)


def _without_unit(parameter: Parameter, text: str) -> tuple[str, dict[str, str]]:
    if parameter.unit not in _SPELLINGS:
        return text, {}
    pattern, _ = _SPELLINGS[parameter.unit]
    match = re.search(rf"{pattern}\s*\Z", text, re.IGNORECASE)
    if match is None:
        return text, {}

    stated = {}
    words = match.groupdict()
    if "area" in words:
        is_acres = words["area"].lower().startswith("ac")
        stated["area_unit"] = "acres" if is_acres else "ha"
    if "carbon" in words:
        is_carbon = words["carbon"].upper() == "C"
        stated["carbon_unit"] = "t-c" if is_carbon else "t-co2e"
    return text[: match.start()].strip(), stated


def _refuse_an_unknown_unit(parameter: Parameter, number: str) -> None:
    """Such as "t/acre", which does not say whether it is carbon or CO2."""
    unknown = re.search(r"\d\s*(?![eE][-+]?\d|[kKM]\s*\Z)([A-Za-z(/].*)", number)
    if parameter.unit in _SPELLINGS and unknown:
        _, example = _SPELLINGS[parameter.unit]
        raise InputError(
            f"{parameter.label} cannot be read in {unknown[1][:40]!r}. Give the number alone, or "
            f"with a whole unit such as {example!r}."
        )
