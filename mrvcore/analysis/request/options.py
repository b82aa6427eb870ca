"""The options of `estimate` and `change`, in the groups that the steps of the work take.

To add one, add a field. Its flag, its widget, its place in the project file and its words in the
printed command follow from that.

This field of `ModelOptions` would give `--smallest-n`, and `request.model.smallest_n`:

    smallest_n: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "The fewest samples expected",
        "Gives a warning if fewer samples are usable.",
        blank="No warning",
        low=1,
    )

- The label opens the option's errors, so make it a noun. `DeclaredOption` lists what else a
  declaration may say. An error with the remedy "smallest-n" quotes the flag and shows the widget.
- With `placed=True`, ask for it yourself with `answers.ask`, in a step under `mrvcore/ui/samples`.
- Choose a default that changes nothing, so that saved projects keep their figures. If you rename a
  field or change its default, add a version and a migration to `project_file/archive.py`, and a
  stored file to `tests/data`.
- `tests/pages/test_declared_options.py` makes up a value for a new option. If that value will not
  do, add the flag to one of its `LINES`.
"""

from dataclasses import dataclass

from mrvcore import limits
from mrvcore.analysis.request.covariates import Covariate, parse_covariate, spell_covariate
from mrvcore.analysis.request.declaring import OptionGroup, OptionKind, option
from mrvcore.analysis.request.lists import join_labels, split_labels
from mrvcore.analysis.request.rasters import RasterChoice
from mrvcore.errors import InputError
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.estimation.theory import critical_value
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.tables.reader import Source
from mrvcore.learning import LEARNERS
from mrvcore.standards.rules import RULES

BASES = {"mass": "Equal soil mass", "depth": "A fixed depth"}
_USUAL_PERMANENCE = 100


@dataclass(frozen=True, kw_only=True)
class MeasurementOptions(OptionGroup):
    """What was measured: a column, or the stocks that follow from a lab sheet."""

    TITLE = "what was measured"

    target: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "What was measured",
        "The column of the stock, or of whatever was measured.",
        placed=True,
    )
    lab: LabRecipe | None = None  # made from the options in `lab_sheet.py`
    unit: str | None = option(
        OptionKind.TEXT,
        "Unit",
        "The target's unit, if its heading states none; t C/ha unless given.",
        longest=20,
        placed=True,
    )
    organic_matter_factor: float | None = option(
        OptionKind.NUMBER,
        "Share of carbon in the organic matter",
        "0.58 is the convention, and 0.5 is nearer the truth in many soils.",
        metavar="SHARE",
        placed=True,
    )
    id: str | None = option(
        OptionKind.COLUMN,
        "Name of each point",
        "The column that names each point, or each core of a lab sheet.",
        is_key=True,
        blank="Found from its heading",
        shown_with="target",
    )
    average_replicates: bool = option(
        OptionKind.SWITCH,
        "Average rows that are one point: lab replicates",
        "Averages the rows that have one id or lie at one place, and a core's repeated layers.",
        shown_with="target",
    )
    depth: float | None = option(
        OptionKind.NUMBER,
        "Depth of the stocks, cm",
        "The depth down to which the stock is counted.",
        blank="Not stated",
        low=0.1,
        high=10_000,
        metavar="CM",
        shown_with="target",
    )
    basis: str | None = option(
        OptionKind.CHOICE,
        "Basis of the stocks",
        "Whether ready-made stocks were computed for equal soil mass, or for a fixed depth.",
        choices=BASES,
        blank="Not stated",
        shown_with="target",
    )
    increments: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "Depth increments in each core",
        "The layers behind ready-made stocks, at the last campaign.",
        blank="Not stated",
        low=0,
        high=1000,
        change_only=True,
        shown_with="target",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if bool(self.target) == bool(self.lab):
            raise InputError("Give either the target column, or the columns of a lab sheet.")


@dataclass(frozen=True, kw_only=True)
class DesignOptions(OptionGroup):
    """How the points were drawn, and from how much land."""

    TITLE = "design"

    pair_by: str | None = option(
        OptionKind.COLUMN,
        "Were the same points revisited?",
        "The column that names each revisited point.",
        is_key=True,
        blank="No: new points were drawn",
        change_only=True,
        placed=True,
    )
    stratum: str | None = option(
        OptionKind.COLUMN,
        "Strata",
        "A column of the samples, or an attribute of the boundary.",
        is_key=True,
        blank="None: at random over the whole area",
        placed=True,
    )
    strata: Source | None = None  # `--strata` may also name one campaign, so it goes with those
    merge: tuple[tuple[str, ...], ...] = option(
        OptionKind.LIST,
        "Merge these strata into one",
        "A stratum needs two samples. Merge by likeness, not by the results.",
        parser=split_labels,
        speller=join_labels,
        metavar="A,B",
        placed=True,
    )
    cluster: str | None = option(
        OptionKind.COLUMN,
        "Were fields drawn first?",
        "The column that names each point's field, if fields were drawn first and then points in "
        "each. Leave it out if the points were drawn from all the land.",
        blank="No: each point was drawn on its own",
        placed=True,
    )
    cluster_area: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Area of each field",
        "The column of each field's area, if all fields had the same chance of being drawn. Leave "
        "it out if larger fields had a larger chance, as in a field pack.",
        blank="Not needed: fields were drawn by area",
        placed=True,
    )
    control_cluster: str | None = option(
        OptionKind.COLUMN,
        "Control sites",
        "The column that names each control point's site. Unless given, it is the column of the "
        "project's fields, if the controls have that.",
        blank="As the project's fields, if any",
        change_only=True,
        placed=True,
    )
    weight: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Unequal weights",
        "A column that is proportional to the area that each point stands for. Give it only if "
        "some places had a higher chance of being drawn than others in their stratum.",
        blank="Equal",
    )
    probability: str | None = option(
        OptionKind.NUMERIC_COLUMN,
        "Or unequal probabilities",
        "A column that is proportional to each point's chance, in place of weights.",
        blank="Equal",
    )
    area: float | None = option(
        OptionKind.NUMBER,
        "Area, ha",
        "For totals and credits, if no strata or maps give it.",
        low=1e-4,
        high=1e11,
        metavar="HA",
        placed=True,
    )
    two_phase: bool = option(
        OptionKind.SWITCH,
        "Two phases",
        "Cheap scans at many random points, and lab results at a random few of them. The scans "
        "are the rows with no target, or else the grid.",
        placed=True,
    )
    scan_cost: float = option(
        OptionKind.NUMBER,
        "Cost of a scan",
        "Prices the next campaign's mix of scans and lab samples.",
        default=10.0,
        low=1e-3,
        high=1e9,
        metavar="PRICE",
        shown_with="two_phase",
    )
    lab_cost: float = option(
        OptionKind.NUMBER,
        "Cost of a lab sample",
        "Prices the next campaign's mix of scans and lab samples.",
        default=100.0,
        low=1e-3,
        high=1e9,
        metavar="PRICE",
        shown_with="two_phase",
    )
    area_holds: str | None = option(
        OptionKind.CHOICE,
        "If a farm left, the area that holds",
        "Whether totals and credits are for the whole area, or for the land that remains.",
        choices={
            "remaining": "The land that remains",
            "whole": "The whole area: it is still in the project",
        },
        blank="Ask if one left",
        change_only=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.weight and self.probability:
            raise InputError("Give weights or probabilities, not both.")
        if self.two_phase and (self.weight or self.probability):
            raise InputError("Two phases need equal chances within each stratum, not weights.")
        if self.cluster_area and not self.cluster:
            raise InputError(
                "The fields' areas need the column that names each point's field.", remedy="cluster"
            )
        if self.cluster_area and (self.weight or self.probability):
            raise InputError(
                "Give the fields' areas or the points' weights, not both.", remedy="cluster-area"
            )
        if self.cluster and self.two_phase:
            raise InputError(
                "Two phases need scans at independent points, and not in fields drawn first.",
                remedy="cluster",
            )


@dataclass(frozen=True, kw_only=True)
class ModelOptions(OptionGroup):
    """The working model, and how its uncertainty is stated."""

    TITLE = "model"

    covariates: tuple[Covariate, ...] = option(
        OptionKind.LIST,
        "A map's value at each point, if any",
        "A covariate with its mean over the area, or its classes' shares: soil=clay:0.6,sand:0.4.",
        flag="covariate",
        parser=parse_covariate,
        speller=spell_covariate,
        metavar="COL[=MEAN]",
        placed=True,
    )
    control_covariates: tuple[Covariate, ...] = option(
        OptionKind.LIST,
        "Means over the control sites",
        "A covariate with its mean over the control sites.",
        flag="control-covariate",
        parser=parse_covariate,
        speller=spell_covariate,
        metavar="COL=MEAN",
        change_only=True,
        placed=True,
    )
    grid: Source | None = option(
        OptionKind.TABLE,
        "Map values, all over",
        "A table of the covariates over the whole area.",
        placed=True,
    )
    same_units: bool = option(
        OptionKind.SWITCH,
        "The covariate is a map in the stock's own unit",
        "Adds the difference estimator, for one covariate in the target's unit.",
        placed=True,
    )
    separate: bool = option(
        OptionKind.SWITCH,
        "A slope for each stratum",
        "Needs each covariate's mean in each stratum, and about 20 samples for each slope.",
        placed=True,
    )
    se_method: str | None = option(
        OptionKind.CHOICE,
        "Standard error",
        "The formula of the standard error.",
        choices={method: method for method in SE_METHODS},
        blank="The design's usual one",
    )
    confidence: float = option(
        OptionKind.NUMBER,
        "Confidence level",
        "The share of surveys whose interval holds the truth.",
        default=0.95,
        placed=True,
    )
    interval: str = option(
        OptionKind.CHOICE,
        "Interval",
        "The skew-aware one reaches further on the side of the long tail.",
        default="t",
        choices={"t": "The usual one", "skew-aware": "Skew-aware"},
    )
    learner: str | None = option(
        OptionKind.CHOICE,
        "Working model",
        "A learned model, beside the straight line. Choose it before you see its result.",
        flag="model",
        choices={name: learner.title for name, learner in LEARNERS.items()},
        blank="Straight line",
        placed=True,
    )
    seed: int = option(
        OptionKind.WHOLE_NUMBER,
        "Seed of the learned model",
        "Fixes the learned model's random choices.",
        default=1,
        low=0,
        high=limits.SEED,
        shown_with="learner",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        critical_value(self.confidence, 1)  # refuses a level that is no share

    @property
    def se_method_without_slopes(self) -> str | None:
        """The standard error of the plain mean and of the difference estimator."""
        return self.se_method


@dataclass(frozen=True, kw_only=True)
class MapOptions(OptionGroup):
    """The maps, and where the points lie on them."""

    TITLE = "maps"

    rasters: tuple[RasterChoice, ...] = ()  # each takes several flags, in order
    boundary: InputFile | None = option(
        OptionKind.FILE, "Boundary", "GeoJSON, shapefile, GeoPackage or KML.", placed=True
    )
    layer: str | None = None  # of the boundary; `--layer` also serves tables
    frame: str | None = option(
        OptionKind.CHOICE,
        "A polygon around all the others",
        "What to do with a polygon of the boundary that is drawn around all the others.",
        choices={"keep": "The project's own land: keep it", "drop": "Only a frame: drop it"},
        blank="Ask if there is one",
        shown_with="boundary",
    )
    x: str | None = option(
        OptionKind.COLUMN,
        "Longitude or easting",
        "The column of each point's longitude or easting.",
        blank="None",
        placed=True,
    )
    y: str | None = option(
        OptionKind.COLUMN,
        "Latitude or northing",
        "The column of each point's latitude or northing.",
        blank="None",
        placed=True,
    )
    crs: str | None = option(
        OptionKind.TEXT,
        "Coordinate system of the points",
        "The points' coordinate system: a code such as EPSG:32632.",
        blank="Longitude and latitude",
    )
    raster_crs: str | None = option(
        OptionKind.TEXT,
        "Coordinate system of the raster",
        "Only if the rasters' own is missing or wrong: a code such as EPSG:32632.",
        blank="From the file",
        metavar="CRS",
        shown_with="rasters",
    )
    boundary_crs: str | None = option(
        OptionKind.TEXT,
        "Coordinate system of the boundary",
        "Only if the boundary's own is missing or wrong: a code such as EPSG:32632.",
        blank="From the file",
        metavar="CRS",
        shown_with="boundary",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if bool(self.x) != bool(self.y):
            raise InputError("Give the columns of both coordinates, x and y.")

    @property
    def strata_rasters(self) -> int:
        return sum(raster.use == "strata" for raster in self.rasters)


@dataclass(frozen=True, kw_only=True)
class CreditingOptions(OptionGroup):
    """The standard under which a change earns credits."""

    TITLE = "credits"

    rule: str = option(
        OptionKind.CHOICE,
        "Standard",
        "The standard that sets the deduction and the conditions.",
        default="vm0042",
        choices={name: rule.title for name, rule in RULES.items()},
        change_only=True,
    )
    buffer: float | None = option(
        OptionKind.NUMBER,
        "Buffer, as a share",
        "The share of the credits that is withheld against reversals.",
        blank="The standard's usual one",
        low=0,
        high=1,
        hint="Please type 12 % as 0.12.",
        change_only=True,
    )
    control_sites: int | None = option(
        OptionKind.WHOLE_NUMBER,
        "Number of control sites",
        "How many control sites there are, if no column names them.",
        blank="From a column 'site', if there is one",
        low=0,
        high=limits.ROWS,
        change_only=True,
        placed=True,
    )
    permanence: int = option(
        OptionKind.CHOICE,
        "Permanence",
        "The years for which the carbon is promised to stay, under Australia's method.",
        default=_USUAL_PERMANENCE,
        choices={25: "25 years", 100: "100 years"},
        change_only=True,
        placed=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        rule = RULES[self.rule]
        if self.permanence != _USUAL_PERMANENCE and not rule.permanence_discounts:
            raise InputError(f"{rule.title} offers no choice of permanence.", remedy="rule")


@dataclass(frozen=True, kw_only=True)
class DomainOptions(OptionGroup):
    """Domains of the area, such as farms, that each get an estimate."""

    TITLE = "farms"

    by: str | None = option(
        OptionKind.COLUMN,
        "Also for each farm or field",
        "A column or an attribute of the boundary, whose every value gets an estimate.",
        blank="No: only the whole project",
        placed=True,
    )
    parts: Source | None = option(
        OptionKind.TABLE,
        "Areas of farms",
        "The farms' areas and covariate means, as in a table of strata.",
        placed=True,
    )


@dataclass(frozen=True, kw_only=True)
class ReportOptions(OptionGroup):
    """What heads the report."""

    TITLE = "the report's heading"

    name: str | None = option(
        OptionKind.TEXT, "Name of the project", "The project's name.", longest=200
    )
    author: str | None = option(
        OptionKind.TEXT, "Author of the report", "The report's author.", longest=200
    )
