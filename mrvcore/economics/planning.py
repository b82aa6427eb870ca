"""A simple random sample with the map and without it, as in the paper, over one interval."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mrvcore import limits
from mrvcore.economics import cautions, solve
from mrvcore.economics.model import Model, Outcome
from mrvcore.economics.scenario import Scenario
from mrvcore.economics.search import best_n
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.wording import listing, money

ESTIMATORS = {"hte": "simple", "regression": "regression"}  # and the design of each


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

    These are for a simple random sample, which a standard may not admit. `advise` gives the
    best survey that it does admit.

    >>> result = plan(Scenario(area=5000, variance=500, r2=0.3))
    >>> result.hte.optimum.n, result.regression.optimum.n
    (785, 698)
    """
    models = [simple_model(scenario, estimator) for estimator in ESTIMATORS]
    hte, regression = map(_option, models)
    return Plan(scenario, hte, regression, tuple(_warnings(*models)))


def n_for_targets(scenario: Scenario, *, margin: float | None) -> dict[str, dict[str, int | None]]:
    """For each estimator, the n that reaches the margin and the n that the budget buys."""
    targets = {
        "margin": (solve.n_for_margin, margin),
        "budget": (solve.n_for_budget, scenario.budget),
    }
    return {
        estimator: {
            name: find(simple_model(scenario, estimator), target)
            for name, (find, target) in targets.items()
            if target is not None
        }
        for estimator in ESTIMATORS
    }


def simple_model(scenario: Scenario, estimator: str) -> Model:
    """Single cores, and only the control samples that are given."""
    return Model(replace(scenario, cores=1), ESTIMATORS[estimator], adds_controls=False)


def _optimum(model: Model) -> Outcome:
    """The allowed n with the highest profit. If none is allowed, nothing is credited."""
    if model.floor is None:
        unearned = {"deduction": 1, "credits": 0, "profit": -float(model.cost(model.fewest))}
        return replace(model.outcome(model.fewest), **unearned)  # type: ignore[arg-type]
    price = model.scenario.price
    peak = best_n(
        lambda n: model.uncapped_credits(*model.precision(n)) * price - model.cost(n), model.floor
    )
    # While the deduction is 100 %, every sample only costs: the floor is the other candidate.
    return max(model.outcome(model.floor), model.outcome(peak), key=lambda o: o.profit)


def _option(model: Model) -> Option:
    detectable = solve.detectable_change(model, model.scenario.n)
    return Option(
        at_n=model.outcome(model.scenario.n),
        optimum=_optimum(model),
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
    optima = {name: _optimum(model) for name, model in models.items()}

    if names := [name for name, model in models.items() if model.floor is None]:
        cure = "Add control samples." if s.control_n else "The change is too small to measure."
        yield f"No n is precise enough for {rule.title} {listing(names, 'or')}. {cure}"
    if names := [name for name, optimum in optima.items() if optimum.profit <= 0]:
        yield f"No n makes the project pay {listing(names, 'or')}; the optimum is the least loss."
    for name, model in models.items():
        if optima[name].n == limits.PLANNED_SAMPLE_SIZE:
            yield f"The optimum {name} lies beyond the limit of {optima[name].n:,} samples."
        elif optima[name].n == model.floor and optima[name].credits > 0:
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
    yield from cautions.about_the_standard(s)
