"""A project of many fields, which are drawn first and then sampled, and its control sites."""

from dataclasses import dataclass

from mrvcore import limits
from mrvcore.economics.assumptions.declaring import SHARE, declared


@dataclass(frozen=True, kw_only=True)
class FieldInputs:
    """A count of 0 means that it is not given."""

    fields: int = declared(
        0,
        "Fields",
        "How many the project has. The crew then draws fields, and takes points in each. Leave it "
        "out for one stretch of land.",
        high=limits.PLANNED_SAMPLE_SIZE,
        blank="one stretch of land",
    )
    field_cost: float = declared(
        0.0,
        "Cost of entering",
        "Travel and access, for one field or control site in one campaign.",
        unit="per field",
        high=1e9,
        plausible=(5, 5000),
        is_money=True,
    )
    field_sd: float = declared(
        0.5,
        "Spread of the change between fields",
        "How much one field's yearly change differs from another's, as a standard deviation. It "
        "counts for revisited points.",
        unit="t C/ha/yr",
        high=100,
        plausible=(0.05, 2),
    )
    field_share: float = declared(
        0.3,
        "Share of the variance between fields",
        "Of what strata and the map leave. It counts for new points.",
        high=1,
        hint=SHARE,
    )
    points_per_field: int = declared(
        0,
        "Points",
        "Taken in each drawn field. Unless given, as many as pay best.",
        unit="per field",
        high=1000,
        blank="the best",
    )
    control_sites: int = declared(
        0,
        "Control sites",
        "The separate sites on which the control samples lie. Unless given, a project with fields "
        "gets as many as pay best, and one without is taken to have very many.",
        high=limits.PLANNED_SAMPLE_SIZE,
        blank="the best",
    )

    @property
    def has_clusters(self) -> bool:
        """Whether points share fields or sites, so that the variance between those counts."""
        return bool(self.fields or self.control_sites)
