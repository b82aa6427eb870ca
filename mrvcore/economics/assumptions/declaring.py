"""How an input is declared: once, with all that its flag, control, link and file need."""

from dataclasses import field
from typing import Any

from mrvcore.parameters import Parameter

SHARE = "It is a share: type 12 % as 0.12."
MOST_MONEY = 1e15


def declared(default: Any, label: str, help: str, **options: Any) -> Any:
    parameter = Parameter(default, label, help, **options)
    return field(default=default, metadata={"parameter": parameter})


def is_amount(parameter: Parameter) -> bool:
    """Whether the input is in the scenario's currency."""
    return parameter.is_money or parameter.high == MOST_MONEY
