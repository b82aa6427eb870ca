"""The facts about a survey that standards ask after, and what a condition makes of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class StartingCarbon:
    """A two-sided test of the project's mean against the control sites', at the first campaign."""

    project: float
    controls: float
    unit: str
    p_value: float
    is_content: bool  # False where only stocks are known, and stand in for the carbon content


@dataclass(frozen=True, kw_only=True)
class Survey:
    """A survey of change, planned or carried out. None means that a fact is not known."""

    is_plan: bool = False  # the change and its error are expected, not measured
    strata: int | None = None  # 1 for a simple random sample
    fewest_in_stratum: int | None = None  # samples, in any one campaign
    draws_fields: bool = False  # fields first, and then several points in each
    stratified_in_fields: bool | None = None  # each drawn field's points, as over patches
    has_controls: bool | None = None
    control_sites: int | None = None
    controls_in_strata: bool | None = None  # the project's own strata
    starting_carbon: StartingCarbon | None = None
    equivalent_mass: bool | None = None
    covers_densest: bool | None = None  # the reference mass is at least that of the densest core
    depth: float | None = None  # cm, to which the stocks are counted
    core_depth: float | None = None  # cm, which the cores reach at re-sampling
    increments: int | None = None  # of depth, at re-sampling
    years: float | None = None  # from the first campaign to the last
    longest_interval: float | None = None  # years, where other campaigns lie between
    season_gap: float | None = None  # days between the campaigns' times of year, at the most
    model_assisted: bool | None = None
    change: float | None = None  # t C/ha over those years, net of the controls
    standard_error: float | None = None
    df: float | None = None


# Whether a condition is met, or None if that is unknown; and the fact that decides it, as a clause.
Answer = tuple[bool | None, str]


@dataclass(frozen=True)
class Condition:
    """One demand of a standard, with the test that holds a survey to it."""

    topic: str
    demand: str  # follows the standard's name: "demands a stratified random sample"
    test: Callable[[Survey], Answer]
    source: str
    second_hand: bool = False  # taken from someone's account, not read in the standard itself
    limit: float | None = None  # the figure in the demand, where plans must keep to it
    only_for_fields: bool = False  # it is set only where fields are drawn first
    matters: tuple[str, ...] = ()  # what it is about, where the topic does not tell

    @property
    def evidence(self) -> str:
        return "second-hand" if self.second_hand else "read"


@dataclass(frozen=True)
class Provision:
    """A part of a standard that bears on a project, but that no sample or plan can test."""

    topic: str
    text: str  # whole sentences
    source: str
    second_hand: bool = False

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
        text = f"{self.standard} {self.condition.demand}"
        if self.condition.second_hand:
            text += " (second-hand)"
        if self.fact:
            text += f"; {self.fact}"
        return f"{text}."


def admitted(findings: Iterable[Finding]) -> bool | None:
    """False if a condition fails, None if one is unknown, and True if all are met."""
    answers = {finding.met for finding in findings}
    if False in answers:
        return False
    if None in answers:
        return None
    return True
