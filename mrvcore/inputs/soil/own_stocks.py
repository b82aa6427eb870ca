"""A lab sheet's own column of stocks, as a check on those that are computed from its layers."""

from collections.abc import Iterator

import pandas as pd

from mrvcore.errors import Doubt
from mrvcore.inputs.soil.columns import names_stock
from mrvcore.inputs.soil.identities import (
    ROWS_TRIED,
    constant_ratio,
    heading_unit,
    is_near,
    is_power_of_ten,
    is_share_of_carbon,
    rough_numbers,
)
from mrvcore.inputs.tables.headings import names_carbon
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted


def own_stock_warnings(table: Table, layers: pd.DataFrame, used: list[str]) -> list[str]:
    """Say why the sheet's stocks differ from ours, unless one of its columns agrees with them."""
    columns = [
        name for name in table.numeric_columns if name not in used and _may_be_stock(table, name)
    ]
    if not columns:
        return []
    layers = layers.dropna(subset=["carbon", "density"]).head(ROWS_TRIED)
    numbers = rough_numbers(table, layers.index).drop(columns=used, errors="ignore")
    stocks = 100 * layers.carbon * layers.density * (layers.bottom - layers.top)

    warnings: list[str] = []
    for column in numbers.columns.intersection(columns):
        about_stones = list(_about_stones(table, column, numbers, stocks, layers.coarse))
        ratio = _ratio(numbers[column], stocks * (1 - layers.coarse), layers.core)
        if about_stones:
            return about_stones[:1]
        if ratio and _agrees(table, column, ratio):
            return []
        if ratio:
            warnings += _about_ratio(table, column, ratio)
    return warnings[:1]


def _may_be_stock(table: Table, column: str) -> bool:
    is_unitless = heading_unit(table, column).kind is None
    return names_stock(table, column) or (is_unitless and names_carbon(column))


def _ratio(stated: pd.Series, stocks: pd.Series, cores: pd.Series) -> float | None:
    """The sheet may give a stock for each layer, down to each layer, or for the whole core."""
    by_core = stocks.groupby(cores)
    for computed in (stocks, by_core.cumsum(), by_core.transform("sum")):
        ratio = constant_ratio(stated, computed)
        if ratio:
            return ratio
    return None


def _agrees(table: Table, column: str, ratio: float) -> bool:
    unit = heading_unit(table, column)
    if unit.kind:
        return is_near(ratio * unit.factor, 1)
    return is_power_of_ten(ratio)


def _about_ratio(table: Table, column: str, ratio: float) -> Iterator[str]:
    unit = heading_unit(table, column)
    ratio *= unit.factor
    finding = (
        f"The sheet's own {quoted([column])} in {table.name} is {ratio:.2g} times the stock that "
        "was computed."
    )
    if is_share_of_carbon(ratio) and names_stock(table, column):
        yield Doubt(
            f"{finding} The column that was read as carbon may hold organic matter.",
            "organic-matter-factor",
        )
    elif unit.kind:
        yield f"{finding} Check the units of the carbon, the density and the depths."


def _about_stones(
    table: Table, column: str, numbers: pd.DataFrame, stocks: pd.Series, coarse: pd.Series
) -> Iterator[str]:
    """`stocks` are with no stones taken out, and `coarse` is the share that we take out."""
    subject = f"The sheet's own {quoted([column])} in {table.name}"
    if (coarse > 0).any():
        if constant_ratio(numbers[column], stocks * (1 - coarse), 1 / (1 - coarse)):
            yield (
                f"{subject} takes no stones out. If the density is already the fine earth's mass "
                "over the whole volume, they were counted twice: leave their column out."
            )
        return
    for name, values in numbers.drop(columns=column).items():
        whole = 1 if values.max() <= 1 else 100
        shares = values.fillna(0) / whole
        if not shares.between(0, 1).all():
            continue
        if any(constant_ratio(numbers[column], stocks, fine) for fine in (1 - shares, shares)):
            yield Doubt(
                f"{subject} allows for {quoted([name])}, which was not used. If that tells the "
                "share of stones, these stocks are too high.",
                "coarse",
            )
