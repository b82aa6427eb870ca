"""The three Gaussian random fields that every synthetic population is made from."""

from typing import NamedTuple

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.caching import cached
from mrvcore.errors import require_between, require_whole
from mrvcore.simulation.populations.moments import blend, standardised
from mrvcore.spatial.covariance import USUAL_FAMILY, require_family
from mrvcore.spatial.random_fields import LONGEST_RANGE, random_field

# Ranges are in cells. X is the pattern that the map knows, and Δ the one that it misses.
RANGE_X = 40
RANGE_DELTA = 15


class GaussianFields(NamedTuple):
    """Standardised, and exactly uncorrelated with each other."""

    mapped: Floats  # X
    unmapped: Floats  # Δ
    spare: Floats  # places the hot spots


def gaussian_fields(
    range_x: float, range_delta: float, nugget: float, seed: int, covariance: str = USUAL_FAMILY
) -> GaussianFields:
    """The fields of a seed. `nugget` is the share of Δ's variance that has no spatial pattern."""
    require_between("The range of X", range_x, 1, LONGEST_RANGE)
    require_between("The range of Δ", range_delta, 1, LONGEST_RANGE)
    require_between("The nugget", nugget, 0, 1, "Type 30 % as 0.3.")
    require_whole("The seed", seed, 0, limits.SEED)
    require_family(covariance)
    fields = _smooth_fields(covariance, range_x, range_delta, seed)
    if not nugget:
        return fields
    noise = np.random.default_rng([seed, 3]).standard_normal(len(fields.unmapped))
    unmapped = blend(fields.unmapped, standardised(noise, *fields), 1 - nugget)
    return fields._replace(unmapped=unmapped)


@cached(64)  # 1.5 MB each, and enough for a room of visitors
def _smooth_fields(
    covariance: str, range_x: float, range_delta: float, seed: int
) -> GaussianFields:
    rng = np.random.default_rng([seed, 0])
    mapped = standardised(random_field(covariance, range_x, rng))
    unmapped = standardised(random_field(covariance, range_delta, rng), mapped)
    spare = standardised(random_field(covariance, range_delta, rng), mapped, unmapped)
    return GaussianFields(mapped, unmapped, spare)
