"""The answer to a scenario: both estimators side by side, and what must be said about them."""

from collections.abc import Iterator
from dataclasses import dataclass

from mrvcore import limits
from mrvcore.economics import solve
from mrvcore.economics.model import ESTIMATORS, Model, Outcome
from mrvcore.economics.scenario import Scenario
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.wording import listing, money


@dataclass(frozen=True)
class Option:
    """One estimator's figures. None means that no sample size gets there."""

    at_n: Outcome
    optimum: Outcome
    smallest_n: int | None
    n_for_power: int | None
    detectable_change: float  # t C/ha, at the scenario's n
    years_to_detect: float
    break_even_price: float | None
    break_even_area: float | None


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    hte: Option
    regression: Option
    warnings: tuple[str, ...]

    @property
    def options(self) -> dict[str, Option]:
        return {"hte": self.hte, "regression": self.regression}

    @property
    def map_adds(self) -> float:
        """The profit gained by using the map, after its price, each estimator at its optimum."""
        return self.regression.optimum.profit - self.hte.optimum.profit

    @property
    def best(self) -> str:
        return "regression" if self.map_adds > 0 else "hte"

    @property
    def summary(self) -> str:
        best, currency = self.options[self.best].optimum, self.scenario.currency
        if best.profit <= 0:
            return (
                "No number of samples makes this project pay. "
                f"At best it loses {money(-best.profit, currency)}."
            )
        advice = f"Take {best.n:,} samples per campaign"
        profit, gap = money(best.profit, currency), money(abs(self.map_adds), currency)
        if self.best == "hte":
            return f"{advice} and skip the map, for a profit of {profit}. The map loses {gap}."
        return f"{advice} and use the map, for a profit of {profit}. The map adds {gap}."


def plan(scenario: Scenario) -> Plan:
    """The economically optimum number of samples, with and without the map.

    >>> result = plan(Scenario(area=5000, variance=500, r2=0.3))
    >>> result.hte.optimum.n, result.regression.optimum.n
    (785, 698)
    """
    models = [Model(scenario, estimator) for estimator in ESTIMATORS]
    hte, regression = map(_option, models)
    return Plan(scenario, hte, regression, tuple(_warnings(*models)))


def _option(model: Model) -> Option:
    detectable = solve.detectable_change(model)
    return Option(
        at_n=model.outcome(model.scenario.n),
        optimum=model.optimum,
        smallest_n=model.floor,
        n_for_power=solve.n_for_power(model),
        detectable_change=detectable,
        years_to_detect=detectable / model.scenario.rate,
        break_even_price=solve.break_even_price(model),
        break_even_area=solve.break_even_area(model),
    )


def _warnings(hte: Model, regression: Model) -> Iterator[str]:
    s, rule = hte.scenario, hte.scenario.standard
    models = {"without the map": hte, "with the map": regression}

    if names := [name for name, model in models.items() if model.floor is None]:
        cure = "Add control samples." if s.control_n else "The change is too small to measure."
        yield f"No n is precise enough for {rule.title} {listing(names, 'or')}. {cure}"
    if names := [name for name, model in models.items() if model.optimum.profit <= 0]:
        yield f"No n makes the project pay {listing(names, 'or')}; the optimum is the least loss."
    for name, model in models.items():
        if model.optimum.n == limits.PLANNED_SAMPLE_SIZE:
            yield f"The optimum {name} lies beyond the limit of {model.optimum.n:,} samples."
        elif model.optimum.n == model.floor and model.optimum.credits > 0:
            reason = f"{rule.title} demands this much precision"
            if model.floor == model.fewest:
                reason = f"this estimator needs at least {model.fewest} samples"
            yield f"A floor sets the optimum of {model.floor:,} {name}: {reason}."
    if s.paired and s.r2_change == 0:
        yield (
            "In this paired design the map is useless. Returning to the same points already "
            "cancels what a map of the stock knows; only a map of the change would help."
        )
    short = [f"{m.floor:,} {name}" for name, m in models.items() if m.floor and not m.eligible(s.n)]
    if short:
        yield f"Your n of {s.n:,} is too small for {rule.title}, which needs {listing(short)}."
    if s.n < MINIMUM_FOR_REGRESSION:
        yield f"Below {MINIMUM_FOR_REGRESSION} samples, do not rely on the regression estimator."
    if rule.usual_buffer and s.buffer < rule.usual_buffer:
        yield f"A buffer of {s.buffer:g} is below the {rule.usual_buffer:g} usual in {rule.title}."
    if rule.second_hand:
        yield f"Second-hand in the {rule.title} rule: {rule.second_hand}. Check the current text."
