"""The choices of a survey that the user may make, and the test that it should pass."""

from dataclasses import dataclass

from mrvcore import limits
from mrvcore.economics.assumptions.declaring import declared

FREE = "best"
# The designs that are planned, by their names in NAMED_DESIGNS. The simplest come first.
PLANNED_DESIGNS = {
    "simple": "No strata, no map",
    "regression": "No strata, map in the estimate",
    "strata": "Strata, no map",
    "map-strata": "Strata cut from the map",
    "strata-regression": "Strata, map in the estimate",
}
POINTS = {"independent": "New points", "paired": "Revisit"}
FIXABLE = {"design": "new or revisited points", "cores": "the cores", "n": "the samples"}


@dataclass(frozen=True, kw_only=True)
class SurveyChoices:
    sampling: str = declared(
        FREE,
        "Sampling design",
        "How the points are spread, and whether the map is used.",
        choices={FREE: "Whichever pays best"} | PLANNED_DESIGNS,
    )
    design: str = declared(
        "independent",
        "Points",
        "Whether a later campaign draws new points or returns to the first ones.",
        choices={"independent": "New each time (independent)", "paired": "Revisited (paired)"},
    )
    cores: int = declared(
        1,
        "Cores",
        "Taken a few metres apart, and mixed into one composite sample.",
        unit="per sample",
        low=1,
        high=100,
    )
    n: int = declared(
        100,
        "Samples n",
        "The number of soil samples in one campaign.",
        unit="per campaign",
        low=4,
        high=limits.PLANNED_SAMPLE_SIZE,
    )
    control_n: int = declared(
        0,
        "Control samples",
        "Samples on control sites, which measure the baseline. Unless given, as many as pay "
        "best if the standard demands them, and otherwise none.",
        unit="per campaign",
        high=limits.PLANNED_SAMPLE_SIZE,
    )
    fix: str = declared(
        "",
        "Fixed choices",
        "Those of design, cores and n that the recommendation must keep, joined by commas.",
        choices=FIXABLE,
        several=True,
    )
    alpha: float = declared(
        0.05,
        "Significance level",
        "The accepted chance of detecting a change that is not there.",
        low=0.0001,
        high=0.4,
        hint="Type 5 % as 0.05.",
    )
    power: float = declared(
        0.8,
        "Power",
        "The wanted chance of detecting the change.",
        low=0.5,
        high=0.999,
        hint="Type 80 % as 0.8.",
    )
    test: str = declared(
        "one-sided",
        "Test",
        "One-sided looks for a gain only.",
        choices={"one-sided": "One-sided", "two-sided": "Two-sided"},
    )

    @property
    def paired(self) -> bool:
        return self.design == "paired"

    @property
    def map_input(self) -> str:
        """The name of the r² that matters for these points."""
        if self.paired:
            return "r2_change"
        return "r2"

    @property
    def fixed(self) -> frozenset[str]:
        """The names in `fix`."""
        return frozenset(name for name in self.fix.split(",") if name)
