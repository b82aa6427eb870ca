"""The paper's comparison in words: a simple random sample, with the map and without it."""

from dataclasses import dataclass

from mrvcore import limits
from mrvcore.economics.assumptions.scenario import Scenario
from mrvcore.economics.formula.allocation import sizes_for
from mrvcore.economics.optimum.paper import Option, option_of, simple_model
from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION
from mrvcore.explain.planning.warnings import about_the_standard
from mrvcore.wording import listing, money

_NAMES = {"hte": "without the map", "regression": "with the map"}


@dataclass(frozen=True)
class Plan:
    """What `plan` answers: each estimator's figures over one interval.

    Attributes:
        scenario: The assumptions.
        hte: The figures for the plain mean, which is the Horvitz-Thompson estimator.
        regression: The figures for the regression estimator, which uses the map.
        warnings: Sentences on floors that bind, and on projects that cannot pay.

    >>> result = plan(Scenario())
    >>> result.best, round(result.map_adds, -3)
    ('regression', 53000.0)
    """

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
        """The key in `options` of the estimator that pays best."""
        if self.map_adds > 0:
            return "regression"
        return "hte"

    @property
    def summary(self) -> str:
        currency = self.scenario.currency
        best = self.options[self.best].optimum
        if best.profit <= 0:
            loss = money(-best.profit, currency)
            return f"No number of samples makes this project pay. At best it loses {loss}."
        advice = f"Take {best.n:,} samples per campaign"
        profit = money(best.profit, currency)
        gap = money(abs(self.map_adds), currency)
        if self.best == "hte":
            return f"{advice} and skip the map, for a profit of {profit}. The map loses {gap}."
        return f"{advice} and use the map, for a profit of {profit}. The map adds {gap}."


def plan(scenario: Scenario) -> Plan:
    """Find the economically optimum number of samples, with the map and without it.

    These are for a simple random sample, which a standard may not admit. `advise` gives the
    best survey that it does admit.

    Args:
        scenario: The project's assumptions. Its budget, cores and crediting period are not used.

    Returns:
        Each estimator's outcome at the scenario's n and at its optimum, and what else it needs.

    >>> result = plan(Scenario(area=5000, variance=500, r2=0.3))
    >>> result.hte.optimum.n, result.regression.optimum.n
    (785, 698)
    """
    options = {name: option_of(simple_model(scenario, name)) for name in _NAMES}
    warnings = [
        *_what_never_works(scenario, options),
        *_what_sets_the_optimum(scenario, options),
        *_about_the_choices(scenario, options),
        *about_the_standard(scenario),
    ]
    return Plan(scenario, options["hte"], options["regression"], tuple(warnings))


def _what_never_works(scenario: Scenario, options: dict[str, Option]) -> list[str]:
    texts = []
    imprecise = [_NAMES[name] for name, option in options.items() if option.smallest_n is None]
    if imprecise:
        cure = "The change is too small to measure."
        if scenario.control_n:
            cure = "Add control samples."
        standard = scenario.standard.title
        texts.append(f"No n is precise enough for {standard} {listing(imprecise, 'or')}. {cure}")
    losing = [_NAMES[name] for name, option in options.items() if option.optimum.profit <= 0]
    if losing:
        texts.append(
            f"No n makes the project pay {listing(losing, 'or')}; the optimum is the least loss."
        )
    return texts


def _what_sets_the_optimum(scenario: Scenario, options: dict[str, Option]) -> list[str]:
    texts = []
    for name, option in options.items():
        n = option.optimum.n
        if n == limits.PLANNED_SAMPLE_SIZE:
            texts.append(f"The optimum {_NAMES[name]} lies beyond the limit of {n:,} samples.")
        elif n == option.smallest_n and option.optimum.credits > 0:
            reason = f"{scenario.standard.title} demands this much precision"
            if n == simple_model(scenario, name).fewest:
                reason = f"this estimator needs at least {n} samples"
            texts.append(f"A floor sets the optimum of {n:,} {_NAMES[name]}: {reason}.")
    return texts


def _about_the_choices(scenario: Scenario, options: dict[str, Option]) -> list[str]:
    texts = []
    if scenario.paired and scenario.r2_change == 0:
        texts.append(
            "In this paired design the map is useless. Returning to the same points already "
            "cancels what a map of the stock knows; only a map of the change would help."
        )
    needs = []
    for name, option in options.items():
        model = simple_model(scenario, name)
        if option.smallest_n and not model.is_precise_enough(sizes_for(model, scenario.n)):
            needs.append(f"{option.smallest_n:,} {_NAMES[name]}")
    if needs:
        texts.append(
            f"Your n of {scenario.n:,} is too small for {scenario.standard.title}, which needs "
            f"{listing(needs)}."
        )
    if scenario.n < MINIMUM_FOR_REGRESSION:
        texts.append(
            f"Below {MINIMUM_FOR_REGRESSION} samples, do not rely on the regression estimator."
        )
    return texts
