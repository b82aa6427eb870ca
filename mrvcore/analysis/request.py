"""Everything that a user says about an estimate or a change."""

from collections.abc import Mapping
from dataclasses import dataclass

from mrvcore import limits
from mrvcore.economics.scenario import INPUTS
from mrvcore.errors import InputError, require_between, require_choice, require_whole
from mrvcore.estimation.theory import critical_value
from mrvcore.inputs.files import InputFile
from mrvcore.inputs.tables.reader import Source
from mrvcore.standards.rules import RULES

# The tables of samples, and the sign with which each enters the result.
ROLES = {"samples": 1, "before": -1, "after": 1, "control-before": 1, "control-after": -1}


@dataclass(frozen=True)
class Covariate:
    column: str
    # Over the project area: a mean, or each class's share. None looks in the strata file.
    mean: float | Mapping[str, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Request:
    campaigns: Mapping[str, Source]  # by role
    target: str
    covariates: tuple[Covariate, ...] = ()
    control_covariates: tuple[Covariate, ...] = ()
    same_units: bool = False  # the one covariate is a map in the target's units
    pair_by: str | None = None

    stratum: str | None = None
    strata: Source | None = None
    merge: tuple[tuple[str, ...], ...] = ()
    separate: bool = False
    weight: str | None = None
    probability: str | None = None

    rasters: tuple[InputFile, ...] = ()
    boundary: InputFile | None = None
    x: str | None = None
    y: str | None = None
    crs: str | None = None
    raster_crs: str | None = None
    boundary_crs: str | None = None
    area: float | None = None  # ha

    se_method: str | None = None
    confidence: float = 0.95
    unit: str = "t C/ha"
    rule: str = "vm0042"
    buffer: float | None = None  # the rule's usual one unless given

    def __post_init__(self) -> None:
        critical_value(self.confidence, 1)
        count = len(self.covariates) + len(self.rasters)
        require_whole("The number of covariates", count, 0, limits.COVARIATES)
        require_choice("The standard", self.rule, RULES)
        INPUTS["buffer"].check(self.buffer or 0.0)
        if self.area is not None:
            require_between("The area in ha", self.area, 1e-4, 1e11)
        needs = {
            "A raster needs the columns of both coordinates, x and y.": (self.rasters, self.x),
            "Give the columns of both coordinates, x and y.": (self.x or self.y, self.x and self.y),
            "Strata need the stratum column.": (self.strata or self.merge, self.stratum),
            "Separate slopes need strata.": (self.separate, self.stratum),
            "Give weights or probabilities, not both.": (self.weight, not self.probability),
            "The difference estimator takes exactly one covariate.": (self.same_units, count == 1),
            "Means over control sites need their samples.": (
                self.control_covariates,
                self.controls,
            ),
        }
        for message, (asked, given) in needs.items():
            if asked and not given:
                raise InputError(message)

    @property
    def is_change(self) -> bool:
        return "before" in self.campaigns

    @property
    def controls(self) -> bool:
        return "control-before" in self.campaigns

    @property
    def files(self) -> list[tuple[str, InputFile]]:
        """Every input, with its role."""
        found = [(role, source.file) for role, source in self.campaigns.items()]
        found += [("strata", self.strata.file)] if self.strata else []
        found += [("raster", file) for file in self.rasters]
        return found + ([("boundary", self.boundary)] if self.boundary else [])
