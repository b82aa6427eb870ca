"""Money over a project's life: a campaign at the start, and one with a sale after each interval."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.economics.model import Model, Outcome
from mrvcore.economics.scenario import INPUTS, Scenario

_OVER_THE_LIFE = (
    "crediting_years",
    "discount",
    "verification_cost",
    "farmer_payment",
    "farmer_share",
)


def one_interval(scenario: Scenario) -> Scenario:
    """The scenario whose present value is the plain profit of one interval."""
    return replace(scenario, **{name: INPUTS[name].default for name in _OVER_THE_LIFE})


@dataclass(frozen=True, eq=False)
class Calendar:
    """Every moment at which money moves: the start, each year's end and each campaign."""

    years: Floats
    sales: Floats  # 1 at the end of an interval
    farmed: Floats  # the years for which farmers are paid at this moment
    factors: Floats  # the present value of 1

    @property
    def sale_factors(self) -> Floats:
        return self.factors[self.sales > 0]


def calendar(scenario: Scenario) -> Calendar:
    return _calendar(scenario.years, scenario.periods, scenario.discount)


@lru_cache(maxsize=64)
def _calendar(interval: float, periods: int, discount: float) -> Calendar:
    sales = np.round(interval * np.arange(1, periods + 1), 9)
    paydays = np.union1d(np.arange(math.floor(sales[-1]) + 1), sales[-1:])
    years = np.union1d(paydays, sales)
    farmed = np.zeros(len(years))
    farmed[np.isin(years, paydays)] = np.diff(paydays, prepend=0)
    return Calendar(years, np.isin(years, sales).astype(float), farmed, (1 + discount) ** -years)


def present_costs(model: Model, campaign_cost: ArrayLike) -> Floats:
    """All that is paid whatever the samples show."""
    s, dates = model.scenario, calendar(model.scenario)
    sales = dates.sale_factors.sum()
    farmers = s.yearly_farmer_pay * (dates.farmed @ dates.factors)
    others = s.fixed_costs + model.map_cost + s.verification_cost * sales + farmers
    return np.asarray(np.asarray(campaign_cost) * (1 + sales) + others)


def present_value(model: Model, credits: ArrayLike, campaign_cost: ArrayLike) -> Floats:
    """The net present value, if every interval earns these credits."""
    s = model.scenario
    kept = s.price * (1 - s.farmer_share) * calendar(s).sale_factors.sum()
    return np.asarray(np.asarray(credits) * kept - present_costs(model, campaign_cost))


@dataclass(frozen=True)
class Year:
    year: float
    credits: float  # t CO2e
    sales: float
    farmer_share: float  # the costs are positive
    farmer_payment: float
    sampling: float
    verification: float
    setup: float  # the map and the fixed costs
    net: float
    discounted: float


@dataclass(frozen=True)
class CashFlow:
    years: tuple[Year, ...]

    @property
    def npv(self) -> float:
        return sum(year.discounted for year in self.years)

    @property
    def credits(self) -> float:
        return sum(year.credits for year in self.years)

    @property
    def balances(self) -> list[float]:
        """The running total, undiscounted."""
        return list(accumulate(year.net for year in self.years))

    @property
    def payback_year(self) -> float | None:
        """From this year on, the running total is never below zero."""
        last_short = max(k for k, balance in enumerate(self.balances) if balance < 0)
        return self.years[last_short + 1].year if last_short + 1 < len(self.years) else None

    @property
    def lows(self) -> list[float]:
        """The running total once each year's bills are paid, and before its credits are sold."""
        takings = (year.sales - year.farmer_share for year in self.years)
        return [balance - taken for balance, taken in zip(self.balances, takings, strict=True)]

    @property
    def most_at_risk(self) -> float:
        return -min(self.lows)

    @property
    def cost_per_credit(self) -> float | None:
        """Every cost, the farmers' too, undiscounted."""
        costs = sum(year.sales - year.net for year in self.years)
        return costs / self.credits if self.credits else None


def cash_flow(model: Model, outcome: Outcome) -> CashFlow:
    s, dates = model.scenario, calendar(model.scenario)
    start, issued = dates.years == 0, dates.sales * outcome.credits
    sales = issued * s.price
    costs = (
        sales * s.farmer_share,
        dates.farmed * s.yearly_farmer_pay,
        (start + dates.sales) * outcome.sampling_cost / 2,
        dates.sales * s.verification_cost,
        start * (s.fixed_costs + model.map_cost),
    )
    net = sales - sum(costs)
    columns = np.array([dates.years, issued, sales, *costs, net, net * dates.factors])
    return CashFlow(tuple(Year(*row) for row in columns.T.tolist()))
