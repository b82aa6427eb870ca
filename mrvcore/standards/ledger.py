"""The one ledger that books a project's periods, whether planned, simulated or measured."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.standards.rule import Rule

CO2E_PER_C = 44 / 12


@dataclass(frozen=True, eq=False)
class Ledger:
    """A project's account, in t CO2e. The last axis of every array runs over its periods.

        running = Σ booked
        mark    = the highest running total so far, and at least 0
        issued  = (1 - buffer) · the rise of the mark

    So a loss is made good before anything more is issued, and no tonne is sold twice.
    """

    deduction: Floats  # the share of a gain that uncertainty costs; 1 where there is no gain
    booked: Floats  # a gain after its deduction, or a loss as the standard counts it
    buffer: float  # the share that is withheld from whatever is issued

    @property
    def credits(self) -> Floats:
        """What each period would earn on its own: nothing for a loss."""
        return np.maximum(self.booked, 0) * (1 - self.buffer)

    @property
    def losses(self) -> Floats:
        """As positive numbers, and 0 for a gain."""
        return np.maximum(-self.booked, 0) + 0.0

    @cached_property
    def running(self) -> Floats:
        return np.cumsum(self.booked, axis=-1)

    @cached_property
    def mark(self) -> Floats:
        """The high-water mark of the running total."""
        return np.maximum.accumulate(np.maximum(self.running, 0), axis=-1)

    @cached_property
    def issued(self) -> Floats:
        rise = np.diff(self.mark, axis=-1, prepend=0)
        return rise * (1 - self.buffer)

    @property
    def total_issued(self) -> Floats:
        return np.asarray(self.issued.sum(axis=-1))

    @property
    def shortfall(self) -> Floats:
        """How far the running total ends below its mark: the loss that is still to be made good."""
        return np.asarray(self.mark[..., -1] - self.running[..., -1])

    @property
    def bought_back(self) -> Floats:
        """The credits that a project returns if it ends here, which is never more than it got.

        It returns (1 - buffer) · shortfall, since the buffer covers the rest. This simplifies the
        standards' rules on reversals.
        """
        return np.asarray(np.minimum((1 - self.buffer) * self.shortfall, self.total_issued))

    @property
    def sold(self) -> Floats:
        """Each period's issue, less what a project that ends here buys back in the last one."""
        sold = self.issued.copy()
        sold[..., -1] -= self.bought_back
        return sold


def book(
    rule: Rule,
    change: ArrayLike,
    standard_error: ArrayLike,
    df: ArrayLike,
    *,
    area: ArrayLike,
    buffer: float,
) -> Ledger:
    """Book each period on its own change (t C/ha), standard error and area (ha).

        booked = change · (1 - deduction) · area · 44/12      for a gain
               = the counted loss · area · 44/12              for a loss

    The source is VM0042 v2.2, equations 44 to 47 and 74. The arguments broadcast, with the periods
    along the last axis, so that one call books many simulated projects.

    >>> no_deduction = Rule("Example", quantile=0.5, source="")
    >>> ledger = book(no_deduction, [3, -2, 4], 1, 100, area=3, buffer=0)
    >>> ledger.running.round().tolist(), ledger.issued.round().tolist()
    ([33.0, 11.0, 55.0], [33.0, 0.0, 22.0])
    """
    change = np.atleast_1d(np.asarray(change, dtype=float))
    deduction = rule.deduction(change, standard_error, df)
    gain = change * (1 - deduction)
    loss = rule.counted_loss(change, standard_error, df)
    per_hectare = np.where(change < 0, loss, gain)
    return Ledger(deduction, per_hectare * np.asarray(area) * CO2E_PER_C, buffer)
