"""The array that the engine fills: `figures[estimator, quantity, replicate]`.

Everything is in the units of a population's table, where the stock has mean 0 and variance 1.
"""

import numpy as np
from numpy.typing import NDArray

Draws = NDArray[np.uint16] | NDArray[np.uint32]  # rows of a table, as [replicate, sample]
Words = NDArray[np.uint64]  # random bits, or the state of their generator

# The estimators: the plain mean, and regression on the map or on a useless covariate. The last two
# numbers are also those covariates' columns in the table.
PLAIN = 0
WITH_MAP = 1
WITH_USELESS = 2
ESTIMATOR_COUNT = 3

# The quantities. The last three are written only if the jackknife is asked for.
ESTIMATE = 0
RESIDUAL_VARIANCE = 1
WEIGHTED_VARIANCE = 2  # g-weight for a simple random sample, and linearized with strata
JACKKNIFE_VARIANCE = 3
SQUARES = 4  # Σu² of the jackknife's centred terms u, at any scale
CUBES = 5  # Σu³, at the same scale
QUANTITY_COUNT = 6
VARIANCES = slice(RESIDUAL_VARIANCE, JACKKNIFE_VARIANCE + 1)

LANES = 8  # stratified replicates are drawn and estimated this many at a time
FULL_FIELD = 2**16  # cells. With this many, every 16 random bits are a cell's number.
TINY = 1e-10  # a covariate with less spread counts as constant
