"""What the user says of a lab sheet: its columns, and the stock that is wanted."""

from dataclasses import dataclass

from mrvcore.errors import InputError, require_between, require_choice
from mrvcore.inputs.soil.columns import DEPTH_LAYOUTS, DEPTH_ROLES
from mrvcore.inputs.tables.keys import key_columns, with_keys
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table

CARBON_UNITS = ("percent", "g/kg")
COLUMN_ROLES = ("id", *DEPTH_ROLES, "carbon", "density", "coarse")
FAULTS = ("refuse", "drop")
SHORT_CORES = ("drop", "keep")
BLANK_COARSE = ("zero", "missing")
REFERENCE_CORES = ("lightest", "heaviest")


@dataclass(frozen=True, kw_only=True)
class LabRecipe:
    """Which columns of a lab sheet hold what, and the stock that is wanted.

    A column's heading may state another unit than the one noted here.
    """

    id: str  # a column, or a key of several
    top: str | None = None  # cm
    bottom: str | None = None  # alone, it means layers that follow each other from the surface
    middle: str | None = None  # with the thickness, in place of top and bottom
    thickness: str | None = None  # in place of the bottom; alone, the rows are in order of depth
    depths: str | None = None  # labels such as 0-10, in place of top and bottom
    carbon: str
    carbon_unit: str | None = None  # needed unless the heading states it
    organic_matter_factor: float | None = None  # if the column holds organic matter
    density: str  # g/cm³ of the fine earth
    coarse: str | None = None  # percent by volume
    depth: float  # cm
    reference_mass: float | str | None = None  # t/ha, or one of REFERENCE_CORES
    faulty_cores: str = "refuse"
    short_cores: str = "drop"
    blank_coarse: str | None = None  # one of BLANK_COARSE; asked about if it is in doubt
    average_replicates: bool = False  # a layer may have several rows

    def __post_init__(self) -> None:
        require_choice("The carbon unit", self.carbon_unit or "percent", CARBON_UNITS)
        require_choice("What to do with faulty cores", self.faulty_cores, FAULTS)
        require_choice("What to do with short cores", self.short_cores, SHORT_CORES)
        require_between("The depth in cm", self.depth, 0.1, 10_000)
        if self.reference_mass not in (None, *REFERENCE_CORES):
            require_between("The reference mass in t/ha", self.reference_mass, 1, 1e7)
        require_choice("What a blank for stones means", self.blank_coarse or "zero", BLANK_COARSE)
        if self.blank_coarse and not self.coarse:
            raise InputError("Blank stones need the column of stones.", remedy="coarse")
        if self.depth_layout is None:
            raise InputError(
                "Give the depths as --top with --bottom or --thickness, as --middle with "
                "--thickness, as --bottom or --thickness alone, or as --depths for labels such as "
                "0-10."
            )
        if self.depth_layout == "thickness-only" and self.average_replicates:
            raise InputError(
                "With thicknesses alone, a replicate cannot be told from the next layer. Name the "
                "layers' tops too.",
                remedy="top",
            )

    @property
    def depth_layout(self) -> str | None:
        """Which of `DEPTH_LAYOUTS` the columns of depths make."""
        depth_roles = tuple(role for role in DEPTH_ROLES if getattr(self, role))
        for layout, roles in DEPTH_LAYOUTS.items():
            if roles == depth_roles:
                return layout
        return None

    @property
    def columns(self) -> list[str]:
        """The names of the columns that are read."""
        names = [getattr(self, role) for role in COLUMN_ROLES]
        return [name for name in names if name]

    def table(self, source: Source) -> Table:
        return with_keys(source.table(key_columns(self.columns)), [self.id])
