"""What points that share a field are worth, and what it costs to take them as independent."""

from mrvcore.simulation.experiments.fields import FieldComparison
from mrvcore.wording import percent, rounded, simulated_share

WRONG = "Points as independent"
RIGHT = "By fields"


def finding(comparison: FieldComparison) -> str:
    points = f"{comparison.n:,} points in {comparison.fields:,} fields"
    right = percent(comparison.by_fields.coverage)
    if comparison.design_effect == 1:
        return (
            f"Here {points} are as good as independent, so both standard errors are right. The "
            f"95 % interval holds the truth {right} of the time."
        )
    worth = round(comparison.n / comparison.design_effect)
    return (
        f"{points} are worth {worth:,} independent ones. If all are taken as independent, the 95 % "
        f"interval holds the truth {percent(comparison.as_independent.coverage)} of the time. "
        f"With the standard error by fields, that is {right}."
    )


def standard_error_table(comparison: FieldComparison) -> list[dict[str, object]]:
    rows = {
        f"Plain mean, {WRONG.lower()} (wrong)": comparison.as_independent,
        f"Plain mean, {RIGHT.lower()}": comparison.by_fields,
        f"Regression, {RIGHT.lower()}": comparison.regression,
    }
    return [
        {
            "Estimator and standard error": title,
            "Real typical miss, t C/ha": rounded(row.mc_variance**0.5),
            "Reported margin, t C/ha": f"±{rounded(row.margin)}",
            "95 % intervals that hold": simulated_share(row.coverage, row.coverage_mcse),
        }
        for title, row in rows.items()
    ]
