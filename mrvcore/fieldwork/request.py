"""What a user asks for. Each field is named like its flag of `mrvcore sample`."""

from dataclasses import dataclass, field

from mrvcore import limits
from mrvcore.analysis.request import RasterChoice
from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.sampling.allocation import ALLOCATIONS, FEWEST
from mrvcore.standards.conditions import CORE_DEPTH
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES

CUTS = {"equal-areas": "Equal areas", "k-means": "k-means"}
EDGES = {"fields": "Every polygon", "outline": "The outline only"}
DRAWS = ("triangles", "boxes")
EACH_POLYGON = "polygon"  # in place of an attribute, where the boundary has none of this name
MOST_CLASSES = 250
USUAL_STANDARD = RULES["vm0042"]
_EXTRA_LAYER = 20  # cm


@dataclass(frozen=True)
class Outline:
    """A boundary file, or saved strata, and how to read it."""

    file: InputFile
    crs: str | None = None
    layer: str | None = None
    frame: str | None = None


@dataclass(frozen=True, kw_only=True)
class Division:
    """How the polygons divide the land, and what their edges take out of it."""

    stratum: str | None = None  # an attribute
    farm: str | None = None  # an attribute
    cross_farms: bool = False
    compact: int | None = None
    edge: float = 0.0  # m
    edge_of: str | None = None

    def __post_init__(self) -> None:
        require_between("The distance from edges, in metres,", self.edge, 0, 10_000)
        require_choice("What has edges", self.edge_of or "fields", EDGES)
        if self.compact is not None:
            require_whole("The number of patches", self.compact, 1, limits.STRATA)
        if self.cross_farms and not self.farm:
            raise InputError("Strata within farms need the farms' attribute.", remedy="farm")


@dataclass(frozen=True, kw_only=True)
class Maps:
    """Rasters to cut strata from, or to give the spread within strata."""

    raster: tuple[RasterChoice, ...] = ()
    classes: RasterChoice | None = None
    raster_crs: str | None = None
    map_strata: int | None = None
    cut: str | None = None  # equal areas for one raster, and k-means for several
    smallest: float = 0.01  # ha; a smaller stratum joins a neighbouring class

    def __post_init__(self) -> None:
        require_choice("The way to cut a map", self.cut or "k-means", CUTS)
        require_between("The smallest stratum, in ha,", self.smallest, 0, 1e9)
        if self.map_strata is not None:
            require_whole("The number of map strata", self.map_strata, 1, MOST_CLASSES)
            if not self.raster:
                raise InputError("Map strata need a map to be cut from.", remedy="raster")
            if self.classes:
                raise InputError("Take the strata from a map or from classes, not from both.")

    @property
    def gives_strata(self) -> bool:
        return bool(self.classes or self.map_strata)

    @property
    def for_strata(self) -> tuple[RasterChoice, ...]:
        return (self.classes,) if self.classes else self.raster


@dataclass(frozen=True)
class Pilot:
    """Earlier samples, which have coordinates or name their strata."""

    source: Source
    target: str = "soc"
    x: str | None = None  # found from the table unless given
    y: str | None = None
    crs: str = "EPSG:4326"


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How many points there are, and how the strata share them."""

    n: int
    allocation: str = "proportional"
    minimum: int | None = None  # in a stratum
    r2: float = 1.0  # of the map, where its spread stands for the soil's
    spare: int = 0  # in each stratum
    control_n: int | None = None
    seed: int = 1
    draw: str | None = None

    def __post_init__(self) -> None:
        require_choice("The allocation", self.allocation, ALLOCATIONS)
        require_choice("The way to draw", self.draw or "boxes", DRAWS)
        require_between("r²", self.r2, 0, 1)
        require_whole("The number of spare points in a stratum", self.spare, 0, 1000)
        require_whole("The seed", self.seed, 0, limits.SEED)
        if self.minimum is not None:
            require_whole("The fewest points in a stratum", self.minimum, FEWEST, 1000)


@dataclass(frozen=True, kw_only=True)
class Coring:
    """What the crew takes at each point."""

    depths: tuple[float, ...] = (0, 15, 30)  # cm
    cores: int = 1

    def __post_init__(self) -> None:
        require_whole("The number of cores at a point", self.cores, 1, 100)
        rising = all(top < bottom for top, bottom in self.layers)
        if not (1 <= len(self.layers) <= 20 and rising and self.depths[0] == 0):
            raise InputError("The depths must rise from 0, as in 0,15,30, in at most 20 layers.")
        require_between("The greatest depth, in cm,", self.depths[-1], 1, 1000)

    @property
    def layers(self) -> list[tuple[float, float]]:
        return list(zip(self.depths, self.depths[1:], strict=False))


def depths_under(standard: Rule) -> tuple[float, ...]:
    """The usual layers, and one more if the standard wants cores that go deeper than they do.

    >>> depths_under(RULES["vm0042"]), depths_under(RULES["gold-standard"])
    ((0, 15, 30, 50), (0, 15, 30))
    """
    limit = standard.limit(CORE_DEPTH)
    if limit is None or Coring.depths[-1] > limit:
        return Coring.depths
    return (*Coring.depths, limit + _EXTRA_LAYER)


def parse_depths(text: str) -> tuple[float, ...]:
    """
    >>> parse_depths("0, 7.5, 30"), parse_depths("0-10-30")
    ((0.0, 7.5, 30.0), (0.0, 10.0, 30.0))
    """
    try:
        return tuple(map(float, text.translate(str.maketrans(",;-", "   ")).split()))
    except ValueError:
        raise InputError(f"The depths must be numbers, as in 0,15,30, not {text[:40]!r}.") from None


@dataclass(frozen=True, kw_only=True)
class FieldRequest:
    boundary: Outline
    effort: Effort
    division: Division = field(default_factory=Division)
    maps: Maps = field(default_factory=Maps)
    pilot: Pilot | None = None
    control: Outline | None = None
    coring: Coring = field(default_factory=Coring)
    standard: Rule = USUAL_STANDARD

    def __post_init__(self) -> None:
        if self.division.compact and self.maps.gives_strata:
            raise InputError("Take the strata from a raster or from compact patches, not both.")
        if self.control and self.effort.control_n is None:
            raise InputError("Give the number of points on control sites.", remedy="control-n")
        if self.effort.control_n and not self.control:
            raise InputError("Control points need the control sites' boundary.", remedy="control")

    @property
    def files(self) -> list[InputFile]:
        parts = self.boundary, *self.maps.raster, self.maps.classes, self.control
        files = [part.file for part in parts if part]
        files += [self.pilot.source.file] if self.pilot else []
        return list(dict.fromkeys(part for file in files for part in file.parts))
