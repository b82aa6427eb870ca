"""Fields, then points: the standard error that counts the fields, and the one that ignores them."""

from dataclasses import dataclass

from mrvcore.simulation import Performance
from mrvcore.simulation.campaigns.blocks import Block
from mrvcore.simulation.campaigns.two_stage import FieldSampling
from mrvcore.simulation.experiments.lands import RunOptions, SyntheticLand
from mrvcore.simulation.experiments.lessons import Estimates

REPLICATES = 4000
_FEWEST_FIELDS = 5
_MOST_POINTS = 640
_CAMPAIGNS_SHOWN = 100


@dataclass(frozen=True)
class FieldComparison:
    land: SyntheticLand
    fields: int
    points_per_field: int
    field_share: float  # of the variance, between fields
    as_independent: Performance  # the plain mean, with the wrong standard error
    by_fields: Performance  # the same estimates, with the right one
    regression: Performance  # by fields

    @property
    def n(self) -> int:
        return self.fields * self.points_per_field

    @property
    def design_effect(self) -> float:
        """1 + (m - 1) s, for m points a field and the share s between fields."""
        return 1 + (self.points_per_field - 1) * self.field_share

    def intervals(self, seed: int) -> tuple[Estimates, Estimates]:
        """The plain means of a hundred campaigns: with the wrong margins, and with the right."""
        population = self.land.population
        sampling = FieldSampling(population, self.points_per_field, self.field_share)
        block = Block(seed, self.n, index=0, size=_CAMPAIGNS_SHOWN)
        campaigns = sampling.run(block, jackknife=False)
        errors, *_ = campaigns.errors
        right, *_, wrong = campaigns.margins("linearized", 0.95)
        return Estimates(population.mean, errors, wrong), Estimates(population.mean, errors, right)


def compare_standard_errors(
    land: SyntheticLand, n: int, points_per_field: int, field_share: float
) -> FieldComparison:
    """On about n points: in whole fields, and no more than a page can simulate at once."""
    fields = max(min(n, _MOST_POINTS) // points_per_field, _FEWEST_FIELDS)
    options = RunOptions(
        replicates=REPLICATES,
        seed=land.seed,
        sampling="fields",
        points_per_field=points_per_field,
        field_share=field_share,
    )
    by_fields, regression, _, as_independent = land.simulate((fields * points_per_field,), options)
    return FieldComparison(
        land, fields, points_per_field, field_share, as_independent, by_fields, regression
    )
