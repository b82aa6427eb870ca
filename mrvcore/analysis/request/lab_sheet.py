"""The options that describe a lab sheet of layers, and the recipe that they make."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from mrvcore.analysis.request.declaring import OptionGroup, OptionKind, option
from mrvcore.errors import InputError
from mrvcore.inputs.soil.recipe import CARBON_UNITS, REFERENCE_CORES, LabRecipe
from mrvcore.numerals import flag_number

ONLY_WITH_TARGET = ("unit", "basis", "increments")  # a lab sheet tells these itself
RECIPE_FIELDS = tuple(item.name for item in fields(LabRecipe))
_NEEDED = ("id", "carbon", "density", "depth")


def _parse_reference_mass(text: str) -> float | str:
    if text in REFERENCE_CORES:
        return text
    return flag_number("--reference-mass", text)


@dataclass(frozen=True, kw_only=True)
class LabSheetOptions(OptionGroup):
    """A request holds these as a `LabRecipe`, with the id, the depth and the organic matter."""

    TITLE = (
        "a lab sheet of layers (needs --depth; a column that is not named is found if it can be)"
    )

    top: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Top",
        "Each layer's top, in cm unless its heading states a unit.",
        placed=True,
    )
    bottom: str | None = option(
        OptionKind.COLUMN,
        "Bottom",
        "Each layer's bottom. Alone, it means layers that follow each other from the surface.",
        placed=True,
    )
    middle: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Middle",
        "The depth of each layer's middle, with its thickness.",
        placed=True,
    )
    thickness: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Thickness",
        "Each layer's thickness. Alone, it means rows that follow each other from the surface.",
        placed=True,
    )
    depths: str | None = option(
        OptionKind.COLUMN,
        "Depths",
        "Labels such as 0-10, in place of the top and the bottom.",
        placed=True,
    )
    carbon: str | None = option(
        OptionKind.NUMERIC_COLUMN, "Organic carbon", "Each layer's carbon content.", placed=True
    )
    carbon_unit: str | None = option(
        OptionKind.CHOICE,
        "Unit of the carbon",
        "Needed unless the heading states it.",
        choices={unit: unit for unit in CARBON_UNITS},
        placed=True,
    )
    density: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Bulk density",
        "The bulk density of the fine earth, in g/cm³.",
        placed=True,
    )
    coarse: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Coarse fragments, by volume",
        "Coarse fragments, in percent by volume.",
        blank="None",
        placed=True,
    )
    blank_coarse: str | None = option(
        OptionKind.CHOICE,
        "A blank for coarse fragments",
        "What an empty cell in the column of coarse fragments means.",
        choices={"zero": "No stones", "missing": "Not measured: leave the core out"},
        blank="Ask if it is in doubt",
        shown_with="coarse",
    )
    reference_mass: float | str | None = option(
        OptionKind.TEXT,
        "Reference mass: heaviest, lightest, or t/ha",
        "For equivalent soil mass. The heaviest core's mass needs cores that go deeper than the "
        "stock's depth; every core reaches the lightest's.",
        parser=_parse_reference_mass,
        metavar="T/HA|lightest|heaviest",
        placed=True,
    )
    faulty_cores: str = option(
        OptionKind.CHOICE,
        "Cores with gaps or impossible values",
        "What to do with a core that has a gap or an impossible value.",
        default="refuse",
        choices={"refuse": "Refuse the sheet", "drop": "Leave them out"},
    )
    short_cores: str = option(
        OptionKind.CHOICE,
        "Cores that end too soon",
        "What to do with a core that ends above the stock's depth.",
        default="drop",
        choices={"drop": "Leave them out", "keep": "Keep them: they ended on rock"},
    )


def describes_lab_sheet(values: Mapping[str, object]) -> bool:
    return any(values.get(name) for name in ("carbon", "density", "reference_mass"))


def lab_recipe(values: Mapping[str, Any]) -> LabRecipe:
    """From options by their names. Those that a recipe does not hold are passed over."""
    stated = {name: values[name] for name in RECIPE_FIELDS if values.get(name) is not None}
    absent = [f"--{name}" for name in _NEEDED if name not in stated]
    if absent:
        raise InputError(f"A lab sheet also needs {', '.join(absent)}.")
    return LabRecipe(**stated)
