"""A population on a user's own raster, which is either the map or the true stock."""

from dataclasses import dataclass

from mrvcore.arrays import Floats
from mrvcore.errors import require_between, require_choice
from mrvcore.simulation.fields import Grid, blend, standardised
from mrvcore.simulation.population import (
    HIGHEST_R2,
    TYPICAL_STOCK,
    VARIANCES,
    Population,
    cell_table,
    checked_error,
    gaussian_fields,
)

ROLES = {"map": "The map", "stock": "The true stock"}


@dataclass(frozen=True, eq=False)
class Landscape:
    grid: Grid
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
        covariates: int = 1,
        mean_error: float = 0.0,
    ) -> Population:
        """The other of map and stock is simulated: the raster blended with Δ, at exactly r².

        A raster of stocks keeps its own mean and variance.
        """
        require_choice("The raster's role", role, ROLES)
        require_between("The variance", variance, *VARIANCES)
        require_between("r²", r2, 0, HIGHEST_R2)
        unmapped = gaussian_fields(range_delta, range_delta, nugget, seed).unmapped
        known = standardised(self.values)
        simulated = blend(known, self.grid.cut_from(unmapped), r2)
        stock, mapped, mean = simulated, known, TYPICAL_STOCK
        if role == "stock":
            stock, mapped = known, simulated
            mean, variance = float(self.values.mean()), float(self.values.var())
        table = cell_table(stock, mapped, covariates, seed)
        return Population(table, mean, variance, checked_error(mean_error), self.grid)
