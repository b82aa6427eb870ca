"""A standard's conditions as a table, the same for a plan and for a result."""

from collections.abc import Iterable

from mrvcore.report.spreadsheets import Rows
from mrvcore.standards.survey import Finding


def conditions_table(findings: Iterable[Finding], *, sources: bool = True) -> Rows:
    """Those that fail come first, then those that are unknown."""
    ordered = sorted(findings, key=lambda finding: (False, None, True).index(finding.met))
    return [
        {"Condition": f.condition.topic, "Status": f.status, "Why": f.sentence}
        | ({"Source": f"{f.condition.source} ({f.condition.evidence})"} if sources else {})
        for f in ordered
    ]
