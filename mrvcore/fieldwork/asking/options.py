"""The options of `mrvcore sample`. A field gives the flag, its widget and the printed command."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from mrvcore import limits
from mrvcore.analysis.request import RasterChoice
from mrvcore.analysis.request.declaring import OptionGroup, OptionKind, option
from mrvcore.errors import InputError, require_between
from mrvcore.inputs.tables.reader import Source
from mrvcore.numerals import flag_number, spelled
from mrvcore.sampling.allocation import ALLOCATIONS, FEWEST
from mrvcore.sampling.design import SurveyDesign

EACH_POLYGON = "polygon"  # in place of an attribute, where the boundary has none of this name
MOST_CLASSES = 250
_MOST_LAYERS = 20


@dataclass(frozen=True, kw_only=True)
class DesignFlags(OptionGroup):
    """How a command spells a `SurveyDesign`, and the limits of one that is to be drawn."""

    TITLE = "the design"

    map_strata: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "The number of map strata",
        "Cuts this many strata from the maps.",
        low=1,
        high=MOST_CLASSES,
        metavar="H",
    )
    compact: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "The number of patches",
        "Takes this many compact patches as strata. They need no map.",
        low=1,
        high=limits.STRATA,
        metavar="H",
    )
    allocation: str = option(
        OptionKind.CHOICE,
        "The allocation",
        "Shares the points by area, or by area times spread.",
        default="proportional",
        choices={name: name for name in ALLOCATIONS},
    )
    minimum: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "Fewest points in a stratum",
        "Each stratum gets this many points or more. The standard proposes the number.",
        low=FEWEST,
        high=1000,
        metavar="K",
    )
    points_per_field: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "Points in each field",
        "Draws fields by area, and then this many points in each. The crew enters fewer fields.",
        low=1,
        high=1000,
        metavar="M",
    )
    cores: int = option(
        OptionKind.WHOLE_NUMBER,
        "Cores at each point",
        "The crew mixes this many cores into each sample.",
        default=1,
        low=1,
        high=100,
        metavar="K",
    )

    @classmethod
    def of(cls, design: SurveyDesign) -> Self:
        strata_by_kind = {design.stratification: design.strata}
        return cls(
            map_strata=strata_by_kind.get("map"),
            compact=strata_by_kind.get("compact"),
            allocation=design.allocation,
            minimum=design.fewest_in_stratum,
            points_per_field=design.points_per_field,
            cores=design.cores,
        )

    def design(self, *, has_known_strata: bool) -> SurveyDesign:
        """Known strata come from an attribute or a raster of classes, which settle their number."""
        if self.map_strata and self.compact:
            raise InputError("Take the strata from a raster or from compact patches, not both.")
        stratification = "none"
        if self.map_strata:
            stratification = "map"
        elif self.compact:
            stratification = "compact"
        elif has_known_strata:
            stratification = "known"
        return SurveyDesign(
            stratification=stratification,
            strata=self.map_strata or self.compact or 1,
            allocation=self.allocation,
            fewest_in_stratum=self.minimum or FEWEST,
            points_per_field=self.points_per_field,
            cores=self.cores,
        )


@dataclass(frozen=True, kw_only=True)
class DrawSettings(OptionGroup):
    """How many points are drawn, and with which random numbers."""

    TITLE = "the draw"

    n: int  # its limits depend on the strata, so it is checked when the points are allocated
    seed: int = option(
        OptionKind.WHOLE_NUMBER,
        "Seed",
        "The same seed gives the same points. Fix it before you look.",
        default=1,
        low=0,
        high=limits.SEED,
    )
    r2: float = option(
        OptionKind.NUMBER,
        "Map's r²",
        "For Neyman allocation by a map. A weak map says little about the spread, so the shares "
        "stay near the areas'.",
        default=1.0,
        low=0,
        high=1,
    )
    spare: int = option(
        OptionKind.WHOLE_NUMBER,
        "Spare points in each stratum",
        "They stand in, in order, for points that cannot be sampled. Where fields are drawn "
        "first, they are spare fields, and each field gets spare points too.",
        default=0,
        low=0,
        high=1000,
        metavar="K",
    )
    control_n: int | None = option(
        OptionKind.WHOLE_NUMBER, "Control points", "The number of points on all control sites."
    )
    draw: str | None = option(
        OptionKind.CHOICE,
        "The way to draw",
        "Triangles repeat the points of release 0.1 on any outline.",
        choices={"triangles": "Triangles", "boxes": "Boxes"},
    )


@dataclass(frozen=True, kw_only=True)
class ZoneDivision(OptionGroup):
    """How the polygons divide the land, and what their edges take out of it."""

    TITLE = "the land"

    stratum: str | None = option(
        OptionKind.TEXT,
        "Attribute",
        "The boundary's attribute that names the strata.",
        metavar="ATTRIBUTE",
    )
    farm: str | None = option(
        OptionKind.TEXT,
        "Farms named by",
        f"The boundary's attribute that names the farms; {EACH_POLYGON!r} numbers them.",
        metavar="ATTRIBUTE",
    )
    field: str | None = option(
        OptionKind.TEXT,
        "Fields named by",
        "The boundary's attribute that names the fields. Without it, each polygon is a field.",
        metavar="ATTRIBUTE",
    )
    cross_farms: bool = option(
        OptionKind.SWITCH,
        "Strata within each farm",
        "Every farm then gets points, and an estimate of its own. It takes more strata.",
    )
    edge: float = option(
        OptionKind.NUMBER,
        "Distance from field edges, m",
        "Verra's draft handbook advises 10 m. The strip is left out of the estimate too.",
        default=0.0,
        low=0,
        high=10_000,
        metavar="METRES",
    )
    edge_of: str | None = option(
        OptionKind.CHOICE,
        "What has edges",
        "Every polygon has, unless each of them is a whole stratum.",
        choices={"fields": "Every polygon", "outline": "The outline only"},
        blank="Every polygon, unless it is a whole stratum",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cross_farms and not self.farm:
            raise InputError("Strata within farms need the farms' attribute.", remedy="farm")


@dataclass(frozen=True, kw_only=True)
class StrataMaps(OptionGroup):
    """Rasters to cut strata from, or to give the spread within strata."""

    TITLE = "rasters"

    raster: tuple[RasterChoice, ...] = ()
    classes: RasterChoice | None = None
    raster_crs: str | None = option(
        OptionKind.TEXT,
        "The rasters' coordinate system",
        "For rasters that state none, or a wrong one.",
        metavar="CRS",
    )
    cut: str | None = option(
        OptionKind.CHOICE,
        "Cut the map by",
        "One map is cut into equal areas unless k-means is chosen. Several need k-means.",
        choices={"equal-areas": "Equal areas", "k-means": "k-means"},
        blank="Equal areas",
    )
    smallest: float = option(
        OptionKind.NUMBER,
        "Smallest stratum, ha",
        "A class with less land than this joins another.",
        default=0.01,
        low=0,
        high=1e9,
        metavar="HA",
    )

    @property
    def for_strata(self) -> tuple[RasterChoice, ...]:
        if self.classes:
            return (self.classes,)
        return self.raster


@dataclass(frozen=True, kw_only=True)
class PilotChoice(OptionGroup):
    """Earlier samples, which have coordinates or name their strata."""

    TITLE = "a pilot, for Neyman allocation"

    source: Source
    target: str = option(
        OptionKind.NUMERIC_COLUMN, "Column of carbon", "The pilot's values.", default="soc"
    )
    x: str | None = option(
        OptionKind.COLUMN,
        "Longitude or easting",
        "Its longitude or easting, unless a name tells.",
        blank="From the file",
    )
    y: str | None = option(
        OptionKind.COLUMN,
        "Latitude or northing",
        "Its latitude or northing, unless a name tells.",
        blank="From the file",
    )
    crs: str = option(
        OptionKind.TEXT,
        "Their coordinate system",
        "The system of the pilot's coordinates.",
        default="EPSG:4326",
    )


def parse_depths(text: str) -> tuple[float, ...]:
    """
    >>> parse_depths("0, 7.5, 30"), parse_depths("0-10-30")
    ((0.0, 7.5, 30.0), (0.0, 10.0, 30.0))
    """
    numerals = text.translate(str.maketrans(",;-", "   ")).split()
    try:
        return tuple(flag_number("A depth", numeral) for numeral in numerals)
    except InputError:
        raise InputError(f"The depths must be numbers, as in 0,15,30, not {text[:40]!r}.") from None


def spell_depths(depths: tuple[float, ...]) -> str:
    return ",".join(map(spelled, depths))


@dataclass(frozen=True, kw_only=True)
class Coring(OptionGroup):
    """The layers that the crew takes at each point."""

    TITLE = "output"

    depths: tuple[float, ...] = option(
        OptionKind.TEXT,
        "Depths, cm",
        "Where each layer of the field pack starts and ends.",
        default=(0, 15, 30),
        parser=parse_depths,
        speller=spell_depths,
        metavar="CM,CM,...",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        are_rising = all(top < bottom for top, bottom in self.layers)
        if not (1 <= len(self.layers) <= _MOST_LAYERS and are_rising and self.depths[0] == 0):
            raise InputError(
                f"The depths must rise from 0, as in 0,15,30, in at most {_MOST_LAYERS} layers."
            )
        require_between("The greatest depth, in cm,", self.depths[-1], 1, 1000)

    @property
    def layers(self) -> list[tuple[float, float]]:
        return list(pairwise(self.depths))
