"""The facts about a survey that standards ask after, and what a condition makes of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Survey:
    """A survey of change, planned or carried out. None means that a fact is not known."""

    strata: int | None = None  # 1 for a simple random sample
    fewest_in_stratum: int | None = None  # samples, in any one campaign
    has_controls: bool | None = None
    control_sites: int | None = None
    controls_in_strata: bool | None = None  # the project's own strata
    equivalent_mass: bool | None = None
    depth: float | None = None  # cm
    increments: int | None = None  # of depth, at re-sampling
    years: float | None = None  # between the campaigns
    longest_interval: float | None = None  # years, where other campaigns lie between
    model_assisted: bool | None = None
    change: float | None = None  # t C/ha over those years, net of the controls
    standard_error: float | None = None
    df: float | None = None


# Whether a condition is met, or None if that is unknown; and the fact that decides it, as a clause.
Answer = tuple[bool | None, str]


@dataclass(frozen=True)
class Condition:
    topic: str
    demand: str  # follows the standard's name: "demands a stratified random sample"
    test: Callable[[Survey], Answer]
    source: str
    second_hand: bool = False  # taken from someone's account, not read in the standard itself
    limit: float | None = None  # the figure in the demand, where plans must keep to it

    @property
    def evidence(self) -> str:
        return "second-hand" if self.second_hand else "read"


@dataclass(frozen=True)
class Finding:
    """One condition of one standard, held against one survey."""

    standard: str
    condition: Condition
    met: bool | None
    fact: str

    @property
    def status(self) -> str:
        return {True: "met", False: "not met", None: "unknown"}[self.met]

    @property
    def sentence(self) -> str:
        hearsay = " (second-hand)" if self.condition.second_hand else ""
        fact = f"; {self.fact}" if self.fact else ""
        return f"{self.standard} {self.condition.demand}{hearsay}{fact}."


def admitted(findings: Iterable[Finding]) -> bool | None:
    """False if a condition fails, None if one is unknown, and True if all are met."""
    answers = {finding.met for finding in findings}
    return False if False in answers else None if None in answers else True
