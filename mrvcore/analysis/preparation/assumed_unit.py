"""Whether a target that states no unit can be a stock in t C/ha.

An identity with other columns may prove its unit, or disprove it. Failing that, t C/ha is assumed
without a warning only for a column that has both the name and the size of a stock.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import pandas as pd

from mrvcore.analysis.preparation.column_roles import ColumnRoles
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.cells import as_words
from mrvcore.inputs.soil import depths
from mrvcore.inputs.soil.columns import names_stock, rivals
from mrvcore.inputs.soil.identities import (
    ROWS_TRIED,
    constant_ratio,
    heading_unit,
    is_near,
    is_power_of_ten,
    is_share_of_carbon,
    rough_numbers,
)
from mrvcore.inputs.tables.headings import heading, names_carbon, names_organic_matter
from mrvcore.inputs.tables.quantities import quantity, unread_units
from mrvcore.inputs.tables.table import Table
from mrvcore.inputs.units import Unit
from mrvcore.wording import quoted

_USUAL_DEPTH = 30  # cm
_LEAST_STOCK = 20  # t C/ha to the usual depth; most contents in g/kg and stocks in kg/m² are less
_MOST_STOCK = 500  # only peat holds more, so such a column should state its unit
_MOST_CONTENT = 40  # g/kg, in a typical mineral soil
_OTHER_UNITS = {"g/cm²": 0.01, "kg/m²": 0.1, "t CO2e/ha": 44 / 12, "g/m²": 100, "kg/ha": 1000}
_ANALYTE = re.compile(r"(soil|total|tot|t)? ?(n|nitrogen)|c ?n ?(ratio)?|po[cm]|mao[cm]|t?ic")
_CN_RATIO = re.compile(r"\bc ?(to )?n\b|cnratio")
_CONCENTRATION = re.compile(r"conc|content|gehalt|teneur|\bteor\b|含量")
_DEPTH = re.compile(r"depth|thick|length")


@dataclass(frozen=True, eq=False)
class _Target:
    """A target column, with the other numbers of some of its rows."""

    table: Table
    name: str
    typical: float
    unused: Sequence[str]

    @cached_property
    def rows(self) -> pd.Index:
        step = len(self.table.cells) // ROWS_TRIED + 1
        return self.table.cells.index[::step]

    @cached_property
    def values(self) -> pd.Series:
        return self.table.numbers(self.name)[self.rows]

    @cached_property
    def others(self) -> pd.DataFrame:
        return rough_numbers(self.table, self.rows).drop(columns=self.name, errors="ignore")

    @cached_property
    def densities(self) -> list[str]:
        return [name for name in rivals(self.table, "density") if name in self.others]

    @cached_property
    def thickness(self) -> pd.Series | None:
        """In cm, if the table tells it."""
        table = replace(self.table, cells=self.table.cells.loc[self.rows])
        try:
            return _thickness(table)
        except InputError:
            return None

    def other_in_standard_unit(self, name: str) -> pd.Series:
        return self.others[name] * heading_unit(self.table, name).factor

    def refusal(self, finding: str) -> InputError:
        return InputError(
            f"{quoted([self.name])} of {self.table.name} states no unit, and is no stock in "
            f"t C/ha: {finding}. Give its unit.",
            remedy="unit",
        )


def check_assumed_stock(campaigns: Sequence[ColumnRoles], depth: float | None) -> Iterator[str]:
    """Refuse a target that is shown to be in another unit, and warn once of a doubtful one."""
    unproven = []
    for columns in campaigns:
        visit = columns.visit
        typical = visit.values.dropna().quantile(0.5)
        target = _Target(visit.table, visit.target, typical, columns.unused)
        if not columns.remember("unit is proven", partial(_is_proven, target)):
            unproven.append((columns, target))
    for columns, target in unproven:
        if unread_units(target.table, target.name, "t C/ha"):
            return  # that warning says it all
        doubt = columns.remember(("doubt of unit", depth), partial(_doubt, target, depth))
        if doubt:
            yield Doubt(_warning(target, doubt), "unit")
            return


def _warning(target: _Target, doubt: str) -> str:
    """Of a column that is called a stock, only the unit is in doubt."""
    opening = f"{quoted([target.name])} of {target.table.name} states no unit. It was read as"
    if names_stock(target.table, target.name):
        return f"{opening} t C/ha, but {doubt}. If it is in another unit, such as kg/m², give that."
    advice = "If it is a concentration, or not in t C/ha, give its unit."
    return f"{opening} a stock, but {doubt}. {advice}"


def _thickness(table: Table) -> pd.Series | None:
    tops = rivals(table, "top")
    bottoms = rivals(table, "bottom")
    if tops and bottoms:
        layers = depths.between_columns(table, tops[0], bottoms[0], thickness=False)
        return layers.bottom - layers.top
    for column in rivals(table, "depths"):
        layers = depths.from_labels(table, column)
        return layers.bottom - layers.top
    named_as_depth = [name for name in table.numeric_columns if _DEPTH.match(as_words(name))]
    for column in (*rivals(table, "thickness"), *named_as_depth):
        return quantity(table, column, "length").abs()
    return None


# Identities


def _is_proven(target: _Target) -> bool:
    """Whether other columns show it to be in t C/ha. If they show another unit, that is refused."""
    for column, unit in _labelled_units(target):
        if not is_near(unit.factor, 1):
            raise target.refusal(f"{quoted([column])} says {unit.text} in every row")
        return True
    for source, ratio in _ratios_to_stocks(target):
        if is_near(ratio, 1):
            return True
        for unit_name, size in _OTHER_UNITS.items():
            if is_near(ratio, size):
                raise target.refusal(f"it follows from {source} as a stock in {unit_name}")
    for finding in _signs_of_content(target):
        raise target.refusal(f"{finding}, so it is a concentration")
    return False


def _labelled_units(target: _Target) -> Iterator[tuple[str, Unit]]:
    """The columns whose only label names carbon with a unit of stock, as "Soil C (kg/m²)" does."""
    table = target.table
    for column, texts in table.cells.loc[target.rows].items():
        labels = texts.unique()
        if len(labels) == 1 and names_carbon(labels[0]):
            units = heading(labels[0]).units
            yield from ((str(column), unit) for unit in units if unit.kind == "stock")


def _ratios_to_stocks(target: _Target) -> Iterator[tuple[str, float]]:
    """The columns that give a stock of which the target is a multiple, and that multiple."""
    table = target.table
    for name in target.others:
        if heading_unit(table, name).kind == "stock" and names_carbon(name):
            ratio = constant_ratio(target.values, target.other_in_standard_unit(name))
            if ratio:
                yield quoted([name]), ratio
    yield from _ratios_to_nitrogen(target, "stock")

    for carbon, density, mass in _soil_masses(target):
        ratio = constant_ratio(target.values, target.other_in_standard_unit(carbon), mass)
        is_sure = heading_unit(table, carbon).kind == "content"
        # With no unit, the carbon may be in g/kg, and only a ratio of 1 has a single meaning.
        if ratio and (is_sure or is_near(ratio, 1)):
            yield f"{quoted([carbon, density])} with the depths", ratio


def _soil_masses(target: _Target) -> Iterator[tuple[str, str, pd.Series]]:
    """Each pair of carbon and density, with the soil's mass in g/cm², with stones and without."""
    if not target.densities or target.thickness is None:
        return
    if not 2 <= target.thickness.quantile(0.5) < 100:  # the depths may not be in cm
        return
    stones = [name for name in rivals(target.table, "coarse") if name in target.others]
    fine_shares = [1, *(1 - target.others[name].fillna(0) / 100 for name in stones)]
    carbons = [name for name in target.others if names_carbon(name)]
    for carbon, density, fine_share in product(carbons, target.densities, fine_shares):
        mass = target.other_in_standard_unit(density) * target.thickness * fine_share
        yield carbon, density, mass


def _ratios_to_nitrogen(target: _Target, kind: str) -> Iterator[tuple[str, float]]:
    """Carbon is nitrogen times the C:N ratio, and so has the nitrogen's kind of unit."""
    cn_ratios = [name for name in target.others if _CN_RATIO.search(as_words(name))]
    for cn_ratio, name in product(cn_ratios, target.others):
        if heading_unit(target.table, name).kind == kind:
            nitrogen = target.other_in_standard_unit(name)
            ratio = constant_ratio(target.values, nitrogen, target.others[cn_ratio])
            if ratio:
                yield f"{quoted([name])} times {quoted([cn_ratio])}", ratio


def _signs_of_content(target: _Target) -> Iterator[str]:
    for source, ratio in _ratios_to_nitrogen(target, "content"):
        if is_power_of_ten(ratio):
            yield f"it follows from {source}"
    for density, name in product(target.densities, target.others):
        if _is_stock_of(target, target.others[name], target.others[density]):
            yield f"{quoted([name])} follows from it and {quoted([density])}"


def _is_stock_of(target: _Target, stock: pd.Series, density: pd.Series) -> bool:
    """Whether stock = k · target · density, for the whole layer or for each cm of it."""
    if constant_ratio(stock, target.values, density):
        return True
    if target.thickness is None:
        return False
    return bool(constant_ratio(stock / target.thickness, target.values, density))


# Doubts


def _doubt(target: _Target, depth: float | None) -> str | None:
    """The first reason to doubt that it is in t C/ha, as the end of a sentence."""
    words = as_words(target.table.heading(target.name).title)
    if _CONCENTRATION.search(words):
        return "is named like a concentration"
    if not _has_size_of_stock(target, depth):
        typical = float(f"{target.typical:.3g}")
        return f"is typically {typical:,g}, while most topsoils hold 20 to 200 t C/ha"
    if names_stock(target.table, target.name):
        return None
    companions = _companions_of_content(target)
    if companions:
        return f"beside {quoted(companions)} it may be a lab's result in % or g/kg"
    if "soc" not in words.split():
        return "neither its name nor another column shows that it is one"
    return None


def _has_size_of_stock(target: _Target, depth: float | None) -> bool:
    if not target.typical > 0 or _LEAST_STOCK <= target.typical <= _MOST_STOCK:
        return True
    if depth is None and target.thickness is not None and names_stock(target.table, target.name):
        depth = target.thickness.quantile(0.5)
    # Carbon falls with depth, so the top third holds about half of the stock.
    growth = ((depth or _USUAL_DEPTH) / _USUAL_DEPTH) ** 0.6
    return bool(_LEAST_STOCK * max(growth, 0.4) <= target.typical <= _MOST_STOCK * max(growth, 1))


def _companions_of_content(target: _Target) -> list[str]:
    """The unused columns that stand beside a concentration more often than beside a stock."""
    table = target.table
    unused = list(target.others.columns.intersection(target.unused))
    for is_companion in (_is_its_organic_matter, _is_another_stock):
        companions = [name for name in unused if is_companion(target, name)]
        if companions:
            return companions
    other_carbon = set(filter(names_carbon, rivals(table, "carbon"))) - {target.name}
    if other_carbon:
        return []
    return [name for name in unused if _is_lab_result(target, name)]


def _is_lab_result(target: _Target, name: str) -> bool:
    """A density often stays beside a stock, so it counts only if the target is small."""
    if name in target.densities:
        return target.typical < _MOST_CONTENT
    is_analyte = _ANALYTE.fullmatch(as_words(target.table.heading(name).bare).strip())
    return bool(is_analyte) and not names_stock(target.table, name)


def _is_its_organic_matter(target: _Target, name: str) -> bool:
    if not names_organic_matter(name) or names_stock(target.table, name):
        return False
    ratio = constant_ratio(target.values, target.others[name])
    return ratio is not None and is_share_of_carbon(ratio)


def _is_another_stock(target: _Target, name: str) -> bool:
    """Whether this is a stock of carbon, which makes the target more likely its concentration."""
    is_carbon = names_carbon(name) or as_words(name).strip() == "stock"
    return bool(target.densities) and is_carbon and names_stock(target.table, name)
