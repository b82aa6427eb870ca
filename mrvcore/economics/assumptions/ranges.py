"""A low and a high value for the inputs that nobody knows: the ends of a 90 % range."""

from dataclasses import dataclass, fields, replace
from typing import Any

from mrvcore.economics.assumptions.declaring import declared
from mrvcore.economics.assumptions.money import MoneyInputs
from mrvcore.economics.assumptions.project import ProjectInputs
from mrvcore.economics.assumptions.soil import SoilInputs
from mrvcore.parameters import Parameter

UNCERTAIN_INPUTS = ("rate", "price", "variance", "r2", "correlation")


def _parameter_of(name: str) -> Parameter:
    inputs = (*fields(ProjectInputs), *fields(MoneyInputs), *fields(SoilInputs))
    parameter: Parameter = next(item for item in inputs if item.name == name).metadata["parameter"]
    return parameter


def _end(name: str, side: str, **options: Any) -> Any:
    """Declare one end of an input's range, with that input's unit and bounds."""
    central = _parameter_of(name)
    beyond = {"low": "below", "high": "above"}[side]
    label = f"{side.capitalize()} {central.label[0].lower()}{central.label[1:]}"
    help = f"You would give one chance in twenty that the truth is {beyond} this."
    end = replace(central, default=None, label=label, help=help, **options)
    return declared(**vars(end))


@dataclass(frozen=True, kw_only=True)
class InputRanges:
    rate_low: float | None = _end("rate", "low", low=-100, hint="", plausible=(-1, 1.5))
    rate_high: float | None = _end("rate", "high")
    price_low: float | None = _end("price", "low")
    price_high: float | None = _end("price", "high")
    variance_low: float | None = _end("variance", "low")
    variance_high: float | None = _end("variance", "high")
    r2_low: float | None = _end("r2", "low")
    r2_high: float | None = _end("r2", "high")
    correlation_low: float | None = _end("correlation", "low")
    correlation_high: float | None = _end("correlation", "high")

    def ends(self, name: str) -> tuple[float | None, float | None]:
        """The low and the high value of one of UNCERTAIN_INPUTS."""
        return getattr(self, f"{name}_low"), getattr(self, f"{name}_high")
