"""Prices and costs. Their plausible ranges are in euros."""

from dataclasses import dataclass

from mrvcore.economics.assumptions.declaring import MOST_MONEY, SHARE, declared


@dataclass(frozen=True, kw_only=True)
class MoneyInputs:
    currency: str = declared("EUR", "Currency", "A label only: nothing is converted.")
    price: float = declared(
        40.0,
        "Credit price",
        "What one credit sells for.",
        unit="per t CO2e",
        high=1e9,
        plausible=(2, 300),
        is_money=True,
    )
    budget: float | None = declared(
        None,
        "Budget",
        "The most to spend on the first two campaigns, the map and the fixed costs.",
        high=MOST_MONEY,
        blank="no cap",
    )
    cost: float = declared(
        100.0,
        "Cost",
        "Field work and lab, for one sample in one campaign.",
        unit="per sample",
        low=0.01,
        high=1e9,
        plausible=(5, 2000),
        is_money=True,
    )
    core_cost: float = declared(
        15.0,
        "Cost of a further core",
        "For each core in a composite after the first.",
        high=1e9,
        plausible=(1, 200),
        is_money=True,
    )
    control_cost: float | None = declared(
        None,
        "Control cost",
        "The project's, unless given.",
        unit="per sample",
        blank="the same",
        high=1e9,
        plausible=(5, 2000),
        is_money=True,
    )
    fixed_costs: float = declared(
        0.0,
        "Fixed costs",
        "Paid once, at the start: registration and the like.",
        unit="in total",
        high=MOST_MONEY,
    )
    map_price: float = declared(
        0.0,
        "Map price",
        "Paid once, and only if the map is used.",
        unit="in total",
        high=MOST_MONEY,
        plausible=(100, 1e7),
        is_money=True,
    )
    map_price_per_ha: float = declared(
        0.0,
        "Map price",
        "Paid once, on top of any price in total, and only if the map is used.",
        unit="per ha",
        high=1e9,
        plausible=(0, 100),
        is_money=True,
    )
    verification_cost: float = declared(
        0.0,
        "Verification cost",
        "The audit at the end of each interval.",
        unit="per audit",
        high=MOST_MONEY,
    )
    farmer_payment: float | None = declared(
        None,
        "Farmers' pay",
        "Paid at the end of each year, whatever the samples show. Give 0 if nobody is paid.",
        unit="per ha a year",
        blank="not entered",
        high=1e9,
        plausible=(0, 500),
        is_money=True,
    )
    farmer_share: float = declared(
        0.0,
        "Farmers' share",
        "Their part of what the credits sell for: 0.3 is 30 %.",
        unit="of sales",
        high=1,
        hint=SHARE,
    )
    discount: float = declared(
        0.0,
        "Discount rate",
        "How much less money is worth for each year that it is away: 0.08 is 8 %.",
        unit="a year",
        high=1,
        hint=SHARE,
        plausible=(0, 0.25),
    )

    @property
    def pays_farmers(self) -> bool:
        """Whether their pay was entered, even as nothing."""
        return self.farmer_payment is not None or self.farmer_share > 0
