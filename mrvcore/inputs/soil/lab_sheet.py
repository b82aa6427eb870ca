"""Lab sheets: the layers of each core, checked and in common units."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrvcore.errors import InputError, require_between, require_choice
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import listing, quoted

CARBON_UNITS = {"percent": 100, "g/kg": 1000}
FAULTS = ("refuse", "drop")
SHORT_CORES = ("drop", "keep")
_DEPTH = r"([0-9]+(?:\.[0-9]+)?) *(?:cm)?"
_DEPTH_LABEL = f"(?i)^{_DEPTH} *(?:-|–|—|_|to|bis) *{_DEPTH}$"
_DENSEST = 2.65  # g/cm³: solid quartz
TOUCHING = 1e-6  # cm


@dataclass(frozen=True, kw_only=True)
class LabSheet:
    """Which columns hold what, and the stock that is wanted. Depths are in cm."""

    source: Source
    id: str
    top: str | None = None
    bottom: str | None = None
    depths: str | None = None  # labels such as 0-10, in place of top and bottom
    carbon: str
    carbon_unit: str
    density: str  # g/cm³ of the fine earth
    coarse: str | None = None  # percent by volume
    depth: float
    reference_mass: float | None = None  # t/ha, for equivalent soil mass
    faulty_cores: str = "refuse"
    short_cores: str = "drop"

    def __post_init__(self) -> None:
        require_choice("The carbon unit", self.carbon_unit, CARBON_UNITS)
        require_between("The depth in cm", self.depth, 0.1, 10_000)
        if self.reference_mass is not None:
            require_between("The reference mass in t/ha", self.reference_mass, 1, 1e7)
        if bool(self.top) != bool(self.bottom) or bool(self.top) == bool(self.depths):
            raise InputError("Give the depths as a top and a bottom column, or as one of labels.")

    def table(self) -> Table:
        columns = (self.id, self.top, self.bottom, self.depths, self.carbon, self.density)
        return self.source.table([name for name in (*columns, self.coarse) if name])


def read_layers(sheet: LabSheet) -> tuple[pd.DataFrame, list[str]]:
    """The layers by core and depth, with `carbon` and `coarse` as shares; and the warnings."""
    table = sheet.table()
    layers = _depths(sheet, table).assign(
        core=table.labels(sheet.id),
        carbon=table.numbers(sheet.carbon) / CARBON_UNITS[sheet.carbon_unit],
        density=table.numbers(sheet.density),
        coarse=table.numbers(sheet.coarse) / 100 if sheet.coarse else 0.0,
    )
    # A core is often named on its first layer only.
    continues = layers.core.isna() & (layers.top == layers.bottom.shift())
    layers["core"] = layers.core.fillna("").mask(continues).ffill().replace("", np.nan)
    omissions = [*table.omissions, *table.gaps(sheet.id, layers.index[layers.core.isna()])]
    layers = layers.dropna(subset="core")
    layers = layers.assign(order=pd.factorize(layers.core)[0]).sort_values(["order", "top"])

    if layers.dropna(subset="top").duplicated(["core", "top"]).sum() > max(len(layers) / 3, 2):
        raise InputError(
            f"Many cores of {table.name} have the same layer more than once, so the layers "
            "overlap. If it holds several campaigns, select the rows of one.",
            remedy="where",
        )
    warnings = [*map(str, omissions), *_unit_doubts(sheet, layers)]
    above = layers.groupby("order").bottom.shift(fill_value=0)
    faults = _faults(layers, layers.top - above)
    layers["sound"] = (faults == "") & ((layers.top - above).abs() <= TOUCHING)
    # What lies wholly below the chosen depth does no harm.
    faults = faults[(faults != "") & ~(np.minimum(layers.top, above) >= sheet.depth - TOUCHING)]
    if len(faults):
        cores = layers.core[faults.index]
        first = cores.drop_duplicates().index
        named = listing(f"{quoted([cores[row]])} has {faults[row]} (row {row})" for row in first)
        if sheet.faulty_cores == "refuse":
            message = f"In {table.name}, core {named}. Correct the sheet, or drop such cores."
            raise InputError(
                " ".join([message, *_unit_doubts(sheet, layers)]), remedy="faulty-cores"
            )
        warnings.append(f"Left out of {table.name}: core {named}.")
        layers = layers[~layers.core.isin(cores)]
    return layers, warnings


def _depths(sheet: LabSheet, table: Table) -> pd.DataFrame:
    if sheet.top and sheet.bottom:
        return pd.DataFrame(
            {"top": table.numbers(sheet.top), "bottom": table.numbers(sheet.bottom)}
        )
    labels = table.labels(sheet.depths or "")
    parts = labels.str.replace(",", ".").str.extract(_DEPTH_LABEL).astype(float)
    if len(unread := labels[labels.notna() & parts[0].isna()]):
        raise InputError(
            f"In row {unread.index[0]} of {table.name}, the depth {quoted(unread.iloc[:1])} is "
            "not a label such as 0-10. If a spreadsheet made it a date, retype it as text."
        )
    return parts.set_axis(["top", "bottom"], axis=1)


def _faults(layers: pd.DataFrame, step: pd.Series) -> pd.Series:
    # A layer with no depth may be the very one that fills a gap.
    placed = layers[["top", "bottom"]].notna().all(axis=1).groupby(layers.order).transform("all")
    tests = {
        "a negative depth": layers.top < 0,
        "a layer whose bottom is not below its top": layers.bottom <= layers.top,
        "a gap above a layer": placed & (step > TOUCHING),
        "layers that overlap": step < -TOUCHING,
        "an impossible carbon content": (layers.carbon < 0) | (layers.carbon > 1),
        "an impossible bulk density": (layers.density <= 0) | (layers.density > _DENSEST),
        "impossible coarse fragments": (layers.coarse < 0) | (layers.coarse > 1),
    }
    return pd.Series(np.select(list(tests.values()), list(tests), ""), index=layers.index)


def _unit_doubts(sheet: LabSheet, layers: pd.DataFrame) -> Iterator[str]:
    topsoil = layers[layers.top == 0]
    carbon = topsoil.carbon.dropna().median() * 100 if topsoil.carbon.notna().any() else 1
    typical = f"Typical topsoil carbon here is {carbon:.2g} %"
    if carbon > 10 and sheet.carbon_unit == "percent":
        yield f"{typical}, as in peat. Is the unit of {sheet.carbon} g/kg?"
    elif carbon < 0.4 and sheet.carbon_unit == "g/kg":
        yield f"{typical}, as in a desert. Is the unit of {sheet.carbon} percent?"
    elif carbon < 0.1:
        yield f"{typical}. Does {sheet.carbon} hold fractions? The unit is percent or g/kg."
    if (layers.density > 100).any():
        yield f"The unit of {sheet.density} must be g/cm³: 1,300 kg/m³ is 1.3."
    if 0 < layers.coarse.max() < 0.01:
        yield f"{sheet.coarse} stays below 1. Its unit must be percent, not a fraction."
    if layers.bottom.max() <= 3 or topsoil.bottom.min() >= 100:
        yield "The depths look like metres or millimetres. Their unit must be cm."
