"""Everything that a user says about an estimate or a change, in a few small parts.

A project file stores these under their names here: renaming one needs a migration.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from mrvcore import limits
from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.estimation.intervals import INTERVALS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.estimation.theory import critical_value
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.soil.lab_sheet import LabRecipe
from mrvcore.inputs.tables.reader import Source
from mrvcore.learning import LEARNERS
from mrvcore.standards.rules import RULES


@dataclass(frozen=True)
class CampaignTable:
    """One round of sampling, on the project or on its control sites."""

    source: Source
    visit: str = "samples"  # or "before", "between-1" and so on, and "after"
    is_control: bool = False
    date: str | None = None  # a year or a day; found from the file unless given
    appended: tuple[Source, ...] = ()  # more rows of this campaign, such as a second lab batch
    strata: Source | None = None  # this campaign's strata, in place of the request's
    drawn: Source | None = None  # the points that were drawn for it, or their field pack

    @property
    def role(self) -> str:
        return "control-" * self.is_control + self.visit

    @property
    def sign(self) -> int:
        """With which it enters the result."""
        sign = {"samples": 1, "before": -1, "after": 1}.get(self.visit, 0)
        return -sign if self.is_control else sign


def visits(count: int) -> list[str]:
    """
    >>> visits(1), visits(3)
    (['samples'], ['before', 'between-1', 'after'])
    """
    between = [f"between-{number}" for number in range(1, count - 1)]
    return ["samples"] if count == 1 else ["before", *between, "after"][:count]


def campaigns_of(
    project: Sequence[Source], controls: Sequence[Source] = (), dates: Sequence[str | None] = ()
) -> tuple[CampaignTable, ...]:
    """From the earliest to the latest."""
    if dates and len(dates) != len(project):
        raise InputError(f"Give a date for each of the {len(project)} campaigns.", remedy="dates")
    dated = zip(project, visits(len(project)), dates or [None] * len(project), strict=True)
    undated = zip(controls, visits(len(controls)), strict=True)
    return (
        *(CampaignTable(source, visit, date=date) for source, visit, date in dated),
        *(CampaignTable(source, visit, is_control=True) for source, visit in undated),
    )


@dataclass(frozen=True, kw_only=True)
class MeasurementOptions:
    """What was measured: a column, or the stocks that follow from a lab sheet."""

    target: str | None = None
    lab: LabRecipe | None = None
    unit: str | None = None  # the heading's, or else t C/ha, unless given
    organic_matter_factor: float | None = None
    id: str | None = None  # the column that names the points; found unless given
    average_replicates: bool = False
    depth: float | None = None  # cm; this and the next two are stated only for ready-made stocks
    basis: str | None = None  # "mass" or "depth"
    increments: int | None = None  # of depth, at the last campaign

    def __post_init__(self) -> None:
        if bool(self.target) == bool(self.lab):
            raise InputError("Give either the target column, or the columns of a lab sheet.")
        require_choice("The basis", self.basis or "mass", ("mass", "depth"))
        require_whole("The number of depth increments", self.increments or 1, 1, 1000)
        require_between("The depth in cm", 30 if self.depth is None else self.depth, 0.1, 10_000)


@dataclass(frozen=True, kw_only=True)
class DesignOptions:
    """How the points were drawn, and from how much land."""

    pair_by: str | None = None
    stratum: str | None = None
    strata: Source | None = None
    merge: tuple[tuple[str, ...], ...] = ()
    weight: str | None = None
    probability: str | None = None
    area: float | None = None  # ha
    two_phase: bool = False
    scan_cost: float = 10.0  # these two price the next campaign's mix
    lab_cost: float = 100.0
    area_holds: str | None = None  # "whole" or "remaining", once land has left the project

    def __post_init__(self) -> None:
        if self.area is not None:
            require_between("The area in ha", self.area, 1e-4, 1e11)
        require_choice("The area that holds", self.area_holds or "whole", ("whole", "remaining"))
        require_between("The cost of a scan", self.scan_cost, 1e-3, 1e9)
        require_between("The cost of a lab sample", self.lab_cost, 1e-3, 1e9)
        if self.weight and self.probability:
            raise InputError("Give weights or probabilities, not both.")
        if self.two_phase and (self.weight or self.probability):
            raise InputError("Two phases need equal chances within each stratum, not weights.")


@dataclass(frozen=True)
class Covariate:
    column: str
    # Over the project area: a mean, or each class's share. None looks in the other tables.
    mean: float | Mapping[str, float] | None = None


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """The working model, and how its uncertainty is stated."""

    covariates: tuple[Covariate, ...] = ()
    control_covariates: tuple[Covariate, ...] = ()
    grid: Source | None = None  # the covariates over the whole area
    same_units: bool = False  # the one covariate is a map in the target's units
    separate: bool = False
    se_method: str | None = None
    confidence: float = 0.95
    interval: str = "t"
    learner: str | None = None  # beside the straight line
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("The interval", self.interval, INTERVALS)
        require_choice("The model", "auto" if self.learner is None else self.learner, LEARNERS)
        require_whole("The seed", self.seed, 0, limits.SEED)
        critical_value(self.confidence, 1)
        require_choice("The standard error", self.se_method or "jackknife", SE_METHODS)


@dataclass(frozen=True)
class RasterChoice:
    file: InputFile
    bands: tuple[str, ...] = ()  # names, numbers or "all"; the first unless given
    use: str = "quantity"  # or "classes", or "strata"
    nodata: float | str | None = None  # a number, or "none"

    def __post_init__(self) -> None:
        require_choice("The use of a raster", self.use, ("quantity", "classes", "strata"))


@dataclass(frozen=True, kw_only=True)
class MapOptions:
    """The maps, and where the points lie on them."""

    rasters: tuple[RasterChoice, ...] = ()
    boundary: InputFile | None = None
    layer: str | None = None  # of the boundary
    frame: str | None = None
    x: str | None = None
    y: str | None = None
    crs: str | None = None
    raster_crs: str | None = None
    boundary_crs: str | None = None

    def __post_init__(self) -> None:
        if bool(self.x) != bool(self.y):
            raise InputError("Give the columns of both coordinates, x and y.")

    @property
    def strata_rasters(self) -> int:
        return sum(raster.use == "strata" for raster in self.rasters)


@dataclass(frozen=True, kw_only=True)
class CreditingOptions:
    rule: str = "vm0042"
    buffer: float | None = None  # the rule's usual one unless given
    control_sites: int | None = None  # counted from a column of their names unless given
    permanence: int = 100  # years

    def __post_init__(self) -> None:
        require_choice("The standard", self.rule, RULES)
        require_between("The buffer", self.buffer or 0.0, 0, 1, "Please type 12 % as 0.12.")
        require_whole("The number of control sites", self.control_sites or 0, 0, limits.ROWS)


@dataclass(frozen=True, kw_only=True)
class DomainOptions:
    """Parts of the area, such as farms, that each get an estimate."""

    by: str | None = None
    parts: Source | None = None


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    name: str | None = None
    author: str | None = None


@dataclass(frozen=True)
class Request:
    campaigns: tuple[CampaignTable, ...]
    measurement: MeasurementOptions
    sampling: DesignOptions = field(default_factory=DesignOptions)
    model: ModelOptions = field(default_factory=ModelOptions)
    geography: MapOptions = field(default_factory=MapOptions)
    crediting: CreditingOptions = field(default_factory=CreditingOptions)
    breakdown: DomainOptions = field(default_factory=DomainOptions)
    about: ReportOptions = field(default_factory=ReportOptions)

    @classmethod
    def of(cls, campaigns: tuple[CampaignTable, ...], **choices: Any) -> Self:
        """Hand each choice to the part that has a field of its name. None leaves its default."""
        stated = {name: value for name, value in choices.items() if value is not None}
        parts: list[Any] = [
            kind(**{f.name: stated.pop(f.name) for f in fields(kind) if f.name in stated})
            for kind in _PARTS
        ]
        assert not stated, stated
        return cls(campaigns, *parts)

    def choices(self) -> dict[str, Any]:
        """The reverse of `of`."""
        parts = [getattr(self, part.name) for part in fields(self)[1:]]
        return {item.name: getattr(part, item.name) for part in parts for item in fields(part)}

    def __post_init__(self) -> None:
        sampling, model, geography = self.sampling, self.model, self.geography
        count = len(model.covariates) + len(geography.rasters) - geography.strata_rasters
        require_whole("The number of covariates", count, 0, limits.COVARIATES)
        require_whole("The number of campaigns", len(self.project), 1, limits.CAMPAIGNS)
        controls = len(self.control_campaigns)
        roles = visits(len(self.project)) + [f"control-{v}" for v in visits(controls)]
        stratified = sampling.stratum or geography.strata_rasters
        needs: dict[str, tuple[Any, ...]] = {  # what is asked, its need, any remedy
            "Control sites need an earlier and a later campaign, as the project does.": (
                True,
                [c.role for c in self.campaigns] == roles
                and self.is_change >= self.controls
                and controls in (0, 2, len(self.project)),
            ),
            "Pairs need two campaigns.": (sampling.pair_by, self.is_change),
            "Strata need the stratum column.": (sampling.strata, sampling.stratum, "stratum"),
            "Merging and separate slopes need strata.": (
                sampling.merge or model.separate,
                stratified,
            ),
            "Give the strata once: as one raster, or as a column or attribute.": (
                geography.strata_rasters,
                geography.strata_rasters == 1 and not sampling.stratum,
            ),
            "The difference estimator takes exactly one covariate.": (model.same_units, count == 1),
            "Means over control sites need their samples.": (
                model.control_covariates,
                self.controls,
            ),
            "Two phases need a covariate: what was measured at every point.": (
                sampling.two_phase,
                model.covariates,
                "covariate",
            ),
            "The mixed model needs the column that names each point's farm.": (
                model.learner and LEARNERS[model.learner].needs_parts,
                self.breakdown.by,
                "by",
            ),
            "A grid needs the covariates that are in it.": (
                model.grid,
                model.covariates,
                "covariate",
            ),
            "A table of parts needs the column that names each point's part.": (
                self.breakdown.parts,
                self.breakdown.by,
                "by",
            ),
        }
        for message, (asked, present, *remedy) in needs.items():
            if asked and not present:
                raise InputError(message, remedy=next(iter(remedy), None))

    @property
    def project(self) -> list[CampaignTable]:
        return [campaign for campaign in self.campaigns if not campaign.is_control]

    @property
    def control_campaigns(self) -> list[CampaignTable]:
        return [campaign for campaign in self.campaigns if campaign.is_control]

    @property
    def is_change(self) -> bool:
        return len(self.project) > 1

    @property
    def controls(self) -> bool:
        return any(campaign.is_control for campaign in self.campaigns)

    @property
    def tables(self) -> dict[str, Source]:
        """By role."""
        others = {"strata": self.sampling.strata, "grid": self.model.grid}
        others["parts"] = self.breakdown.parts
        sources = {campaign.role: campaign.source for campaign in self.campaigns}
        return sources | {role: source for role, source in others.items() if source}

    @property
    def files(self) -> list[tuple[str, InputFile]]:
        """Every input with its role, side files too."""
        pairs = ((role, part) for role, file in self.main_files for part in file.parts)
        return list(dict.fromkeys(pairs))

    @property
    def main_files(self) -> Iterator[tuple[str, InputFile]]:
        for role, source in self.tables.items():
            yield role, source.file
            yield from (("join", join.file) for join in source.joins)
        yield from (("raster", raster.file) for raster in self.geography.rasters)
        if self.geography.boundary:
            yield "boundary", self.geography.boundary


_PARTS = (
    MeasurementOptions,
    DesignOptions,
    ModelOptions,
    MapOptions,
    CreditingOptions,
    DomainOptions,
    ReportOptions,
)
CHOICES = [item.name for part in _PARTS for item in fields(part)]

Campaign = CampaignTable  # moved
Measurement = MeasurementOptions  # moved
Sampling = DesignOptions  # moved
Model = ModelOptions  # moved
Geography = MapOptions  # moved
Crediting = CreditingOptions  # moved
Breakdown = DomainOptions  # moved
About = ReportOptions  # moved
