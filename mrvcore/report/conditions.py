"""A standard's conditions and provisions as tables, the same for a plan and for a result."""

from collections.abc import Iterable

from mrvcore.report.spreadsheets import Rows
from mrvcore.standards.rule import Rule
from mrvcore.standards.survey import Finding

_FAILURES_FIRST = (False, None, True)


def conditions_table(findings: Iterable[Finding], *, sources: bool = True) -> Rows:
    """Those that fail come first, then those that are unknown."""
    rows = []
    for finding in sorted(findings, key=lambda finding: _FAILURES_FIRST.index(finding.met)):
        condition = finding.condition
        row = {"Condition": condition.topic, "Status": finding.status, "Why": finding.sentence}
        if sources:
            row["Source"] = f"{condition.source} ({condition.evidence})"
        rows.append(row)
    return rows


def provisions_table(rule: Rule, *, sources: bool = True) -> Rows:
    """What else the standard says, which no sample or plan can test. It may be empty."""
    rows = []
    for provision in rule.provisions:
        row = {"Topic": provision.topic, f"What {rule.title} says": provision.text}
        if sources:
            row["Source"] = f"{provision.source} ({provision.evidence})"
        rows.append(row)
    return rows
