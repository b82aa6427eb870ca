"""The strata's areas and covariate means: from a strata file, the boundary or the samples."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from mrvcore.analysis.request import Request
from mrvcore.errors import InputError
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

if TYPE_CHECKING:
    from mrvcore.analysis.maps import Maps

AREA_COLUMN = "stratum_area"


@dataclass(frozen=True, eq=False)
class Strata:
    areas: dict[str, float]
    table: Table | None = None  # the strata file
    label: str = ""  # its column of labels
    warnings: list[str] = field(default_factory=list)

    @property
    def hectares(self) -> float | None:
        """None when the areas are only shares."""
        total = sum(self.areas.values())
        return None if abs(total - 1) < 0.011 else total

    def means(self, column: str) -> dict[str, float] | None:
        if self.table is None or not self.table.has(column):
            return None
        return _by_label(self.table, self.label, column)


def read_strata(request: Request, samples: Table, maps: Maps | None) -> Strata | None:
    if request.stratum is None:
        return None
    if request.strata:
        table = request.strata.table(["area"])
        label = label_column(table, request.stratum)
        labels = table.labels(label).dropna()
        if len(repeated := labels[labels.duplicated()]):
            raise InputError(f"Stratum {quoted(repeated)} has more than one row in {table.name}.")
        return Strata(
            _by_label(table, label, "area"), table, label, [str(o) for o in table.omissions]
        )
    if maps and maps.attribute:
        return Strata(maps.zone_areas)
    samples.column(request.stratum)
    if samples.has(AREA_COLUMN):
        return Strata(_by_label(samples, request.stratum, AREA_COLUMN))
    raise InputError(
        f"The strata in {quoted([request.stratum])} have no areas. Give a strata file, a boundary "
        f"with that attribute, or a column {AREA_COLUMN}.",
        remedy="strata",
    )


def label_column(strata: Table, stratum: str) -> str:
    """The one named like the samples' stratum column, or else the first."""
    return strata.column(stratum) if strata.has(stratum) else strata.columns[0]


def _by_label(table: Table, label: str, column: str) -> dict[str, float]:
    values = table.numbers(column).groupby(table.labels(label), sort=False)
    for count, fault in ((values.nunique() == 0, "no"), (values.nunique() > 1, "more than one")):
        if count.any():
            raise InputError(
                f"Stratum {quoted(count.index[count])} has {fault} {column} in {table.name}."
            )
    return {str(name): float(value) for name, value in values.first().items()}
