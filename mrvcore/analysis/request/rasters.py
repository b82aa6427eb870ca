"""A raster, and what the user says of it."""

from collections.abc import Callable
from dataclasses import dataclass

from mrvcore.errors import require_choice
from mrvcore.inputs.files import InputFile

RASTER_FLAGS = {"quantity": "raster", "classes": "classes", "strata": "strata-raster"}  # by use
# These stay words, since JSON has no NaN. A cell that holds NaN is empty whatever is said.
_NODATA_WORDS = ("none", "nan")


@dataclass(frozen=True)
class RasterChoice:
    file: InputFile
    bands: tuple[str, ...] = ()  # names, numbers or "all"; the first unless given
    use: str = "quantity"  # or "classes", or "strata"
    nodata: float | str | None = None  # a number, "nan", or "none" if every value is real

    def __post_init__(self) -> None:
        require_choice("The use of a raster", self.use, RASTER_FLAGS)


def parse_nodata(text: str, read_number: Callable[[str, str], float]) -> float | str:
    """A no-data value, with `read_number` as the reader of a flag's or a box's numbers."""
    word = text.strip().lower()
    if word in _NODATA_WORDS:
        return word
    return read_number("The no-data value", text)
