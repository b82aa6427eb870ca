"""What a simulated interval is called in a table or a legend."""

from mrvcore.simulation import Performance
from mrvcore.wording import NAMES, SIMULATED


def interval_title(row: Performance) -> str:
    if row.estimator == "SRE-corr":
        return f"Regression, {row.formula}"
    name = NAMES[SIMULATED.get(row.estimator, row.estimator)]
    if row.interval == "t":
        return name
    return f"{name}, {row.interval}"
