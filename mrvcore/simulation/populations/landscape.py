"""A population on a user's own raster, which is either the map or the true stock."""

from dataclasses import dataclass

from mrvcore.arrays import Floats
from mrvcore.errors import require_choice
from mrvcore.simulation.populations.fields import gaussian_fields
from mrvcore.simulation.populations.grid import CellGrid
from mrvcore.simulation.populations.moments import blend, standardised
from mrvcore.simulation.populations.population import (
    TYPICAL_STOCK,
    Population,
    cell_table,
    checked_mean_error,
    require_variance_and_r2,
)
from mrvcore.spatial.covariance import USUAL_FAMILY

ROLES = {"map": "The map", "stock": "The true stock"}


@dataclass(frozen=True, eq=False)
class Landscape:
    grid: CellGrid
    values: Floats  # one for each cell

    def population(
        self,
        role: str,
        variance: float,
        r2: float,
        *,
        range_delta: float,
        nugget: float,
        seed: int,
        covariance: str = USUAL_FAMILY,
        covariates: int = 1,
        mean_error: float = 0.0,
    ) -> Population:
        """The raster plays `role`. The other role is the raster blended with Δ, at exactly r².

        A raster of stocks keeps its own mean and variance.
        """
        require_choice("The raster's role", role, ROLES)
        require_variance_and_r2(variance, r2)
        unmapped = gaussian_fields(range_delta, range_delta, nugget, seed, covariance).unmapped
        known = standardised(self.values)
        simulated = blend(known, self.grid.cut_from(unmapped), r2)
        if role == "stock":
            table = cell_table(known, simulated, covariates, seed)
            mean = float(self.values.mean())
            variance = float(self.values.var())
        else:
            table = cell_table(simulated, known, covariates, seed)
            mean = TYPICAL_STOCK
        return Population(table, mean, variance, checked_mean_error(mean_error), self.grid)
