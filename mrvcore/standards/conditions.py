"""The kinds of condition that standards set. Each function makes one, from its figures."""

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.estimation.theory import t_quantile
from mrvcore.standards.survey import Answer, Condition, Survey
from mrvcore.wording import counted, rounded

STRATA, STRATUM_SIZE, CONTROLS, MODEL = "Strata", "Samples in a stratum", "Control sites", "The map"
INTERVAL, PRECISION = "Re-measurement", "Precision"
DESIGN_TOPICS = (STRATA, MODEL)  # those on which a design can fail, whatever its size


def stratified(fewest: int, source: str, *, by: str = "", second_hand: bool = False) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.strata is None:
            return None, "the strata are not known"
        strata = "no" if survey.strata < 2 else survey.strata
        return survey.strata >= fewest, f"this survey has {strata} strata"

    demand = "demands a stratified random sample"
    demand += f", in {fewest} strata or more" * (fewest > 2) + f", by {by}" * bool(by)
    return Condition(STRATA, demand, test, source, second_hand, fewest)


def stratum_size(fewest: int, source: str, *, second_hand: bool = False) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.fewest_in_stratum is None:
            return None, "their numbers are not known"
        smallest = "this survey" if survey.strata == 1 else "the smallest"
        return survey.fewest_in_stratum >= fewest, f"{smallest} has {survey.fewest_in_stratum:,}"

    demand = f"asks for {fewest} samples or more in each stratum"
    return Condition(STRATUM_SIZE, demand, test, source, second_hand)


def control_sites(fewest: int, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.has_controls is None:
            return None, "whether there are any is not known"
        if not survey.has_controls:
            return False, "this survey has none"
        if survey.control_sites is None:
            return None, "there are control samples, but the number of sites is not known"
        return survey.control_sites >= fewest, f"this survey has {survey.control_sites:,}"

    return Condition(
        CONTROLS, f"demands {fewest} control sites or more", test, source, limit=fewest
    )


def controls_in_strata(source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.has_controls is False:
            return False, "this survey has no controls"
        facts = {True: "they are", False: "they are not", None: "their strata are not known"}
        return survey.controls_in_strata, facts[survey.controls_in_strata]

    demand = "demands that the controls be in the project's own strata"
    return Condition("Strata of the controls", demand, test, source)


def equivalent_mass(source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.equivalent_mass is None:
            return None, "how these were computed is not known"
        fact = "these are" if survey.equivalent_mass else "these are to a fixed depth"
        return survey.equivalent_mass, fact

    demand = "demands stocks on an equivalent soil mass"
    return Condition("Soil mass", demand, test, source)


def depth(least: float, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.depth is None:
            return None, "the depth is not known"
        return survey.depth >= least, f"these reach {survey.depth:g} cm"

    return Condition("Depth", f"demands cores to {least:g} cm or more", test, source)


def increments(fewest: int, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.increments is None:
            return None, "their number is not known"
        return survey.increments >= fewest, f"these cores have {survey.increments:,}"

    demand = f"demands {fewest} depth increments or more at re-sampling"
    return Condition("Depth increments", demand, test, source)


def interval(longest: float, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if (years := survey.longest_interval or survey.years) is None:
            return None, "the years between the campaigns are not known"
        apart = counted(1, "year") if years == 1 else f"{years:.3g} years"
        return years <= longest, f"these campaigns are {apart} apart"

    demand = f"demands re-measuring at least every {longest:g} years"
    return Condition(INTERVAL, demand, test, source, limit=longest)


def model_assisted(
    admits: bool | None, demand: str, source: str, *, second_hand: bool = False
) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.model_assisted is None:
            return admits, "whether this estimate is one is not known"
        if survey.model_assisted:
            return admits, "this estimate is one"
        return True, "this estimate is a plain one"

    return Condition(MODEL, demand, test, source, second_hand)


def half_width(standard_error: ArrayLike, df: ArrayLike) -> Floats:
    """Of the 90 % interval."""
    return np.asarray(t_quantile(0.95, df) * np.asarray(standard_error))


def precision(horizon: float, source: str) -> Condition:
    """The change is extended at its own rate to `horizon` years, if it took fewer."""

    def test(survey: Survey) -> Answer:
        if survey.change is None or survey.standard_error is None or survey.df is None:
            return None, "the change and its error are not known"
        width = float(half_width(survey.standard_error, survey.df))
        shown = f"the half-width is {rounded(width, digits=3)} t C/ha"
        if survey.change <= 0:
            return False, f"{shown}, and there is no gain"
        if survey.years is None:
            if width <= survey.change:
                return True, f"{shown}, within the measured change itself"
            return None, f"{shown}, and the years between the campaigns are not known"
        allowed = survey.change * max(horizon / survey.years, 1)
        return width <= allowed, f"{shown}, against {rounded(allowed, width, 3)}"

    demand = f"demands a 90 % half-width no larger than {horizon:g} years' change"
    return Condition(PRECISION, demand, test, source, limit=horizon)


def not_established(topic: str, what: str, source: str) -> Condition:
    """A matter on which the standard's position was not found."""
    demand = f"may set conditions on {what}, which were not established"
    return Condition(topic, demand, lambda survey: (None, ""), source, second_hand=True)
