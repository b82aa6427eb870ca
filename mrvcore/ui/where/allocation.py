"""Asking how the strata share the points."""

from dataclasses import dataclass

from streamlit.delta_generator import DeltaGenerator

from mrvcore.analysis.request import RasterChoice
from mrvcore.fieldwork.asking.options import DesignFlags, DrawSettings, PilotChoice
from mrvcore.inputs.tables.proposals import propose, propose_target
from mrvcore.ui import settings, tables
from mrvcore.ui.form import Form
from mrvcore.ui.where import files
from mrvcore.ui.where.widgets import ask_field

_WAYS = {
    "area": "By area",
    "map": "By the map's spread (Neyman)",
    "pilot": "By a pilot's spread (Neyman)",
    "saved": "By the saved spreads (Neyman)",
}


@dataclass(frozen=True)
class AllocationChoice:
    allocation: str
    minimum: int
    rasters: tuple[RasterChoice, ...] | None = None  # None if no map was asked for here
    r2: float = DrawSettings.r2
    pilot: PilotChoice | None = None


def ask_allocation(
    form: Form, fold: DeltaGenerator, *, strata_cut_map: bool, has_saved_spreads: bool
) -> AllocationChoice:
    way = form.pick(
        "sharing",
        "Share the points",
        [way for way in _WAYS if way != "saved" or has_saved_spreads],
        "area",
        show=_WAYS.__getitem__,
        help="By area is safe. Neyman puts more points where the soil varies more.",
    )
    standard = settings.scenario().standard
    minimum = ask_field(form, DesignFlags, "minimum", standard.fewest_in_stratum)
    if way == "area":
        return AllocationChoice("proportional", minimum)
    if way == "saved":
        return AllocationChoice("neyman", minimum)
    if way == "pilot":
        return AllocationChoice("neyman", minimum, pilot=_ask_pilot(form))

    rasters = None
    if not strata_cut_map:
        rasters = files.ask_maps(form, fold)
    r2 = ask_field(form, DrawSettings, "r2", settings.get("r2"))
    return AllocationChoice("neyman", minimum, rasters, r2)


def _ask_pilot(form: Form) -> PilotChoice | None:
    file = tables.ask_file(form, "pilot", "Pilot samples")
    source = tables.ask_source(form, "pilot", file)
    if not source:
        return None
    table = source.table()
    target = ask_field(form, PilotChoice, "target", propose_target(table), table.numeric_columns)
    x = ask_field(form, PilotChoice, "x", propose(table, "x"), table.columns)
    y = ask_field(form, PilotChoice, "y", propose(table, "y"), table.columns)
    crs = ask_field(form, PilotChoice, "crs")
    return PilotChoice(
        source=source, target=target or PilotChoice.target, x=x, y=y, crs=crs or PilotChoice.crs
    )
