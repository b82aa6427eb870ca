"""A campaign once it is read: a row for each point, with its measurement in the common unit."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import TypeVar

import numpy as np
import pandas as pd

from mrvcore.analysis.preparation import dates
from mrvcore.analysis.preparation.batches import AppendedTable, appended
from mrvcore.analysis.preparation.codes import without_codes
from mrvcore.analysis.preparation.dates import SamplingDate
from mrvcore.analysis.preparation.scale import Scale, common_scale, size_warnings
from mrvcore.analysis.request import CampaignTable, MeasurementOptions
from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.inputs.soil.carbon_forms import inorganic_warnings
from mrvcore.inputs.soil.recipe import LabRecipe
from mrvcore.inputs.soil.stocks import (
    SOIL_MASS,
    STOCK,
    Stocks,
    core_stocks,
    covers_densest,
    with_reference_mass,
)
from mrvcore.inputs.tables.dated_columns import selection_advice
from mrvcore.inputs.tables.headings import names_carbon
from mrvcore.inputs.tables.keys import key_columns, with_keys
from mrvcore.inputs.tables.proposals import candidates, propose
from mrvcore.inputs.tables.spares import without_unused_spares
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, quoted

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class CampaignSheet:
    """A campaign's rows as its files give them."""

    campaign: CampaignTable
    table: Table  # with all batches
    when: SamplingDate | None
    date_warnings: list[str]
    batch_warnings: list[str]


@dataclass(frozen=True, eq=False)
class Visit:
    """One campaign, on the project or on its control sites, with a row for each point."""

    campaign: CampaignTable
    sheet: Table  # as it was read, perhaps with a row for each layer
    table: Table  # a row for each point
    target: str
    values: pd.Series  # by row, and NaN where missing
    factor: float  # from the column to the values
    when: SamplingDate | None
    stocks: Stocks | None  # if they were computed from a lab sheet
    warnings: list[str]

    @property
    def date_columns(self) -> list[str]:
        """Those that date the campaign. A date that the user typed takes their place."""
        if self.campaign.date or self.when is None:
            return []
        return dates.date_columns(self.sheet)

    @property
    def name(self) -> str:
        """The file, with its sheet and selected rows where those tell campaigns apart."""
        source = self.campaign.source
        name = self.sheet.name
        if len(source.sheets) > 1:
            name = self.sheet.title
        if source.reading.where:
            selection = ", ".join(f"{column} {value}" for column, value in source.reading.where)
            name += f" [{selection}]"
        return name

    @cached_property
    def sorted_values(self) -> Floats:
        """Without those that are missing."""
        return np.sort(self.values.dropna().to_numpy())

    def remember(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Keep what follows from this visit with its table, for the next analysis of that table."""
        visit = (self.name, self.campaign.is_control, self.when, self.target, self.factor)
        return self.table.remember((visit, key), compute)


@dataclass(frozen=True, eq=False)
class Visits:
    """All campaigns in one unit, and the facts about them that standards ask after."""

    visits: list[Visit]  # as the request orders them
    scale: Scale
    measurement: MeasurementOptions
    by_mass: bool | None  # whether stocks are at equivalent soil mass
    reference_mass: float | None  # t/ha
    warnings: list[str]

    @property
    def project(self) -> list[Visit]:
        return [visit for visit in self.visits if not visit.campaign.is_control]

    @property
    def controls(self) -> list[Visit]:
        return [visit for visit in self.visits if visit.campaign.is_control]

    @property
    def depth(self) -> float | None:
        """In cm, to which the stocks are counted."""
        recipe = self.measurement.lab
        return recipe.depth if recipe else self.measurement.depth

    @property
    def core_depth(self) -> float | None:
        """In cm, which the typical core reaches at the last campaign."""
        stocks = self.project[-1].stocks
        return stocks.core_depth if stocks else None

    @property
    def increments(self) -> int | None:
        """The fewest layers of a core at the last campaign."""
        stocks = self.project[-1].stocks
        return stocks.increments if stocks else self.measurement.increments

    @cached_property
    def covers_densest(self) -> bool | None:
        """Whether the reference mass is at least that of the densest core of any campaign."""
        if self.measurement.lab is None:
            return None
        return covers_densest([visit.sheet for visit in self.visits], self.measurement.lab)

    @property
    def years(self) -> float | None:
        """From the first campaign to the last."""
        return dates.years_between(self.project[0].when, self.project[-1].when)

    @property
    def longest_interval(self) -> float | None:
        """The most years from one campaign to the next, if all are known."""
        intervals = []
        for earlier, later in pairwise(self.project):
            years = dates.years_between(earlier.when, later.when)
            if years is None:
                return None
            intervals.append(years)
        return max(intervals, default=None)

    @property
    def season_gap(self) -> float | None:
        """The most days between the times of year of any two of the project's campaigns."""
        return dates.season_gap([visit.when for visit in self.project])


def read_sheet(
    campaign: CampaignTable, sought_columns: Sequence[str], label_columns: Sequence[str]
) -> CampaignSheet:
    """Read a campaign's batches.

    The `sought_columns` help the reader to find the sheet and its header. If the first batch has
    one of them, or one of the `label_columns`, then every batch must have it.
    """
    sources = (campaign.source, *campaign.appended)
    names = [*sought_columns, *label_columns]
    batches = [with_keys(source.table(key_columns(sought_columns)), names) for source in sources]
    table = batches[0]
    if campaign.appended:
        key = ("appended", *batches, *names)
        table = campaign.source.file.remember(key, lambda: appended(batches, names))
    when, date_warnings = dates.read_date(campaign, batches)
    batch_warnings = list(dates.distant_batch_warnings(campaign, batches))
    return CampaignSheet(campaign, table, when, date_warnings, batch_warnings)


def with_measured_columns(sheet: CampaignSheet, names: Sequence[str]) -> CampaignSheet:
    """A column that holds a measurement is no coordinate, even if it is headed x or y."""
    table = sheet.table
    like_coordinates = [*candidates(table, "x"), *candidates(table, "y")]
    columns = [table.column(name) for name in names if table.has(name)]
    measured = tuple(column for column in columns if column in like_coordinates)
    if not measured:
        return sheet
    marked = table.remember(("measured", measured), lambda: replace(table, measured=measured))
    return replace(sheet, table=marked)


def read_visits(sheets: Sequence[CampaignSheet], measurement: MeasurementOptions) -> Visits:
    """Bring the campaigns to one row for each point and to one unit, and check their order."""
    if measurement.lab:
        visits = _from_lab_sheets(sheets, measurement, measurement.lab)
    else:
        visits = _from_target_column(sheets, measurement)

    for site in (visits.project, visits.controls):
        dates.require_order([visit.name for visit in site], [visit.when for visit in site])
    _require_distinct(visits.visits)

    warnings = list(visits.warnings)
    warnings += [warning for sheet in sheets for warning in sheet.batch_warnings]
    if len(sheets) > 1:
        warnings += [warning for sheet in sheets for warning in sheet.date_warnings]
        warnings += _timing_warnings(visits)
    return replace(visits, warnings=warnings)


def _from_lab_sheets(
    sheets: Sequence[CampaignSheet], measurement: MeasurementOptions, recipe: LabRecipe
) -> Visits:
    recipe = with_reference_mass([sheet.table for sheet in sheets], recipe)
    all_stocks = [core_stocks(sheet.table, recipe) for sheet in sheets]
    tables = [_table_of_stocks(sheet.table, recipe) for sheet in sheets]
    scale = common_scale(tables, STOCK, unit="t C/ha")
    visits = [
        _visit(sheet, table, STOCK, factor, stocks)
        for sheet, table, factor, stocks in zip(
            sheets, tables, scale.factors, all_stocks, strict=True
        )
    ]
    by_mass = recipe.reference_mass is not None
    reference_mass = float(recipe.reference_mass) if recipe.reference_mass else None
    warnings = _scale_warnings(scale, visits, recipe.depth)
    return Visits(visits, scale, measurement, by_mass, reference_mass, warnings)


def _table_of_stocks(lab_sheet: Table, recipe: LabRecipe) -> Table:
    stocks = core_stocks(lab_sheet, recipe)
    return lab_sheet.remember(("table of stocks", recipe), lambda: stocks.as_table(lab_sheet))


def _from_target_column(sheets: Sequence[CampaignSheet], measurement: MeasurementOptions) -> Visits:
    target = measurement.target or ""
    tables = [
        without_unused_spares(sheet.table, target, propose(sheet.table, "id")) for sheet in sheets
    ]
    scale = common_scale(tables, target, measurement.unit, measurement.organic_matter_factor)
    visits = [
        _visit(sheet, table, target, factor, None)
        for sheet, table, factor in zip(sheets, tables, scale.factors, strict=True)
    ]
    warnings = _scale_warnings(scale, visits, measurement.depth)
    for visit in visits:
        if scale.is_stock:
            warnings += inorganic_warnings(visit.table, visit.target)
        if scale.is_stock or names_carbon(visit.target):
            warnings += _zero_warnings(visit)

    by_mass = None
    reference_mass = None
    # Tables that the command `stocks` wrote show their basis in a column of soil masses.
    if all(table.has(SOIL_MASS) and table.has(STOCK) for table in tables):
        reference_mass, mass_warnings = _shared_reference_mass(tables)
        by_mass = reference_mass is not None
        warnings += mass_warnings
    if measurement.basis:
        by_mass = measurement.basis == "mass"
    if not by_mass:
        reference_mass = None
    return Visits(visits, scale, measurement, by_mass, reference_mass, warnings)


def _visit(
    sheet: CampaignSheet, table: Table, target: str, factor: float, stocks: Stocks | None
) -> Visit:
    column = table.column(target)
    table = _without_merged_cells(table, column)
    values, code_warnings = table.remember(("codes", column), lambda: without_codes(table, column))

    warnings = list(stocks.warnings) if stocks else []
    warnings += table.warnings
    warnings += table.replacements(column)
    warnings += code_warnings
    if isinstance(table, AppendedTable):
        warnings.append(table.numbering)
    return Visit(
        campaign=sheet.campaign,
        sheet=sheet.table,
        table=table,
        target=column,
        values=values * factor,
        factor=factor,
        when=sheet.when,
        stocks=stocks,
        warnings=warnings,
    )


def _without_merged_cells(table: Table, column: str) -> Table:
    """A value in a cell that is merged over several rows was measured only once."""
    is_merged = table.continued(column)
    if not is_merged.any():
        return table
    reasons = is_merged.map({True: f"its {column} is merged with the cell above", False: ""})
    omissions = (*table.omissions, *table.left_out(reasons))
    return replace(table, cells=table.cells[~is_merged], omissions=omissions)


def _zero_warnings(visit: Visit) -> Iterator[str]:
    """No soil is without carbon, though a column of changes may well hold a zero."""
    rows = visit.values.index[visit.values == 0]
    if len(rows) and not (visit.values < 0).any():
        yield (
            f"{quoted([visit.target])} is 0 in {counted(len(rows), 'row')} of {visit.table.name} "
            f"({listing(rows, most=8)}). That was used as it stands, which is right for bare "
            "rock. If it means missing, empty those cells."
        )


def _scale_warnings(scale: Scale, visits: Sequence[Visit], depth: float | None) -> list[str]:
    warnings = list(scale.warnings)
    for visit in visits:
        median = visit.values.dropna().quantile(0.5)
        warnings += size_warnings(scale, visit.target, median, depth)
    return warnings


def _shared_reference_mass(tables: Sequence[Table]) -> tuple[float | None, list[str]]:
    """The soil mass that all tables' stocks refer to, or None if they share none."""
    all_masses = [table.numbers(SOIL_MASS) for table in tables]
    references = [float(masses.max()) for masses in all_masses if _is_one_mass(masses)]
    if not references:
        return None, []
    if len(references) == len(tables) and np.ptp(references) <= 1e-3 * max(references):
        return references[0], []
    typical = listing(f"{masses.median():,.0f}" for masses in all_masses)
    return None, [
        "The campaigns' stocks are not for the same mass of soil, going by their soil_mass "
        f"({typical} t/ha), so part of the change is only more or less soil. Compute them again "
        "with one reference mass."
    ]


def _is_one_mass(masses: pd.Series) -> bool:
    """Short cores fall below the reference mass, but most cores have exactly that."""
    return len(masses) > 2 and (masses == masses.max()).mean() > 0.5


def _timing_warnings(visits: Visits) -> Iterator[str]:
    project = visits.project
    yield from dates.batch_warnings(
        [visit.name for visit in project], [visit.when for visit in project]
    )
    project_dates = {visit.campaign.visit: visit.when for visit in project}
    for control in visits.controls:
        yield from dates.baseline_warning(project_dates[control.campaign.visit], control.when)


def _require_distinct(visits: Sequence[Visit]) -> None:
    for one, other in combinations(visits, 2):
        same_site = one.campaign.is_control == other.campaign.is_control
        same_file = one.campaign.source.file.sha256 == other.campaign.source.file.sha256
        if (same_site or same_file) and _have_same_values(one, other):
            raise InputError(
                f"{one.name} and {other.name}, given as {one.campaign.role} and "
                f"{other.campaign.role}, hold the same values: one campaign was given twice. "
                + _how_to_tell_apart(one),
                remedy="where",
            )


def _how_to_tell_apart(visit: Visit) -> str:
    advice = selection_advice(visit.sheet.seasons, visit.target)
    return advice or "Give each its own file, sheet or rows."


def _have_same_values(one: Visit, other: Visit) -> bool:
    values = one.sorted_values
    other_values = other.sorted_values
    if len(values) != len(other_values) or len(values) < 2:
        return False
    return bool(np.allclose(values, other_values, rtol=1e-9, atol=0))
