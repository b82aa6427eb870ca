"""A user's table as the truth of a simulation."""

from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import complete_rows
from mrvcore.simulation import Population, resampled_population

_RICH_ENOUGH = 1000  # values, from which a pilot shows the tails


def pilot_population(
    source: Source, target: str, covariate: str, *, covariates: int, mean_error: float, seed: int
) -> tuple[Population, list[str]]:
    """A population that is resampled from the table's complete rows, and the warnings.

    By the rule of three, n values may well miss whatever covers less than 3 / n of the land.
    """
    table = source.table([target, covariate])
    columns = {name: table.numbers(name) for name in (target, covariate)}
    rows, omissions = complete_rows(table, columns)
    population = resampled_population(
        columns[target][rows],
        columns[covariate][rows],
        covariates=covariates,
        mean_error=mean_error,
        seed=seed,
    )
    warnings = [*map(str, omissions), *table.warnings]
    if len(rows) < _RICH_ENOUGH:
        warnings.append(
            f"A small pilot hides the tails: {len(rows)} values may miss whatever covers less than "
            f"{300 / len(rows):.2g} % of the land. Take the safe n as a lower bound."
        )
    return population, warnings
