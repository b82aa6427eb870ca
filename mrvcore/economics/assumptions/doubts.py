"""A low and a high value for the inputs that nobody knows: the ends of a 90 % range."""

from dataclasses import dataclass, fields, replace
from typing import Any

from mrvcore.economics.assumptions.declaring import declared
from mrvcore.economics.assumptions.money import Money
from mrvcore.economics.assumptions.project import Project
from mrvcore.economics.assumptions.soil import Soil

DOUBTED = ("rate", "price", "variance", "r2", "correlation")
_CENTRAL = {
    f.name: f.metadata["parameter"] for part in (Project, Money, Soil) for f in fields(part)
}


def _end(name: str, side: str, **options: Any) -> Any:
    central = _CENTRAL[name]
    beyond = {"low": "below", "high": "above"}[side]
    label = f"{side.capitalize()} {central.label[0].lower()}{central.label[1:]}"
    help = f"You would give one chance in twenty that the truth is {beyond} this."
    return declared(**vars(replace(central, default=None, label=label, help=help, **options)))


@dataclass(frozen=True, kw_only=True)
class Doubts:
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
        return getattr(self, f"{name}_low"), getattr(self, f"{name}_high")
