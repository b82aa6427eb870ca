"""What a run must satisfy before it starts."""

from collections.abc import Sequence

from mrvcore import limits
from mrvcore.errors import InputError, require_whole
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation.populations.population import Population


def fewest_samples(design: SurveyDesign, covariates: int) -> int:
    """Enough to fill each stratum, and two more than the working model has columns.

    With fewer, the regression estimator has no finite variance. Fields count in place of points.
    """
    columns = design.strata + covariates
    units = max(design.fewest_in_stratum * design.strata, columns + 2)
    return units * (design.points_per_field or 1)


def require_feasible(
    population: Population, sizes: Sequence[int], replicates: int, seed: int
) -> None:
    require_whole("The number of replicates", replicates, 2, limits.REPLICATES)
    require_whole("The seed", seed, 0, limits.SEED)
    require_whole("The number of sample sizes", len(sizes), 1, 1000)
    smallest = fewest_samples(SurveyDesign(), population.covariates)
    for n in sizes:
        hint = ""
        if n < smallest:
            hint = "The variance is finite only with three more samples than covariates."
        require_whole("n", n, smallest, limits.SAMPLE_SIZE, hint)
    require_affordable(population.covariates, sizes, replicates, limits.DRAWS)


def require_enough(n: int, design: SurveyDesign, covariates: int) -> None:
    fewest = fewest_samples(design, covariates)
    if design.points_per_field is not None:
        _require_whole_fields(n, design.points_per_field, fewest)
    if n < fewest:
        raise InputError(
            f"{design.strata:,} strata need {fewest:,} samples or more, and n is {n:,}. "
            "A standard error takes two samples in each stratum.",
            remedy="strata",
        )


def _require_whole_fields(n: int, points_per_field: int, fewest: int) -> None:
    if n % points_per_field:
        raise InputError(
            f"n counts points, so it must be a multiple of the {points_per_field:,} points in a "
            f"field, and {n:,} is not.",
            remedy="points-per-field",
        )
    if n < fewest:
        raise InputError(
            f"The regression needs {fewest // points_per_field:,} fields or more, which is "
            f"{fewest:,} points, and n is {n:,}.",
            remedy="points-per-field",
        )


def require_affordable(covariates: int, sizes: Sequence[int], replicates: int, most: int) -> None:
    draws = replicates * sum(sizes) * covariates
    if draws > most:
        raise InputError(
            f"Replicates times samples times covariates comes to {draws:,}, beyond the limit of "
            f"{most:,}. Use fewer replicates or a smaller n."
        )
