"""Fields, then points: k fields by area with replacement, and m random points in each.

The land has very many fields. With s the share of the variance between them, a point's values are

    √s · (the cell drawn for its field) + √(1 - s) · (the cell drawn for the point)

So the population keeps its mean, variance and r² exactly, and the map explains r² both between and
within fields. Any skew is milder, as it is in every sum. Arrays are [replicate, field, point], with
a last axis for the columns of a table or a model.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.results import ESTIMATORS, INDEPENDENT, Campaigns
from mrvcore.simulation.engine import layout
from mrvcore.simulation.populations.population import MAP, STOCK, USELESS, Population

FIELD_SHARE = 0.3  # unless another is asked for

_FIELD_STREAMS = 10  # added to a block's stream, for the cells of its fields
_MOST_VALUES = 2**18  # at a time
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class FieldSampling:
    population: Population
    points_per_field: int
    field_share: float

    def run(self, block: Block, *, jackknife: bool = True) -> Campaigns:
        """The three estimators by fields, and last the plain mean with the wrong error."""
        figures = [self._estimate(batch, jackknife) for batch in self.samples(block)]
        campaigns = Campaigns.from_figures(
            np.concatenate(figures, axis=-1), block.n, self.population, None, jackknife=jackknife
        )
        fields = block.n // self.points_per_field
        return replace(campaigns, estimators=(*ESTIMATORS, INDEPENDENT), clusters=fields)

    def samples(self, block: Block) -> Iterator[Floats]:
        """The block's samples in batches, in the standard units of the population's table."""
        table = self.population.table
        fields = block.n // self.points_per_field
        field_block = replace(block, n=fields, stream=block.stream + _FIELD_STREAMS)
        field_cells = field_block.cells(self.population)[..., None]
        point_cells = block.cells(self.population).reshape(block.size, fields, -1)

        batch_size = max(_MOST_VALUES // (block.n * table.shape[1]), 1)
        for start in range(0, block.size, batch_size):
            batch = slice(start, start + batch_size)
            between = math.sqrt(self.field_share) * table.take(field_cells[batch], axis=0)
            within = math.sqrt(1 - self.field_share) * table.take(point_cells[batch], axis=0)
            yield between + within

    def _estimate(self, sample: Floats, jackknife: bool) -> Floats:
        """The figures `[estimator, quantity, replicate]`, as the engine lays them out."""
        z = sample[..., STOCK]
        intercept = np.ones((*z.shape, 1))
        further = sample[..., USELESS + 1 :]
        figures = [_plain(z.mean(axis=2))]
        for column, stated_mean in ((MAP, self.population.mean_error), (USELESS, 0.0)):
            columns = np.concatenate([intercept, sample[..., column, None], further], axis=-1)
            means = np.r_[1.0, stated_mean, np.zeros(further.shape[-1])]
            figures.append(_regress(z, columns, means, jackknife))
        figures.append(_plain(z.reshape(len(z), -1)))
        return np.array(figures)


def _plain(values: Floats) -> Floats:
    """The mean of independent values [replicate, value]. Its variance is s² / their number."""
    means = values.mean(axis=1)
    deviations = values - means[:, None]
    squares = np.vecdot(deviations, deviations)
    cubes = np.vecdot(deviations * deviations, deviations)
    count = values.shape[1]
    variance = squares / (count * (count - 1))
    return np.array([means, variance, variance, variance, squares, cubes])


def _regress(z: Floats, columns: Floats, means: Floats, jackknife: bool) -> Floats:
    """The regression of `mrvcore.estimation`, with equal weights and the fields as clusters."""
    replicates, k, m, width = columns.shape
    a = columns.reshape(replicates, k * m, width)
    values = z.reshape(replicates, k * m)
    products = a.mT @ a + _TINY * np.eye(width)
    inverse = np.linalg.inv(products)
    coefficients = np.matvec(inverse, np.matvec(a.mT, values))
    e = (values - np.matvec(a, coefficients)).reshape(z.shape)
    w_g = np.matvec(a, inverse @ means).reshape(z.shape)

    figures = np.full((layout.QUANTITY_COUNT, replicates), np.nan)
    figures[layout.ESTIMATE] = coefficients @ means
    figures[layout.RESIDUAL_VARIANCE] = _between_fields(e.sum(axis=2) / (k * m))
    figures[layout.WEIGHTED_VARIANCE] = _between_fields(np.vecdot(w_g, e))
    if jackknife:
        # Without field c, the coefficients fall by (A'A - A_c'A_c)⁻¹ A_c'e_c.
        without_field = products[:, None] - columns.mT @ columns
        falls = np.linalg.solve(without_field, columns.mT @ e[..., None])
        shifts = falls[..., 0] @ means
        centred = shifts - shifts.mean(axis=1, keepdims=True)
        figures[layout.JACKKNIFE_VARIANCE] = (k - 1) / k * np.vecdot(shifts, shifts)
        figures[layout.SQUARES] = np.vecdot(centred, centred)
        figures[layout.CUBES] = np.vecdot(centred * centred, centred)
    return figures


def _between_fields(u: Floats) -> Floats:
    """k/(k - 1) Σ (u - ū)², of the fields' sums u."""
    return np.asarray(u.shape[1] * u.var(axis=1, ddof=1))
