"""The land that a visitor chose to simulate."""

from dataclasses import dataclass, field

from mrvcore.simulation.experiments.lands import SimulatedLand


@dataclass(frozen=True, eq=False)
class ChosenLand:
    land: SimulatedLand
    flags: dict[str, object]  # with which `mrvcore simulate` makes the same land
    notes: list[str] = field(default_factory=list)  # on the file that it came from
