"""What the standard says of a planned survey."""

from dataclasses import dataclass, replace

import numpy as np

from mrvcore.economics.formula.model import PlanningModel, SampleSizes
from mrvcore.standards.conditions import DESIGN_TOPICS, STRATA
from mrvcore.standards.survey import Finding, Survey, admitted

FIELD_WORK = "this is left to the field work"


@dataclass(frozen=True)
class Admission:
    admitted: bool | None  # None where the standard does not say
    why: str
    reason: str = ""  # the same in a few words, unless it is admitted


def admission(model: PlanningModel) -> Admission:
    """Whether the standard takes this design. Any controls that it demands are planned for."""
    rule = model.scenario.standard
    survey = Survey(is_plan=True, strata=model.strata, model_assisted=model.design.slopes > 0)
    findings = [f for f in rule.assess(survey) if f.condition.topic in DESIGN_TOPICS]
    verdict = admitted(findings)
    if verdict:
        return Admission(True, f"The design meets the known conditions of {rule.title}.")
    deciding = next(finding for finding in findings if finding.met is verdict)
    return Admission(verdict, deciding.sentence, _reason(deciding, model.strata))


def _reason(deciding: Finding, strata: int) -> str:
    if deciding.condition.topic != STRATA:
        if deciding.met is None:
            return "the standard is silent on regression"
        return "the standard refuses regression"
    if deciding.met is None:
        return "the conditions are not known"
    if strata == 1:
        return "the standard demands strata"
    return "too few strata"


def planned_findings(model: PlanningModel, sizes: SampleSizes) -> tuple[Finding, ...]:
    """Each of the standard's conditions, if the change comes out as expected."""
    scenario = model.scenario
    se, df = model.precision(sizes)
    n, control_n, control_sites = np.array(sizes, dtype=int).tolist()
    smaller_sample = min(n, control_n or n)
    survey = Survey(
        is_plan=True,
        strata=model.strata,
        fewest_in_stratum=smaller_sample // model.strata,
        draws_fields=bool(model.points_per_field > 1),
        stratified_in_fields=True,  # a field pack puts each point in a patch of its own
        has_controls=control_n > 0,
        control_sites=control_sites or None,
        controls_in_strata=True,
        years=scenario.years,
        model_assisted=model.design.slopes > 0,
        change=scenario.change,
        standard_error=float(se),
        df=float(df),
    )
    findings = []
    for finding in scenario.standard.assess(survey):
        lacks_a_fact = finding.met is None and bool(finding.fact)
        if lacks_a_fact and finding.condition.topic not in DESIGN_TOPICS:
            finding = replace(finding, fact=FIELD_WORK)
        findings.append(finding)
    return tuple(findings)
