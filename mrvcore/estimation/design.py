"""Sampling designs: each sample's share of the area, its stratum, and any cluster."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, require_kind, require_whole
from mrvcore.estimation.arguments import by_name, labels_of, numbers, positive_weights
from mrvcore.estimation.clusters import (
    cluster_labels,
    groups_met,
    linked_strata,
    numbered,
    point_weights,
)
from mrvcore.wording import quoted


@dataclass(frozen=True, eq=False)
class Design:
    """How the points were drawn.

    Build one with `simple`, `weighted`, `clustered` or `stratified`.

    Attributes:
        weights: Each sample's design weight: the share of the area that it stands for.
        strata: Each sample's position in `groups`.
        groups: For each stratum, the labels that were merged into it, and their area shares.
        clusters: Each sample's cluster, numbered from 0. None if the points were drawn one by one.

    >>> design = Design.stratified(["a", "a", "b", "b"], {"a": 30, "b": 10})
    >>> design.weights.tolist(), design.names
    ([0.375, 0.375, 0.125, 0.125], ['a', 'b'])
    """

    weights: Floats
    strata: Ints
    groups: tuple[Mapping[str, float], ...]
    clusters: Ints | None = None

    @classmethod
    def simple(cls, n: int) -> Self:
        """A simple random sample of `n` points."""
        require_whole("The number of samples", n, 0, limits.MODEL_CELLS)
        return cls.weighted(np.ones(n))

    @classmethod
    def weighted(cls, weights: ArrayLike) -> Self:
        """Unequal inclusion probabilities. The `weights` are proportional to their inverses."""
        w = positive_weights(weights)
        if len(w) < 2:
            raise InputError(f"An estimate needs at least 2 samples, and there are {len(w)}.")
        return cls(w / w.sum(), np.zeros(len(w), dtype=np.int64), ({"": 1.0},))

    @classmethod
    def clustered(
        cls,
        clusters: ArrayLike,
        *,
        cluster_areas: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> Self:
        """A two-stage sample: clusters, such as fields, and then points in each.

        The clusters count alike, as they do when they were drawn by area with replacement.

        Args:
            clusters: Each point's cluster. A field that was drawn twice needs two labels.
            cluster_areas: The area of each point's cluster, if all had the same chance.
            weights: In place of those, each point's weight.

        >>> Design.clustered(["a", "a", "a", "a", "b"]).weights.tolist()
        [0.125, 0.125, 0.125, 0.125, 0.5]
        """
        labels = cluster_labels(clusters)
        if len(set(labels)) < 2:
            raise InputError(
                "The samples lie in fewer than two clusters, and a standard error needs two. "
                "Sample more fields or sites.",
                remedy="cluster",
            )
        cluster_numbers = numbered(labels)
        w = _relative_weights(len(labels), weights, labels, cluster_numbers, cluster_areas)
        return replace(cls.weighted(w), clusters=cluster_numbers)

    @classmethod
    def stratified(
        cls,
        labels: ArrayLike,
        areas: Mapping[str, float],
        *,
        merge: Iterable[Iterable[str]] = (),
        weights: ArrayLike | None = None,
        clusters: ArrayLike | None = None,
        cluster_areas: ArrayLike | None = None,
        clusters_cross_strata: bool = False,
    ) -> Self:
        """A stratified sample. A point's weight is its stratum's share over its number of points.

        Args:
            labels: Each point's stratum.
            areas: Each stratum's area, by its label and in any unit.
            merge: Groups of labels, such as [["a", "b"]]. Merged strata keep each point's weight,
                and share one intercept and one variance term.
            weights: For unequal inclusion probabilities within strata.
            clusters: Each point's cluster, as in `clustered`. They count alike within a stratum.
            cluster_areas: The area of each point's cluster, if all had the same chance.
            clusters_cross_strata: Whether a label in two strata is one cluster, as a control site
                is that covers both. Otherwise it is two, like "field 1" on two farms.
        """
        names, label_numbers = np.unique(labels_of(labels), return_inverse=True)
        shares = _area_shares(areas, names.tolist())
        groups = _merged(shares, merge)
        group_of = {label: h for h, group in enumerate(groups) for label in group}
        strata = np.array([group_of[name] for name in names], dtype=np.int64)[label_numbers]

        cluster_names = None
        nested = None
        cluster_numbers = None
        if clusters is None:
            _require_two(groups, strata, "sample")
        else:
            cluster_names = cluster_labels(clusters, len(strata))
            nested = numbered(cluster_names, label_numbers)
            cluster_numbers = numbered(cluster_names) if clusters_cross_strata else nested
            _require_two(groups, groups_met(strata, cluster_numbers), "cluster")

        w = _relative_weights(len(strata), weights, cluster_names, nested, cluster_areas)
        w = _scaled_to(np.array([shares[name] for name in names]), w, label_numbers)
        # The area of an unsampled stratum goes to those that it is merged with.
        w = _scaled_to(np.array([sum(group.values()) for group in groups]), w, strata)
        return cls(w, strata, groups, cluster_numbers)

    @property
    def names(self) -> list[str]:
        return ["+".join(group) for group in self.groups]

    @property
    def label_shares(self) -> dict[str, float]:
        """Each stratum's share of the area, before any merging."""
        return {label: share for group in self.groups for label, share in group.items()}

    @cached_property
    def members(self) -> list[Ints]:
        """The positions of each stratum's samples."""
        return members_of(self.strata)

    @property
    def counts(self) -> Ints:
        return np.bincount(self.strata)

    @property
    def unit_count(self) -> int:
        """The number of independent draws, or primary sampling units: clusters, or else points."""
        if self.clusters is None:
            return len(self.strata)
        return int(self.clusters.max()) + 1

    @cached_property
    def variance_strata(self) -> Ints:
        """Each sample's stratum for the variance, where strata that share a cluster count as one.

        Their areas still weigh the estimate, as in post-stratification.
        """
        if self.clusters is None:
            return self.strata
        return linked_strata(self.strata, self.clusters)

    @cached_property
    def unit_strata(self) -> Ints:
        """The variance stratum of each cluster, or else of each point."""
        if self.clusters is None:
            return self.strata
        _, first_points = np.unique(self.clusters, return_index=True)
        return self.variance_strata[first_points]

    def unit_totals(self, values: Floats) -> Floats:
        """The sum of `values` in each cluster, or else the values themselves."""
        if self.clusters is None:
            return values
        return np.asarray(np.bincount(self.clusters, values), dtype=float)

    @property
    def shares(self) -> Floats:
        return self.totals(self.weights)

    @property
    def is_simple(self) -> bool:
        if self.clusters is not None:
            return False
        return len(self.groups) == 1 and bool(np.ptp(self.weights) <= 1e-12 * self.weights[0])

    def totals(self, values: Floats) -> Floats:
        """The sum of `values` in each stratum."""
        return np.asarray(np.bincount(self.strata, values), dtype=float)

    def centred(self, values: Floats) -> Floats:
        """`values` less their stratum's weighted mean."""
        return values - group_means(values, self.strata, self.weights)[self.strata]


def members_of(groups: Ints) -> list[Ints]:
    """The positions of each group's members."""
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])


def _relative_weights(
    n: int,
    weights: ArrayLike | None,
    cluster_names: list[str] | None,
    clusters: Ints | None,
    cluster_areas: ArrayLike | None,
) -> Floats:
    """The points' weights within their strata, at any scale."""
    if cluster_areas is not None and clusters is None:
        raise InputError("Cluster areas need clusters.", remedy="cluster")
    if cluster_areas is not None and weights is not None:
        raise InputError("Give weights or cluster areas, not both.", remedy="cluster-area")
    if weights is not None:
        w = positive_weights(weights)
        if len(w) != n:
            raise InputError(f"There are {len(w)} weights for {n} samples.")
        return w
    if cluster_names is None or clusters is None:
        return np.ones(n)
    return point_weights(cluster_names, clusters, cluster_areas)


def _scaled_to(totals: Floats, weights: Floats, groups: Ints) -> Floats:
    """The weights, scaled so that they add up to each group's total."""
    return np.asarray(weights * (totals / np.bincount(groups, weights))[groups])


def group_means(values: Floats, groups: Ints, weights: Floats) -> Floats:
    """The weighted mean of `values`, or of each of their columns, in every group."""
    totals = np.bincount(groups, weights)
    columns = values.reshape(len(groups), -1).T
    sums = np.array([np.bincount(groups, weights * column) for column in columns])
    means = sums.reshape(-1, len(totals)) / totals
    return np.asarray(means.T.reshape(len(totals), *values.shape[1:]))


def checked_sample(values: ArrayLike, design: Design | None) -> tuple[Floats, Design]:
    """The values as numbers, and their design: a simple random sample unless given."""
    z = numbers("values", values)
    if z.ndim != 1:
        raise InputError("The values must be one number for each sample.")
    if design is None:
        design = Design.simple(len(z))
    require_kind("The design", design, Design)
    if len(design.weights) != len(z):
        raise InputError(f"The design has {len(design.weights)} samples, and the values {len(z)}.")
    return z, design


def _area_shares(stated_areas: object, sampled: list[str]) -> dict[str, float]:
    not_a_mapping = "The areas must map each stratum's label to a number."
    entries = by_name(stated_areas)
    if entries is None:
        raise InputError(not_a_mapping)
    sizes = numbers("areas", list(entries.values()))
    if sizes.ndim != 1:
        raise InputError(not_a_mapping)
    areas = dict(zip(entries, sizes.tolist(), strict=True))

    unknown = [label for label in sampled if label not in areas]
    if unknown:
        raise InputError(
            f"There is no area for stratum {quoted(unknown)}. Areas are given for {quoted(areas)}."
        )
    require_whole("The number of strata", len(areas), 1, limits.STRATA)
    empty = [label for label, area in areas.items() if area <= 0]
    if empty:
        raise InputError(f"Stratum {quoted(empty)} needs an area above zero.")
    total = sum(areas.values())
    return {label: area / total for label, area in areas.items()}


def _merged(
    shares: dict[str, float], merge: Iterable[Iterable[str]]
) -> tuple[dict[str, float], ...]:
    groups = [{label: share} for label, share in shares.items()]
    require_kind("The strata to merge", merge, Iterable)
    for labels in merge:
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise InputError("The strata to merge must be groups of labels, as in [['a', 'b']].")
        together = {str(label) for label in labels}
        unknown = sorted(together - shares.keys())
        if unknown:
            raise InputError(f"Cannot merge {quoted(unknown)}: the strata are {quoted(shares)}.")
        joined = [group for group in groups if together & group.keys()]
        for other in joined[1:]:
            groups.remove(other)
            joined[0].update(other)
    return tuple(groups)


def _require_two(groups: tuple[dict[str, float], ...], strata: Ints, unit: str) -> None:
    """`strata` holds the stratum of each unit, which is a "sample" or a "cluster"."""
    counts = np.bincount(strata, minlength=len(groups))
    for count, has in ((0, "an area but no sample"), (1, f"only one {unit}")):
        thin = ["+".join(groups[h]) for h in np.flatnonzero(counts == count)]
        if thin:
            raise InputError(
                f"Stratum {quoted(thin)} has {has}, and a standard error needs two. "
                "Merge it with a similar stratum.",
                remedy="merge",
            )
