"""All that one draw needs: a design, the land to draw it on, and the standard to keep to."""

from dataclasses import dataclass, field

from mrvcore.errors import InputError, require_choice
from mrvcore.fieldwork.asking.options import (
    Coring,
    DesignFlags,
    DrawSettings,
    PilotChoice,
    StrataMaps,
    ZoneDivision,
)
from mrvcore.inputs.files import InputFile
from mrvcore.sampling.design import SurveyDesign
from mrvcore.standards.conditions import CORE_DEPTH
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES

USUAL_RULE = "vm0042"
_ON_REAL_LAND = ("none", "known", "map", "compact")  # the stratifications that can be drawn
_EXTRA_LAYER = 20  # cm


@dataclass(frozen=True)
class BoundaryChoice:
    """A boundary file, or saved strata, and how to read it."""

    file: InputFile
    crs: str | None = None
    layer: str | None = None
    frame: str | None = None
    where: tuple[tuple[str, str], ...] = ()  # attributes, and the values of the polygons to keep


@dataclass(frozen=True, kw_only=True)
class FieldRequest:
    """A design with known strata takes them, and their number, from the boundary or `classes`."""

    design: SurveyDesign
    boundary: BoundaryChoice
    settings: DrawSettings
    division: ZoneDivision = field(default_factory=ZoneDivision)
    maps: StrataMaps = field(default_factory=StrataMaps)
    pilot: PilotChoice | None = None
    control: BoundaryChoice | None = None
    coring: Coring = field(default_factory=Coring)
    standard: Rule = RULES[USUAL_RULE]
    # The user chose no minimum for a stratum, so the design's rises to the standard's if n allows.
    minimum_follows_standard: bool = False

    def __post_init__(self) -> None:
        self._check_design()
        if self.control and self.settings.control_n is None:
            raise InputError("Give the number of points on control sites.", remedy="control-n")
        if self.settings.control_n and not self.control:
            raise InputError("Control points need the control sites' boundary.", remedy="control")

    def _check_design(self) -> None:
        design = self.design
        require_choice("The stratification of real land", design.stratification, _ON_REAL_LAND)
        DesignFlags.of(design)  # refuses numbers beyond their limits
        if self.division.field and not design.draws_fields:
            message = "The fields' names serve a draw of fields. Give the points in each field."
            raise InputError(message, remedy="points-per-field")
        if design.cuts_map and not self.maps.raster:
            raise InputError("Map strata need a map to be cut from.", remedy="raster")
        if design.cuts_map and self.maps.classes:
            raise InputError("Take the strata from a map or from classes, not from both.")
        if design.stratification == "compact" and self.maps.classes:
            raise InputError("Take the strata from a raster or from compact patches, not both.")

    @property
    def files(self) -> list[InputFile]:
        """Every input file with its side files, once each."""
        choices = [self.boundary, *self.maps.raster, self.maps.classes, self.control]
        main_files = [choice.file for choice in choices if choice]
        if self.pilot:
            main_files.append(self.pilot.source.file)
        files: list[InputFile] = []
        for file in main_files:
            files.extend(file.parts)
        return list(dict.fromkeys(files))


def depths_under(standard: Rule) -> tuple[float, ...]:
    """The usual layers, and one more if the standard wants cores that go deeper than they do.

    >>> depths_under(RULES["vm0042"]), depths_under(RULES["gold-standard"])
    ((0, 15, 30, 50), (0, 15, 30))
    """
    usual = Coring().depths
    limit = standard.limit(CORE_DEPTH)
    if limit is None or usual[-1] > limit:
        return usual
    return (*usual, limit + _EXTRA_LAYER)
