"""Money over a project's life: a campaign at the start, and one with a sale after each interval."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Mask
from mrvcore.caching import cached
from mrvcore.economics.assumptions.scenario import INPUTS, Scenario, with_inputs
from mrvcore.economics.formula.model import PlanningModel
from mrvcore.standards.ledger import Ledger

_INPUTS_OF_A_LIFE = (
    "crediting_years",
    "discount",
    "verification_cost",
    "farmer_payment",
    "farmer_share",
)


def one_interval(scenario: Scenario) -> Scenario:
    """The scenario whose present value is the plain profit of one interval."""
    return with_inputs(scenario, {name: INPUTS[name].default for name in _INPUTS_OF_A_LIFE})


@dataclass(frozen=True, eq=False)
class Calendar:
    """Every moment at which money moves: the start, each year's end and each campaign."""

    years: Floats
    is_sale: Mask  # at the end of an interval
    years_farmed: Floats  # for which farmers are paid at this moment
    discount_factors: Floats  # (1 + discount) ** -year
    sale_factors: Floats  # the discount factors of the sales alone


def calendar(scenario: Scenario) -> Calendar:
    return _calendar(scenario.years, scenario.periods, scenario.discount)


@cached(64)
def _calendar(interval: float, periods: int, discount: float) -> Calendar:
    sale_years = np.round(interval * np.arange(1, periods + 1), 9)
    life = sale_years[-1]
    paydays = np.union1d(np.arange(math.floor(life) + 1), [life])
    years = np.union1d(paydays, sale_years)

    years_farmed = np.zeros(len(years))
    years_farmed[np.isin(years, paydays)] = np.diff(paydays, prepend=0)
    is_sale = np.isin(years, sale_years)
    discount_factors = (1 + discount) ** -years
    return Calendar(years, is_sale, years_farmed, discount_factors, discount_factors[is_sale])


def present_costs(model: PlanningModel, campaign_cost: ArrayLike) -> Floats:
    """The present value of all that is paid whatever the samples show."""
    scenario = model.scenario
    dates = calendar(scenario)
    discounted_sales = dates.sale_factors.sum()
    discounted_years = dates.years_farmed @ dates.discount_factors

    sampling = np.asarray(campaign_cost) * (1 + discounted_sales)
    setup = scenario.fixed_costs + model.map_cost
    verification = scenario.verification_cost * discounted_sales
    farmers = (scenario.farmer_payment or 0) * model.input("area") * discounted_years
    return np.asarray(sampling + (setup + verification + farmers))


def present_value(model: PlanningModel, credits: ArrayLike, campaign_cost: ArrayLike) -> Floats:
    """The net present value, if every interval earns these credits.

    NPV = credits · price · (1 - farmers' share) · Σ discount factors of the sales - present costs
    """
    scenario = model.scenario
    discounted_sales = calendar(scenario).sale_factors.sum()
    per_credit = model.input("price") * (1 - scenario.farmer_share) * discounted_sales
    return np.asarray(np.asarray(credits) * per_credit - present_costs(model, campaign_cost))


@dataclass(frozen=True)
class CashYear:
    """The money that moves at one moment. Costs are positive."""

    year: float
    credits: float  # t CO2e
    sales: float
    farmer_share: float
    farmer_payment: float
    sampling: float
    verification: float
    setup: float  # the map and the fixed costs
    net: float
    discounted: float


@dataclass(frozen=True)
class CashFlow:
    years: tuple[CashYear, ...]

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
        payback = None
        for year, balance in zip(self.years, self.balances, strict=True):
            if balance < 0:
                payback = None
            elif payback is None:
                payback = year.year
        return payback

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
        if not self.credits:
            return None
        costs = sum(year.sales - year.net for year in self.years)
        return costs / self.credits


def cash_flow(model: PlanningModel, ledger: Ledger, campaign_cost: float) -> CashFlow:
    """The money of a project that sells its credits as the ledger issues them."""
    scenario = model.scenario
    dates = calendar(scenario)
    is_start = dates.years == 0

    credits = np.zeros(len(dates.years))
    credits[dates.is_sale] = ledger.sold
    sales = credits * scenario.price
    costs = [
        sales * scenario.farmer_share,
        dates.years_farmed * scenario.yearly_farmer_pay,
        np.where(is_start | dates.is_sale, campaign_cost, 0),
        np.where(dates.is_sale, scenario.verification_cost, 0),
        np.where(is_start, scenario.fixed_costs + model.map_cost, 0),
    ]
    net = sales - sum(costs)
    rows = np.column_stack([dates.years, credits, sales, *costs, net, net * dates.discount_factors])
    return CashFlow(tuple(CashYear(*row) for row in rows.tolist()))
