"""How effort is best shared between the project and its controls, and the least that will do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats, Mask
from mrvcore.economics.formula.model import Numbers, PlanningModel, SampleSizes
from mrvcore.economics.formula.smallest_n import smallest_n

_TINY = 1e-12  # stands in for a cost or a variance of nothing, which cannot be divided by


class PointEconomy(NamedTuple):
    """A sample of n such points has the variance `variance` / n, and costs `cost` · n."""

    variance: Numbers
    cost: Numbers


def _in_clusters(between: Numbers, point: PointEconomy, entry: Numbers, m: Numbers) -> PointEconomy:
    """With m points in each cluster: the variance is m B + W, and each bears 1/m of the entry."""
    return PointEconomy(m * between + point.variance, point.cost + entry / m)


def project_economy(model: PlanningModel, n: ArrayLike) -> PointEconomy:
    """Of the next point after n. The more fields are drawn, the likelier it is in an old one."""
    point = PointEconomy(model.within_variances.project, model.sample_costs.project)
    entry = model.scenario.field_cost * model.chance_of_a_new_field(n)
    return _in_clusters(model.between_variances.project, point, entry, model.points_per_field)


def best_points_per_site(model: PlanningModel) -> Floats:
    """The optimum cluster size, m = √(W / B · the cost of entering / a sample's cost), from 1."""
    within = model.within_variances.controls * model.scenario.field_cost
    between = model.between_variances.controls * model.sample_costs.controls
    return np.asarray(np.clip(np.sqrt(within / np.maximum(between, _TINY)), 1, 1e6))


def control_economy(model: PlanningModel) -> PointEconomy:
    """Where the number of sites is fixed, a further point only works on the variance within."""
    point = PointEconomy(model.within_variances.controls, model.sample_costs.controls)
    if not model.chooses_sites:
        return point
    between = model.between_variances.controls
    return _in_clusters(between, point, model.scenario.field_cost, best_points_per_site(model))


def control_ratio(model: PlanningModel, n: ArrayLike) -> Floats:
    """The control samples for each project sample that buy the most precision for the money.

        control_n / n = √(the controls' variance · cost / (variance · the controls' cost))

    This is Neyman's optimum allocation, with unequal costs.
    """
    project = project_economy(model, n)
    controls = control_economy(model)
    for_controls = controls.variance * project.cost
    for_project = project.variance * np.maximum(controls.cost, _TINY)
    return np.asarray(np.clip(np.sqrt(for_controls / for_project), 1e-7, 1e7))


def with_controls(model: PlanningModel, n: ArrayLike, ideal_control_n: Floats) -> SampleSizes:
    """The controls that are nearest to the ideal, as far as they are not given. Not rounded."""
    scenario = model.scenario
    control_n: ArrayLike = scenario.control_n
    if model.chooses_controls:
        control_n = np.clip(ideal_control_n, model.fewest_controls, limits.PLANNED_SAMPLE_SIZE)
    sites: ArrayLike = scenario.control_sites
    if model.chooses_sites:
        ideal_sites = ideal_control_n / best_points_per_site(model)
        sites = np.clip(ideal_sites, model.fewest_sites, control_n)
    return SampleSizes(n, control_n, sites)


def sizes_for(model: PlanningModel, n: ArrayLike) -> SampleSizes:
    """n, with the whole numbers of control samples and sites that go best with it."""
    sizes = with_controls(model, n, control_ratio(model, n) * np.asarray(n))
    return SampleSizes(n, np.rint(sizes.control_n), np.rint(sizes.control_sites))


def thriftiest_cores(model: PlanningModel, most_cores: int) -> Floats:
    """For each of the model's cases, the cores that buy a given precision for the least money.

    Under Neyman's allocation that money grows as (Σ √(variance · cost))², summed over the project
    and its controls.
    """
    counts = np.arange(1.0, most_cores + 1)
    tried = model.over(cores=counts)
    parts = [project_economy(tried, 0)]
    if model.has_controls:
        parts.append(control_economy(tried))
    spend = sum(np.sqrt(part.variance * part.cost) for part in parts)
    thriftiest = np.argmin(np.atleast_2d(spend), axis=1)
    return np.asarray(counts[thriftiest][:, np.newaxis])


def smallest_sample(
    model: PlanningModel, holds: Callable[[SampleSizes], Mask], start: int = 0
) -> int | None:
    """The smallest n from `start` up, in whole fields, at which a condition holds for good."""
    m = int(model.points_per_field)
    fewest_clusters = max(start // m, model.design.fewest_to_plan)
    clusters = smallest_n(lambda k: holds(sizes_for(model, k * m)), fewest_clusters)
    if clusters is None:
        return None
    return clusters * m


def floor_on_n(model: PlanningModel) -> int | None:
    """The smallest n that the design and the standard allow, or None if none is precise enough."""
    return smallest_sample(model, model.is_precise_enough)
