"""Block kriging in repeated campaigns: the model-based rival of the regression estimator."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.results import Campaigns
from mrvcore.simulation.campaigns.strata import StratifiedCells
from mrvcore.simulation.populations.grid import CellGrid
from mrvcore.simulation.populations.population import MAP, STOCK, Population
from mrvcore.spatial.covariance import USUAL_FAMILY, VariogramModel
from mrvcore.spatial.diagnostics import regression_residuals
from mrvcore.spatial.empirical import LagClasses
from mrvcore.spatial.fitting import fit_model
from mrvcore.spatial.kriging import BlockKriging, KrigedMean

KRIGING = "kriging"
ESTIMATORS = ("HTE", "SRE-corr", KRIGING)
_KRIGED = ESTIMATORS.index(KRIGING)


@dataclass(frozen=True)
class AssumedVariogram:
    """A variogram's shape, as borrowed from other land. Each sample supplies the sill."""

    nugget: float  # a share
    range: float  # in cells


@dataclass(frozen=True, eq=False)
class KrigingTrial:
    """Kriging with the map as drift. It sees the same draws as the straight line."""

    population: Population
    family: str = USUAL_FAMILY
    assumed: AssumedVariogram | None = None  # or else one is fitted to each sample

    def run(self, strata: StratifiedCells | None, block: Block) -> Campaigns:
        """The engine's campaigns, with kriging in the place of the useless map."""
        campaigns = block.run(self.population, strata, jackknife=False)
        kriged = [self.krige(cells) for cells in block.cells(self.population, strata)]
        estimates, kriging_variances = np.transpose(kriged)

        errors = campaigns.errors.copy()
        errors[_KRIGED] = estimates * math.sqrt(self.population.variance)
        variances = campaigns.variances.copy()
        variances[:, _KRIGED] = kriging_variances * self.population.variance
        return replace(campaigns, errors=errors, variances=variances, estimators=ESTIMATORS)

    def krige(self, drawn: Ints) -> KrigedMean:
        """One campaign, in the population's standard units, where the true mean is 0."""
        cells = np.unique(drawn)  # a cell that is drawn twice tells kriging nothing new
        stocks = self.population.table[cells, STOCK]
        residuals = regression_residuals(stocks, self.population.table[cells, MAP, None])
        if self.assumed is None:
            return self._kriging(self._fitted(cells, residuals)).mean(cells, stocks)
        sill = float(residuals @ residuals) / max(len(cells) - 2, 1)
        estimate, variance_at_unit_sill = self._assumed_kriging.mean(cells, stocks)
        return KrigedMean(estimate, sill * variance_at_unit_sill)

    def _fitted(self, cells: Ints, residuals: Floats) -> VariogramModel:
        empirical = LagClasses.of(self._grid.places[cells]).variogram(residuals)
        if not empirical.semivariances.any():  # a raster of few classes can give such a sample
            return VariogramModel(self.family, nugget=1e-12, sill=1e-12, range=0)
        return fit_model(empirical, self.family)

    @cached_property
    def _assumed_kriging(self) -> BlockKriging:
        assert self.assumed is not None
        model = VariogramModel(self.family, self.assumed.nugget, sill=1, range=self.assumed.range)
        return self._kriging(model)

    def _kriging(self, model: VariogramModel) -> BlockKriging:
        """The map's true mean is 0, so its stated mean is the population's `mean_error`."""
        drift = self.population.table[:, MAP] - self.population.mean_error
        return BlockKriging.of(model, self._grid.land, drift, self._grid.aspect)

    @property
    def _grid(self) -> CellGrid:
        if self.population.grid is None:
            raise InputError("Kriging needs places, and a resampled table has none. Give a raster.")
        return self.population.grid
