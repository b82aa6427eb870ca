"""A campaign once it is read: a row for each point, with its measurement in the common unit."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation.dates import When, date_doubts, require_order, when
from mrvcore.analysis.preparation.scale import Scale, common_scale, unit_doubts
from mrvcore.analysis.request import Campaign, Measurement, Request
from mrvcore.errors import InputError
from mrvcore.inputs.soil.lab_sheet import LabRecipe
from mrvcore.inputs.soil.stocks import SOIL_MASS, STOCK, Stocks, core_stocks, with_reference_mass
from mrvcore.inputs.tables.proposals import propose
from mrvcore.inputs.tables.spares import without_unused_spares
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted


@dataclass(frozen=True, eq=False)
class Visit:
    campaign: Campaign
    sheet: Table  # as it was read
    table: Table  # a row for each point
    target: str
    values: pd.Series  # by row, and NaN where missing
    factor: float  # from the column to the values
    when: When | None
    stocks: Stocks | None
    warnings: list[str]

    @property
    def name(self) -> str:
        rows = ", ".join(" ".join(pair) for pair in self.campaign.source.reading.where)
        several = len(self.campaign.source.sheets) > 1
        return (self.sheet.title if several else self.sheet.name) + f" [{rows}]" * bool(rows)


@dataclass(frozen=True, eq=False)
class Visits:
    visits: list[Visit]  # as the request orders them
    scale: Scale
    depth: float | None  # cm
    by_mass: bool | None  # whether stocks are at equivalent soil mass
    reference_mass: float | None  # t/ha
    warnings: list[str]

    @property
    def project(self) -> list[Visit]:
        return [visit for visit in self.visits if not visit.campaign.is_control]

    @property
    def controls(self) -> list[Visit]:
        return [visit for visit in self.visits if visit.campaign.is_control]


def read_visits(request: Request) -> Visits:
    measurement, recipe = request.measurement, request.measurement.lab
    sheets = [_sheet(request, campaign) for campaign in request.campaigns]
    if recipe:
        recipe = with_reference_mass(sheets, recipe)
        measurement = Measurement(target=STOCK, unit="t C/ha")
    target = measurement.target or ""
    stocks = [core_stocks(sheet, recipe) if recipe else None for sheet in sheets]
    tables = [
        cores.as_table(sheet)
        if cores
        else without_unused_spares(sheet, target, propose(sheet, "id"))
        for sheet, cores in zip(sheets, stocks, strict=True)
    ]
    scale = common_scale(tables, target, measurement)
    visits = [
        _visit(*parts, target)
        for parts in zip(request.campaigns, sheets, tables, scale.factors, stocks, strict=True)
    ]
    warnings = list(scale.warnings)
    for visit in visits:
        warnings += unit_doubts(scale, visit.target, visit.values.dropna().quantile(0.5))
    masses = None if recipe else _soil_masses(visits, warnings)
    read = Visits(visits, scale, *_basis(measurement, recipe, masses), warnings)
    for site in (read.project, read.controls):
        require_order([v.name for v in site], [v.when for v in site])
    _require_distinct(visits)
    warnings += date_doubts([v.when for v in read.project], [v.when for v in read.controls])
    return read


def _sheet(request: Request, campaign: Campaign) -> Table:
    """The more columns are named, the surer the reader finds the sheet and its header."""
    measurement, sampling, geography = request.measurement, request.sampling, request.geography
    if measurement.lab:
        return measurement.lab.table(campaign.source)
    wanted = [measurement.target, sampling.pair_by]
    if not campaign.is_control and (campaign == request.campaigns[0] or not sampling.pair_by):
        wanted += [covariate.column for covariate in request.model.covariates]
        wanted += [geography.x, geography.y, sampling.weight, sampling.probability]
    return campaign.source.table([name for name in wanted if name])


def _visit(
    campaign: Campaign, sheet: Table, table: Table, factor: float, cores: Stocks | None, target: str
) -> Visit:
    column = table.column(target)
    merged = table.continued(column)
    if merged.any():
        reasons = merged.map({True: f"its {column} is merged with the cell above", False: ""})
        omissions = (*table.omissions, *table.left_out(reasons))
        table = replace(table, cells=table.cells[~merged], omissions=omissions)
    values = table.numbers(column)
    warnings = [*(cores.warnings if cores else ()), *table.doubts, *table.replacements(column)]
    if len(negative := values.index[values < 0]):
        codes = listing((f"{code:g}" for code in values[negative].unique()), most=4)
        warnings.append(
            f"{quoted([column])} is negative in row {listing(negative)} of {table.name} ({codes}). "
            "It was used as it stands. If that means missing, empty those cells."
        )
    nines = values[values.isin([999, 9999, 99999, 999.9, 9999.9])]
    if len(nines) and nines.min() > 5 * values.median():
        warnings.append(
            f"{quoted([column])} is {nines.min():g} in row {listing(nines.index)} of {table.name}, "
            "which looks like a code. It was used as it stands. If it means missing, empty it."
        )
    dated = when(campaign, sheet)
    return Visit(campaign, sheet, table, column, values * factor, factor, dated, cores, warnings)


def _soil_masses(visits: list[Visit], warnings: list[str]) -> list[float] | None:
    """From tables that `stocks` wrote: each one's reference mass, or [] for a fixed depth."""
    if not all(visit.table.has(SOIL_MASS) and visit.table.has(STOCK) for visit in visits):
        return None
    columns = [visit.table.numbers(SOIL_MASS) for visit in visits]
    equal = [float(c.max()) for c in columns if (c == c.max()).mean() > 0.5 and len(c) > 2]
    if equal and (len(equal) < len(visits) or np.ptp(equal) > 1e-3 * max(equal)):
        warnings.append(
            "The campaigns' stocks are not for the same mass of soil, going by their soil_mass "
            f"({listing(f'{c.median():,.0f}' for c in columns)} t/ha), so part of the change is "
            "only more or less soil. Compute them again with one reference mass."
        )
        return []
    return equal


def _basis(
    measurement: Measurement, recipe: LabRecipe | None, masses: list[float] | None
) -> tuple[float | None, bool | None, float | None]:
    if recipe:
        mass = recipe.reference_mass
        return recipe.depth, mass is not None, None if mass is None else float(mass)
    by_mass = None if masses is None else bool(masses)
    if measurement.basis:
        by_mass = measurement.basis == "mass"
    return measurement.depth, by_mass, masses[0] if masses and by_mass else None


def _require_distinct(visits: list[Visit]) -> None:
    for k, visit in enumerate(visits):
        for other in visits[:k]:
            values, others = (np.sort(v.values.dropna().to_numpy()) for v in (visit, other))
            same_site = visit.campaign.is_control == other.campaign.is_control
            same_file = visit.campaign.source.file.sha256 == other.campaign.source.file.sha256
            alike = len(values) == len(others) > 1 and np.allclose(values, others, 1e-9, 0)
            if alike and (same_site or same_file):
                raise InputError(
                    f"{other.name} and {visit.name}, given as {other.campaign.role} and "
                    f"{visit.campaign.role}, hold the same values: one campaign was given twice. "
                    "Give each its own file, sheet or rows.",
                    remedy="where",
                )
