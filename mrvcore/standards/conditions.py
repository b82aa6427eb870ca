"""The kinds of condition that standards set. Each function makes one, from its figures."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.estimation.theory import t_quantile
from mrvcore.standards.survey import Answer, Condition, Survey
from mrvcore.wording import counted, level, listing, p_value, percent, rounded, years

STRATA = "Strata"
STRATUM_SIZE = "Samples in a stratum"
FIELDS = "Fields, then points"
CONTROLS = "Control sites"
CONTROL_STRATA = "Strata of the controls"
CORE_DEPTH = "Length of the cores"
MODEL = "The map"
INTERVAL = "Re-measurement"
PRECISION = "Precision"
DESIGN_TOPICS = (STRATA, MODEL)  # those on which a design can fail, whatever its size

# No standard that was read says how long a season is. Here it is a quarter of a year.
SEASON_DAYS = 92


def stratified(fewest: int, source: str, *, by: str = "", second_hand: bool = False) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.strata is None:
            return None, "the strata are not known"
        if survey.strata < 2:
            return False, "this survey has no strata"
        return survey.strata >= fewest, f"this survey has {survey.strata} strata"

    demand = "demands a stratified random sample"
    if fewest > 2:
        demand += f", in {fewest} strata or more"
    if by:
        demand += f", by {by}"
    return Condition(STRATA, demand, test, source, second_hand, fewest)


def stratum_size(fewest: int, source: str, *, second_hand: bool = False) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.fewest_in_stratum is None:
            return None, "their numbers are not known"
        smallest = "this survey" if survey.strata == 1 else "the smallest"
        return survey.fewest_in_stratum >= fewest, f"{smallest} has {survey.fewest_in_stratum:,}"

    demand = f"asks for {fewest} samples or more in each stratum"
    return Condition(STRATUM_SIZE, demand, test, source, second_hand, fewest)


def stratified_in_fields(source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        facts = {True: "they are", False: "they are not", None: "whether they are is not known"}
        return survey.stratified_in_fields, facts[survey.stratified_in_fields]

    demand = "admits drawing fields first, if each field's points are a stratified random sample"
    return Condition(FIELDS, demand, test, source, only_for_fields=True)


def fields_not_established(source: str) -> Condition:
    condition = not_established(FIELDS, ("drawing fields first",), source)
    return replace(condition, only_for_fields=True)


def control_sites(fewest: int, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.has_controls is None:
            return None, "whether there are any is not known"
        if not survey.has_controls:
            return False, "this survey has none"
        if survey.control_sites is None:
            return None, "there are control samples, but the number of sites is not known"
        return survey.control_sites >= fewest, f"this survey has {survey.control_sites:,}"

    demand = f"demands {fewest} control sites or more"
    return Condition(CONTROLS, demand, test, source, limit=fewest)


def controls_in_strata(source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.has_controls is False:
            return False, "this survey has no controls"
        facts = {True: "they are", False: "they are not", None: "their strata are not known"}
        return survey.controls_in_strata, facts[survey.controls_in_strata]

    demand = "demands that the controls be in the project's own strata"
    return Condition(CONTROL_STRATA, demand, test, source)


def starting_carbon(confidence: float, source: str) -> Condition:
    """The controls' mean must not differ from the project's, by a test at this confidence."""

    def test(survey: Survey) -> Answer:
        if survey.has_controls is False:
            return False, "this survey has no controls"
        start = survey.starting_carbon
        if start is None:
            return None, "the two could not be compared"
        project = rounded(start.project, digits=3)
        controls = rounded(start.controls, digits=3)
        fact = f"the project has {project} {start.unit} and the controls {controls}"
        fact += f" ({p_value(start.p_value)})"
        if not start.is_content:
            fact += ", where the stock stands in for the content"
        alpha = round(1 - confidence, 12)
        return start.p_value >= alpha, fact

    demand = (
        "demands that the controls start with the project's carbon content, with no difference "
        f"at {level(confidence)} confidence"
    )
    return Condition("Carbon on the controls", demand, test, source)


def equivalent_mass(source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.equivalent_mass is None:
            return None, "how these were computed is not known"
        if survey.equivalent_mass:
            return True, "these are"
        return False, "these are to a fixed depth"

    demand = "demands stocks on an equivalent soil mass"
    return Condition("Soil mass", demand, test, source)


def heaviest_reference_mass(source: str) -> Condition:
    """A lighter mass is unsettled: the methodology forbids it, and a draft handbook allows it."""

    def test(survey: Survey) -> Answer:
        if survey.equivalent_mass is False:
            return False, "these stocks have no reference mass"
        if survey.covers_densest is None:
            return None, "whether this one does is not known"
        if survey.covers_densest:
            return True, "this one does"
        return None, "this one is lighter, which only a draft handbook allows"

    demand = "demands a reference mass that covers the densest sample"
    return Condition("Reference mass", demand, test, source)


def depth(least: float, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.depth is None:
            return None, "the depth is not known"
        return survey.depth >= least, f"these are to {survey.depth:g} cm"

    return Condition("Depth", f"demands stocks to {least:g} cm or more", test, source)


def cores_deeper_than(depth: float, source: str) -> Condition:
    """A loose soil holds its reference mass only in a core that is longer than a dense soil's."""

    def test(survey: Survey) -> Answer:
        if survey.core_depth is None:
            return None, "how deep these go is not known"
        if survey.core_depth > depth:
            return True, f"these reach {survey.core_depth:g} cm"
        return False, f"these go no deeper than {survey.core_depth:g} cm"

    demand = f"demands cores that go deeper than {depth:g} cm"
    return Condition(CORE_DEPTH, demand, test, source, limit=depth)


def increments(fewest: int, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        if survey.increments is None:
            return None, "their number is not known"
        return survey.increments >= fewest, f"these cores have {survey.increments:,}"

    demand = f"demands {fewest} depth increments or more at re-sampling"
    return Condition("Depth increments", demand, test, source)


def interval(longest: float, source: str) -> Condition:
    def test(survey: Survey) -> Answer:
        gap = survey.longest_interval or survey.years
        if gap is None:
            return None, "the years between the campaigns are not known"
        fact = f"these campaigns are {years(round(gap, 2))} apart"
        if gap <= longest:
            return True, fact
        # Field work takes weeks, so campaigns in one season of their years may just overrun.
        overrun_days = (gap - longest) * 365.25
        if not survey.is_plan and overrun_days <= SEASON_DAYS / 2:
            return None, f"{fact}, and it is for the verifier to allow so small a delay"
        return False, fact

    demand = f"demands re-measuring at least every {longest:g} years"
    return Condition(INTERVAL, demand, test, source, limit=longest)


def same_season(source: str) -> Condition:
    """Met within half a season, failed beyond a whole one, and unknown between the two."""

    def test(survey: Survey) -> Answer:
        if survey.season_gap is None:
            return None, "the months of sampling are not known"
        days = counted(round(survey.season_gap), "day")
        fact = f"their times of year are {days} apart"
        if survey.season_gap <= SEASON_DAYS / 2:
            return True, fact
        if survey.season_gap <= SEASON_DAYS:
            return None, f"{fact}, which may or may not be one season"
        return False, fact

    return Condition("Season", "demands that campaigns share a season", test, source)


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
    """Of the 90 % confidence interval: t(0.95) · SE."""
    return np.asarray(t_quantile(0.95, df) * np.asarray(standard_error))


def precision(horizon: float, source: str) -> Condition:
    """half-width ≤ change · max(horizon / years, 1), which is a floor on the planned n.

    It is no gate at each audit. So a measured survey fails only once `horizon` years have passed.
    """

    def test(survey: Survey) -> Answer:
        if survey.change is None or survey.standard_error is None or survey.df is None:
            return None, "the change and its error are not known"
        width = float(half_width(survey.standard_error, survey.df))
        fact = f"the half-width is {rounded(width, digits=3)} t C/ha"
        if survey.years is None:
            if width <= survey.change:
                return True, f"{fact}, within the measured change itself"
            return None, f"{fact}, and the years between the campaigns are not known"

        allowed = survey.change * max(horizon / survey.years, 1)
        if survey.is_plan:
            fact = f"the half-width is {percent(width / allowed)} of that"
        elif survey.change > 0:
            fact += f", against {rounded(allowed, width, 3)}"
            if survey.years > horizon:
                fact += f" over all {years(survey.years)}, which count once they exceed {horizon:g}"
        else:
            fact += ", and there is no gain"
        if width <= allowed:
            return True, fact
        if survey.is_plan or survey.years >= horizon:
            return False, fact
        return None, f"{fact}, but a verification before year {horizon:g} may exceed the limit"

    demand = f"demands a 90 % half-width no larger than {horizon:g} years' expected change"
    return Condition(PRECISION, demand, test, source, limit=horizon)


def not_established(topic: str, matters: tuple[str, ...], source: str) -> Condition:
    """A matter on which the standard's position was not found."""
    demand = f"may set conditions on {listing(matters)}, which were not established"
    return Condition(
        topic, demand, lambda survey: (None, ""), source, second_hand=True, matters=matters
    )
