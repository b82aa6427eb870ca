"""Two-stage samples: clusters, such as fields or control sites, with several points in each."""

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.estimation.arguments import labels_of, numbers
from mrvcore.wording import quoted


def cluster_labels(clusters: ArrayLike, n: int | None = None) -> list[str]:
    labels = labels_of(clusters, "clusters")
    if n is not None and len(labels) != n:
        raise InputError(f"There are {len(labels)} labels of clusters for {n} samples.")
    return labels


def numbered(labels: list[str], strata: Ints | None = None) -> Ints:
    """Each point's cluster, numbered from 0. With `strata`, a label is a new cluster in each."""
    names, clusters = np.unique(labels, return_inverse=True)
    if strata is not None:
        _, clusters = np.unique(strata * len(names) + clusters, return_inverse=True)
    return np.asarray(clusters, dtype=np.int64)


def point_weights(labels: list[str], clusters: Ints, cluster_areas: ArrayLike | None) -> Floats:
    """The points of a cluster share its weight equally.

    Clusters that were drawn by area count alike, so each of m points weighs 1 / m. If they were
    drawn with equal chances, a cluster counts by its area, and a point weighs area / m.
    """
    sizes = np.bincount(clusters)[clusters]
    if cluster_areas is None:
        return np.asarray(1 / sizes)
    areas = numbers("cluster areas", cluster_areas)
    if areas.shape != clusters.shape or not np.all(areas > 0):
        raise InputError(
            "Cluster areas must be positive numbers, one for each sample.", remedy="cluster-area"
        )
    _, first_points = np.unique(clusters, return_index=True)
    differs = ~np.isclose(areas, areas[first_points][clusters], rtol=1e-6, atol=0)
    if differs.any():
        names = sorted({labels[point] for point in np.flatnonzero(differs)})
        raise InputError(
            f"Cluster {quoted(names)} has more than one area. Give each of its samples the area of "
            "the whole cluster.",
            remedy="cluster-area",
        )
    return np.asarray(areas / sizes)


def groups_met(groups: Ints, clusters: Ints) -> Ints:
    """Each group's number, once for every cluster that has points in it."""
    cluster_count = clusters.max(initial=0) + 1
    return np.asarray(np.unique(groups * cluster_count + clusters) // cluster_count)


def linked_strata(strata: Ints, clusters: Ints) -> Ints:
    """Each point's stratum, after joining all the strata that share a cluster."""
    joined = strata
    while True:
        spread = _lowest_in_group(_lowest_in_group(joined, clusters), strata)
        if np.array_equal(spread, joined):
            return np.asarray(np.unique(joined, return_inverse=True)[1], dtype=np.int64)
        joined = spread


def _lowest_in_group(values: Ints, groups: Ints) -> Ints:
    lowest = np.full(groups.max() + 1, values.max())
    np.minimum.at(lowest, groups, values)
    return lowest[groups]
