"""The assumptions of a project. Flags, controls, links and files all follow this one list."""

from dataclasses import dataclass, field, fields
from typing import Any

from mrvcore import limits
from mrvcore.parameters import Parameter
from mrvcore.simulation.population import HIGHEST_R2, VARIANCES
from mrvcore.standards.rules import RULES, Rule

_SHARE = "It is a share: type 12 % as 0.12."
_MONEY = 1e15


def _input(default: Any, label: str, help: str, **options: Any) -> Any:
    return field(
        default=default, metadata={"parameter": Parameter(default, label, help, **options)}
    )


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Two campaigns of n samples each, some years apart. The defaults are starting points."""

    area: float = _input(
        5000.0, "Area", "The land that earns credits.", unit="ha", low=0.01, high=1e10
    )
    rate: float = _input(
        0.4,
        "Sequestration rate",
        "Carbon stored each year beyond the baseline; often 0.3 to 0.4.",
        unit="t C/ha/yr",
        low=0.0001,
        high=100,
        hint="Only a project that stores carbon earns credits.",
    )
    years: float = _input(5.0, "Years", "The time between the two campaigns.", low=0.1, high=200)
    variance: float = _input(
        500.0,
        "Variance of the stock",
        "How much soil carbon varies between points: 100 to 225 on a farm, 2,000 in a region.",
        unit="(t C/ha)²",
        low=VARIANCES[0],
        high=VARIANCES[1],
    )
    r2: float = _input(
        0.3,
        "Map quality r²",
        "The share of that variance which the map explains: 0 is useless, 1 is perfect.",
        high=HIGHEST_R2,
    )
    n: int = _input(
        100,
        "Samples n",
        "The number of soil samples in one campaign.",
        unit="per campaign",
        low=4,
        high=limits.PLANNED_SAMPLE_SIZE,
    )
    price: float = _input(
        40.0, "Credit price", "What one credit sells for.", unit="per t CO2e", high=1e9
    )
    currency: str = _input("EUR", "Currency", "A label only: nothing is converted.")
    cost: float = _input(
        100.0,
        "Cost",
        "Field work and lab, for one sample in one campaign.",
        unit="per sample",
        low=0.01,
        high=1e9,
    )
    buffer: float = _input(
        0.12,
        "Buffer",
        "The share of credits held back against reversals: 0.12 is 12 %.",
        unit="as a share",
        high=0.99,
        hint=_SHARE,
    )
    rule: str = _input(
        "vm0042",
        "Standard",
        "Whose rule turns uncertainty into a deduction.",
        choices={key: rule.title for key, rule in RULES.items()} | {"custom": "Your own rule"},
    )
    design: str = _input(
        "independent",
        "Design",
        "Whether the second campaign draws new points or returns to the first ones.",
        choices={"independent": "Independent: new points", "paired": "Paired: same points"},
    )
    correlation: float = _input(
        0.7,
        "Correlation between visits",
        "How closely the two stocks at one point agree; about 0.7 in the field.",
        high=0.999,
    )
    r2_change: float = _input(
        0.0,
        "Map r² for the change",
        "The share of the variance of the change that the map explains; usually near 0.",
        high=HIGHEST_R2,
    )
    control_n: int = _input(
        0,
        "Control samples",
        "Samples on control sites, which measure the baseline; 0 for none.",
        unit="per campaign",
        high=limits.PLANNED_SAMPLE_SIZE,
    )
    control_variance: float | None = _input(
        None,
        "Variance on control sites",
        "The project's own, unless given.",
        unit="(t C/ha)²",
        high=VARIANCES[1],
    )
    control_cost: float | None = _input(
        None, "Control cost", "The project's, unless given.", unit="per sample", high=1e9
    )
    lab_error: float = _input(
        0.0,
        "Lab error",
        "The standard deviation of one measurement, if the variance does not include it.",
        unit="t C/ha",
        high=1e4,
    )
    fixed_costs: float = _input(
        0.0, "Fixed costs", "Registration, audits and the like.", unit="in total", high=_MONEY
    )
    map_price: float = _input(
        0.0, "Price of the map", "Paid only if the map is used.", unit="in total", high=_MONEY
    )
    custom_quantile: float = _input(
        0.9,
        "Quantile of your rule",
        "The one-sided t quantile that multiplies SE / change.",
        low=0.5,
        high=0.999,
        hint="Type 90 % as 0.9.",
    )
    custom_allowance: float = _input(
        0.0, "Allowance of your rule", "Uncertainty that goes undeducted.", high=1, hint=_SHARE
    )
    custom_floor: float = _input(
        0.0, "Floor of your rule", "The smallest deduction.", high=0.99, hint=_SHARE
    )
    alpha: float = _input(
        0.05,
        "Significance level",
        "The accepted chance of detecting a change that is not there.",
        low=0.0001,
        high=0.4,
        hint="Type 5 % as 0.05.",
    )
    power: float = _input(
        0.8,
        "Power",
        "The wanted chance of detecting the change.",
        low=0.5,
        high=0.999,
        hint="Type 80 % as 0.8.",
    )
    test: str = _input(
        "one-sided",
        "Test",
        "One-sided looks for a gain only.",
        choices={"one-sided": "One-sided", "two-sided": "Two-sided"},
    )

    def __post_init__(self) -> None:
        for name, parameter in INPUTS.items():
            parameter.check(getattr(self, name))
        if self.control_n:
            Parameter(2, "The number of control samples", "", low=2).check(self.control_n)

    @property
    def change(self) -> float:
        """The expected change, net of baseline, in t C/ha."""
        return self.rate * self.years

    @property
    def paired(self) -> bool:
        return self.design == "paired"

    @property
    def map_input(self) -> str:
        """The name of the r² that matters under this design."""
        return "r2_change" if self.paired else "r2"

    @property
    def standard(self) -> Rule:
        return RULES.get(self.rule) or Rule(
            "Your own rule",
            self.custom_quantile,
            "Set by the user.",
            self.custom_allowance,
            self.custom_floor,
            admits_maps="",
        )

    def in_effect(self) -> dict[str, Any]:
        """The inputs that bear on the result."""
        idle = {"r2"} if self.paired else {"correlation", "r2_change"}
        if not self.control_n:
            idle |= {"control_variance", "control_cost"}
        if self.rule != "custom":
            idle |= {"custom_quantile", "custom_allowance", "custom_floor"}
        values = {name: getattr(self, name) for name in INPUTS if name not in idle}
        return {name: value for name, value in values.items() if value is not None}


INPUTS: dict[str, Parameter] = {item.name: item.metadata["parameter"] for item in fields(Scenario)}

PRESETS = {
    "A farm": Scenario(area=300.0, variance=150.0, n=100),
    "A group of farms": Scenario(area=5000.0, variance=500.0, n=400),
    "A region": Scenario(area=50_000.0, variance=2000.0, n=2000),
}
