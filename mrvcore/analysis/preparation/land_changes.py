"""Land that leaves or joins the project between campaigns, and the area that then holds."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.setting import Setting
from mrvcore.analysis.preparation.strata import LandDivision
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import as_words, key, respelled
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import LAND_JOINS, LAND_LEAVES
from mrvcore.wording import hectares, quoted

AREA_TOLERANCE = 0.02  # areas that differ by a smaller share than this describe the same land

_FARM_HEADING = re.compile(r"(farm|farmer|owner|holding|betrieb)( ?(id|name))?")
_FEWEST_POINTS = 3  # a farm with fewer may well be missed by chance
_CHANCE = 0.05


@dataclass(frozen=True)
class Departure:
    """Land that the first campaign sampled, and the last one did not."""

    evidence: str  # a sentence, without its full stop
    is_beyond_chance: bool
    column: str = ""  # that names the farms
    farms: tuple[str, ...] = ()  # none, if only the strata's areas have shrunk


@dataclass(frozen=True, eq=False)
class SampledLand:
    """The samples, with the land that they stand for."""

    project: list[CheckedSample]
    controls: list[CheckedSample]
    setting: Setting
    area: float | None  # ha


def settle_land(
    land: SampledLand, area_holds: str | None, rule: Rule
) -> tuple[SampledLand, list[str]]:
    """The land that the totals are for, and the warnings. If some left, `area_holds` must say.

    With "whole" the area stays as it was given. With "remaining" the land that left is taken out
    of the area, and its points out of every campaign.
    """
    warnings = list(_arrival_warnings(land.project, rule))
    departure = _departure(land.project)
    if departure is None:
        if area_holds == "remaining":
            raise InputError(
                "No land was found to have left, so there is no remaining area to choose. If a "
                "farm left, name the column of farms as the one to break the results down by.",
                remedy="area-holds",
            )
        return land, warnings

    provision = _provision(rule, LAND_LEAVES)
    if area_holds == "remaining":
        remaining, notes = _remaining_land(land, departure)
        return remaining, [*warnings, Doubt(" ".join([*notes, provision]), "area-holds")]
    if area_holds == "whole":
        kept = (
            f"{departure.evidence}. The whole area holds, as was chosen, so the result takes that "
            f"land to have changed like the rest, which no sample shows. {provision}"
        )
        return land, [*warnings, Doubt(kept, "area-holds")]

    question = f"{departure.evidence}. {_question(land, departure)} {provision}"
    if departure.is_beyond_chance and land.area:
        raise InputError(question, remedy="area-holds")
    return land, [*warnings, Doubt(f"{question} For now it is the whole area.", "area-holds")]


def _question(land: SampledLand, departure: Departure) -> str:
    if not land.area:
        return "If that land left the project, which area holds: the whole, or the remaining?"
    remaining, _ = _remaining_area(land, departure, land.area)
    return (
        f"If that land left the project, which area holds: the whole {hectares(land.area)}, or "
        f"the remaining {hectares(remaining)}?"
    )


def _provision(rule: Rule, topic: str) -> str:
    for provision in rule.provisions:
        if provision.topic == topic:
            return f"{rule.title} says: {provision.text.removesuffix('.')} ({provision.source})."
    return f"What {rule.title} does with {topic.lower()} was not established."


# Finding the land


def _farm_column(sample: CheckedSample) -> str | None:
    """A column that is named like one of farms, or else the one that the results are split by."""
    for column in sample.table.columns:
        if _FARM_HEADING.fullmatch(as_words(column).strip()):
            return column
    return sample.domain_column


def _is_same_column(name: str | None, column: str) -> bool:
    return name is not None and key(name) == key(column)


def _farms(sample: CheckedSample, column: str) -> pd.Series | None:
    """The farm of each usable point. The boundary gives it where the table does not."""
    if sample.table.has(column):
        return sample.table.labels(column)[sample.values.index].dropna()
    if sample.parts is not None and _is_same_column(sample.domain_column, column):
        return sample.parts[sample.values.index].dropna()
    return None


def _absent_farms(farms: pd.Series, other_farms: pd.Series) -> dict[str, int]:
    """The farms with several points in the one campaign and none in the other, and their points."""
    counts = farms.value_counts(sort=False)
    is_absent = ~counts.index.map(key).isin(other_farms.map(key))
    if is_absent.all():  # the campaigns name their farms in different ways
        return {}
    return dict(counts[is_absent & (counts >= _FEWEST_POINTS)])


def _is_beyond_chance(points: int, farms: pd.Series, other_farms: pd.Series) -> bool:
    """Whether two independent samples would hardly put all k points of any farm in the first.

        P = C(n₁, k) / C(n₁ + n₂, k)

    That is Fisher's exact test. Bonferroni's correction multiplies it by the number of farms.
    """
    chance = math.comb(len(farms), points) / math.comb(len(farms) + len(other_farms), points)
    return bool(chance * farms.nunique() < _CHANCE)


def _departure(project: Sequence[CheckedSample]) -> Departure | None:
    if len(project) < 2:
        return None
    first = project[0]
    last = project[-1]
    departure = _departed_farms(first, last)
    if departure and departure.is_beyond_chance:
        return departure
    if _growth(first, last) < -AREA_TOLERANCE:
        return Departure(_both_areas(first, last), is_beyond_chance=True)
    return departure


def _departed_farms(first: CheckedSample, last: CheckedSample) -> Departure | None:
    column = _farm_column(first)
    if column is None:
        return None
    farms = _farms(first, column)
    last_farms = _farms(last, column)
    if farms is None or last_farms is None:
        return None
    absent = _absent_farms(farms, last_farms)
    if not absent:
        return None

    # Revisited points were all meant to be sampled again, so chance explains no absence.
    surely_gone = [
        farm
        for farm, points in absent.items()
        if last.revisit or _is_beyond_chance(points, farms, last_farms)
    ]
    gone = tuple(surely_gone or absent)
    evidence = (
        f"{column} {quoted(gone)} has samples in {first.visit.name} and none in "
        f"{last.measured_at.name}"
    )
    return Departure(evidence[0].upper() + evidence[1:], bool(surely_gone), column, gone)


def _strata_hectares(sample: CheckedSample) -> float | None:
    return sample.strata.hectares if sample.strata else None


def _growth(first: CheckedSample, last: CheckedSample) -> float:
    """The share by which the strata's total area has grown, or 0 if that is not known."""
    before = _strata_hectares(first)
    after = _strata_hectares(last)
    if not (before and after):
        return 0
    return after / before - 1


def _both_areas(first: CheckedSample, last: CheckedSample) -> str:
    return (
        f"The strata of {first.visit.name} cover {hectares(_strata_hectares(first) or 0)}, and "
        f"those of {last.visit.name} {hectares(_strata_hectares(last) or 0)}"
    )


def _arrival_warnings(project: Sequence[CheckedSample], rule: Rule) -> Iterator[str]:
    if len(project) < 2:
        return
    first = project[0]
    last = project[-1]
    evidence = _arrived_farms(first, last)
    if evidence is None and _growth(first, last) > AREA_TOLERANCE:
        evidence = _both_areas(first, last)
    if evidence is None:
        return
    consequence = "the campaigns' difference is partly one between places: take its points out"
    if last.revisit:
        consequence = "its change is not measured yet: see that the area does not include it"
    yield f"{evidence}. If that land joined later, {consequence}. {_provision(rule, LAND_JOINS)}"


def _arrived_farms(first: CheckedSample, last: CheckedSample) -> str | None:
    column = _farm_column(first)
    if column is None:
        return None
    first_farms = _farms(first, column)
    farms = _farms(last, column)
    if last.revisit and last.revisit.table.has(column):
        farms = last.revisit.table.labels(column)[last.revisit.values.notna()].dropna()
    if farms is None or first_farms is None:
        return None
    arrived = [
        farm
        for farm, points in _absent_farms(farms, first_farms).items()
        if last.revisit or _is_beyond_chance(points, farms, first_farms)
    ]
    if not arrived:
        return None
    return (
        f"{last.measured_at.name} has samples of {column} {quoted(arrived)}, and "
        f"{first.visit.name} has none"
    )


# Taking it out


def _has_left(sample: CheckedSample, departure: Departure) -> pd.Series:
    """Whether each usable point lies on the land that left."""
    has_left = pd.Series(False, index=sample.values.index)
    farms = _farms(sample, departure.column) if departure.farms else None
    if farms is not None:
        has_left[farms.index] = farms.map(key).isin([key(farm) for farm in departure.farms])
    return has_left


def _farm_areas(land: SampledLand, column: str) -> LandDivision | None:
    """The farms' areas, if the table of domains, the strata or the boundary gives them."""
    first = land.project[0]
    setting = land.setting
    if setting.parts and _is_same_column(first.domain_column, column):
        return setting.parts
    if setting.strata and _is_same_column(first.stratum_column, column):
        return setting.strata
    if setting.maps and setting.maps.zone_areas(column):
        return LandDivision(setting.maps.zone_areas(column))
    return None


def _without_farms(division: LandDivision, farms: Sequence[str]) -> LandDivision:
    gone = respelled(farms, division.areas)
    areas = {label: area for label, area in division.areas.items() if label not in gone}
    return replace(division, areas=areas)


def _remaining_area(land: SampledLand, departure: Departure, area: float) -> tuple[float, bool]:
    """The hectares that remain of `area`, and whether they had to be estimated from the sample."""
    first = land.project[0]
    last = land.project[-1]
    if _growth(first, last) < -AREA_TOLERANCE:
        return _strata_hectares(last) or area, False
    farm_areas = _farm_areas(land, departure.column)
    if farm_areas is None:
        share_that_left = first.design.weights @ _has_left(first, departure).to_numpy()
        return area * (1 - float(share_that_left)), True
    remaining = sum(_without_farms(farm_areas, departure.farms).areas.values())
    if farm_areas.in_hectares:
        return min(remaining, area), False
    return area * remaining / sum(farm_areas.areas.values()), False


def _remaining_strata(
    first: CheckedSample, departure: Departure, area: float | None
) -> LandDivision | None:
    """A_h · (the share of stratum h's weight that stays), scaled to the remaining area."""
    if first.strata is None or first.labels is None:
        return first.strata
    rows = first.values.index
    labels = pd.Series(respelled(first.labels[rows], first.strata.areas), index=rows)
    weights = pd.Series(first.design.weights, index=rows)
    staying_weights = weights.mask(_has_left(first, departure), 0)
    staying_shares = staying_weights.groupby(labels).sum() / weights.groupby(labels).sum()

    areas = {}
    for label, stratum_area in first.strata.areas.items():
        staying_share = float(staying_shares.get(label, 1))
        if staying_share > 0:
            areas[label] = stratum_area * staying_share
    if area and first.strata.in_hectares:
        factor = area / sum(areas.values())
        areas = {label: stratum_area * factor for label, stratum_area in areas.items()}
    return replace(first.strata, areas=areas)


def _remaining_land(land: SampledLand, departure: Departure) -> tuple[SampledLand, list[str]]:
    notes = [f"{departure.evidence}."]
    area = None
    if land.area:
        area, is_estimated = _remaining_area(land, departure, land.area)
        notes.append(f"Totals are for the remaining {hectares(area)} of {hectares(land.area)}.")
        if is_estimated:
            notes.append(
                "That area is estimated from the points' weights, and its error is in no interval: "
                f"give a table with the area of each {departure.column}."
            )
    if not departure.farms:
        notes.append(
            "The earlier mean still includes the land that left, so the change is partly one "
            "between places. Take its points out, or add a column of farms."
        )
        return replace(land, area=area), notes

    notes.append("Its points were left out of every campaign.")
    if land.project[0].terms:
        notes.append(
            "The covariates' means were not changed: give means or a boundary for the rest alone."
        )
    setting = land.setting
    strata = _remaining_strata(land.project[0], departure, area)
    domains = _remaining_domains(land, departure)
    project = [_without_points(sample, departure) for sample in land.project]
    remaining = SampledLand(
        project=[_on_strata(sample, setting.strata, strata) for sample in project],
        controls=[_on_strata(sample, setting.strata, strata) for sample in land.controls],
        setting=replace(setting, strata=strata, parts=domains),
        area=area,
    )
    return remaining, notes


def _remaining_domains(land: SampledLand, departure: Departure) -> LandDivision | None:
    """Where the results are split by farm, the farms that left get no estimate."""
    if not _is_same_column(land.project[0].domain_column, departure.column):
        return land.setting.parts
    farm_areas = _farm_areas(land, departure.column)
    if farm_areas is None:
        return None
    return _without_farms(farm_areas, departure.farms)


def _without_points(sample: CheckedSample, departure: Departure) -> CheckedSample:
    reason = f"the {departure.column} left the project"
    return _leaving_out(sample, _has_left(sample, departure), reason)


def _on_strata(
    sample: CheckedSample, whole: LandDivision | None, remaining: LandDivision | None
) -> CheckedSample:
    """A sample that was weighted by the whole land's strata is now weighted by what remains."""
    if whole is None or remaining is None or sample.strata is not whole or sample.labels is None:
        return sample
    gone = whole.areas.keys() - remaining.areas.keys()
    rows = sample.values.index
    labels = pd.Series(respelled(sample.labels[rows], whole.areas), index=rows)
    sample = _leaving_out(sample, labels.isin(gone), "the stratum left the project")
    return replace(sample, strata=remaining)


def _leaving_out(sample: CheckedSample, is_left_out: pd.Series, reason: str) -> CheckedSample:
    reasons = is_left_out.map({True: reason, False: ""})
    omissions = [*sample.omissions, *sample.table.left_out(reasons)]
    return replace(sample, values=sample.values[~is_left_out], omissions=omissions)
