"""The land, the carbon that it stores, and the standard that credits it."""

from dataclasses import dataclass

from mrvcore.economics.assumptions.declaring import SHARE, declared
from mrvcore.standards.rule import Rule
from mrvcore.standards.rules import RULES

PERMANENCE_PERIODS = (25, 100)  # years


@dataclass(frozen=True, kw_only=True)
class ProjectInputs:
    name: str = declared("", "Project name", "Heads the brief and the workbook.", longest=200)
    area: float = declared(
        5000.0,
        "Area",
        "The land that earns credits.",
        unit="ha",
        low=0.01,
        high=1e10,
        plausible=(1, 5e6),
    )
    rate: float = declared(
        0.4,
        "Sequestration rate",
        "Carbon stored each year beyond the baseline; often 0.3 to 0.4.",
        unit="t C/ha/yr",
        low=0.0001,
        high=100,
        hint="Only a project that stores carbon earns credits.",
        plausible=(0.02, 1.5),
    )
    years: float = declared(
        5.0,
        "Years between campaigns",
        "Each interval is credited on its own change and standard error.",
        low=0.1,
        high=200,
        plausible=(1, 30),
    )
    crediting_years: float | None = declared(
        None,
        "Crediting period",
        "The project's life, in whole intervals between campaigns. Unless it is given, the "
        "figures are for the first interval.",
        unit="in years",
        blank="first interval",
        low=0.1,
        high=200,
    )
    rule: str = declared(
        "vm0042",
        "Standard",
        "It says which surveys count, and turns uncertainty into a deduction.",
        choices={key: rule.title for key, rule in RULES.items()} | {"custom": "Your own rule"},
    )
    buffer: float = declared(
        0.12,
        "Buffer",
        "The share of credits held back against reversals: 0.12 is 12 %.",
        unit="as a share",
        high=0.99,
        hint=SHARE,
        plausible=(0, 0.6),
    )
    permanence: int = declared(
        100,
        "Permanence",
        "How long the carbon must be kept, under Australia's method: 25 years cost a further "
        "20 % of the credits, and 100 cost nothing.",
        unit="in years",
        low=min(PERMANENCE_PERIODS),
        high=max(PERMANENCE_PERIODS),
        hint="It is 25 or 100.",
    )
    custom_quantile: float = declared(
        0.9,
        "Quantile of your rule",
        "The one-sided t quantile that multiplies SE / change.",
        low=0.5,
        high=0.999,
        hint="Type 90 % as 0.9.",
    )
    custom_allowance: float = declared(
        0.0, "Allowance of your rule", "Uncertainty that goes undeducted.", high=1, hint=SHARE
    )
    custom_floor: float = declared(
        0.0, "Floor of your rule", "The smallest deduction.", high=0.99, hint=SHARE
    )

    @property
    def change(self) -> float:
        """The expected change over one interval, net of baseline, in t C/ha."""
        return self.rate * self.years

    @property
    def periods(self) -> int:
        """The whole intervals in the crediting period."""
        if self.crediting_years is None:
            return 1
        return int(self.crediting_years / self.years + 1e-9)

    @property
    def life(self) -> float:
        """The years until the last campaign."""
        return round(self.periods * self.years, 9)

    @property
    def permanence_discount(self) -> float:
        return self.standard.permanence_discounts.get(self.permanence, 0)

    @property
    def withheld(self) -> float:
        """The share of the credits that is not issued: the buffer, and any permanence discount."""
        return min(self.buffer + self.permanence_discount, 1)

    @property
    def standard(self) -> Rule:
        if self.rule in RULES:
            return RULES[self.rule]
        return Rule(
            "Your own rule",
            self.custom_quantile,
            "Set by the user.",
            self.custom_allowance,
            self.custom_floor,
        )
