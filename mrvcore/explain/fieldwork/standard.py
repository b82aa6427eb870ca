"""What the chosen standard asks of the field work, beyond the number of points."""

from mrvcore.fieldwork.asking.request import FieldRequest
from mrvcore.standards.conditions import CORE_DEPTH
from mrvcore.standards.rules import CONTROL_MATCH
from mrvcore.standards.survey import Survey


def shallow_core_warnings(request: FieldRequest) -> list[str]:
    """A warning if the standard wants cores that go deeper than those of the pack."""
    survey = Survey(is_plan=True, core_depth=request.coring.depths[-1])
    warnings = []
    for finding in request.standard.assess(survey):
        if finding.condition.topic == CORE_DEPTH and not finding.met:
            remedy = "Add a deeper layer to the depths: a loose soil needs it to reach its mass."
            warnings.append(f"{finding.sentence} {remedy}")
    return warnings


def control_site_notes(request: FieldRequest) -> list[str]:
    """What the standard says that control sites must match. No draw can check it."""
    if not request.control:
        return []
    standard = request.standard
    return [
        f"Check the control sites against {standard.title} before the crew goes out. {item.text}"
        for item in standard.provisions
        if item.topic == CONTROL_MATCH
    ]
