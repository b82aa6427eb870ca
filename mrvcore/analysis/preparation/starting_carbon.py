"""Whether the control sites start with the project's carbon content."""

from scipy import special

from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.analysis.preparation.scale import Scale
from mrvcore.errors import InputError
from mrvcore.estimation import Estimate, difference, estimate
from mrvcore.inputs.soil.stocks import SOIL_MASS
from mrvcore.standards.survey import StartingCarbon


def compare_starting_carbon(
    project: CheckedSample, controls: CheckedSample, scale: Scale
) -> StartingCarbon | None:
    """Welch's two-sided test of the two means, each weighted by its own design.

        t = (project - controls) / √(SE_project² + SE_controls²)

    VM0042 v2.2, table 7, asks for it on the carbon content. That is 100 · stock / soil mass, in
    percent. Where the soil masses are not known, the stock stands in for the content.
    """
    if not scale.is_stock:
        return None
    try:
        is_content = _has_soil_masses(project) and _has_soil_masses(controls)
        project_mean = _mean(project, as_content=is_content)
        controls_mean = _mean(controls, as_content=is_content)
    except InputError:
        return None
    gap = difference(project_mean, controls_mean)
    if not gap.standard_error > 0:
        return None
    t = gap.mean / gap.standard_error
    return StartingCarbon(
        project=project_mean.mean,
        controls=controls_mean.mean,
        unit="%" if is_content else scale.unit,
        p_value=float(2 * special.stdtr(gap.df, -abs(t))),
        is_content=is_content,
    )


def _has_soil_masses(sample: CheckedSample) -> bool:
    if not sample.table.has(SOIL_MASS):
        return False
    return bool((sample.table.numbers(SOIL_MASS)[sample.values.index] > 0).all())


def _mean(sample: CheckedSample, *, as_content: bool) -> Estimate:
    values = sample.values
    if as_content:
        values = 100 * values / sample.table.numbers(SOIL_MASS)[values.index]
    return estimate(values.to_numpy(), design=sample.design)
